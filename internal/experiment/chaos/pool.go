package chaos

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/model/result"
)

// pool adds up results. It holds whole numbers only, so that the order in which runs end leaves no trace.
type pool struct {
	runs, faults, blocked int
	availability          int64 // in parts of whole
	restoration           result.Restoration
	nodes                 []result.Node
}

const whole = 1e12

func poolOf(r *result.Result) pool {
	return pool{
		runs: 1, faults: r.FaultsInjected, blocked: r.Requests.Blocked,
		availability: int64(r.Availability*whole + 0.5), restoration: r.Restoration, nodes: r.Nodes,
	}
}

func (p *pool) add(q pool) {
	p.runs += q.runs
	p.faults += q.faults
	p.blocked += q.blocked
	p.availability += q.availability
	p.restoration.Affected += q.restoration.Affected
	p.restoration.Rerouted += q.restoration.Rerouted
	p.restoration.Restored += q.restoration.Restored
	p.restoration.Lost += q.restoration.Lost
	if p.nodes == nil {
		p.nodes = slices.Clone(q.nodes)
		return
	}
	for i, n := range q.nodes {
		p.nodes[i].BeforeCut = sum(p.nodes[i].BeforeCut, n.BeforeCut)
		p.nodes[i].AfterCut = sum(p.nodes[i].AfterCut, n.AfterCut)
	}
}

func (p *pool) measures() Measures {
	r := p.restoration
	m := Measures{Availability: 1, Reroutability: 1, Affected: r.Affected, Rerouted: r.Rerouted, Restored: r.Restored, Lost: r.Lost}
	if p.runs > 0 {
		m.Availability = float64(p.availability/int64(p.runs)) / whole
	}
	if r.Affected > 0 {
		m.Reroutability = float64(r.Rerouted) / float64(r.Affected)
	}
	var before, after result.Blocking
	for _, n := range p.nodes {
		before, after = sum(before, n.BeforeCut), sum(after, n.AfterCut)
	}
	// A request counts at both of its ends.
	m.BeforeCut, m.AfterCut = blocking(before.Offered/2, before.Blocked/2), blocking(after.Offered/2, after.Blocked/2)
	return m
}

func sum(a, b result.Blocking) result.Blocking {
	return blocking(a.Offered+b.Offered, a.Blocked+b.Blocked)
}

func blocking(offered, blocked int) result.Blocking {
	return result.Blocking{Offered: offered, Accepted: offered - blocked, Blocked: blocked, Blocking: float64(blocked) / float64(max(offered, 1))}
}
