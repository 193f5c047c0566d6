package acceptance

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/roadmlab/roadmlab/topology"
)

// globalView is the whole network, as no node ever sees it, with distances by gonum.
type globalView struct {
	*topology.Network
	index     map[string]int // It finds a node by its label.
	crossings []crossing     // Each border link is here in both directions.
	// global searches the joined graph, interior each domain alone, and domains the graph of domains.
	global, interior, domains path.AllShortest
}

type crossing struct{ exit, entry int }

func newGlobalView(n *topology.Network) *globalView {
	a := &globalView{Network: n, index: map[string]int{}}
	global, interior, domains := edgeless(len(n.Nodes)), edgeless(len(n.Nodes)), edgeless(len(n.Domains))
	for node := range n.Nodes {
		a.index[n.Label(node)] = node
	}
	for _, l := range n.Links {
		global.SetEdge(edge(l.A, l.B))
		if n.IsBorder(l) {
			domains.SetEdge(edge(a.domain(l.A), a.domain(l.B)))
			a.crossings = append(a.crossings, crossing{l.A, l.B}, crossing{l.B, l.A})
		} else {
			interior.SetEdge(edge(l.A, l.B))
		}
	}
	a.global, a.interior, a.domains = path.DijkstraAllPaths(global), path.DijkstraAllPaths(interior), path.DijkstraAllPaths(domains)
	return a
}

func edgeless(nodes int) *simple.UndirectedGraph {
	g := simple.NewUndirectedGraph()
	for i := range nodes {
		g.AddNode(simple.Node(i))
	}
	return g
}

func edge(a, b int) graph.Edge { return simple.Edge{F: simple.Node(a), T: simple.Node(b)} }

func distance(in path.AllShortest, a, b int) float64 { return in.Weight(int64(a), int64(b)) }

func (a *globalView) domain(node int) int { return a.Nodes[node].Domain }

// domainHops is the fewest border crossings between two nodes.
func (a *globalView) domainHops(from, to int) float64 {
	return distance(a.domains, a.domain(from), a.domain(to))
}

// pairs lists the ordered pairs of nodes in different domains.
func (a *globalView) pairs() (pairs [][2]int) {
	for from := range a.Nodes {
		for to := range a.Nodes {
			if a.domain(from) != a.domain(to) {
				pairs = append(pairs, [2]int{from, to})
			}
		}
	}
	return pairs
}

// hopCosts is what a hop costs inside each domain, and across a border.
type hopCosts struct {
	inside []float64
	border float64
}

// hops returns the costs of Zhang's equation 7.5.
func (a *globalView) hops() hopCosts { return hopCosts{slices.Repeat([]float64{1}, len(a.Domains)), 1} }

// normalised returns the costs of equation 7.6.
func (a *globalView) normalised() hopCosts {
	pairs, sums := make([]float64, len(a.Domains)), make([]float64, len(a.Domains))
	for from := range a.Nodes {
		for to := range a.Nodes {
			if d := a.domain(from); d == a.domain(to) && from != to {
				pairs[d]++
				sums[d] += distance(a.interior, from, to)
			}
		}
	}
	for d := range pairs {
		pairs[d] /= max(sums[d], 1)
	}
	return hopCosts{inside: pairs}
}

// cheapest tries every series of at most so many crossings that never re-enters a domain.
func (a *globalView) cheapest(price hopCosts, from, to int, crossings float64, behind ...int) float64 {
	here := a.domain(from)
	if here == a.domain(to) {
		return price.inside[here] * distance(a.interior, from, to)
	}
	least := math.Inf(1)
	for _, c := range a.crossings {
		if crossings > 0 && a.domain(c.exit) == here && !slices.Contains(behind, a.domain(c.entry)) {
			rest := a.cheapest(price, c.entry, to, crossings-1, append(slices.Clip(behind), here)...)
			least = min(least, price.inside[here]*distance(a.interior, from, c.exit)+price.border+rest)
		}
	}
	return least
}

// segments cuts a route where it changes domain.
func (a *globalView) segments(route []string) (segments [][]int) {
	for i, label := range route {
		if i == 0 || a.domain(a.index[label]) != a.domain(a.index[route[i-1]]) {
			segments = append(segments, nil)
		}
		segments[len(segments)-1] = append(segments[len(segments)-1], a.index[label])
	}
	return segments
}

func (a *globalView) cost(price hopCosts, route []string) float64 {
	cost := -price.border
	for _, s := range a.segments(route) {
		cost += price.border + price.inside[a.domain(s[0])]*float64(len(s)-1)
	}
	return cost
}
