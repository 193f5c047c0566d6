package routing

import (
	"math/rand/v2"

	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

// ConstrainedGraph is a graph together with the constraints of one demand. It serves
// the searches that bypass the routing policy, such as the search for a backup.
type ConstrainedGraph struct {
	*Graph
	filter      filter
	ranked      alternates
	view        *View
	translucent translucentSearch
	offered     spectrum.Set
}

// Terrain is the former name of [ConstrainedGraph].
type Terrain = ConstrainedGraph

// Terrain is the former name of [Planner.Constrain].
func (p *Planner) Terrain(d *Demand) *ConstrainedGraph { return p.Constrain(d) }

// Constrain returns the view's graph under a demand's constraints. The result is
// valid until the next call, or until the view changes.
func (p *Planner) Constrain(d *Demand) *ConstrainedGraph {
	p.constrained.Graph = p.view.graph()
	p.constrained.view = p.view
	p.constrained.filter.reset(d)
	return &p.constrained
}

// Node finds a node that has a working link.
func (t *ConstrainedGraph) Node(id NodeID) (Node, bool) { return t.node(id) }

// Edge finds a link that is up.
func (t *ConstrainedGraph) Edge(id LinkID) (Edge, bool) { return t.edge(id) }

// Fibres returns both directions of an edge's link. A border link's other direction is not advertised, so
// there both are the same. The caller must not change them.
func (t *ConstrainedGraph) Fibres(e Edge) (link, back *Link) { return t.edges[e].link, t.edges[e].back }

// Links returns a path's links.
func (t *ConstrainedGraph) Links(p Path) []Link { return t.links(p, nil) }

// Avoided reports whether the demand may not take an edge, however much room it has.
func (t *ConstrainedGraph) Avoided(e Edge) bool { return t.filter.avoids(t.edges[e].link) }

// Room reports whether an edge has a free channel for the demand, continuity aside.
func (t *ConstrainedGraph) Room(e Edge) bool { return t.filter.admits(&t.edges[e]) }

// Wavelengths returns the wavelengths that a continuous demand could take on an edge inside the domain. They
// are the free ones and those in more, less any that the link has refused. It reuses the memory of into.
func (t *ConstrainedGraph) Wavelengths(e Edge, more, into spectrum.Set) spectrum.Set {
	into = resized(into, t.words)
	for i := range into {
		into[i] = t.filter.wavelengths(&t.edges[e], i) | more.Word(i)&t.filter.acceptable(t.edges[e].link, i)
	}
	return into
}

// Cheapest returns the path of least cost, and of those one with the fewest hops, or nil. Only an infinite
// cost rules an edge out. Ties are broken at random, unless ties is nil.
func (t *ConstrainedGraph) Cheapest(from, to Node, cost Cost, ties *rand.Rand) Path {
	hops := t.dijkstra(&anyEdge, from, to, cost, ties)
	if hops == 0 {
		return nil
	}
	p := make(Path, hops)
	backtrack(t.labels, int32(to), p)
	return p
}

// Alternates returns the k paths with the fewest hops, whatever their load. They must not be changed.
func (t *ConstrainedGraph) Alternates(from, to Node, k int) []Path {
	if t.ranked.k != k {
		t.ranked = alternates{k: k}
	}
	list := t.ranked.ranking(t.Graph, from, to)
	for !list.complete {
		t.ranked.extend(list, from, to)
	}
	return list.paths
}
