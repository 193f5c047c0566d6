package routing

import (
	"iter"
	"slices"
)

// Paths yields every available path without a loop that is at most extraHops longer than the shortest
// available. On a large mesh there are very many.
func (r *Request) Paths(extraHops int) iter.Seq[Path] {
	return func(yield func(Path) bool) {
		if hops := r.distance(); hops != unreached {
			newPathEnumerator(r, int(r.limit(int(hops), extraHops))).from(r.From, yield)
		}
	}
}

// pathEnumerator lists paths depth first. It has its own memory, so that the caller may run other searches
// meanwhile. Its sets hold wavelengths. Without continuity, all count as free on an edge that has a free
// channel.
type pathEnumerator struct {
	*Request
	setWords, maxHops int // the words in a set, and the most hops in a path
	// onward holds, for each number of hops and each node, the set that reaches the target within that many.
	onward []uint64
	// alive holds, for each number of hops, the set that has come that far along the path.
	alive   []uint64
	path    Path
	visited []bool
}

func newPathEnumerator(r *Request, most int) *pathEnumerator {
	w := &pathEnumerator{Request: r, setWords: 1, maxHops: most, visited: make([]bool, r.Nodes())}
	if r.filter.Continuous {
		w.setWords = r.words
	}
	w.onward = make([]uint64, (most+1)*r.Nodes()*w.setWords)
	w.alive = slices.Repeat([]uint64{^uint64(0)}, (most+1)*w.setWords)
	for hops := range most + 1 {
		copy(w.within(hops, r.To), w.alive)
		for i := 0; i < len(r.edges) && hops > 0; i++ {
			e := &r.edges[i]
			for word, beyond := range w.within(hops-1, e.to) {
				w.within(hops, e.from)[word] |= w.across(e, word, beyond)
			}
		}
	}
	return w
}

func (w *pathEnumerator) within(hops int, n Node) []uint64 {
	return w.onward[(hops*w.Nodes()+int(n))*w.setWords:][:w.setWords]
}

// across returns the part of one word of a set that can take an edge.
func (w *pathEnumerator) across(e *edge, word int, set uint64) uint64 {
	switch {
	case set == 0 || !w.filter.passes(e):
		return 0
	case w.filter.Continuous:
		return set & w.filter.wavelengths(e, word)
	}
	return set
}

// from yields every completion of the current path from a node. It returns false once yield has.
func (w *pathEnumerator) from(n Node, yield func(Path) bool) bool {
	if n == w.To {
		p := w.newPath(len(w.path))
		copy(p, w.path)
		return yield(p)
	}
	w.visited[n] = true
	for _, out := range w.out[n] {
		if e := &w.edges[out]; !w.visited[e.to] && w.leadsOn(e) {
			w.path = append(w.path, out)
			if !w.from(e.to, yield) {
				return false
			}
			w.path = w.path[:len(w.path)-1]
		}
	}
	w.visited[n] = false
	return true
}

// leadsOn reports whether the target is still within maxHops after an edge is added to the path.
func (w *pathEnumerator) leadsOn(e *edge) bool {
	hops, some := len(w.path), uint64(0)
	for word, beyond := range w.within(w.maxHops-hops-1, e.to) {
		set := w.across(e, word, w.alive[hops*w.setWords+word]&beyond)
		w.alive[(hops+1)*w.setWords+word], some = set, some|set
	}
	return some != 0
}
