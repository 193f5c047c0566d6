package scenario

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/model/dimension"
	"github.com/roadmlab/roadmlab/topology"
)

// Sizing says how a scenario's links were dimensioned. The channels in Network may differ, since the scenario can
// scale or override them afterwards.
type Sizing struct {
	Method   dimension.Method
	External dimension.Scheme
	Load     float64
	*dimension.Plan
}

// Sizing returns how the links were dimensioned, and false if they were not.
func (s *Scenario) Sizing() (Sizing, bool) {
	c := &s.stated.capacity
	return Sizing{c.method, c.external, c.load, s.stated.sized}, s.stated.sized != nil
}

// Domain returns a domain's own network, with the channels that it has in the scenario.
func (s *Scenario) Domain(index int) *topology.Network {
	first := 0
	for _, d := range s.stated.domains[:index] {
		first += len(d.network.Links)
	}
	n := *s.stated.domains[index].network.Network
	n.Links = slices.Clone(n.Links)
	for i := range n.Links {
		n.Links[i].Channels = s.Network.Links[first+i].Channels
	}
	return &n
}

// Built returns the same scenario with each link's channels stated, and no more dimensioning.
func (s *Scenario) Built() *Scenario {
	built := *s
	built.stated = statedNetwork{}
	for i, d := range s.stated.domains {
		n := s.Domain(i)
		n.Demands, n.RiskGroups = nil, nil // the scenario states them now, as they may span domains
		own := domain{name: d.name, network: source{Network: n}}
		built.stated.domains = append(built.stated.domains, own)
		built.stated.entries = append(built.stated.entries, entry{domain: own})
	}
	for _, l := range s.Network.Links[s.innerLinks():] {
		built.stated.borders = append(built.stated.borders, border{[2]int{l.A, l.B}, l.Km, l.Channels})
	}
	stated := &built.Traffic.stated
	stated.matrix.inherited, stated.evolve.to.inherited = false, false
	if !slices.IsSorted(s.stated.nodeByPosition) { // a table's file may number the nodes as they were before the split
		stated.matrix.origin = origin{}
		stated.evolve.to.origin = origin{}
		stated.trace = origin{}
	}
	// A load ratio would now be measured against the altered channels, so it is replaced by the Erlangs that it gave.
	switch t := &s.Traffic; {
	case !stated.load.given():
	case stated.evolve.by > 0:
		*stated = statedTraffic{matrix: pattern{table: t.Shares.Times(t.Erlangs)}}
	case stated.load.all > 0:
		stated.erlangs, stated.load = amount{all: t.Erlangs}, amount{}
	default:
		stated.erlangs, stated.load = s.byClass(t.Shares.Times(t.Erlangs)), amount{}
	}
	return &built
}
