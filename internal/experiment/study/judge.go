package study

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/roadmlab/roadmlab/internal/experiment/sweep"
)

// Verdict is what has become of a claim.
type Verdict struct {
	Says string `json:"says"`
	// StatedBy is "paper", or "checked" for the figures of a separate program.
	StatedBy string `json:"stated_by"`
	Within   string `json:"within,omitempty"`
	Unit     string `json:"unit"`
	Outcome
	// Reason is the study's explanation, if it has one, of why the claim does not hold.
	Reason  string   `json:"reason,omitempty"`
	Figures []Figure `json:"figures"`
}

// Outcome says whether the estimate meets a claim. It is marginal if the confidence interval also allows the opposite.
type Outcome struct {
	Holds    bool `json:"holds"`
	Marginal bool `json:"marginal"`
}

// Figure compares one of our estimates with the stated figure.
type Figure struct {
	Case   string   `json:"case"`
	Stated string   `json:"stated"`
	Paper  *float64 `json:"paper"` // nil if only limits were stated
	// Ours is nil for a ratio to zero.
	Ours *sweep.Estimate `json:"ours"`
	// Rivals is set if Ours is a value on an axis. It is the range of values that the runs cannot tell apart from
	// Ours.
	Rivals []float64 `json:"rivals,omitempty"`
	Outcome
}

func (c claim) judge(r *sweep.Report) Verdict {
	v := Verdict{Says: c.says, StatedBy: "paper", Within: c.within, Unit: c.unit}
	if c.checked {
		v.StatedBy = "checked"
	}
	for _, t := range c.tests {
		v.Figures = append(v.Figures, c.figure(t, r))
	}
	some := func(o Outcome) bool {
		return slices.ContainsFunc(v.Figures, func(f Figure) bool { return f.Outcome == o })
	}
	// The worst of the figures decides.
	for _, v.Outcome = range []Outcome{{false, false}, {false, true}, {true, true}, {true, false}} {
		if some(v.Outcome) {
			break
		}
	}
	if !v.Holds {
		v.Reason = c.reason
	}
	return v
}

func (c claim) figure(t test, r *sweep.Report) Figure {
	f := Figure{Case: t.name, Stated: t.stated, Paper: t.paper}
	switch {
	case t.subject.search != noSearch:
		f.Ours, f.Rivals = t.subject.where(r)
		if c.comparison != "" {
			other, rivals := t.versus.where(r)
			f.Ours.Mean /= other.Mean
			f.Rivals = []float64{f.Rivals[0] / rivals[1], f.Rivals[1] / rivals[0]}
		}
	case c.comparison == "":
		f.Ours = new(sweep.Mean(t.subject.values(r)))
	default:
		above, below := t.subject.values(r), t.versus.values(r)
		if c.comparison == extraOver {
			t.subject.metric, t.versus.metric = c.per, c.per
			above = differences(above, below)
			below = differences(t.subject.values(r), t.versus.values(r))
		}
		f.Ours = ratio(above, below)
		if f.Ours == nil {
			f.Marginal = true
			return f
		}
		if c.comparison == savingOn {
			f.Ours.Mean = 1 - f.Ours.Mean
		}
	}
	low, high := f.bounds()
	f.Holds = t.low <= f.Ours.Mean && f.Ours.Mean <= t.high
	f.Marginal = (low < t.low || high > t.high) && high >= t.low && low <= t.high
	return f
}

func (f Figure) bounds() (low, high float64) {
	if f.Rivals != nil {
		return f.Rivals[0], f.Rivals[1]
	}
	return f.Ours.Bounds()
}

// values returns the term's metric in each run.
func (t term) values(r *sweep.Report) []float64 {
	if t.search == noSearch {
		return r.At(t.place).Metrics[t.metric].Values
	}
	along, least := t.along(r)
	return along[least]
}

// along returns the runs at each value of the axis to search, and which has the least mean.
func (t term) along(r *sweep.Report) (runs [][]float64, least int) {
	place := slices.Clone(t.place)
	var means []float64
	for place[t.search] = range r.Axes[t.search].Values {
		m := r.At(place).Metrics[t.metric]
		runs = append(runs, m.Values)
		means = append(means, m.Mean)
	}
	return runs, floats.MinIdx(means)
}

func (t term) where(r *sweep.Report) (best *sweep.Estimate, rivals []float64) {
	if t.level == 0 {
		return t.whereLeast(r)
	}
	numbers, _ := r.Axes[t.search].Numbers()
	along, _ := t.along(r)
	var means, lows, highs []float64
	for _, runs := range along {
		e := sweep.Mean(runs)
		low, high := e.Bounds()
		means = append(means, e.Mean)
		lows = append(lows, low)
		highs = append(highs, high)
	}
	at := reach(numbers, means, t.level)
	return &sweep.Estimate{Mean: at}, []float64{min(at, reach(numbers, highs, t.level)), max(at, reach(numbers, lows, t.level))}
}

// reach returns the x at which a rising curve first reaches a level, or its last x if it never does. It interpolates
// on a logarithmic scale, on which blocking is nearly straight, or linearly from a y of 0.
func reach(x, y []float64, level float64) float64 {
	i := slices.IndexFunc(y, func(y float64) bool { return y >= level })
	switch {
	case i < 0:
		return x[len(x)-1]
	case i == 0:
		return x[0]
	case y[i-1] <= 0:
		return x[i-1] + (x[i]-x[i-1])*level/y[i]
	}
	return x[i-1] + (x[i]-x[i-1])*math.Log(level/y[i-1])/math.Log(y[i]/y[i-1])
}

func differences(a, b []float64) []float64 {
	a, b = paired(a, b)
	return floats.SubTo(make([]float64, len(a)), a, b)
}

func (t term) whereLeast(r *sweep.Report) (best *sweep.Estimate, rivals []float64) {
	numbers, _ := r.Axes[t.search].Numbers()
	along, least := t.along(r)
	rivals = []float64{numbers[least], numbers[least]}
	for i, runs := range along {
		if low, _ := sweep.Mean(differences(runs, along[least])).Bounds(); low <= 0 {
			rivals[0], rivals[1] = min(rivals[0], numbers[i]), max(rivals[1], numbers[i])
		}
	}
	return &sweep.Estimate{Mean: numbers[least]}, rivals
}

// paired keeps the runs whose seeds two cells have in common.
func paired(a, b []float64) ([]float64, []float64) {
	n := min(len(a), len(b))
	return a[:n], b[:n]
}

// ratio estimates the ratio of two means, by the delta method. Runs with the same seed are correlated, so pairing them
// gives the correct, narrower interval.
func ratio(a, b []float64) *sweep.Estimate {
	a, b = paired(a, b)
	below := sweep.Mean(b).Mean
	if below == 0 {
		return nil
	}
	ratio := sweep.Mean(a).Mean / below
	residuals := make([]float64, len(a))
	for i := range residuals {
		residuals[i] = (a[i] - ratio*b[i]) / below
	}
	return &sweep.Estimate{Mean: ratio, HalfWidth: sweep.Mean(residuals).HalfWidth}
}
