package partition

import (
	"math"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/graph"
	"github.com/roadmlab/roadmlab/topology"
)

// cutter divides connected sets of nodes by cutting them in two, again and again.
//
// For one cut it orders the nodes by their distance from a start, so that every prefix is connected.
// The far side is the largest connected piece of the rest; the other pieces touch the prefix, and join
// it. One pass with union-find rates the cuts after all prefixes.
type cutter struct {
	neighbours [][]int
	search     *graph.BreadthFirst
	// mark holds, by node, the latest set that the node was put in.
	mark []int
	// sets counts the sets that have been marked.
	sets int
	// The union-find forest, with each root's count of nodes and of the links that leave them.
	parent, size, leaving []int
}

func newCutter(n *topology.Network) *cutter {
	byNode := func() []int { return make([]int, len(n.Nodes)) }
	return &cutter{
		neighbours: n.Neighbours(), search: graph.NewBreadthFirst(len(n.Nodes)),
		mark: byNode(), parent: byNode(), size: byNode(), leaving: byNode(),
	}
}

// cut is a way to divide nodes in two, and their parts with them.
type cut struct {
	rest []int // the nodes after a prefix
	// root is a node of rest that lies on the far side.
	root      int
	farParts  int
	imbalance float64 // the ratio of the two sides' mean parts, at least 1
	// cost is the number of links cut, divided by the pairs of parts that the cut separates.
	cost float64
}

// tolerance is the imbalance that is not worth another link between domains.
const tolerance = 1.06

func (c cut) isBetter(than cut) bool {
	if ours, theirs := max(c.imbalance, tolerance), max(than.imbalance, tolerance); ours != theirs {
		return ours < theirs
	}
	return c.cost < than.cost
}

func (c *cutter) divide(nodes []int, k int) [][]int {
	if k == 1 {
		return [][]int{slices.Clip(nodes)}
	}
	const starts = 16
	best := cut{imbalance: math.Inf(1)}
	order := c.reach(nodes, nodes[0])
	for i := range min(starts, len(nodes)) {
		start := order[len(order)-1] // A peripheral node gives the best cuts.
		if i > 1 {
			start = nodes[i*len(nodes)/min(starts, len(nodes))]
		}
		order = c.reach(nodes, start)
		if found := c.bestCut(order, k); found.isBetter(best) {
			best = found
		}
	}
	far := c.reach(best.rest, best.root)
	set := c.markSet(far)
	near := slices.DeleteFunc(slices.Clone(nodes), func(node int) bool { return c.mark[node] == set })
	return append(c.divide(near, k-best.farParts), c.divide(far, best.farParts)...)
}

// markSet marks nodes as a new set.
func (c *cutter) markSet(nodes []int) (set int) {
	c.sets++
	for _, node := range nodes {
		c.mark[node] = c.sets
	}
	return c.sets
}

// reach returns the given nodes that can be reached from the start without leaving them, the nearest first.
func (c *cutter) reach(nodes []int, start int) []int {
	set := c.markSet(nodes)
	for node := range c.search.From(start) {
		for _, next := range c.neighbours[node] {
			if c.mark[next] == set {
				c.search.Reach(next)
			}
		}
	}
	return slices.Clone(c.search.Order)
}

// bestCut rates the cuts of one order, from the longest prefix to the shortest.
func (c *cutter) bestCut(order []int, k int) cut {
	inPrefix := c.markSet(order)
	inRest := c.markSet(nil)
	best, largest := cut{imbalance: math.Inf(1)}, order[len(order)-1]
	for i := len(order) - 1; i > 0; i-- {
		node := order[i]
		c.mark[node], c.parent[node], c.size[node], c.leaving[node] = inRest, node, 1, 0
		for _, next := range c.neighbours[node] {
			switch c.mark[next] {
			case inPrefix:
				c.leaving[c.find(node)]++
			case inRest:
				c.leaving[c.union(node, next)]--
			}
		}
		largest = c.find(largest)
		if c.size[c.find(node)] > c.size[largest] {
			largest = c.find(node)
		}
		found := rate(len(order), c.size[largest], c.leaving[largest], k)
		found.rest, found.root = order[i:], largest
		if found.isBetter(best) {
			best = found
		}
	}
	return best
}

// rate shares k parts between the two sides of a cut by their sizes.
func rate(nodes, far, links, k int) cut {
	near := nodes - far
	farParts := (2*k*far + nodes) / (2 * nodes)
	farParts = min(max(farParts, 1, k-near), k-1, far)
	nearParts := k - farParts
	a, b := float64(far)/float64(farParts), float64(near)/float64(nearParts)
	return cut{farParts: farParts, imbalance: max(a/b, b/a), cost: float64(links) / float64(farParts*nearParts)}
}

func (c *cutter) find(node int) int {
	for c.parent[node] != node {
		c.parent[node] = c.parent[c.parent[node]]
		node = c.parent[node]
	}
	return node
}

func (c *cutter) union(a, b int) (root int) {
	a, b = c.find(a), c.find(b)
	if a == b {
		return a
	}
	if c.size[a] < c.size[b] {
		a, b = b, a
	}
	c.parent[b] = a
	c.size[a] += c.size[b]
	c.leaving[a] += c.leaving[b]
	return a
}
