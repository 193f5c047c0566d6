// Package sweep runs every variant of a scenario on the same seeds, and
// estimates metrics with confidence intervals.
package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/base/parallel"
	"github.com/roadmlab/roadmlab/internal/experiment/jobs"
	"github.com/roadmlab/roadmlab/internal/model/expect"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

const (
	maxCells = 10_000
	maxRuns  = 1_000_000
)

// Spec says what to sweep.
type Spec struct {
	// Load reads the scenario with the changes of one run. It is called on several goroutines.
	Load Source
	Axes []Axis
	// Metrics begins with the one that decides on precision. If there are none, the scenario suggests some.
	Metrics []Metric
	Replication
	// InvariantsOnly leaves the scenario's expect lines unchecked.
	InvariantsOnly bool
	// NATS is the server of the workers that are to play the runs, if they may be on other machines.
	NATS string
	// Measure, if set, is called in place of a run. The metrics are then paths into the struct that it returns.
	Measure func(*scenario.Scenario) (any, error)
}

// Plan is a sweep whose every variant has been loaded and checked.
type Plan struct {
	Spec
	// Warnings holds the variants' warnings, without repeats.
	Warnings []string
	// Queue, if set, plays the runs.
	Queue    *jobs.Queue
	name     string
	variants []variant
}

// variant is the scenario at one place on the axes.
type variant struct {
	place    []int
	digest   scenario.Digest
	name     string
	engine   string
	seed     uint64
	warnings []string
	metrics  []string // the default metrics that matter in this variant
}

// NewPlan checks a sweep, so that no mistake comes to light after hours of runs.
func NewPlan(spec Spec) (*Plan, error) {
	p := &Plan{Spec: spec}
	if err := p.check(); err != nil {
		return nil, err
	}
	places := product(p.Axes)
	p.variants = make([]variant, len(places))
	ctx, fail := context.WithCancel(context.Background())
	defer fail()
	mistakes := make([]error, len(places))
	parallel.Each(ctx, len(places), runtime.GOMAXPROCS(0), func(i int) {
		p.variants[i], mistakes[i] = parallel.Guard(func() (variant, error) { return p.checkVariant(places[i]) })
		if mistakes[i] != nil {
			fail()
		}
	}, nil)
	for i, v := range p.variants {
		if mistakes[i] != nil {
			return nil, p.inVariant(places[i], mistakes[i])
		}
		for _, warning := range v.warnings {
			if !slices.Contains(p.Warnings, warning) {
				p.Warnings = append(p.Warnings, warning)
			}
		}
	}
	p.name = p.variants[0].name
	if len(p.Metrics) == 0 {
		p.chooseMetrics()
	}
	return p, nil
}

func (p *Plan) check() error {
	if p.Runs == 0 {
		p.Precision = cmp.Or(p.Precision, DefaultPrecision)
		p.MaxRuns = cmp.Or(p.MaxRuns, DefaultMaxRuns)
	} else {
		p.Precision, p.MaxRuns = 0, 0
	}
	cells := 1
	for i, axis := range p.Axes {
		if slices.ContainsFunc(p.Axes[:i], func(a Axis) bool { return a.Name == axis.Name }) {
			return mistake("give all its values at once", "%s is varied twice", input.Quote(axis.Name))
		}
		cells *= len(axis.Values)
		if cells > maxCells {
			return mistake("vary less at once", "the sweep has more than %d variants", maxCells)
		}
	}
	for i, m := range p.Metrics {
		if slices.ContainsFunc(p.Metrics[:i], func(other Metric) bool { return other.Path == m.Path }) {
			return mistake("name it once", "the metric %s is repeated", input.Quote(m.Path))
		}
	}
	if runs := max(p.Runs, p.MaxRuns); runs > maxRuns/cells {
		return mistake(fmt.Sprintf("a sweep has at most %d in all", maxRuns), "cannot do %d runs of each of %d variants", runs, cells)
	}
	return nil
}

func (p *Plan) checkVariant(place []int) (variant, error) {
	sc, err := p.load(place)
	if err != nil {
		return variant{}, err
	}
	v := variant{place: place, digest: digestOf(*sc, sc.Seed), name: sc.Name, engine: sc.Engine, seed: sc.Seed, warnings: sc.Warnings()}
	if p.Measure != nil {
		v.engine = ""
	} else if err := jobs.CheckMemory(sc, p.NATS); err != nil {
		return variant{}, err
	}
	for _, m := range defaultMetrics {
		if m.matters(sc) {
			v.metrics = append(v.metrics, m.path)
		}
	}
	doc, err := p.blankResult(sc)
	if err == nil {
		_, err = p.readMetrics(doc)
	}
	return v, err
}

// blankResult returns something with the paths that a run's result will have.
func (p *Plan) blankResult(sc *scenario.Scenario) (any, error) {
	if p.Measure != nil {
		return p.Measure(sc)
	}
	var connections []string
	for _, c := range sc.Connections {
		connections = append(connections, c.ID)
	}
	return expect.Blank(connections, sc.Network.Domains, sc.Traffic.ClassNames()...), nil
}

func (p *Plan) readMetrics(doc any) ([]float64, error) {
	values := make([]float64, len(p.Metrics))
	for i, m := range p.Metrics {
		var err error
		values[i], err = expect.Number(doc, m.Path)
		if err != nil {
			if e, ok := errors.AsType[*input.Error](err); ok {
				e.Problem = fmt.Sprintf("metric %s: %s", input.Quote(m.Path), e.Problem)
			}
			return nil, err
		}
		if math.IsNaN(values[i]) || math.IsInf(values[i], 0) {
			return nil, fmt.Errorf("metric %s is %v", input.Quote(m.Path), values[i])
		}
	}
	return values, nil
}

func (p *Plan) chooseMetrics() {
	for _, m := range defaultMetrics {
		if slices.ContainsFunc(p.variants, func(v variant) bool { return slices.Contains(v.metrics, m.path) }) {
			p.Metrics = append(p.Metrics, MetricAt(m.path))
		}
	}
}

// inVariant adds to an error which variant it is about.
func (p *Plan) inVariant(place []int, err error) error {
	if len(place) == 0 {
		return err
	}
	return errors.Join(err, errors.New("in the variant "+describe(p.Axes, place)))
}

func mistake(remedy, problem string, args ...any) error {
	return &input.Error{Problem: fmt.Sprintf(problem, args...), Remedy: remedy}
}
