// Package upgrade runs the experiment in section 4 of Shen, Yang and Ramamurthy, "A load-balancing
// spare capacity reallocation approach in service-rich SONET metro mesh networks" (2004).
//
// One-way connections with shared backups are added one by one, and never leave.
// When one is blocked, the backups are reallocated. If it still is, the network is upgraded.
package upgrade

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/control/spare"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/model/traffic"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/topology"
)

// Spec says how a network grows, and for how long.
type Spec struct {
	Method scenario.Reallocator
	Step   int // the capacity that an upgrade adds to a fibre
	// Uniform upgrades every fibre, and not just those with the highest load.
	Uniform bool
	// A run ends just before upgrade number Stages, or once it has established Until units.
	Stages, Until int
}

// Stage is the time from one upgrade to the next.
type Stage struct {
	// Capacity is the total over all fibres.
	Capacity int `json:"capacity"`
	// Established counts the units carried at the stage's end.
	Established int `json:"established"`
	// Triggers counts the reallocations.
	Triggers int `json:"triggers"`
}

// Trace is the stages in order.
type Trace []Stage

// CapacityFor returns the capacity that the network had when it first carried the given number of units.
func (t Trace) CapacityFor(established int) int {
	if i := slices.IndexFunc(t, func(s Stage) bool { return s.Established >= established }); i >= 0 {
		return t[i].Capacity
	}
	return 0
}

type experiment struct {
	Spec
	network *spare.Network
	subs    []*spare.Sub
	trace   Trace
}

// Run starts from a scenario's channels, and draws on its classes and matrix. Borders count as any other link.
// Requests that no capacity could protect are passed over.
func Run(ctx context.Context, sc *scenario.Scenario, spec Spec) (Trace, error) {
	if err := check(sc); err != nil {
		return nil, err
	}
	endless := scenario.Scenario{Seed: sc.Seed, Network: sc.Network, Recovery: sc.Recovery}
	endless.Traffic = scenario.Traffic{Erlangs: 1, Holding: 1, Shares: sc.Traffic.Shares, Classes: sc.Traffic.Classes}
	e, unlimited := &experiment{Spec: spec, network: model(sc, 0)}, model(sc, 1<<30)
	e.begin(0)
	const maxSkipped = 10_000
	var r traffic.Request
	for source, skipped := traffic.NewSource(&endless), 0; !e.over() && ctx.Err() == nil && source.Next(&r); {
		if unlimited.Provision(r.From, r.To, 1) != nil {
			e.offer(&r)
			skipped = 0
		} else {
			skipped++
			if skipped == maxSkipped {
				return nil, &input.Error{Problem: "hardly any pair of nodes has two disjoint routes", Remedy: `see the bridges that "orchestrator inspect" lists`}
			}
		}
	}
	if e.Stages > 0 {
		e.trace = e.trace[:min(e.Stages, len(e.trace))]
	}
	return e.trace, ctx.Err()
}

// check makes sure that upgrades of the fullest links end with room for any request.
func check(sc *scenario.Scenario) error {
	for _, c := range sc.Traffic.Classes {
		if slices.ContainsFunc(sc.Network.Links, func(l topology.Link) bool { return l.Channels < c.Units }) {
			return &input.Error{
				Problem: fmt.Sprintf("a link starts with fewer channels than the %d units of the class %s", c.Units, input.Quote(c.Name)),
				Remedy:  "raise capacity.channels",
			}
		}
	}
	return nil
}

// model returns the scenario's network. A capacity other than 0 replaces that of every fibre.
func model(sc *scenario.Scenario, capacity int) *spare.Network {
	var fibres []spare.Fibre
	groups := sc.GroupsByLink()
	for i, l := range sc.Network.Links {
		cuts := []risk.Risk{risk.Link(1, machine.Port(i+1))}
		for j := 0; groups != nil && j < len(groups[i]); j++ {
			cuts = append(cuts, risk.Group(groups[i][j]))
		}
		for way, ends := range [][2]int{{l.A, l.B}, {l.B, l.A}} {
			f := spare.Fibre{From: ends[0], To: ends[1], Reverse: 2*i + 1 - way, Cuts: cuts, Capacity: cmp.Or(capacity, l.Channels)}
			if sc.Failures()&risk.Nodes != 0 {
				f.Into = risk.Node(ipv4.Addr(1 + f.To))
			}
			fibres = append(fibres, f)
		}
	}
	return spare.New(len(sc.Network.Nodes), fibres)
}

func (e *experiment) begin(established int) {
	s := Stage{Established: established}
	for _, f := range e.network.Fibres {
		s.Capacity += f.Capacity
	}
	e.trace = append(e.trace, s)
}

func (e *experiment) now() *Stage { return &e.trace[len(e.trace)-1] }

func (e *experiment) over() bool {
	if e.Stages > 0 {
		return len(e.trace) > e.Stages
	}
	return e.now().Established >= e.Until
}

func (e *experiment) offer(r *traffic.Request) {
	provision := func() bool {
		subs := e.network.Provision(r.From, r.To, r.Service.Units)
		e.subs = append(e.subs, subs...)
		return subs != nil
	}
	if !provision() {
		e.now().Triggers++
		for e.network.Reallocate(e.Method, e.subs); !provision(); {
			e.upgrade()
		}
	}
	e.now().Established += r.Service.Units
}

func (e *experiment) upgrade() {
	n := e.network
	loads := make([]int, len(n.Fibres))
	for i := range loads {
		loads[i] = n.Load(&n.Fibres[i])
	}
	highest := slices.Max(loads)
	for i, load := range loads {
		if e.Uniform || load == highest {
			n.Upgrade(i, e.Step)
		}
	}
	e.begin(e.now().Established)
}
