package protection

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/routing"
)

// linkAvailability says which channels one LSP could take on each edge, whether free or shared with other
// backups.
type linkAvailability struct {
	*routing.ConstrainedGraph
	request *Request
	// working holds the failures that must not break this LSP. claim holds the failures that would call it into
	// service, and is nil unless it may share spare channels.
	working, claim risk.Set

	// offers is indexed by edge. Each entry is computed on first use.
	offers     []offer
	generation int
	back, more spectrum.Set
	common     spectrum.Set
	levels     []uint64
}

// offer is what one edge has available. It is current only if its generation is that of its linkAvailability.
type offer struct {
	generation int
	open       bool // the edge has a channel for the LSP, continuity aside
	converts   bool // the edge's ends convert wavelengths, so any channel will do
	// shared holds the spare channels that the LSP could share. usable holds those and the free ones, and is not
	// set if the edge converts.
	shared, usable spectrum.Set
}

func (g *linkAvailability) reset(t *routing.ConstrainedGraph, r *Request, working, claim risk.Set) {
	g.generation++
	if len(g.offers) < t.Edges() {
		g.offers = make([]offer, t.Edges())
	}
	g.ConstrainedGraph = t
	g.request = r
	g.working = working
	g.claim = claim
	if !r.Scheme.Shares() {
		g.claim = nil
	}
}

func (g *linkAvailability) offer(e routing.Edge) *offer {
	o := &g.offers[e]
	if o.generation == g.generation {
		return o
	}
	link, back := g.Fibres(e)
	o.generation = g.generation
	o.open = false
	o.converts = link.Border || !g.request.Demand.Continuous
	o.shared = o.shared[:0]
	if g.Avoided(e) || g.request.sharesRisk(link, g.working) {
		return o
	}
	o.shared = g.sharable(link, o.shared)
	if g.request.Demand.Bidirectional {
		g.back = g.sharable(back, g.back)
		o.shared = g.bothWays(o.shared, g.back, link, back)
	}
	if o.converts {
		o.open = o.shared.First() != spectrum.None || g.Room(e)
	} else {
		o.usable = g.Wavelengths(e, o.shared, o.usable)
		o.open = o.usable.First() != spectrum.None
	}
	return o
}

func (g *linkAvailability) sharable(l *routing.Link, into spectrum.Set) spectrum.Set {
	if g.claim == nil || l.Protection == nil {
		return into[:0]
	}
	return l.Protection.Spare.Sharable(g.claim, into)
}

// bothWays keeps the channels that can be shared in one direction, and are sharable or free in the other.
func (g *linkAvailability) bothWays(forth, back spectrum.Set, link, reverse *routing.Link) spectrum.Set {
	g.more = g.more[:0]
	for i := range max(len(forth), len(back)) {
		f, b := forth.Word(i), back.Word(i)
		g.more = append(g.more, f&(b|reverse.Wavelengths.Word(i))|b&link.Wavelengths.Word(i))
	}
	return append(forth[:0], g.more...)
}

// canCarry reports whether a path can carry the LSP, and leaves in g.common the wavelengths on which it can.
func (g *linkAvailability) canCarry(p routing.Path) bool {
	g.common = g.common[:0]
	for _, e := range p {
		switch o := g.offer(e); {
		case !o.open:
			return false
		case o.converts:
		case len(g.common) == 0:
			g.common = append(g.common, o.usable...)
		default:
			for i := range g.common {
				g.common[i] &= o.usable[i]
			}
		}
	}
	return len(g.common) == 0 || g.common.First() != spectrum.None
}

// maximiseSharing narrows g.common to the wavelengths that are shared on the most links of the path, and
// returns on how many links a channel is shared. Call canCarry first.
func (g *linkAvailability) maximiseSharing(p routing.Path) (links int) {
	for _, e := range p {
		if o := g.offer(e); o.converts && o.shared.First() != spectrum.None {
			links++
		}
	}
	most := 0
	for i, word := range g.common {
		switch n, best := g.mostShared(p, i, word); {
		case n > most:
			clear(g.common[:i])
			most, g.common[i] = n, best
		case n == most:
			g.common[i] = best
		default:
			g.common[i] = 0
		}
	}
	return links + most
}

// mostShared counts for 64 wavelengths at once: levels[n] holds those that are shared on at least n links.
func (g *linkAvailability) mostShared(p routing.Path, word int, among uint64) (links int, best uint64) {
	g.levels = append(g.levels[:0], among)
	for _, e := range p {
		o := g.offer(e)
		if o.converts {
			continue
		}
		g.levels = append(g.levels, 0)
		for n := len(g.levels) - 1; n > 0; n-- {
			g.levels[n] |= g.levels[n-1] & o.shared.Word(word)
		}
		if last := len(g.levels) - 1; g.levels[last] == 0 {
			g.levels = g.levels[:last]
		}
	}
	return len(g.levels) - 1, g.levels[len(g.levels)-1]
}

// route returns a path with the wavelengths that canCarry or maximiseSharing has left in g.common.
func (g *linkAvailability) route(p routing.Path) routing.Route {
	r := routing.Route{Links: g.Links(p)}
	if len(g.common) > 0 {
		r.Free = slices.Clone(g.common)
	}
	return r
}
