package runner

import (
	"cmp"
	"context"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/roadmlab/roadmlab/faults"
	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/engine/ideal"
	"github.com/roadmlab/roadmlab/internal/model/expect"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/model/traffic"
	"github.com/roadmlab/roadmlab/internal/node/eventqueue"
	"github.com/roadmlab/roadmlab/internal/node/machine"
)

// idealRun plays a scenario on the ideal engine. That has no control plane to
// break, so only faults that take light away count.
type idealRun struct {
	sc       *scenario.Scenario
	engine   *ideal.Engine
	damage   *faults.Damage
	changes  eventqueue.Queue[func()]
	injected map[int]bool
	progress func(now time.Duration)
}

func runIdeal(ctx context.Context, sc *scenario.Scenario, opt Options) (_ *result.Result, err error) {
	defer func() { // a user's policy runs in here, and must not end a program that calls us
		if reason := recover(); reason != nil {
			err = fmt.Errorf("the ideal engine panicked: %v\n%s", reason, debug.Stack())
		}
	}()
	if opt.Capture != nil || opt.Watch != nil || opt.Deployment.Distributed() || opt.Deployment.NATS != "" {
		return nil, &input.Error{
			File: "--engine ideal", Problem: "this engine has no packets to capture, explain or send", Remedy: "use --engine virtual or live for that",
		}
	}
	began, p := time.Now(), plant.New(sc.Network)
	run := &idealRun{sc: sc, engine: ideal.New(sc, p), damage: faults.NewDamage(p, false), injected: map[int]bool{}}
	run.progress = func(time.Duration) {}
	if span := cmp.Or(sc.Duration, traffic.Span(sc)); opt.Progress != nil && span > 0 {
		run.progress = func(now time.Duration) { opt.Progress(min(float64(now)/float64(span), 1)) }
	}
	for _, s := range faults.Schedule(sc, p) {
		if !s.ControlOnly() {
			run.schedule(&s)
		}
	}
	interrupted := run.play(ctx) != nil
	if interrupted && ranOutOfMemory(ctx) {
		return nil, ctx.Err()
	}

	r := newResult(sc, Ideal, interrupted)
	run.engine.Finish(r)
	r.DurationS = run.engine.Now().Seconds()
	r.FaultsInjected = len(run.injected)
	r.WithoutControlPlane()
	r.Wall.Seconds = time.Since(began).Seconds()
	r.Wall.Warnings = []string{}
	if !interrupted {
		r.Expectations = append(r.Expectations, expect.Check(sc.Expect, r)...)
	}
	return r, nil
}

func (r *idealRun) schedule(s *faults.Interval) {
	change := func(apply func(*faults.Interval)) func() {
		return func() {
			apply(s)
			r.injected[s.Fault] = true
			for _, node := range s.PoweredOff {
				r.engine.SetPowered(node, r.damage.Powered(node))
			}
			for _, f := range r.damage.Fibres(s) {
				r.engine.SetDark(f, r.damage.Dark(f))
			}
			for _, f := range s.Drained {
				r.engine.SetDrained(f, r.damage.Drained(f))
			}
		}
	}
	r.changes.Add(s.From, change(r.damage.Begin))
	if s.Until != machine.Never {
		r.changes.Add(s.Until, change(r.damage.End))
	}
}

func (r *idealRun) play(ctx context.Context) error {
	end, lastFaultAt := cmp.Or(r.sc.Duration, machine.Never), time.Duration(0)
	for r.changes.Len() > 0 && r.changes.Next() <= end {
		var change func()
		lastFaultAt, change = r.changes.Pop()
		if err := r.engine.Play(ctx, lastFaultAt, r.progress); err != nil {
			return err
		}
		change()
	}
	if err := r.engine.Play(ctx, end, r.progress); err != nil || r.sc.Duration > 0 || len(r.injected) == 0 {
		return err
	}
	settled, retried := settlingTimes(r.sc)
	err := r.engine.Play(ctx, lastFaultAt+settled, r.progress)
	r.engine.Settle(lastFaultAt + retried)
	return err
}
