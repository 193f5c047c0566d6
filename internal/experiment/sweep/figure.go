package sweep

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/roadmlab/roadmlab/internal/experiment/chart"
)

// Figure is a chart, with a name that is fit for a file.
type Figure struct {
	Name string
	chart.Chart
}

// maxFigures bounds the charts of one sweep. Those of the leading metric come first.
const maxFigures = 200

var unsafeInFileName = regexp.MustCompile(`[^a-z0-9_.]+`)

// Figures charts each metric. The X axis is the first axis with three or more numbers, or else the first with any
// numbers, or else the first axis. The first of the other axes gives the series. Each combination of values on the
// remaining axes gets a chart of its own.
func (r *Report) Figures() (figures []Figure) {
	if len(r.Axes) == 0 {
		return nil
	}
	l := r.chartAxes()
	for _, m := range r.Metrics {
		if m.Label == "" {
			continue
		}
		for n, panel := range l.panels {
			name := fmt.Sprintf("%.100s", unsafeInFileName.ReplaceAllString(strings.ToLower(m.Path), "_"))
			if len(l.panels) > 1 {
				name += fmt.Sprint("-", n+1)
			}
			for slices.ContainsFunc(figures, func(f Figure) bool { return f.Name == name }) {
				name += "_"
			}
			figures = append(figures, Figure{name, l.chart(m, panel)})
			if len(figures) == maxFigures {
				return figures
			}
		}
	}
	return figures
}

// chartAxes gives each axis of a sweep its role in the charts.
type chartAxes struct {
	*Report
	order  []int  // the indices of the X axis, the series' axis, and the rest
	rest   []Axis // the axes whose combinations of values are the panels
	panels [][]int
}

func (r *Report) chartAxes() chartAxes {
	fitness := func(a Axis) int {
		numbers, _ := a.Numbers()
		return min(len(numbers), 3) + min(len(a.Values), 2)*4
	}
	l := chartAxes{Report: r}
	x := 0
	for i, axis := range r.Axes {
		if fitness(axis) > fitness(r.Axes[x]) {
			x = i
		}
	}
	l.order = []int{x}
	for i, axis := range r.Axes {
		if i == x {
			continue
		}
		l.order = append(l.order, i)
		if len(l.order) > 2 {
			l.rest = append(l.rest, axis)
		}
	}
	l.panels = product(l.rest)
	return l
}

func (l chartAxes) chart(m Metric, panel []int) chart.Chart {
	along := l.Axes[l.order[0]]
	xs, unit := along.Numbers()
	c := chart.Chart{X: withUnit(along.Label, unit), Y: withUnit(m.Label, m.Unit), Series: []chart.Series{{}}}
	if xs == nil {
		for i, v := range along.Values {
			xs = append(xs, float64(i))
			c.Categories = append(c.Categories, v.Name)
		}
	}
	var title []string
	if len(l.order) > 1 {
		across := l.Axes[l.order[1]]
		c.Legend, c.Series = across.Label, make([]chart.Series, len(across.Values))
		for i, v := range across.Values {
			c.Series[i].Name = v.Name
		}
		if len(across.Values) == 1 {
			title = append(title, across.Label+": "+across.Values[0].Name)
		}
	}
	for i, axis := range l.rest {
		title = append(title, axis.Label+": "+axis.Values[panel[i]].Name)
	}
	var runs []int
	for s := range c.Series {
		for i, x := range xs {
			cell := l.cellAt(append([]int{i, s}, panel...))
			if e, measured := cell.Metrics[m.Path]; measured {
				low, high := e.Bounds()
				c.Series[s].Points = append(c.Series[s].Points, chart.Point{X: x, Y: e.Mean, Low: low, High: high})
				runs = append(runs, cell.Runs)
			}
		}
	}
	c.Title, c.Note = strings.Join(title, "; "), note(runs, l.Interrupted)
	return c
}

// cellAt returns the cell at a place whose indices follow l.order.
func (l chartAxes) cellAt(ordered []int) Cell {
	place := make([]int, len(l.order))
	for i, axis := range l.order {
		place[axis] = ordered[i]
	}
	return l.At(place)
}

func note(runs []int, interrupted bool) (text string) {
	switch {
	case len(runs) == 0:
		text = "No run has ended."
	case slices.Max(runs) == 1:
		text = "One run for each point."
	case slices.Min(runs) == slices.Max(runs):
		text = fmt.Sprintf("Means of %d runs, with 95%% confidence intervals.", runs[0])
	default:
		text = fmt.Sprintf("Means of %d to %d runs, with 95%% confidence intervals.", slices.Min(runs), slices.Max(runs))
	}
	if interrupted {
		text = "Interrupted. " + text
	}
	return text
}

// Numbers returns the values as numbers, if they are all numbers or all times.
func (a Axis) Numbers() (numbers []float64, unit string) {
	all := func(read func(string) (float64, error)) bool {
		numbers = nil
		for _, v := range a.Values {
			x, err := read(v.Name)
			if err != nil || !(math.Abs(x) < 1e100) {
				return false
			}
			numbers = append(numbers, x)
		}
		return true
	}
	times := func(unit time.Duration) func(string) (float64, error) {
		return func(s string) (float64, error) {
			d, err := time.ParseDuration(s)
			return float64(d) / float64(unit), err
		}
	}
	switch {
	case all(func(s string) (float64, error) { return strconv.ParseFloat(s, 64) }):
		return numbers, ""
	case !all(times(time.Second)):
		return nil, ""
	case slices.Max(numbers) < 1:
		all(times(time.Millisecond))
		return numbers, "ms"
	}
	return numbers, "s"
}
