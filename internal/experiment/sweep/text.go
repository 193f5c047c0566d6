package sweep

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/roadmlab/roadmlab/internal/base/sheet"
	"github.com/roadmlab/roadmlab/internal/base/textfmt"
)

// Text sets the report out for a terminal, the verdict first.
func (r *Report) Text() string {
	verdict := "passed"
	switch {
	case r.Interrupted:
		verdict = "INTERRUPTED, so these figures are partial"
	case r.Failed > 0:
		verdict = "FAILED"
	}
	return textfmt.Wrap("", fmt.Sprintf("%s: %s (%s, %d of %s failed, %s, from seed %d)", r.Scenario, verdict,
		textfmt.Count(len(r.Cells), "variant"), r.Failed, textfmt.Count(r.Runs, "run"), r.Engines(), r.Cells[0].Seed)) +
		r.Failures() + "\n" + r.Table() + "\n" + textfmt.Wrap("", r.method())
}

// Engines says in words what made the figures.
func (r *Report) Engines() string {
	switch first := r.Cells[0].Engine; {
	case first == "":
		return "no engine"
	case slices.ContainsFunc(r.Cells, func(c Cell) bool { return c.Engine != first }):
		return "several engines"
	default:
		return first + " engine"
	}
}

// Failures lists the first failed run of the first few variants that have one.
func (r *Report) Failures() (text string) {
	const few = 5
	failed := slices.DeleteFunc(slices.Clone(r.Cells), func(c Cell) bool { return len(c.Failures) == 0 })
	for _, c := range failed[:min(len(failed), few)] {
		f := c.Failures[0]
		text += textfmt.Wrap("  - ", fmt.Sprintf("%s seed %d: %s", describe(r.Axes, c.place), f.Seed, f.Violation))
	}
	if more := r.Failed - min(len(failed), few); more > 0 {
		text += fmt.Sprintf("  and %d more, which --json lists\n", more)
	}
	return text
}

// Table has a row for each cell.
func (r *Report) Table() string {
	rows := [][]string{slices.Concat(r.axisNames(), r.paths(), []string{"runs"})}
	if r.Replication.Runs == 0 {
		rows[0] = append(rows[0], "stopped at")
	}
	for _, c := range r.Cells {
		row := r.valueNames(c)
		for _, m := range r.Metrics {
			text := "-"
			if e, measured := c.Metrics[m.Path]; measured {
				text = e.Format(m.Unit)
			}
			row = append(row, text)
		}
		row = append(row, fmt.Sprint(c.Runs))
		if r.Replication.Runs == 0 {
			row = append(row, r.stopText(c))
		}
		rows = append(rows, row)
	}
	return sheet.Table("", rows)
}

func (r *Report) stopText(c Cell) string {
	values := c.Metrics[r.Metrics[0].Path].Values
	switch {
	case c.Stopped != Capped:
		return string(c.Stopped)
	case slices.Min(values) == 0 && slices.Max(values) == 0:
		return "max runs, all zero"
	}
	return "max runs"
}

func (r *Report) method() string {
	if r.Replication.Runs == 1 {
		return "One run gives no interval."
	}
	text := "Each figure is a mean over runs, ± its 95% confidence interval."
	if r.Replication.Runs == 0 {
		text += fmt.Sprintf(" Runs were added until that of %s was within %.4g%% of the mean, or there were %d.",
			r.Metrics[0].Path, 100*r.Replication.Precision, r.Replication.MaxRuns)
	}
	return text
}

// Format writes an estimate to the second digit of its half-width, and a share as a percentage.
func (e Estimate) Format(unit string) string {
	scale, sign := 1.0, ""
	if unit == Share {
		scale, sign = 100, "%"
	}
	if e.HalfWidth == nil || *e.HalfWidth == 0 {
		const digits = 5
		mean := e.Mean * scale
		if math.Abs(mean) < math.Pow10(digits) {
			mean, _ = strconv.ParseFloat(strconv.FormatFloat(mean, 'g', digits, 64), 64)
		} else {
			mean = math.Round(mean)
		}
		return strconv.FormatFloat(mean, 'f', -1, 64) + sign
	}
	decimals := min(max(1-int(math.Floor(math.Log10(*e.HalfWidth*scale))), 0), 9)
	return fmt.Sprintf("%.*f%s ± %.*f", decimals, e.Mean*scale, sign, decimals, *e.HalfWidth*scale)
}
