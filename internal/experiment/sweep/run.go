package sweep

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/roadmlab/roadmlab/internal/base/parallel"
	"github.com/roadmlab/roadmlab/internal/engine/runner"
	"github.com/roadmlab/roadmlab/internal/experiment/jobs"
)

// job is one run of one variant. Its seed is the variant's plus Run.
type job struct {
	Cell int `json:"cell"`
	Run  int `json:"run"`
}

// sample is all that is kept of a run.
type sample struct {
	Values []float64 `json:"values"`
	// Violation is the first thing that was wrong, if any was.
	Violation string `json:"violation,omitempty"`
}

// unfinished reports whether the run ran out of memory, and so has no values.
func (s sample) unfinished() bool { return s.Values == nil }

// Progress is told, one call at a time, what share of a stage is done.
type Progress func(stage string, done float64)

// Run does the runs that the journal lacks, and returns the report. It works in rounds, each decided by the rounds
// before it, so the report depends neither on the number of cores nor on interruptions. If ctx ends first, the report
// is partial and says so.
func (p *Plan) Run(ctx context.Context, journal *Journal, progress Progress) (*Report, error) {
	for round := 1; ctx.Err() == nil; round++ {
		var jobs []job
		for cell := range p.variants {
			wanted, _ := p.runsNeeded(journal, cell)
			for run := range wanted {
				if _, done := journal.sample(job{cell, run}); !done {
					jobs = append(jobs, job{cell, run})
				}
			}
		}
		if jobs == nil {
			break
		}
		stage := "running"
		if p.Runs == 0 {
			stage = fmt.Sprint("round ", round)
		}
		if err := p.runJobs(ctx, jobs, journal, func(done int) { progress(stage, float64(done)/float64(len(jobs))) }); err != nil {
			return nil, err
		}
	}
	return p.report(journal), nil
}

// runsNeeded applies the stopping rule to a cell's finished runs. It returns how many runs the cell needs before the
// rule can be applied again, or why it needs no more.
func (p *Plan) runsNeeded(journal *Journal, cell int) (runs int, stop Stop) {
	samples := journal.finished(cell)
	for stop == "" && runs <= len(samples) {
		switch leading := column(samples[:runs], 0); {
		case len(leading) == runs:
			runs, stop = p.next(leading)
		case p.Runs > 0:
			stop = Fixed
		default:
			stop = OutOfMemory
		}
	}
	return runs, stop
}

// column returns a metric's value in each run that has one.
func column(samples []sample, metric int) (values []float64) {
	for _, s := range samples {
		if !s.unfinished() {
			values = append(values, s.Values[metric])
		}
	}
	return values
}

// runJobs runs the jobs, and stops at the first error. Live runs go one at a time, since sharing the machine would
// make them lag.
func (p *Plan) runJobs(ctx context.Context, jobs []job, journal *Journal, progress func(done int)) (broke error) {
	var shared, alone []job
	for _, j := range jobs {
		if p.variants[j.Cell].engine == runner.Live {
			alone = append(alone, j)
		} else {
			shared = append(shared, j)
		}
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	var mu sync.Mutex
	work := func(j job) {
		v := p.variants[j.Cell]
		seed := v.seed + uint64(j.Run)
		s, err := parallel.Guard(func() (*sample, error) { return p.play(ctx, v, seed) })
		mu.Lock()
		defer mu.Unlock()
		if s != nil {
			err = journal.add(j, *s)
		} else if err != nil {
			err = p.inVariant(v.place, fmt.Errorf("seed %d: %w", seed, err))
		}
		if err != nil && ctx.Err() == nil {
			broke = err
			stop()
		}
	}
	parallel.Each(ctx, len(shared), p.Queue.Concurrency(), func(i int) { work(shared[i]) }, progress)
	parallel.Each(ctx, len(alone), 1, func(i int) { work(alone[i]) }, func(done int) { progress(len(shared) + done) })
	return broke
}

// play does one run. It returns no sample if ctx ends first.
func (p *Plan) play(ctx context.Context, v variant, seed uint64) (*sample, error) {
	sc, err := p.loadWithSeed(v, seed)
	if err != nil {
		return nil, err
	}
	var s sample
	var doc any
	if p.Measure != nil {
		doc, err = p.Measure(sc)
		if err != nil {
			return nil, err
		}
	} else {
		r, err := p.Queue.Play(ctx, sc)
		if errors.Is(err, runner.ErrOutOfMemory) {
			return &sample{Violation: jobs.ErrorFinding(err).Text}, nil
		}
		if err != nil || r.Interrupted {
			return nil, err
		}
		if wrong := jobs.Findings(r); wrong != nil {
			s.Violation = wrong[0].Text
		}
		doc = r
	}
	s.Values, err = p.readMetrics(doc)
	if err != nil {
		return nil, err
	}
	return &s, nil
}
