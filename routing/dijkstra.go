package routing

import (
	"math"
	"math/rand/v2"
)

// dijkstra labels the cheapest path to the target, and breaks ties by the fewest hops. It returns the path's
// hops, or 0 if there is no path.
// It does not use graph.Dijkstra, with which BenchmarkRoute/arpanet/lrw takes up to twice the CPU time.
func (g *Graph) dijkstra(f *filter, source, target Node, cost Cost, ties *rand.Rand) (hops int) {
	clear(g.labels)
	g.labels[source].paths = 1
	for g.unsettled = append(g.unsettled[:0], entry{node: source}); len(g.unsettled) > 0; {
		next := g.unsettled.pop()
		here := g.labels[next.node]
		if next.node == target {
			return int(here.hops)
		}
		if next.cost != here.cost || next.hops != here.hops {
			// The node has since been reached by a better path.
			continue
		}
		for _, out := range g.out[next.node] {
			e := &g.edges[out]
			if there := &g.labels[e.to]; there.paths > 0 && there.cost < here.cost || !f.passes(e) {
				continue
			}
			way := label{cost: here.cost + cost(out), paths: here.paths, hops: here.hops + 1, last: out, before: int32(e.from)}
			if !math.IsInf(way.cost, 1) && g.labels[e.to].consider(way, ties) {
				g.unsettled.push(entry{way.cost, way.hops, e.to})
			}
		}
	}
	return 0
}

// heap is a binary heap. The package container/heap would allocate for each entry.
type heap []entry

type entry struct {
	cost float64
	hops int32
	node Node
}

// before is a total order, so that the draws which break ties do not depend on what else is waiting.
func (a entry) before(b entry) bool {
	return a.cost < b.cost || a.cost == b.cost && (a.hops < b.hops || a.hops == b.hops && a.node < b.node)
}

func (h *heap) push(e entry) {
	*h = append(*h, e)
	for s, i := *h, len(*h)-1; i > 0 && e.before(s[(i-1)/2]); i = (i - 1) / 2 {
		s[i], s[(i-1)/2] = s[(i-1)/2], e
	}
}

func (h *heap) pop() entry {
	s, n := *h, len(*h)-1
	first, e, i := s[0], s[n], 0
	for child := 1; child < n; child = 2*i + 1 {
		if child+1 < n && s[child+1].before(s[child]) {
			child++
		}
		if !s[child].before(e) {
			break
		}
		s[i], i = s[child], child
	}
	s[i], *h = e, s[:n]
	return first
}
