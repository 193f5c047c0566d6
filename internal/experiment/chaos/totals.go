package chaos

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/topology"
)

// totals adds up results. It holds only integers, so that the sum does not depend on the order in which runs end.
type totals struct {
	runs, faults, blocked int
	availability          int64 // in units of 1/availabilityScale
	restoration           result.Restoration
	nodes                 []result.Node
}

const availabilityScale = 1e12

func totalsOf(f *figures, network *topology.Network) totals {
	p := totals{
		runs: 1, faults: f.Faults, blocked: f.Blocked, availability: int64(f.Availability*availabilityScale + 0.5),
		restoration: result.Restoration{Affected: f.Affected, Rerouted: f.Rerouted, Restored: f.Restored, Lost: f.Lost},
	}
	for i, n := range f.Nodes {
		p.nodes = append(p.nodes, result.Node{
			Name: network.Label(i), BeforeCut: blocking(int(n[0]), int(n[1])), AfterCut: blocking(int(n[2]), int(n[3])), Regenerations: int(n[4]),
		})
	}
	return p
}

func (p *totals) add(q totals) {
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
		p.nodes[i].Regenerations += n.Regenerations
	}
}

func (p *totals) measures() Measures {
	r := p.restoration
	m := Measures{Availability: 1, Reroutability: 1, Affected: r.Affected, Rerouted: r.Rerouted, Restored: r.Restored, Lost: r.Lost}
	if p.runs > 0 {
		m.Availability = float64(p.availability/int64(p.runs)) / availabilityScale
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
