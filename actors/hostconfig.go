package actors

import (
	"github.com/roadmlab/roadmlab/internal/host/controlnet"
	"github.com/roadmlab/roadmlab/multidomain"
)

// hostConfig is the Config, with what a host derives from it once for all its nodes.
type hostConfig struct {
	Config
	control *controlnet.Network
	routing []*multidomain.Config // by domain
	// fibres is, for each node, how many link directions its database holds once it has converged.
	fibres []int
	groups [][]uint32 // by link; nil if they are not advertised
}

func newHostConfig(cfg Config) *hostConfig {
	p := cfg.Plant
	b := &hostConfig{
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
		// A domain may be disconnected, and flooding reaches only the node's own component.
		component, fibres := p.Hops(first), 0
		for node := range component {
			fibres += len(p.Fibres[node])
		}
		for node := range component {
			b.fibres[node] = fibres
		}
	}
	return b
}

func (b *hostConfig) SetControl(c controlnet.Condition) { b.control.Set(c) }

// groupsAt returns the risk groups of each of a node's links.
func (b *hostConfig) groupsAt(node int) (groups [][]uint32) {
	for i := 0; b.groups != nil && i < len(b.Plant.Fibres[node]); i++ {
		groups = append(groups, b.groups[b.Plant.Fibres[node][i].Link()])
	}
	return groups
}
