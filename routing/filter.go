package routing

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

// filter tells which edges a search may take.
type filter struct {
	Demand
	// unconstrained is set in the usual case, where only the free channels in the view matter. It allows a fast
	// path.
	unconstrained bool
	// minFree is the fewest free channels that an edge must have.
	minFree int
	// wavelength, unless spectrum.None, is the only wavelength to search on.
	wavelength spectrum.Channel
}

// anyEdge passes every edge, whatever its load.
var anyEdge = filter{Demand: Demand{IgnoreLoad: true, IgnoreBorderLoad: true}, minFree: 1, wavelength: spectrum.None}

func (f *filter) reset(d *Demand) {
	f.Demand = *d
	f.minFree = 1
	f.wavelength = spectrum.None
	f.unconstrained = d.Ports == nil && len(d.Avoid)+len(d.Held) == 0 && d.Exit == LinkID{} && !d.IgnoreLoad && !d.IgnoreBorderLoad
}

func (f *filter) passes(e *edge) bool {
	if f.unconstrained && f.wavelength == spectrum.None {
		return e.free(f.Bidirectional) >= f.minFree
	}
	return f.admits(e) && max(e.free(f.Bidirectional), 1) >= f.minFree &&
		(f.wavelength == spectrum.None || f.wavelengths(e, int(f.wavelength/64))>>(f.wavelength%64)&1 != 0)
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
		// For a continuous demand, a full port is left for the test of wavelengths to reject. A search then takes the
		// same steps, and makes the same random draws, as one that has only the view.
		if room := f.Ports[e.link.ID.Port-1].Len() > 0; room || !f.Continuous || e.link.Border {
			return room
		}
	}
	return e.free(f.Bidirectional) > 0 || slices.ContainsFunc(f.Held, func(h Hop) bool { return h.Link == e.link.ID })
}

// owns reports whether Ports, and not the view, says which of a link's channels are free.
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
	// Start from the first link's channels, so that the set is bounded even if the path is only a border link.
	word := lowChannels(g.Capacity(p[0]), i)
	for _, e := range p {
		if e := &g.edges[e]; f.unconstrained && !e.link.Border {
			// This is f.wavelengths, written out for speed.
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

// meetsContinuity reports whether one wavelength is free along the whole path, or the demand needs none.
func (f *filter) meetsContinuity(g *Graph, p Path) bool {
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

// passesAll reports whether every edge of a path passes.
func (f *filter) passesAll(g *Graph, p Path) bool {
	for _, e := range p {
		if !f.passes(&g.edges[e]) {
			return false
		}
	}
	return true
}

// along returns all the wavelengths that the demand can keep along a path, or nil if the demand is not
// continuous.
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
