package actors

import (
	"github.com/roadmlab/roadmlab/internal/host/controlnet"
	"github.com/roadmlab/roadmlab/multidomain"
)

// blueprint is what a host works out once for all its nodes.
type blueprint struct {
	Config
	control *controlnet.Network
	routing []*multidomain.Config // of each domain
	// fibres is, for each node, how many link directions its database holds once it has converged.
	fibres []int
	groups [][]uint32 // by link; nil if they are not advertised
}

func newBlueprint(cfg Config) *blueprint {
	p := cfg.Plant
	b := &blueprint{
		Config:  cfg,
		control: controlnet.New(p, cfg.Scenario.Control.DelayPerKm),
		routing: multidomain.Configure(cfg.Scenario, p),
		fibres:  make([]int, len(p.Nodes)),
		groups:  cfg.Scenario.GroupsByLink(),
	}
	for first := range p.Nodes {
		if b.fibres[first] > 0 {
			continue
		}
		// A domain may be in pieces, and flooding reaches only one.
		piece, fibres := p.Hops(first), 0
		for node := range piece {
			fibres += len(p.Fibres[node])
		}
		for node := range piece {
			b.fibres[node] = fibres
		}
	}
	return b
}

func (b *blueprint) SetControl(c controlnet.Condition) { b.control.Set(c) }

// groupsAt returns the risk groups of each of a node's links.
func (b *blueprint) groupsAt(node int) (groups [][]uint32) {
	for i := 0; b.groups != nil && i < len(b.Plant.Fibres[node]); i++ {
		groups = append(groups, b.groups[b.Plant.Fibres[node][i].Link()])
	}
	return groups
}
