package scenario

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/model/dimension"
	"github.com/roadmlab/roadmlab/topology"
)

// Sizing is how a scenario's links were dimensioned. The network has the
// last word on channels, as the scenario may alter what was planned.
type Sizing struct {
	Method   dimension.Method
	External dimension.Scheme
	Load     float64
	*dimension.Plan
}

// Sizing returns the plan, if the scenario is dimensioned.
func (s *Scenario) Sizing() (Sizing, bool) {
	c := &s.plan.capacity
	return Sizing{c.method, c.external, c.load, s.plan.sized}, s.plan.sized != nil
}

// Domain returns a domain's own network, with the channels that it has in the scenario.
func (s *Scenario) Domain(index int) *topology.Network {
	first := 0
	for _, d := range s.plan.domains[:index] {
		first += len(d.network.Links)
	}
	n := *s.plan.domains[index].network.Network
	n.Links = slices.Clone(n.Links)
	for i := range n.Links {
		n.Links[i].Channels = s.Network.Links[first+i].Channels
	}
	return &n
}

// Built returns the same scenario with each link's channels stated, and no more dimensioning.
func (s *Scenario) Built() *Scenario {
	built := *s
	built.plan = plan{}
	for i, d := range s.plan.domains {
		n := s.Domain(i)
		n.Demands, n.RiskGroups = nil, nil // the scenario states them now, as they may span domains
		own := domain{name: d.name, network: source{Network: n}}
		built.plan.domains, built.plan.entries = append(built.plan.domains, own), append(built.plan.entries, entry{domain: own})
	}
	for _, l := range s.Network.Links[s.innerLinks():] {
		built.plan.borders = append(built.plan.borders, border{[2]int{l.A, l.B}, l.Km, l.Channels})
	}
	said := &built.Traffic.said
	said.matrix.inherited, said.evolve.to.inherited = false, false
	if !slices.IsSorted(s.plan.order) { // a table's file may number the nodes as they were before the split
		said.matrix.origin, said.evolve.to.origin, said.trace = origin{}, origin{}, origin{}
	}
	// A load ratio would now be measured against the altered channels, so it gives way to its Erlangs.
	switch t := &s.Traffic; {
	case !said.load.given():
	case said.evolve.by > 0:
		*said = statement{matrix: pattern{table: t.Shares.Times(t.Erlangs)}}
	case said.load.all > 0:
		said.erlangs, said.load = amount{all: t.Erlangs}, amount{}
	default:
		said.erlangs, said.load = s.byClass(t.Shares.Times(t.Erlangs)), amount{}
	}
	return &built
}
