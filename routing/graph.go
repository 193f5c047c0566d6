package routing

import (
	"cmp"
	"iter"
	"slices"
)

// Node numbers the nodes of a Graph from 0.
type Node int32

// Edge numbers the edges of a Graph from 0. An edge is one direction of a link.
type Edge int32

// Path is a sequence of edges of a Graph, each of which starts where the one before ends.
type Path []Edge

// Graph is the working topology of a domain: the links that are up, and the
// nodes at their ends. It never changes. When a link fails or comes back there
// is a new Graph, with new numbers, so a policy may keep what it has worked out
// about a graph for as long as it is given the same pointer.
type Graph struct {
	ids     []NodeID // sorted
	edges   []edge   // sorted by ID, and so by the node that they leave
	out, in [][]Edge
	words   int // how many 64-bit words a set of wavelengths takes
	// first is the domain's first node. The others mostly have consecutive IDs, which lets node skip its search.
	first Node
	km    [][]float64 // see kmTo

	topologyCache
	scratch
}

type edge struct {
	// link and back, its other direction, point into the view. On a border link, whose other direction is not
	// advertised, back is the same as link.
	link, back *Link
	from, to   Node
	// reverse is the edge of the link in the opposite direction.
	reverse Edge
}

// compile builds the graph of the links that are up in a view.
func compile(v *View) *Graph {
	g := &Graph{words: 1, edges: make([]edge, 0, v.up), ids: make([]NodeID, 0, 2*v.up)}
	for _, l := range v.links {
		back := l
		if !l.Border {
			back = v.link(l.Reverse)
		}
		// Both ends must advertise a link, because a dead node's advertisements linger (RFC 2328 §16.1).
		if l.Up && (l.Border || back != nil && back.Up && !back.Border && back.Reverse == l.ID) {
			g.edges = append(g.edges, edge{link: l, back: back})
			g.ids = append(g.ids, l.ID.Node, l.Reverse.Node)
			g.words = max(g.words, (l.Capacity+63)/64)
		}
	}
	slices.Sort(g.ids)
	g.ids = slices.Clone(slices.Compact(g.ids))
	g.out = make([][]Edge, len(g.ids))
	g.in = make([][]Edge, len(g.ids))
	for i := range g.edges {
		e := &g.edges[i]
		e.from, _ = g.node(e.link.ID.Node)
		e.to, _ = g.node(e.link.Reverse.Node)
		e.reverse, _ = g.edge(e.back.ID)
		g.out[e.from], g.in[e.to] = append(g.out[e.from], Edge(i)), append(g.in[e.to], Edge(i))
		g.first = g.edges[0].from
	}
	g.scratch = newScratch(len(g.ids))
	return g
}

// Nodes is the number of nodes, with those of other domains at the end of border links.
func (g *Graph) Nodes() int { return len(g.ids) }

// Edges is the number of edges.
func (g *Graph) Edges() int { return len(g.edges) }

// ID is a node's router ID, which outlasts the graph.
func (g *Graph) ID(n Node) NodeID { return g.ids[n] }

// Inside reports whether a node is in the domain, and not just beyond its border.
func (g *Graph) Inside(n Node) bool { return len(g.out[n]) > 0 }

// Out yields the edges that leave a node.
func (g *Graph) Out(n Node) iter.Seq[Edge] { return slices.Values(g.out[n]) }

// Ends returns the nodes that an edge leaves and reaches.
func (g *Graph) Ends(e Edge) (from, to Node) { return g.edges[e].from, g.edges[e].to }

// Link returns an edge as it was last advertised. Its set of wavelengths must not be changed or kept.
func (g *Graph) Link(e Edge) Link { return *g.edges[e].link }

// Km is the length of an edge.
func (g *Graph) Km(e Edge) float64 { return g.edges[e].link.Km }

// Capacity is the number of channels on an edge.
func (g *Graph) Capacity(e Edge) int { return max(g.edges[e].link.Capacity, 1) }

func (g *Graph) links(p Path, reuse []Link) []Link {
	links := resized(reuse, len(p))
	for i, e := range p {
		links[i] = *g.edges[e].link
	}
	return links
}

func (g *Graph) node(id NodeID) (Node, bool) {
	if int(g.first) < len(g.ids) {
		if guess := uint64(g.first) + uint64(id-g.ids[g.first]); guess < uint64(len(g.ids)) && g.ids[guess] == id {
			return Node(guess), true
		}
	}
	i, known := slices.BinarySearch(g.ids, id)
	return Node(i), known
}

func (g *Graph) edge(id LinkID) (Edge, bool) {
	i, known := slices.BinarySearchFunc(g.edges, id.key(), func(e edge, key uint64) int { return cmp.Compare(e.link.ID.key(), key) })
	return Edge(i), known
}

// free is the number of channels that the view shows free, in both directions if need be.
func (e *edge) free(bidirectional bool) int {
	if bidirectional {
		return min(e.link.Free, e.back.Free)
	}
	return e.link.Free
}
