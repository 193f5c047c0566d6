package routing

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

const (
	unreached      = -1
	noTarget  Node = -1
)

// scratch is the memory of a graph's searches, mostly indexed by node. No search outlives a call.
type scratch struct {
	hops                 []int32
	queue, later         []Node
	seen, frontier, next []uint64
	places               []int32 // see shortestPathDAG.trace
	labels               []label
	unsettled            heap
}

func newScratch(n int) scratch {
	return scratch{
		hops: make([]int32, n), places: make([]int32, n), labels: make([]label, n),
		queue: make([]Node, 0, n), later: make([]Node, 0, n),
		seen: make([]uint64, n), frontier: make([]uint64, n), next: make([]uint64, n),
	}
}

// queueOf returns a queue of one node, with room for all.
func (s *scratch) queueOf(n Node) []Node { return append(s.queue[:0], n) }

// Tree holds the lengths of the shortest available routes from a demand's source.
type Tree struct {
	graph *Graph
	from  NodeID
	hops  []int32 // nil if the source has no working link
}

// Search finds the fewest hops to each node for a demand, whatever a policy would choose.
func (v *View) Search(d Demand) *Tree {
	g := v.graph()
	// On the translucent layer, reach and regenerators are checked only when a route is chosen.
	d.Continuous = d.Continuous && v.Optics == nil
	return &Tree{graph: g, from: d.From, hops: g.search(&d)}
}

// Hops is the length of the shortest available route to a node, if there is one.
func (t *Tree) Hops(to NodeID) (int, bool) {
	n, known := t.graph.node(to)
	if !known || t.hops == nil || t.hops[n] == unreached {
		return 0, to == t.from
	}
	return int(t.hops[n]), true
}

func (g *Graph) search(d *Demand) []int32 {
	source, known := g.node(d.From)
	if !known {
		return nil
	}
	var f filter
	f.reset(d)
	if d.Continuous {
		g.searchWavelengths(&f, source, source, nil, nil)
	} else {
		g.breadthFirst(&f, source, noTarget)
	}
	return slices.Clone(g.hops)
}

func (g *Graph) startAt(source Node) {
	for i := range g.hops {
		g.hops[i] = unreached
	}
	g.hops[source] = 0
}

// breadthFirst fills in g.hops, continuity aside, for the target and every node that is nearer.
// It does not use graph.BreadthFirst, with which BenchmarkSearch takes about 1.5 times the CPU time.
func (g *Graph) breadthFirst(f *filter, source, target Node) (reached bool) {
	g.startAt(source)
	hops, queue := g.hops, g.queueOf(source)
	for i := 0; i < len(queue); i++ {
		u := queue[i]
		for _, out := range g.out[u] {
			e := &g.edges[out]
			if hops[e.to] != unreached || !f.passes(e) {
				continue
			}
			hops[e.to] = hops[u] + 1
			if e.to == target {
				return true
			}
			queue = append(queue, e.to)
		}
	}
	return false
}

// searchWavelengths fills in g.hops for a continuous demand. Unless they are nil, it also
// fills in the wavelengths that reach the target in the fewest hops, and those that reach it at all.
func (g *Graph) searchWavelengths(f *filter, source, target Node, nearest, all spectrum.Set) {
	g.startAt(source)
	for word := range g.words {
		before := g.hops[target]
		first := g.searchWord(f, source, target, word)
		if nearest == nil {
			continue
		}
		if g.hops[target] != before {
			clear(nearest)
		}
		nearest[word], all[word] = first, g.seen[target]
	}
}

// searchWord searches breadth first on 64 wavelengths at once, a bit for each.
// It returns the wavelengths that reach the target in as few hops as any so far.
func (g *Graph) searchWord(f *filter, source, target Node, word int) (nearest uint64) {
	clear(g.seen)
	g.seen[source], g.frontier[source] = ^uint64(0), ^uint64(0)
	level, reached := g.queueOf(source), g.later[:0]
	for hops := int32(1); len(level) > 0; hops++ {
		for _, u := range level {
			reached = g.spread(f, u, word, reached)
		}
		for _, v := range reached {
			if g.hops[v] == unreached || hops < g.hops[v] {
				g.hops[v] = hops
			}
			if v == target && g.hops[v] == hops {
				nearest = g.next[v]
			}
			g.frontier[v], g.next[v] = g.next[v], 0
		}
		level, reached = reached, level[:0]
	}
	return nearest
}

// spread carries the wavelengths that have just come to a node one hop on.
func (g *Graph) spread(f *filter, u Node, word int, reached []Node) []Node {
	for _, out := range g.out[u] {
		e := &g.edges[out]
		fresh := g.frontier[u] &^ g.seen[e.to]
		if fresh == 0 || !f.passes(e) {
			continue
		}
		fresh &= f.wavelengths(e, word)
		if fresh != 0 && g.next[e.to] == 0 {
			reached = append(reached, e.to)
		}
		g.seen[e.to] |= fresh
		g.next[e.to] |= fresh
	}
	return reached
}

// connects reports whether any of 64 wavelengths reaches the target. It is quicker than searchWord, as it
// counts no hops.
func (g *Graph) connects(f *filter, source, target Node, word int) bool {
	clear(g.seen)
	g.seen[source], g.later = ^uint64(0), append(g.later[:0], source)
	for i := 0; i < len(g.later) && g.seen[target] == 0; i++ {
		u := g.later[i]
		for _, out := range g.out[u] {
			e := &g.edges[out]
			if fresh := g.seen[u] &^ g.seen[e.to] & f.wavelengths(e, word); fresh != 0 && f.passes(e) {
				g.seen[e.to], g.later = g.seen[e.to]|fresh, append(g.later, e.to)
			}
		}
	}
	return g.seen[target] != 0
}
