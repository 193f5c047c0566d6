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

// describeFailures reports the failed runs, in order. It shrinks one failure of each cause first, so
// that a common failure does not crowd out a rare one.
func (c *campaign) describeFailures(ctx context.Context, failed []outcome) []Failure {
	failures := make([]Failure, len(failed))
	var firsts, repeats []int
	seen := map[jobs.Cause]bool{}
	for i, o := range failed {
		failures[i] = Failure{
			Name: o.name, Seed: o.seed, Kind: o.finding.Kind, Check: o.finding.Check, Violation: o.finding.Text,
			FaultsDrawn: o.faults, Faults: []string{},
		}
		if seen[o.finding.Cause] {
			repeats = append(repeats, i)
		} else {
			firsts = append(firsts, i)
			seen[o.finding.Cause] = true
		}
	}
	queue := slices.Concat(firsts, repeats)
	for _, i := range queue[:min(len(queue), maxReplays)] {
		failures[i].record(failingScenario(failed[i]))
	}
	// Each try at shrinking a run that did not fit would fill the memory again.
	queue = slices.DeleteFunc(queue, func(i int) bool { return failed[i].finding.Cause == jobs.OutOfMemory })
	c.each(ctx, "shrinking", min(len(queue), max(cmp.Or(c.Shrink, DefaultShrink), 0)), func(n int) {
		c.shrink(ctx, failingScenario(failed[queue[n]]), &failures[queue[n]])
	})
	return failures
}

// failingScenario returns a failed run's scenario, with no expect line but the one that failed.
func failingScenario(o outcome) *scenario.Scenario {
	sc := o.scenario()
	sc.Expect = nil
	if o.finding.Kind == Expect {
		sc.Expect = []string{o.finding.Check}
	}
	return sc
}

func (f *Failure) record(sc *scenario.Scenario) {
	sc.Description = fmt.Sprintf("A failure found by chaos: %s", f.Violation)
	f.Replay = sc.YAML()
	f.Faults = []string{}
	for _, fault := range sc.Faults {
		f.Faults = append(f.Faults, sc.FaultText(fault))
	}
}

func (c *campaign) shrink(ctx context.Context, sc *scenario.Scenario, f *Failure) {
	find := func(sc *scenario.Scenario) (text string, found bool) {
		_, wrong := c.evaluate(ctx, sc)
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
	// faults. Without them it fails for a trivial reason, so they stay.
	pinned := 0
	if own := len(c.base.Faults); f.Kind == Expect && own > 0 && failsWithFirst(0) && !failsWithFirst(own) {
		pinned = own
	}
	// An expect line is written for the traffic as it is.
	if f.Kind != Expect {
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
