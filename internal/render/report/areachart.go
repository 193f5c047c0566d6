package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/model/result"
)

// The size of an area chart's plot must match drawings.tmpl.
const areaChartWidth, areaChartHeight = 1000, 130

// areaChart is a chart of stacked areas against time. All those on a page share one time axis.
type areaChart struct {
	Label        string
	X, Y, Faults []tick
	Areas        []area
}

type tick struct {
	At   float64
	Text string
}

type area struct {
	swatch
	Path string
}

// layer has a value for each step of time.
type layer struct {
	swatch
	values []float64
}

// newAreaChart leaves out the layers that are all zero, and returns nil if all are.
func newAreaChart(r *result.Result, label string, steps []result.Step, layers []layer) *areaChart {
	layers = slices.DeleteFunc(layers, func(l layer) bool { return len(l.values) == 0 || slices.Max(l.values) == 0 })
	if len(layers) == 0 || r.DurationS <= 0 {
		return nil
	}
	tops := make([][]float64, len(layers))
	sum := make([]float64, len(steps))
	for i, l := range layers {
		for k, v := range l.values {
			sum[k] += v
		}
		tops[i] = slices.Clone(sum)
	}
	by := roundStep(slices.Max(sum) / 4)
	most := math.Ceil(slices.Max(sum)/by) * by
	x := func(s float64) float64 { return areaChartWidth * min(s/r.DurationS, 1) }
	y := func(v float64) float64 { return areaChartHeight * (1 - v/most) }
	s := &areaChart{Label: label, X: ticks(r.DurationS, roundStep(r.DurationS/10), x), Y: ticks(most, by, y), Faults: faultTicks(r.Faults, x)}
	for i, l := range slices.Backward(layers) { // Each layer is painted over the one above it.
		var path strings.Builder
		fmt.Fprintf(&path, "M0 %d", areaChartHeight)
		for k, step := range steps {
			fmt.Fprintf(&path, "V%.1fH%.1f", y(tops[i][k]), x(step.ToS))
		}
		s.Areas = append(s.Areas, area{l.swatch, fmt.Sprintf("%sV%dZ", &path, areaChartHeight)})
	}
	return s
}

// faultTicks numbers the faults that the page lists, where there is room.
func faultTicks(faults []result.FaultStep, x func(float64) float64) (marks []tick) {
	const room = 16
	last := math.Inf(-1)
	for i, f := range faults[:min(len(faults), maxRows)] {
		mark := tick{At: x(f.AtS)}
		if mark.At-last >= room {
			mark.Text, last = fmt.Sprint(i+1), mark.At
		}
		marks = append(marks, mark)
	}
	return marks
}

// roundStep returns the least of 1, 2 or 5 times a power of ten that is at least x.
func roundStep(x float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(x)))
	for _, times := range []float64{1, 2, 5} {
		if x <= unit*times*1.001 {
			return unit * times
		}
	}
	return unit * 10
}

func ticks(most, by float64, place func(float64) float64) (all []tick) {
	for k := 0.0; k*by <= most*1.001; k++ {
		all = append(all, tick{place(k * by), textfmt.Figure(k * by)})
	}
	return all
}

func (s *areaChart) block(title, note string) block {
	if s == nil {
		return block{}
	}
	return block{Title: title, Note: note, Wide: true, AreaChart: s}
}

func timeline(r *result.Result) []block {
	var steps []result.Step
	var up, dark, accepted, blocked []float64
	for _, t := range r.Timeline {
		if span := t.ToS - t.FromS; span > 0 && t.FromS < r.DurationS {
			// Up and Dark are measured at different moments, so Dark is drawn over Up and not added to it.
			steps = append(steps, t.Step)
			up = append(up, float64(max(t.Up-t.Dark, 0)))
			dark = append(dark, float64(t.Dark))
			accepted = append(accepted, float64(t.Accepted)/span)
			blocked = append(blocked, float64(t.Blocked)/span)
		}
	}
	faults := &table{Head: []string{"", "What happened", "At (s)", "Databases agree after (ms)"}}
	for i, f := range r.Faults {
		converged := "-"
		if f.ConvergenceMs > 0 {
			converged = textfmt.Figure(f.ConvergenceMs)
		}
		faults.add(fmt.Sprint(i+1), f.What, fmt.Sprintf("%.3f", f.AtS), converged)
	}
	return []block{
		newAreaChart(r, "Connections", steps, []layer{{swatch{"without light, at the worst moment", vermillion}, dark}, {swatch{"with light", sky}, up}}).block("Connections", ""),
		newAreaChart(r, "Requests a second", steps, []layer{{swatch{"blocked", vermillion}, blocked}, {swatch{"accepted", sky}, accepted}}).block("Requests, warm-up included", ""),
		{Title: "Faults, as the dashed lines number them", Wide: true, Table: faults.truncate(maxRows)},
	}
}
