package chaos

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/roadmlab/roadmlab/faults"
	"github.com/roadmlab/roadmlab/internal/experiment/jobs"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

const (
	// maxReplays bounds the scenarios that are kept when a great many runs fail.
	maxReplays = 100
	// shrinkBudget bounds the runs spent on the faults of one failure.
	shrinkBudget = 300
)

// explain reports the failed runs, in order. Those that are shrunk are first
// one for each cause, so that a common failure does not crowd out a rare one.
func (c *campaign) explain(ctx context.Context, failed []outcome) []Failure {
	failures := make([]Failure, len(failed))
	var firsts, repeats []int
	seen := map[jobs.Cause]bool{}
	for i, o := range failed {
		failures[i] = Failure{
			Name: o.name, Seed: o.seed, Kind: o.verdict.Kind, Check: o.verdict.Check, Violation: o.verdict.Text,
			FaultsDrawn: o.faults, Faults: []string{},
		}
		if seen[o.verdict.Cause] {
			repeats = append(repeats, i)
		} else {
			firsts, seen[o.verdict.Cause] = append(firsts, i), true
		}
	}
	queue := slices.Concat(firsts, repeats)
	for _, i := range queue[:min(len(queue), maxReplays)] {
		failures[i].record(focus(failed[i]))
	}
	c.each(ctx, "shrinking", min(len(queue), max(cmp.Or(c.Shrink, DefaultShrink), 0)), func(n int) {
		c.shrink(ctx, focus(failed[queue[n]]), &failures[queue[n]])
	})
	return failures
}

// focus returns a failed run's scenario, with no expect line but the one that failed.
func focus(o outcome) *scenario.Scenario {
	sc := o.scenario()
	sc.Expect = nil
	if o.verdict.Kind == Expect {
		sc.Expect = []string{o.verdict.Check}
	}
	return sc
}

func (f *Failure) record(sc *scenario.Scenario) {
	sc.Description = fmt.Sprintf("A failure found by chaos: %s", f.Violation)
	f.Replay, f.Faults = sc.YAML(), []string{}
	for _, fault := range sc.Faults {
		f.Faults = append(f.Faults, sc.FaultText(fault))
	}
}

func (c *campaign) shrink(ctx context.Context, sc *scenario.Scenario, f *Failure) {
	find := func(sc *scenario.Scenario) (text string, found bool) {
		_, wrong := c.judge(ctx, sc)
		for _, v := range wrong {
			if v.Cause == (jobs.Cause{Kind: f.Kind, Check: f.Check}) {
				return v.Text, true
			}
		}
		return "", false
	}
	// Whatever this accepts becomes the smallest scenario so far.
	fails := func(sc *scenario.Scenario) bool {
		text, found := find(sc)
		if found {
			f.Violation = text
		}
		return found
	}
	failsWithFirst := func(n int) bool {
		few := *sc
		few.Faults = sc.Faults[:n]
		_, found := find(&few)
		return found
	}
	// A line such as "restoration.restored > 0" counts on the scenario's own
	// faults. Without them it fails for a reason that is no news, so they stay.
	pinned := 0
	if own := len(c.base.Faults); f.Kind == Expect && own > 0 && failsWithFirst(0) && !failsWithFirst(own) {
		pinned = own
	}
	if f.Kind != Expect { // an expect line speaks of the traffic as it is
		sc = lessTraffic(sc, fails)
	}
	sc, complete := faults.Shrink(sc, pinned, shrinkBudget, fails)
	f.Shrunk = complete && ctx.Err() == nil
	f.record(sc)
}

// lessTraffic tries with no traffic, and then with the first half of the requests, for as long as that fails.
func lessTraffic(sc *scenario.Scenario, fails func(*scenario.Scenario) bool) *scenario.Scenario {
	t := sc.Traffic
	if t.Erlangs == 0 {
		return sc
	}
	quiet := *sc
	quiet.Traffic = scenario.Traffic{Holding: t.Holding, Direction: t.Direction}
	if fails(&quiet) {
		return &quiet
	}
	for n := cmp.Or(t.Requests, int(sc.Duration/t.Arrival(1))) / 2; n > 0; n /= 2 {
		less := *sc
		less.Traffic.Requests = n
		if !fails(&less) {
			break
		}
		sc = &less
	}
	return sc
}
