package reroute

import (
	"math/bits"
	"slices"

	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

// unreachable is longer than any route.
const unreachable = 1 << 20

// distance returns the fewest hops from one node to another, whatever the load.
func (n *network) distance(from, to int) int {
	if n.distances[to] == nil {
		n.findDistances(to)
	}
	return n.distances[to][from]
}

// findDistances searches outwards from the target, as every fibre has a reverse.
func (n *network) findDistances(to int) {
	n.distances[to] = slices.Repeat([]int{unreachable}, len(n.out))
	for node := range n.hopSearch.From(to) {
		n.distances[to][node] = int(n.hopSearch.Hops[node])
		for _, f := range n.out[node] {
			n.hopSearch.Reach(n.fibres[f].to)
		}
	}
}

// shortest returns the fewest hops, up to a limit, that a path could move to by
// make-before-break, on the first wavelength that has so few. It may keep its own channels.
func (n *network) shortest(p *path, limit int) (best []hop) {
	for _, h := range p.hops {
		n.fibres[h.fibre].own = h.channel
	}
	for word := range n.words {
		if hops := n.shortestOn(p, word, limit); hops != nil {
			best, limit = hops, len(hops)-1
		}
	}
	for _, h := range p.hops {
		n.fibres[h.fibre].own = spectrum.None
	}
	return best
}

// arrival is some wavelengths reaching a node for the first time.
type arrival struct {
	node, hops    int
	wavelengths   uint64
	fibre, before int
}

// shortestOn searches breadth first on 64 wavelengths at once. Package routing has such a search too, but it reads a View and
// keeps no predecessors, while this one runs on a scratch copy and must break ties by the order of arrival.
func (n *network) shortestOn(p *path, word, limit int) []hop {
	clear(n.seen)
	n.seen[p.from], n.arrivals = ^uint64(0), append(n.arrivals[:0], arrival{node: p.from, wavelengths: ^uint64(0)})
	best := 0
	for i := 0; i < len(n.arrivals) && n.arrivals[i].hops < limit; i++ {
		a := n.arrivals[i]
		for _, f := range n.out[a.node] {
			to := n.fibres[f].to
			fresh := a.wavelengths &^ n.seen[to]
			if fresh == 0 || a.hops+1+n.distance(to, p.to) > limit {
				continue
			}
			fresh &= n.usable(f, p.Bidirectional, word)
			if fresh == 0 {
				continue
			}
			if to == p.to && (best == 0 || bits.TrailingZeros64(fresh) < bits.TrailingZeros64(n.arrivals[best].wavelengths)) {
				best, limit = len(n.arrivals), a.hops+1
			}
			n.seen[to] |= fresh
			n.arrivals = append(n.arrivals, arrival{to, a.hops + 1, fresh, f, i})
		}
	}
	if best == 0 {
		return nil
	}
	return n.traceBack(p, n.arrivals[best], word)
}

func (n *network) traceBack(p *path, a arrival, word int) []hop {
	hops, wavelength := make([]hop, a.hops), spectrum.Channel(64*word+bits.TrailingZeros64(a.wavelengths))
	for ; a.hops > 0; a = n.arrivals[a.before] {
		hops[a.hops-1] = hop{a.fibre, wavelength}
		if !n.continuous {
			hops[a.hops-1].channel = n.anyChannel(a.fibre, p.Bidirectional)
		}
	}
	return hops
}

// anyChannel is what a node would take on a link that converts.
func (n *network) anyChannel(f int, bidirectional bool) spectrum.Channel {
	if own := n.fibres[f].own; own != spectrum.None {
		return own
	}
	return n.firstFree(f, bidirectional)
}

// usable returns a word of the wavelengths that can cross a fibre. Without continuity that is all or none.
func (n *network) usable(i int, bidirectional bool, word int) uint64 {
	f, back := &n.fibres[i], &n.fibres[n.fibres[i].reverse]
	free, closed := f.free.Word(word), f.closed.Word(word)
	if bidirectional {
		free, closed = free&back.free.Word(word), closed|back.closed.Word(word)
	}
	switch {
	case n.continuous && f.own != spectrum.None && int(f.own)/64 == word:
		return (free | 1<<(f.own%64)) &^ closed
	case n.continuous:
		return free &^ closed
	case closed == 0 && (free != 0 || n.anyChannel(i, bidirectional) != spectrum.None):
		return ^uint64(0)
	}
	return 0
}
