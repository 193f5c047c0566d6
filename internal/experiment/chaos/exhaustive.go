package chaos

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// The exhaustive campaigns.
const (
	single = "single"
	double = "double"
)

// cutEach runs every cut with every seed, and ranks the cuts.
func (c *campaign) cutEach(ctx context.Context, report *Report) {
	c.base.Faults = nil // so that shrinking keeps none of them
	blockedAnyway := c.baseline(ctx)
	sets := c.linkSets()
	cuts := make([]Cut, len(sets))
	worstSet := make([]int, len(report.Nodes))
	c.each(ctx, "running", len(sets), func(i int) {
		var p totals
		harm := 0
		for run := range c.Runs {
			q := c.playTrial(ctx, c.cutTrial(i, sets[i], run))
			harm += q.runs * (q.restoration.Lost + q.blocked - blockedAnyway[run])
			p.add(q)
		}
		if p.runs == 0 {
			return
		}
		cut := Cut{Name: c.cutName(sets[i]), Links: sets[i], Harm: harm, Measures: p.measures()}
		c.mu.Lock()
		defer c.mu.Unlock()
		for node, n := range p.nodes {
			share, worst := n.AfterCut.Blocking, &report.Nodes[node].WorstCut
			if share > cut.WorstNode.share() {
				cut.WorstNode = &Worst{n.Name, share}
			}
			// Ties go to the earlier cut, whichever run ends first.
			if share > (*worst).share() || share == (*worst).share() && i < worstSet[node] {
				*worst = &Worst{cut.Name, share}
				worstSet[node] = i
			}
		}
		cuts[i] = cut
	})
	report.Cuts = slices.DeleteFunc(cuts, func(cut Cut) bool { return cut.Links == nil })
	slices.SortStableFunc(report.Cuts, func(a, b Cut) int {
		return cmp.Or(cmp.Compare(b.Harm, a.Harm), cmp.Compare(a.Availability, b.Availability))
	})
}

func (w *Worst) share() float64 {
	if w == nil {
		return 0
	}
	return w.Blocking
}

// baseline returns how many requests each seed has blocked when nothing is cut.
func (c *campaign) baseline(ctx context.Context) []int {
	blocked := make([]int, c.Runs)
	c.each(ctx, "", c.Runs, func(run int) {
		if rec, _ := c.recordOf(ctx, c.cutTrial(0, nil, run)); rec.Figures != nil {
			blocked[run] = rec.Figures.Blocked
		}
	})
	return blocked
}

func (c *campaign) linkSets() (sets [][]int) {
	links := len(c.base.Network.Links)
	for a := range links {
		if c.Exhaustive == single {
			sets = append(sets, []int{a})
			continue
		}
		for b := a + 1; b < links; b++ {
			sets = append(sets, []int{a, b})
		}
	}
	return sets
}

func (c *campaign) cutTrial(set int, links []int, run int) trial {
	seed := c.base.Seed + uint64(run)
	name := "cut"
	for _, link := range links {
		name += fmt.Sprint("-", link)
	}
	return trial{set*c.Runs + run, fmt.Sprint(name, "-seed-", seed), func() *scenario.Scenario {
		sc := c.withSeed(seed)
		sc.Faults, sc.RandomFaults = nil, nil
		for _, link := range links {
			sc.Faults = append(sc.Faults, scenario.Fault{Kind: scenario.Cut, At: midRun(sc), Span: scenario.SpanOf(sc.Network, link)})
		}
		return sc
	}}
}

// midRun is half way through the traffic that counts or, with none, from the last named connection to the end.
func midRun(sc *scenario.Scenario) time.Duration {
	t := sc.Traffic
	from, until := t.Arrival(t.Warmup), sc.Horizon()
	if t.Erlangs == 0 {
		for _, c := range sc.Connections {
			from = max(from, c.At)
		}
	} else if t.Requests > 0 {
		until = min(until, t.Arrival(t.Warmup+t.Requests))
	}
	return min((from+until)/2, until).Truncate(time.Microsecond)
}

func (c *campaign) cutName(links []int) string {
	var names []string
	for _, link := range links {
		names = append(names, scenario.SpanOf(c.base.Network, link).Text(c.base.Network))
	}
	return strings.Join(names, " and ")
}
