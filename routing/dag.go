package routing

import (
	"math/rand/v2"
	"slices"
)

// shortestPathDAG is the union of all the paths with the fewest hops between two nodes, which Zhang calls the
// "reduced graph". It is no bigger than the graph, however many paths there are. It numbers its own nodes,
// from the target (0) back to the source.
type shortestPathDAG struct {
	// steps lists every step into a node before the steps out of that node.
	steps       []step
	hops, nodes int32
}

// step is an edge of a shortestPathDAG. Its ends have the DAG's numbers.
type step struct {
	edge     Edge
	from, to int32
}

// trace builds the DAG to a reachable target, given the hops from the source to each node.
func (c *shortestPathDAG) trace(g *Graph, f *filter, hops []int32, target Node) {
	c.steps, c.hops = c.steps[:0], hops[target]
	// places holds a node's number in the DAG plus 1. It is all zeros between calls.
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

// cheapest fills path, which must have c.hops edges, with the cheapest path through the DAG that the filter
// passes. It reports whether there is one.
func (c *shortestPathDAG) cheapest(g *Graph, f *filter, cost Cost, ties *rand.Rand, path Path) bool {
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
	backtrack(labels, 0, path)
	return true
}
