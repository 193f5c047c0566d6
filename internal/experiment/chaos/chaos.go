// Package chaos runs a scenario many times under faults, pools what the runs
// measure, and shrinks those that fail.
package chaos

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/rs/zerolog"

	"github.com/roadmlab/roadmlab/faults"
	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/base/parallel"
	"github.com/roadmlab/roadmlab/internal/engine/runner"
	"github.com/roadmlab/roadmlab/internal/experiment/jobs"
	"github.com/roadmlab/roadmlab/internal/experiment/journal"
	"github.com/roadmlab/roadmlab/internal/host/cluster"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// Defaults and limits.
const (
	DefaultRuns   = 100
	DefaultShrink = 5
	maxRuns       = 1_000_000
)

// Options say what campaign to run.
type Options struct {
	// Runs is the number of seeds, counting up from the scenario's. At 0 it is
	// 100, or for an exhaustive campaign one seed for each cut.
	Runs int
	// Exhaustive is "single" or "double" to cut every link, or every pair of
	// links, in turn. Such a campaign has no other faults, not even the scenario's own.
	// It is "messages" to search every way of dropping, duplicating or holding back
	// a packet or restarting a controller, on top of the scenario's own faults.
	Exhaustive string
	// Depth is the most deviations in one run of a search of messages. At 0 it is 1.
	Depth int
	// InvariantsOnly leaves the scenario's expect lines unchecked.
	InvariantsOnly bool
	// Shrink is the most failures to shrink. At 0 it is 5, and below 0 none.
	Shrink int
	// Progress is told, one call at a time, what share is done of the stage "running" and then of "shrinking".
	Progress func(stage string, done float64)
	// Deployment, if it names NATS or workers, has the runs played by way of a work queue. Log gets news of that.
	Deployment cluster.Deployment
	Log        zerolog.Logger
	// Journal, if set, is a folder in which each run is recorded as it ends. The same campaign resumes from there,
	// unless Afresh is set. Resuming is told how many runs the journal has already.
	Journal  string
	Afresh   bool
	Resuming func(finished int)
}

type campaign struct {
	Options
	base  *scenario.Scenario
	play  func(context.Context, *scenario.Scenario) (*result.Result, error)
	queue *jobs.Queue
	// abort ends the campaign with an error.
	abort context.CancelCauseFunc

	mu       sync.Mutex
	journal  *journal.Journal[string, record] // nil if there is none
	total    totals
	outcomes []outcome
}

// trial is one run. Its scenario is made when it is needed, since there may be a million.
type trial struct {
	index    int
	name     string
	scenario func() *scenario.Scenario
}

type outcome struct {
	trial
	seed    uint64
	faults  int
	finding *jobs.Finding // nil if it passed
}

// Run carries out a campaign on the virtual engine and all cores. If ctx ends
// first, the report is partial and says so. An error is a mistake in the input, or a failure of the queue or the journal.
func Run(ctx context.Context, sc *scenario.Scenario, opt Options) (*Report, error) {
	q, ctx, err := jobs.Open(ctx, opt.Deployment, opt.Log)
	if err != nil {
		return nil, err
	}
	c := campaign{Options: opt, base: sc, play: q.Play, queue: q}
	report, err := c.run(ctx)
	err = errors.Join(err, q.Close())
	if err != nil {
		return nil, err
	}
	return report, nil
}

func (c *campaign) run(parent context.Context) (*Report, error) {
	ctx, abort := context.WithCancelCause(parent)
	defer abort(nil)
	c.abort = abort
	c.base = c.adapt(*c.base)
	if err := c.check(); err != nil {
		return nil, err
	}
	if err := jobs.CheckMemory(c.base, c.Deployment.NATS); err != nil {
		return nil, err
	}
	// A search opens the journal once it knows that it is not too large.
	if c.Exhaustive != messages {
		if err := c.openJournal(); err != nil {
			return nil, err
		}
	}
	report := &Report{Version: version, Scenario: c.base.Name, Seed: c.base.Seed, Exhaustive: c.Exhaustive}
	for node := range c.base.Network.Nodes {
		report.Nodes = append(report.Nodes, Node{Node: result.Node{Name: c.base.Network.Label(node)}})
	}
	var err error
	switch c.Exhaustive {
	case messages:
		err = c.search(ctx, report)
	case "":
		c.mix(ctx)
		c.fill(ctx, report)
	default:
		c.cutEach(ctx, report)
		c.fill(ctx, report)
	}
	err = errors.Join(err, c.closeJournal())
	if parent.Err() == nil {
		err = errors.Join(context.Cause(ctx), err)
	}
	return report, err
}

// adapt returns a scenario as the campaign plays it.
func (c *campaign) adapt(sc scenario.Scenario) *scenario.Scenario {
	sc.Engine = runner.Virtual
	if c.InvariantsOnly {
		sc.Expect = nil
	}
	return &sc
}

// withSeed returns a copy of the scenario as "--seed" would give it. If there is none, it aborts the campaign.
func (c *campaign) withSeed(seed uint64) *scenario.Scenario {
	sc, err := c.base.WithSeed(seed)
	if err != nil {
		c.abort(errors.Join(err, fmt.Errorf("with seed %d", seed)))
		sc = c.base
	}
	return c.adapt(*sc)
}

func (c *campaign) check() error {
	if c.Exhaustive == messages {
		return c.checkSearch()
	}
	mistake := func(remedy, problem string, args ...any) error {
		return &input.Error{Problem: fmt.Sprintf(problem, args...), Remedy: remedy}
	}
	links := len(c.base.Network.Links)
	cases, known := map[string]int{"": 1, single: links, double: links * (links - 1) / 2}[c.Exhaustive]
	if c.Runs == 0 {
		c.Runs = 1
		if c.Exhaustive == "" {
			c.Runs = DefaultRuns
		}
	}
	switch {
	case !known:
		return mistake("use single or double for cuts, or messages", "there is no exhaustive campaign called %s", input.Quote(c.Exhaustive))
	case c.Depth != 0:
		return mistake("add --exhaustive messages, or leave the depth out", "only a search of messages has a depth")
	case links == 0 || cases == 0:
		return mistake("add links", "the network has too few links to break")
	case c.Runs < 0 || c.Runs > maxRuns/cases:
		return mistake(fmt.Sprintf("a campaign has from 1 to %d runs in all", maxRuns), "cannot do %.0f runs", float64(c.Runs)*float64(cases))
	}
	return nil
}

// mix runs each seed under its own mix of faults.
func (c *campaign) mix(ctx context.Context) {
	draw := faults.NewMixer(c.base).Scenario
	if c.base.DrawsWhenRead() {
		draw = func(seed uint64) *scenario.Scenario { return faults.NewMixer(c.withSeed(seed)).Scenario(seed) }
	}
	c.each(ctx, "running", c.Runs, func(i int) {
		seed := c.base.Seed + uint64(i)
		c.playTrial(ctx, trial{i, fmt.Sprint("seed-", seed), func() *scenario.Scenario { return draw(seed) }})
	})
}

// playTrial plays a trial and records its outcome. It returns the run's totals, which are empty unless
// it finished.
func (c *campaign) playTrial(ctx context.Context, t trial) (p totals) {
	rec, ended := c.recordOf(ctx, t)
	if !ended {
		return p
	}
	o := outcome{trial: t, seed: rec.Seed, faults: rec.FaultsDrawn, finding: rec.Finding}
	if rec.Figures != nil {
		p = totalsOf(rec.Figures, c.base.Network)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.total.add(p)
	c.outcomes = append(c.outcomes, o)
	return p
}

// each does jobs 0 to n-1 on all cores, until ctx ends.
func (c *campaign) each(ctx context.Context, stage string, n int, job func(i int)) {
	parallel.Each(ctx, n, c.queue.Concurrency(), job, func(done int) {
		if c.Progress != nil && stage != "" {
			c.Progress(stage, float64(done)/float64(n))
		}
	})
}

// evaluate plays a scenario, and returns its findings, invariants first. The result is nil if the run
// could not finish, and both are nil if ctx has ended.
func (c *campaign) evaluate(ctx context.Context, sc *scenario.Scenario) (*result.Result, []jobs.Finding) {
	return evaluateBy(ctx, sc, c.play)
}

// evaluateBy is evaluate with a given way to play the scenario.
func evaluateBy(ctx context.Context, sc *scenario.Scenario, play func(context.Context, *scenario.Scenario) (*result.Result, error)) (*result.Result, []jobs.Finding) {
	if ctx.Err() != nil {
		return nil, nil
	}
	r, err := parallel.Guard(func() (*result.Result, error) { return play(ctx, sc) })
	switch {
	case err != nil:
		return nil, []jobs.Finding{jobs.ErrorFinding(err)}
	case r.Interrupted:
		return nil, nil
	}
	return r, jobs.Findings(r)
}

func (c *campaign) fill(ctx context.Context, report *Report) {
	slices.SortFunc(c.outcomes, func(a, b outcome) int { return cmp.Compare(a.index, b.index) })
	var failed []outcome
	for _, o := range c.outcomes {
		if o.finding == nil {
			report.passed = append(report.passed, o.name)
		} else {
			failed = append(failed, o)
		}
	}
	report.Runs = len(c.outcomes)
	report.Failed = len(failed)
	report.FaultsInjected = c.total.faults
	report.Measures = c.total.measures()
	for i, n := range c.total.nodes {
		report.Nodes[i].Node = n
	}
	report.Failures = c.describeFailures(ctx, failed)
	report.Interrupted = ctx.Err() != nil
}
