package routing

import (
	"math/rand/v2"
	"slices"
)

// corridor is the union of all the paths with the fewest hops between two
// nodes: Zhang's "reduced graph". It is no bigger than the graph, however many
// paths there are. It numbers its own nodes, from the target (0) back to the source.
type corridor struct {
	steps       []step // every step into a node comes before those out of it
	hops, nodes int32
}

type step struct {
	edge     Edge
	from, to int32
}

// trace makes the corridor to a target that is reached, given the hops from the source to each node.
func (c *corridor) trace(g *Graph, f *filter, hops []int32, target Node) {
	c.steps, c.hops = c.steps[:0], hops[target]
	// places holds a node's number in the corridor plus 1, and is left all zeros.
	nodes := g.queueOf(target)
	for i := 0; hops[nodes[i]] > 0; i++ {
		for _, in := range g.in[nodes[i]] {
			e := &g.edges[in]
			if hops[e.from] != hops[e.to]-1 || !f.passes(e) {
				continue
			}
			if g.places[e.from] == 0 {
				nodes = append(nodes, e.from)
				g.places[e.from] = int32(len(nodes))
			}
			c.steps = append(c.steps, step{in, g.places[e.from] - 1, int32(i)})
		}
	}
	for _, n := range nodes {
		g.places[n] = 0
	}
	c.nodes = int32(len(nodes))
	slices.Reverse(c.steps)
}

// cheapest fills the path, which has the corridor's length, with the cheapest
// way through that the filter passes, if there is one.
func (c *corridor) cheapest(g *Graph, f *filter, cost Cost, ties *rand.Rand, path Path) bool {
	if len(c.steps) == len(path) { // there is no choice
		for i, s := range c.steps {
			path[i] = s.edge
			if !f.passes(&g.edges[s.edge]) {
				return false
			}
		}
		return true
	}
	labels := g.labels[:c.nodes]
	clear(labels)
	labels[c.nodes-1].paths = 1
	for _, s := range c.steps {
		if way := labels[s.from]; way.paths > 0 && f.passes(&g.edges[s.edge]) {
			way.last, way.before = s.edge, s.from
			if cost != nil {
				way.cost += cost(s.edge)
			}
			labels[s.to].consider(way, ties)
		}
	}
	if labels[0].paths == 0 {
		return false
	}
	unwind(labels, 0, path)
	return true
}

// label is the best way to a node that a search has found so far.
type label struct {
	cost   float64
	paths  float64 // how many ways are that good; 0 until the node is reached
	hops   int32
	last   Edge
	before int32 // the label at the start of the last edge
}

// consider takes another way to the node if it is better, and reports whether
// it was. Of equal ways, it keeps one with a chance in proportion to the paths
// that it stands for, so each path is as likely as the next; or the first, if ties is nil.
func (l *label) consider(way label, ties *rand.Rand) (better bool) {
	switch {
	case l.paths == 0 || way.cost < l.cost || way.cost == l.cost && way.hops < l.hops:
		*l = way
		return true
	case way.cost == l.cost && way.hops == l.hops && ties != nil:
		l.paths += way.paths
		if ties.Float64()*l.paths < way.paths {
			l.last, l.before = way.last, way.before
		}
	}
	return false
}

func unwind(labels []label, at int32, path Path) {
	for i := len(path) - 1; i >= 0; i-- {
		path[i], at = labels[at].last, labels[at].before
	}
}

// atlas remembers what follows from a graph's topology alone.
type atlas struct {
	distances memo[[]int32]
	corridors memo[corridor]
}

// distancesFrom returns the fewest hops to each node, whatever the load.
func (g *Graph) distancesFrom(source Node) []int32 {
	hops := g.distances.at(g, 0, source)
	if *hops == nil {
		g.breadthFirst(&anyEdge, source, nowhere)
		*hops = slices.Clone(g.hops)
		g.distances.size += len(g.hops) / 4
	}
	return *hops
}

// corridor holds the topologically shortest paths between two different nodes. Its hops may be unreached.
func (g *Graph) corridor(source, target Node) *corridor {
	c := g.corridors.at(g, source, target)
	if c.hops == 0 {
		hops := g.distancesFrom(source)
		c.hops = hops[target]
		if c.hops != unreached {
			c.trace(g, &anyEdge, hops, target)
		}
		g.corridors.size += cap(c.steps)
	}
	return c
}

// memo holds a value for each pair of nodes. It forgets them all when they take too much room.
type memo[T any] struct {
	rows [][]T
	size int // in units of about 16 bytes; users add what their values point to
}

const memoLimit = 1 << 22

func (m *memo[T]) at(g *Graph, row, column Node) *T {
	if m.rows == nil || m.size > memoLimit {
		m.rows, m.size = make([][]T, g.Nodes()), 0
	}
	if m.rows[row] == nil {
		m.rows[row] = make([]T, g.Nodes())
		m.size += 2 * g.Nodes()
	}
	return &m.rows[row][column]
}
