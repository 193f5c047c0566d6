package dimension

import (
	"slices"

	"github.com/roadmlab/roadmlab/topology"
)

// Graph knows a network's topologically shortest paths. Its memory is quadratic in the nodes.
type Graph struct {
	network *topology.Network
	arcs    [][]arc // from each node, inside its domain
	trees   []tree  // from each node
	// The rest are by domain.
	nodes, links [][]int
	exits        [][]arc
	meanHops     []float64
	borders      []int // the links of no domain
}

// arc is one direction of a link.
type arc struct {
	from, to int
	fibre    int // twice the link's index from A to B, and one more from B to A
}

// tree holds the shortest paths from one node through its domain.
type tree struct {
	order []int     // the nodes reached, nearest first
	hops  []int     // to each node, or unreached
	paths []float64 // how many there are to each node
}

const unreached = -1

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
		g.trees = append(g.trees, search(g.arcs, i))
	}
	for _, nodes := range g.nodes {
		g.meanHops = append(g.meanHops, g.meanHopsFrom(nodes))
	}
	return g
}

func (g *Graph) domain(node int) int { return g.network.Nodes[node].Domain }

func search(arcs [][]arc, root int) tree {
	t := tree{[]int{root}, slices.Repeat([]int{unreached}, len(arcs)), make([]float64, len(arcs))}
	t.hops[root], t.paths[root] = 0, 1
	for i := 0; i < len(t.order); i++ {
		for _, a := range arcs[t.order[i]] {
			if t.hops[a.to] == unreached {
				t.hops[a.to] = t.hops[a.from] + 1
				t.order = append(t.order, a.to)
			}
			if t.hops[a.to] == t.hops[a.from]+1 {
				t.paths[a.to] += t.paths[a.from]
			}
		}
	}
	return t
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
			hops, pairs = hops+t.hops[to], pairs+1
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
