package dimension

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/graph"
	"github.com/roadmlab/roadmlab/topology"
)

// Graph knows a network's topologically shortest paths. Its memory is quadratic in the nodes.
type Graph struct {
	network *topology.Network
	// arcs holds, by node, the arcs that leave it and stay inside its domain.
	arcs  [][]arc
	trees []tree // by source node
	// The next four fields are indexed by domain.
	nodes, links [][]int
	exits        [][]arc
	meanHops     []float64
	// borders lists the links between domains.
	borders []int
}

// arc is one direction of a link.
type arc struct {
	from, to int
	// fibre is twice the link's index for the direction from A to B, and one more for B to A.
	fibre int
}

// tree holds the shortest paths from one node through its domain.
type tree struct {
	order []int // the nodes reached, nearest first
	// hops holds the distance to each node, or graph.Unreached.
	hops []int32
	// paths counts the shortest paths to each node.
	paths []float64
}

// NewGraph finds the shortest paths of a network.
func NewGraph(n *topology.Network) *Graph {
	domains := len(n.Domains)
	g := &Graph{
		network: n, arcs: make([][]arc, len(n.Nodes)),
		nodes: make([][]int, domains), links: make([][]int, domains), exits: make([][]arc, domains),
	}
	for i, l := range n.Links {
		forth, back := arc{l.A, l.B, 2 * i}, arc{l.B, l.A, 2*i + 1}
		a, b := g.domain(l.A), g.domain(l.B)
		if a == b {
			g.arcs[l.A], g.arcs[l.B] = append(g.arcs[l.A], forth), append(g.arcs[l.B], back)
			g.links[a] = append(g.links[a], i)
		} else {
			g.exits[a], g.exits[b] = append(g.exits[a], forth), append(g.exits[b], back)
			g.borders = append(g.borders, i)
		}
	}
	for i, node := range n.Nodes {
		g.nodes[node.Domain] = append(g.nodes[node.Domain], i)
		g.trees = append(g.trees, shortestPaths(g.arcs, i))
	}
	for _, nodes := range g.nodes {
		g.meanHops = append(g.meanHops, g.meanHopsFrom(nodes))
	}
	return g
}

func (g *Graph) domain(node int) int { return g.network.Nodes[node].Domain }

func shortestPaths(arcs [][]arc, root int) tree {
	search := graph.NewBreadthFirst(len(arcs))
	paths := make([]float64, len(arcs))
	paths[root] = 1
	for node := range search.From(root) {
		for _, a := range arcs[node] {
			search.Reach(a.to)
			if search.Hops[a.to] == search.Hops[node]+1 {
				paths[a.to] += paths[node]
			}
		}
	}
	// The copy frees the room that the search kept for the nodes of other domains.
	return tree{slices.Clone(search.Order), search.Hops, paths}
}

// share is the part of the shortest paths to an arc's start that arrive by the arc's reverse.
func (t *tree) share(back arc) float64 {
	if t.hops[back.to] != t.hops[back.from]-1 {
		return 0
	}
	return t.paths[back.to] / t.paths[back.from]
}

// meanHopsFrom is 1 if the nodes reach no others.
func (g *Graph) meanHopsFrom(nodes []int) float64 {
	hops, pairs := 0, 0
	for _, from := range nodes {
		t := &g.trees[from]
		for _, to := range t.order[1:] {
			hops += int(t.hops[to])
			pairs++
		}
	}
	return float64(max(hops, 1)) / float64(max(pairs, 1))
}

// Ties returns the mean number of shortest paths between two nodes of a domain,
// and the share of the pairs that have more than one.
func (g *Graph) Ties() (mean, tied float64) {
	pairs := 0.0
	for _, t := range g.trees {
		for _, to := range t.order[1:] {
			mean, tied, pairs = mean+t.paths[to], tied+min(t.paths[to]-1, 1), pairs+1
		}
	}
	return mean / max(pairs, 1), tied / max(pairs, 1)
}
