package sweep

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Confidence is the level of every interval.
const Confidence = 0.95

// Estimate is a figure from independent runs.
type Estimate struct {
	Mean float64 `json:"mean"`
	// HalfWidth is half the width of Student's confidence interval. It is nil if there was only one run.
	HalfWidth *float64 `json:"half_width"`
}

// Mean estimates the mean from one or more runs. The requests within a run are
// far from independent, so only the spread between runs says how sure it is.
func Mean(values []float64) Estimate {
	n := float64(len(values))
	switch {
	case n == 1:
		return Estimate{Mean: values[0]}
	case slices.Min(values) == slices.Max(values): // This avoids an interval whose width is only rounding error.
		return Estimate{values[0], new(0.0)}
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	t := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile((1 + Confidence) / 2)
	return Estimate{mean, new(t * deviation / math.Sqrt(n))}
}

// Bounds returns the ends of the interval, which meet if there is none.
func (e Estimate) Bounds() (low, high float64) {
	if e.HalfWidth == nil {
		return e.Mean, e.Mean
	}
	return e.Mean - *e.HalfWidth, e.Mean + *e.HalfWidth
}

// Stop is why a cell has no more runs.
type Stop string

// These are the reasons to stop.
const (
	Fixed       Stop = "fixed"       // the cell has the number of runs that was asked for
	Precise     Stop = "precision"   // the leading metric's interval is narrow enough
	Capped      Stop = "max_runs"    // the cell reached MaxRuns before the interval was narrow enough
	OutOfMemory Stop = "memory"      // a run did not fit, so more would not make the estimate sound
	Interrupted Stop = "interrupted" // the sweep was interrupted
)

// Defaults and limits.
const (
	DefaultPrecision = 0.05
	DefaultMaxRuns   = 100
	// minRuns is the fewest runs that can be called precise. With fewer, the
	// cells that stop are those whose runs chanced to agree, and their intervals are too narrow.
	minRuns = 10
)

// Replication says how many runs a cell gets: Runs or, if that is 0, enough for
// the half-width to be within Precision of the mean, but at most MaxRuns.
type Replication struct {
	Runs      int     `json:"runs,omitempty"`
	Precision float64 `json:"precision,omitempty"`
	MaxRuns   int     `json:"max_runs,omitempty"`
}

// next returns how many runs a cell should have in all, or else why it needs no more. Testing after every run would
// stop at the first lucky one. So next asks for as many runs as the spread so far calls for, between 1.25 and 2 times
// as many as there are.
func (r Replication) next(values []float64) (runs int, stop Stop) {
	n := len(values)
	switch {
	case r.Runs > n:
		return r.Runs, ""
	case r.Runs > 0:
		return n, Fixed
	case n < min(minRuns, r.MaxRuns):
		return min(minRuns, r.MaxRuns), ""
	}
	// Runs that all gave 0 show that an event is rare, but not how rare, so they are never precise.
	excess := math.Inf(1)
	if e := Mean(values); e.Mean != 0 && n >= minRuns {
		excess = *e.HalfWidth / (r.Precision * math.Abs(e.Mean))
	}
	switch {
	case excess <= 1:
		return n, Precise
	case n >= r.MaxRuns:
		return n, Capped
	}
	return min(int(math.Ceil(float64(n)*min(max(excess*excess, 1.25), 2))), r.MaxRuns), ""
}
