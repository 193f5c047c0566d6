// Package wavelengthservice sizes a translucent network for a dynamic wavelength service, by the methods
// of chapter 8 of Zhang, "Resource Management for Dynamic Optical Networks" (2011), and one of its own.
// Package serviceplan defines the problem and verifies the plans.
package wavelengthservice

import (
	"context"
	"errors"
	"time"

	"github.com/roadmlab/roadmlab/internal/model/serviceplan"
)

// Search says how to look for a plan. The same settings find the same one, unless time runs out.
type Search struct {
	Method serviceplan.Method
	// Effort scales the method's steps. The dissertation's effort is 1.
	Effort float64
	Seed   uint64
	Time   time.Duration // 0: no limit
	Cores  int
	// Progress, unless nil, is told of the share done and the least cost so far, on one goroutine at a time.
	Progress func(done, cost float64)
}

// Outcome is the best plan that a search found.
type Outcome struct {
	Plan        *serviceplan.Plan
	Cost, Bound float64
	// Stopped says that the search ended early.
	Stopped bool
}

// Excess is the share by which a cost lies above the lower bound.
func Excess(cost, bound float64) float64 { return max(cost-bound, 0) / max(bound, epsilon) }

// Solve searches for the cheapest plan. It returns the best so far if ctx ends or the time is up.
func Solve(ctx context.Context, p *serviceplan.Problem, s Search) (Outcome, error) {
	if _, err := p.Admit(); err != nil {
		return Outcome{}, err
	}
	m, err := newModel(p)
	if err != nil {
		return Outcome{}, err
	}
	if s.Time > 0 {
		var stop func()
		ctx, stop = context.WithTimeout(ctx, s.Time)
		defer stop()
	}
	run := &run{model: m, Search: s, ctx: ctx, began: time.Now(), best: solution{cost: infinite}}
	switch s.Method {
	case serviceplan.Rebuild:
		run.rebuild()
	case serviceplan.SA, serviceplan.SAF:
		run.anneal(s.Method == serviceplan.SAF)
	case serviceplan.GA, serviceplan.GAF, serviceplan.GAF2:
		run.runGenetic(s.Method)
	}
	if run.best.cost == infinite {
		run.offer(m.greedy())
	}
	if run.best.cost == infinite {
		return Outcome{}, errors.New("no plan was found that fits the links' wavelengths")
	}
	return Outcome{m.plan(run.best), run.best.cost, m.bound, ctx.Err() != nil}, nil
}

// run is one search.
type run struct {
	*model
	Search
	ctx   context.Context
	began time.Time
	best  solution
}

func (r *run) offer(s solution) {
	if s.cost < r.best.cost-epsilon {
		r.best = s
	}
}

// over reports whether there is no time left, or nothing left to gain.
func (r *run) over() bool { return r.ctx.Err() != nil || r.best.cost <= r.bound+epsilon }

func (r *run) report(done float64) {
	if r.Time > 0 {
		done = max(done, float64(time.Since(r.began))/float64(r.Time))
	}
	if r.Progress != nil && r.best.cost < infinite {
		r.Progress(min(done, 1), r.best.cost)
	}
}

func (r *run) steps(full int) int { return max(int(float64(full)*r.Effort), 1) }
