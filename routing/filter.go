package routing

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

// filter tells which edges a search may take.
type filter struct {
	Demand
	// plain is set when nothing matters but what the view shows free, as is usual.
	plain bool
	// width is the fewest free channels that will do.
	width int
	// layer, unless spectrum.None, is the one wavelength to search on.
	layer spectrum.Channel
}

// anyEdge searches the topology, whatever its load.
var anyEdge = filter{Demand: Demand{IgnoreLoad: true, IgnoreBorderLoad: true}, width: 1, layer: spectrum.None}

func (f *filter) reset(d *Demand) {
	f.Demand, f.width, f.layer = *d, 1, spectrum.None
	f.plain = d.Ports == nil && len(d.Avoid)+len(d.Held) == 0 && d.Exit == LinkID{} && !d.IgnoreLoad && !d.IgnoreBorderLoad
}

func (f *filter) passes(e *edge) bool {
	if f.plain && f.layer == spectrum.None {
		return e.free(f.Bidirectional) >= f.width
	}
	return f.admits(e) && max(e.free(f.Bidirectional), 1) >= f.width &&
		(f.layer == spectrum.None || f.wavelengths(e, int(f.layer/64))>>(f.layer%64)&1 != 0)
}

// admits reports whether the edge can carry the demand on some channel, continuity aside.
func (f *filter) admits(e *edge) bool {
	switch l := e.link; {
	case f.avoids(l):
		return false
	case l.Border:
		return (f.Exit == LinkID{} || f.Exit == l.ID) && (f.IgnoreBorderLoad || f.hasRoom(e))
	}
	return f.IgnoreLoad || f.hasRoom(e)
}

func (f *filter) hasRoom(e *edge) bool {
	if f.owns(e.link) {
		// Where the test of wavelengths will catch an empty port, it is left to that. A search
		// then takes the same steps, and makes the same draws, as one with the view alone.
		if room := f.Ports[e.link.ID.Port-1].Len() > 0; room || !f.Continuous || e.link.Border {
			return room
		}
	}
	return e.free(f.Bidirectional) > 0 || slices.ContainsFunc(f.Held, func(h Hop) bool { return h.Link == e.link.ID })
}

func (f *filter) owns(l *Link) bool { return f.Ports != nil && l.ID.Node == f.From }

func (f *filter) avoids(l *Link) bool {
	for _, b := range f.Avoid {
		if b.Link == l.ID && b.Acceptable.Len() == 0 || b.Toward == 0 && b.Node == l.Reverse.Node {
			return true
		}
	}
	return false
}

// wavelengths returns word i of the set of wavelengths on which a continuous
// demand may arrive at, and take, an edge that admits it.
func (f *filter) wavelengths(e *edge, i int) uint64 {
	l := e.link
	if l.Border {
		return ^uint64(0)
	}
	word := l.Wavelengths.Word(i)
	if f.owns(l) {
		word = f.Ports[l.ID.Port-1].Word(i)
	} else if f.Bidirectional {
		word &= e.back.Wavelengths.Word(i)
	}
	for _, h := range f.Held {
		if h.Link == l.ID && h.Channel != spectrum.None && int(h.Channel/64) == i {
			word |= 1 << (h.Channel % 64)
		}
	}
	return word & f.acceptable(l, i)
}

// acceptable returns word i of the set of wavelengths that a link has not refused.
func (f *filter) acceptable(l *Link, i int) uint64 {
	word := ^uint64(0)
	for _, b := range f.Avoid {
		if b.Link == l.ID {
			word &= b.Acceptable.Word(i)
		}
	}
	return word
}

// common returns word i of the set of wavelengths that a continuous demand can keep along a path.
func (f *filter) common(g *Graph, p Path, i int) uint64 {
	// No more than the first link has, for the sake of a path that is a border link alone.
	word := below(g.Capacity(p[0]), i)
	for _, e := range p {
		if e := &g.edges[e]; f.plain && !e.link.Border {
			// The same as below, without the call.
			word &= e.link.Wavelengths.Word(i)
			if f.Bidirectional {
				word &= e.back.Wavelengths.Word(i)
			}
		} else {
			word &= f.wavelengths(e, i)
		}
	}
	return word
}

// unbroken reports whether a path meets the demand's need for continuity, if it has one.
func (f *filter) unbroken(g *Graph, p Path) bool {
	if !f.Continuous {
		return true
	}
	for i := range g.words {
		if f.common(g, p, i) != 0 {
			return true
		}
	}
	return false
}

// open reports whether every edge of a path passes.
func (f *filter) open(g *Graph, p Path) bool {
	for _, e := range p {
		if !f.passes(&g.edges[e]) {
			return false
		}
	}
	return true
}

// along returns all the wavelengths that the demand can keep along a path, or nil if it need keep none.
func (f *filter) along(g *Graph, p Path, reuse spectrum.Set) spectrum.Set {
	if !f.Continuous {
		return nil
	}
	set := resized(reuse, g.words)
	for i := range set {
		set[i] = f.common(g, p, i)
	}
	return set
}
