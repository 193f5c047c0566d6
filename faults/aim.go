package faults

import (
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// aim weighs links and nodes by how much a fault there is likely to disturb.
// Nothing is immune but a node with no link.
type aim struct{ links, nodes []float64 }

func newAim(sc *scenario.Scenario, p *plant.Plant) aim {
	a := aim{links: linkLoads(p), nodes: make([]float64, len(p.Nodes))}
	total := 0.0
	for _, load := range a.links {
		total += load
	}
	for i, l := range p.Links {
		a.links[i] = 0.5 + a.links[i]*float64(len(p.Links))/total
		a.nodes[l.A] += a.links[i]
		a.nodes[l.B] += a.links[i]
	}
	for node := range p.Nodes {
		if p.IsBorderNode(node) {
			a.nodes[node] *= 2
		}
	}
	headEnd := map[int]bool{}
	for _, c := range sc.Connections {
		if !headEnd[c.From] {
			headEnd[c.From] = true
			a.nodes[c.From] *= 4
		}
	}
	return a
}

// linkLoads counts, for each link, the pairs of nodes whose first path of fewest hops uses it.
func linkLoads(p *plant.Plant) []float64 {
	loads := make([]float64, len(p.Links))
	for root := range p.Nodes {
		beyond := make([]float64, len(p.Nodes)) // nodes reached through each, itself included
		beyond[root] = 1
		var tree []plant.Fibre
		for queue := []int{root}; len(queue) > 0; queue = queue[1:] {
			for _, f := range p.Fibres[queue[0]] {
				if next := p.To(f).Node; beyond[next] == 0 {
					beyond[next] = 1
					queue, tree = append(queue, next), append(tree, f)
				}
			}
		}
		for i := range tree {
			f := tree[len(tree)-1-i]
			loads[f.Link()] += beyond[p.To(f).Node]
			beyond[p.From(f).Node] += beyond[p.To(f).Node]
		}
	}
	return loads
}
