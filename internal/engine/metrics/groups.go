package metrics

import (
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// groups breaks the counts down by class of traffic, and by recovery scheme.
type groups struct {
	classes []group
	schemes []group // nil if no request can ask for a guarantee
	of      [2]*group
}

type group struct {
	result.Group
	setups, outages sample
}

func newGroup(name string) group {
	return group{result.Group{Name: name}, sample{limit: delaySample}, sample{limit: delaySample}}
}

func newGroups(sc *scenario.Scenario) (g groups) {
	for _, c := range sc.Traffic.Classes {
		g.classes = append(g.classes, newGroup(c.Name))
	}
	if sc.Protects() {
		g.countByScheme()
	}
	return g
}

func (g *groups) countByScheme() {
	g.schemes = nil
	for _, s := range scenario.Schemes {
		g.schemes = append(g.schemes, newGroup(string(s)))
	}
}

// groupsOf returns the groups that a request is in. The slice is valid until the next call.
func (g *groups) groupsOf(c *Entry) []*group {
	of := g.of[:0]
	if c.Class > 0 {
		of = append(of, &g.classes[c.Class-1])
	}
	if g.schemes != nil {
		of = append(of, &g.schemes[slices.Index(scenario.Schemes, c.Service.Scheme)])
	}
	return of
}

func (g *groups) answerGroups(c *Entry) {
	for _, in := range g.groupsOf(c) {
		if c.Warmup {
			return
		}
		in.Count(c.state == result.Up)
		if c.state == result.Up {
			in.setups.add(c.setup)
		}
	}
}

func (g *group) endOutage(outage time.Duration, restored, lost bool) {
	if restored {
		g.outages.add(outage)
		g.Affected++
	} else if lost {
		g.Affected++
		g.Lost++
	}
}

func (g *group) result() result.Group {
	r := g.Group
	r.SetupMs = g.setups.spread()
	r.OutageMs = g.outages.spread()
	return r
}

func (g *groups) fillGroups(r *result.Result) {
	r.Classes = []result.Group{}
	r.Schemes = map[string]result.Group{}
	for i := range g.classes {
		r.Classes = append(r.Classes, g.classes[i].result())
	}
	guaranteed := false
	for i := range g.schemes {
		if s := &g.schemes[i]; s.Offered+s.Affected > 0 {
			r.Schemes[s.Name], guaranteed = s.result(), guaranteed || scenario.Schemes[i].Protects()
		}
	}
	if !guaranteed {
		clear(r.Schemes)
	}
}
