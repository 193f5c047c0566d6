package routing

import (
	"cmp"
	"math"
	"slices"
)

// alternates is fixed-alternate routing: it tries the k shortest paths of the topology in turn.
type alternates struct {
	k    int
	byKm bool

	graph *Graph
	lists pairCache[ranking]
}

// ranking holds the shortest paths between two nodes. At first it holds only one, which is often all that is
// needed.
type ranking struct {
	paths    []Path
	complete bool
}

func (a *alternates) Choose(r *Request) Path {
	list := a.ranking(r.Graph, r.From, r.To)
	for i := 0; ; i++ {
		if i == len(list.paths) && !list.complete {
			a.extend(list, r.From, r.To)
		}
		if i == len(list.paths) {
			return nil
		}
		if r.Available(list.paths[i]) {
			return list.paths[i]
		}
	}
}

func (a *alternates) ranking(g *Graph, from, to Node) *ranking {
	if g != a.graph {
		a.graph, a.lists = g, pairCache[ranking]{}
	}
	return a.lists.at(g, from, to)
}

// extend computes the first path on its first call, and the others on its second. A pair has the same paths in
// both directions, as in section 2.5 of Zhang, even where their lengths tie.
func (a *alternates) extend(list *ranking, from, to Node) {
	g, k := a.graph, a.k
	if list.paths == nil {
		k = 1
	}
	if to < from && g.Inside(from) && g.Inside(to) {
		list.paths = g.yen(to, from, k, a.length)
		for _, p := range list.paths {
			g.reversePath(p)
		}
	} else {
		list.paths = g.yen(from, to, k, a.length)
	}
	list.complete = k == a.k || list.paths == nil
	for _, p := range list.paths {
		a.lists.size += 2 + len(p)/4
	}
}

// length returns a whole number, so that sums are exact. When ranking by hops, kilometres break ties. When
// ranking by kilometres, the search itself breaks ties by hops.
func (a *alternates) length(e Edge) float64 {
	const hop = 1 << 38 // One hop outweighs the length of any path, in metres.
	metres := math.Round(max(a.graph.Km(e), 0) * 1000)
	if a.byKm {
		return metres
	}
	return hop + metres
}

// reversePath reverses a path that has no border link.
func (g *Graph) reversePath(p Path) {
	slices.Reverse(p)
	for i, e := range p {
		p[i] = g.edges[e].reverse
	}
}

// yen returns the k cheapest paths without loops, or all if there are fewer, by Yen's algorithm.
func (g *Graph) yen(from, to Node, k int, cost Cost) (found []Path) {
	var candidates []Path
	barred := make([]bool, len(g.edges))
	// branch adds the cheapest path that begins with the root and takes no barred edge.
	branch := func(root Path, at Node) {
		hops := g.dijkstra(&anyEdge, at, to, func(e Edge) float64 {
			if barred[e] {
				return math.Inf(1)
			}
			return cost(e)
		}, nil)
		p := append(slices.Clip(root), make(Path, hops)...)
		backtrack(g.labels, int32(to), p[len(root):])
		if hops > 0 && !slices.ContainsFunc(candidates, func(q Path) bool { return slices.Equal(p, q) }) {
			candidates = append(candidates, p)
		}
	}
	for branch(nil, from); len(candidates) > 0; {
		slices.SortStableFunc(candidates, func(p, q Path) int {
			return cmp.Or(cmp.Compare(p.Sum(cost), q.Sum(cost)), cmp.Compare(len(p), len(q)))
		})
		last := candidates[0]
		found = append(found, last)
		candidates = candidates[1:]
		if len(found) == k {
			break
		}
		clear(barred)
		for i, e := range last {
			for _, p := range found {
				if len(p) > i && slices.Equal(p[:i], last[:i]) {
					barred[p[i]] = true
				}
			}
			branch(last[:i], g.edges[e].from)
			for _, in := range g.in[g.edges[e].from] {
				barred[in] = true
			}
		}
	}
	return found
}
