package scenario

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/dimension"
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
	built.plan = plan{borders: slices.Clone(s.plan.borders)}
	for i, d := range s.plan.domains {
		built.plan.domains = append(built.plan.domains, domain{name: d.name, network: source{Network: s.Domain(i)}})
	}
	for i, l := range s.Network.Links[len(s.Network.Links)-len(s.plan.borders):] {
		built.plan.borders[i].channels = l.Channels
	}
	// A load ratio would now be measured against the altered channels, so it gives way to its Erlangs.
	switch t, said := &s.Traffic, &built.Traffic.said; {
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
