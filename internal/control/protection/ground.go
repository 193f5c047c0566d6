package protection

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/routing"
)

// ground says what each edge has to offer one LSP.
type ground struct {
	*routing.ConstrainedGraph
	request *Request
	// working holds the failures to keep clear of, and claim those for which spare channels are shared, if any are.
	working, claim risk.Set

	offers     []offer // by edge, worked out when first asked for
	generation int
	back, more spectrum.Set
	common     spectrum.Set
	levels     []uint64
}

type offer struct {
	generation int
	open       bool // it has a channel, continuity aside
	converts   bool // any will do
	// shared are the spare channels that would cost nothing, and usable, unless it converts, all that would do.
	shared, usable spectrum.Set
}

func (g *ground) reset(t *routing.ConstrainedGraph, r *Request, working, claim risk.Set) {
	g.generation++
	if len(g.offers) < t.Edges() {
		g.offers = make([]offer, t.Edges())
	}
	g.ConstrainedGraph, g.request, g.working, g.claim = t, r, working, claim
	if !r.Scheme.Shares() {
		g.claim = nil
	}
}

func (g *ground) offer(e routing.Edge) *offer {
	o := &g.offers[e]
	if o.generation == g.generation {
		return o
	}
	link, back := g.Fibres(e)
	o.generation, o.open, o.converts, o.shared = g.generation, false, link.Border || !g.request.Demand.Continuous, o.shared[:0]
	if g.Avoided(e) || g.request.clashes(link, g.working) {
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

func (g *ground) sharable(l *routing.Link, into spectrum.Set) spectrum.Set {
	if g.claim == nil || l.Protection == nil {
		return into[:0]
	}
	return l.Protection.Spare.Sharable(g.claim, into)
}

// bothWays keeps the channels that can be shared one way, and shared or had the other.
func (g *ground) bothWays(forth, back spectrum.Set, link, reverse *routing.Link) spectrum.Set {
	g.more = g.more[:0]
	for i := range max(len(forth), len(back)) {
		f, b := forth.Word(i), back.Word(i)
		g.more = append(g.more, f&(b|reverse.Wavelengths.Word(i))|b&link.Wavelengths.Word(i))
	}
	return append(forth[:0], g.more...)
}

// carries reports whether a path can be had, and leaves in g.common the wavelengths on which it can.
func (g *ground) carries(p routing.Path) bool {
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

// shares follows carries. It returns on how many links of the path a backup
// can share a channel, and narrows g.common to the wavelengths on which it can.
func (g *ground) shares(p routing.Path) (links int) {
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
func (g *ground) mostShared(p routing.Path, word int, among uint64) (links int, best uint64) {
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

// route follows carries or shares.
func (g *ground) route(p routing.Path) routing.Route {
	r := routing.Route{Links: g.Links(p)}
	if len(g.common) > 0 {
		r.Free = slices.Clone(g.common)
	}
	return r
}
