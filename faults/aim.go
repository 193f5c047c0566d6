package faults

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/graph"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// aim holds a weight for each link and node, by how much a fault there is likely to disturb.
// Only a node with no link has a weight of 0.
type aim struct{ links, nodes []float64 }

// newAim weighs a link by its share of the shortest paths, and a node by its links. Borders and the head ends of named
// connections weigh more.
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

// linkLoads counts, for each link, the pairs of nodes whose shortest path uses it. Of equal paths, the first found counts.
func linkLoads(p *plant.Plant) []float64 {
	loads := make([]float64, len(p.Links))
	search := graph.NewBreadthFirst(len(p.Nodes))
	for root := range p.Nodes {
		var tree []plant.Fibre
		for node := range search.From(root) {
			for _, f := range p.Fibres[node] {
				if search.Reach(p.To(f).Node) {
					tree = append(tree, f)
				}
			}
		}
		// A link of the breadth-first tree carries one path from the root to each node below it.
		subtreeSize := slices.Repeat([]float64{1}, len(p.Nodes))
		for _, f := range slices.Backward(tree) {
			loads[f.Link()] += subtreeSize[p.To(f).Node]
			subtreeSize[p.From(f).Node] += subtreeSize[p.To(f).Node]
		}
	}
	return loads
}
