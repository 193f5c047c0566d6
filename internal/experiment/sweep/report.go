package sweep

import (
	"cmp"
	"slices"
)

// version is the format version of a report's JSON form.
const version = 1

// Report is the outcome of a sweep. Unless the engine is live, it depends only on the Spec.
type Report struct {
	Version  int    `json:"version"`
	Scenario string `json:"scenario"`
	// Interrupted marks a partial report, of the runs that had ended.
	Interrupted bool        `json:"interrupted"`
	Confidence  float64     `json:"confidence"`
	Replication Replication `json:"replication"`
	Axes        []Axis      `json:"axes"`
	Metrics     []Metric    `json:"metrics"`

	Runs   int `json:"runs"`
	Failed int `json:"failed"`
	// Cells has every variant, the last axis changing fastest.
	Cells []Cell `json:"cells"`
}

// Cell is one variant's outcome.
type Cell struct {
	// At gives the name of the cell's value on each axis.
	At      map[string]string `json:"at"`
	Engine  string            `json:"engine"` // empty where a Measure stands in for the runs
	Seed    uint64            `json:"seed"`   // the seed of the first run
	Runs    int               `json:"runs"`
	Stopped Stop              `json:"stopped"`
	// Metrics is keyed by path. It is empty if no run had ended.
	Metrics  map[string]Measured `json:"metrics"`
	Failures []Failure           `json:"failures"`

	place []int
}

// Measured is a metric in one cell.
type Measured struct {
	Estimate
	// Values holds one value for each seed whose run finished, so the values of two cells can be paired.
	Values []float64 `json:"values"`
}

// Failure is a run that broke an invariant or missed an expectation, or that ran out of memory.
type Failure struct {
	Seed      uint64 `json:"seed"`
	Violation string `json:"violation"`
	// Unfinished marks a run that ran out of memory. Any other failure counts towards the estimates.
	Unfinished bool `json:"unfinished,omitempty"`
}

func (p *Plan) report(journal *Journal) *Report {
	r := &Report{
		Version: version, Scenario: p.name, Confidence: Confidence, Replication: p.Replication,
		Axes: append([]Axis{}, p.Axes...), Metrics: p.Metrics,
	}
	for i := range p.variants {
		c := p.cell(journal, i)
		r.Cells = append(r.Cells, c)
		r.Runs, r.Failed = r.Runs+c.Runs, r.Failed+len(c.Failures)
		r.Interrupted = r.Interrupted || c.Stopped == Interrupted
	}
	return r
}

func (p *Plan) cell(journal *Journal, i int) Cell {
	v := p.variants[i]
	runs, stop := p.runsNeeded(journal, i)
	samples := journal.finished(i)
	samples = samples[:min(runs, len(samples))]
	c := Cell{
		At: map[string]string{}, Engine: v.engine, Seed: v.seed, Runs: len(samples), Stopped: cmp.Or(stop, Interrupted),
		Metrics: map[string]Measured{}, Failures: []Failure{}, place: v.place,
	}
	for k, axis := range p.Axes {
		c.At[axis.Name] = axis.Values[v.place[k]].Name
	}
	for k, m := range p.Metrics {
		if values := column(samples, k); len(values) > 0 {
			c.Metrics[m.Path] = Measured{Mean(values), values}
		}
	}
	for run, s := range samples {
		if s.Violation != "" {
			c.Failures = append(c.Failures, Failure{v.seed + uint64(run), s.Violation, s.unfinished()})
		}
	}
	return c
}

// At returns the cell at a place: the index of a value on each axis.
func (r *Report) At(place []int) Cell {
	i, _ := slices.BinarySearchFunc(r.Cells, place, func(c Cell, place []int) int { return slices.Compare(c.place, place) })
	return r.Cells[i]
}
