package reroute

import (
	"cmp"
	"math/bits"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/rng"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/routing"
)

// This file implements section IV of Nakagawa and others, "New Dynamic Network Design and
// Provisioning Algorithms for Broadband Connection Services Considering Fairness".

// Request is a connection request that has been blocked.
type Request struct {
	Connection    uint32
	From, To      routing.NodeID
	Bidirectional bool
}

// MakeRoom returns the moves, each by make-before-break and in order, that free one of a request's shortest routes.
func (p *Planner) MakeRoom(r Request, lightpaths []Lightpath) (moves []Move, route Lightpath, plan result.Plan) {
	n := p.model(lightpaths)
	from, hasFrom := n.nodes[r.From]
	to, hasTo := n.nodes[r.To]
	if !hasFrom || !hasTo || from == to || n.distance(from, to) > maxHops {
		return nil, route, plan
	}
	c := &roomSearch{network: n, Rerouting: &p.Rerouting, bidirectional: r.Bidirectional, left: p.Budget, random: rng.New(p.seed, rng.Room, uint64(r.Connection))}
	for range p.Routes {
		for _, c.route = range c.candidates(from, to) {
			plan.Found = c.clear()
			if plan.Found {
				for _, s := range c.best.relocations {
					moves = append(moves, Move{Lightpath: n.describe(*s.Lightpath, s.hops)})
				}
				plan.OverBudget = c.left < 0
				return moves, n.describe(Lightpath{Connection: r.Connection, Bidirectional: r.Bidirectional}, c.route), plan
			}
		}
	}
	plan.OverBudget = c.left < 0
	return nil, route, plan
}

// maxHops is the longest route whose links fit a 64-bit set.
const maxHops = 64

// roomSearch frees one route. The request holds a channel on each of its links as soon as it can, so that no move takes that.
type roomSearch struct {
	*network
	*scenario.Rerouting
	bidirectional bool
	random        *rand.Rand
	// left counts the searches that the budget still allows.
	left int

	route []hop
	// full marks the route's links that have no channel for the request yet.
	full      uint64
	conflicts []conflict
	now, best solution
	found     bool
}

// conflict is a path that is in the way on some of the route's links.
type conflict struct {
	*path
	links uint64
	// shortest is the fewest hops between the path's ends.
	shortest int
}

type relocation struct {
	*Lightpath
	hops []hop
}

// solution has the terms of G-MBBR's cost, in the order in which they count.
type solution struct {
	relocations []relocation
	hops        int
	// ends adds up the release times, which for as many paths compares as their remaining holding times do.
	ends float64
}

func (s *solution) compare(t *solution) int {
	return cmp.Or(cmp.Compare(len(s.relocations), len(t.relocations)), cmp.Compare(s.hops, t.hops), cmp.Compare(s.ends, t.ends))
}

// candidates draws a shortest route. With continuity it offers the route on each wavelength, fewest full links first.
func (c *roomSearch) candidates(from, to int) (routes [][]hop) {
	var route []hop
	wavelengths := spectrum.MaxChannels
	for at := from; at != to; at = c.fibres[route[len(route)-1].fibre].to {
		nearer := slices.DeleteFunc(slices.Clone(c.out[at]), func(f int) bool { return c.distance(c.fibres[f].to, to) >= c.distance(at, to) })
		f := nearer[c.random.IntN(len(nearer))]
		route, wavelengths = append(route, hop{f, spectrum.None}), min(wavelengths, c.fibres[f].capacity)
	}
	if !c.continuous {
		return [][]hop{route}
	}
	full := make([]int, wavelengths)
	for w := range spectrum.Channel(wavelengths) {
		routes = append(routes, slices.Clone(route))
		for i := range route {
			routes[w][i].channel = w
			if c.channel(routes[w][i]) == spectrum.None {
				full[w]++
			}
		}
	}
	slices.SortStableFunc(routes, func(a, b []hop) int { return cmp.Compare(full[a[0].channel], full[b[0].channel]) })
	return routes
}

// channel returns the channel that the request could have now on a hop of its route, if any.
func (c *roomSearch) channel(h hop) spectrum.Channel {
	switch f := &c.fibres[h.fibre]; {
	case !c.continuous:
		return c.firstFree(h.fibre, c.bidirectional)
	case f.free.Has(h.channel) && (!c.bidirectional || c.fibres[f.reverse].free.Has(h.channel)):
		return h.channel
	}
	return spectrum.None
}

// clear reports whether moves can free the route, and puts the best in c.best. It leaves the network as it was.
func (c *roomSearch) clear() bool {
	all := ^uint64(0) >> (maxHops - len(c.route))
	c.setFull(all)
	taken := c.take()
	c.findConflicts()
	c.found, c.now = false, solution{}
	c.search()
	c.releaseTaken(taken)
	c.setFull(0)
	return c.found
}

func (c *roomSearch) setFull(full uint64) {
	c.full = full
	for i, h := range c.route {
		var closed spectrum.Set
		if full>>i&1 != 0 {
			closed = spectrum.Of(0)
			if c.continuous {
				closed = spectrum.Of(h.channel)
			}
		}
		c.eachChannel(c.route[i:i+1], c.bidirectional, func(h hop) { c.fibres[h.fibre].closed = closed })
	}
}

// take books the request on the links that have room now, and returns them.
func (c *roomSearch) take() (taken uint64) {
	for i := range c.route {
		if channel := c.channel(c.route[i]); c.full>>i&1 != 0 && channel != spectrum.None {
			c.route[i].channel, taken = channel, taken|1<<i
			c.book(c.route[i:i+1], c.bidirectional)
		}
	}
	c.setFull(c.full &^ taken)
	return taken
}

func (c *roomSearch) releaseTaken(taken uint64) {
	for i := range c.route {
		if taken>>i&1 != 0 {
			c.release(c.route[i:i+1], c.bidirectional)
		}
	}
	c.setFull(c.full | taken)
}

func (c *roomSearch) findConflicts() {
	places := make([]uint64, len(c.fibres))
	for i := range c.route {
		c.eachChannel(c.route[i:i+1], c.bidirectional, func(h hop) { places[h.fibre] = c.full & (1 << i) })
	}
	c.conflicts = c.conflicts[:0]
	for _, p := range c.paths {
		var links uint64
		c.eachChannel(p.hops, p.Bidirectional, func(h hop) { links |= places[h.fibre] })
		if links != 0 && (!c.continuous || p.Wavelength == c.route[0].channel) {
			c.conflicts = append(c.conflicts, conflict{p, links, c.distance(p.from, p.to)})
		}
	}
}

// choices returns the paths to try for the first full link: one, but under G-MBBR all, the likeliest first.
func (c *roomSearch) choices() (choices []*conflict) {
	for i := range c.conflicts {
		if k := &c.conflicts[i]; k.links&c.full&-c.full != 0 {
			choices = append(choices, k)
		}
	}
	common := func(k *conflict) int { return bits.OnesCount64(k.links & c.full) }
	if c.OnBlock == scenario.GMBBR {
		slices.SortStableFunc(choices, func(a, b *conflict) int { return cmp.Or(common(b)-common(a), a.shortest-b.shortest) })
		return choices
	}
	c.random.Shuffle(len(choices), func(i, j int) { choices[i], choices[j] = choices[j], choices[i] })
	if c.OnBlock == scenario.LMBBR && len(choices) > 0 {
		return []*conflict{slices.MaxFunc(choices, func(a, b *conflict) int { return common(a) - common(b) })}
	}
	return choices[:min(len(choices), 1)]
}

// search frees the full links in their order along the route. Each path takes the shortest route that it has by then.
func (c *roomSearch) search() {
	if c.full == 0 {
		if !c.found || c.now.compare(&c.best) < 0 {
			c.best, c.found = solution{slices.Clone(c.now.relocations), c.now.hops, c.now.ends}, true
		}
		return
	}
	for _, k := range c.choices() {
		limit := c.limit(k)
		if limit < k.shortest {
			continue
		}
		if c.OnBlock == scenario.GMBBR {
			c.left--
			if c.left < 0 {
				return
			}
		}
		if hops := c.shortest(k.path, limit); hops != nil {
			c.try(k, hops)
		}
	}
}

// limit is the most hops that a path may move to, in a solution that could be as good as the best.
func (c *roomSearch) limit(k *conflict) int {
	limit, least := k.shortest+c.HopSlug, len(c.now.relocations)+1
	if c.full&^k.links != 0 {
		least++
	}
	switch {
	case !c.found || least < len(c.best.relocations):
		return limit
	case least > len(c.best.relocations):
		return 0
	}
	return min(limit, c.best.hops-c.now.hops)
}

func (c *roomSearch) try(k *conflict, hops []hop) {
	before, old, links := c.now, k.hops, k.links
	end := cmp.Or(k.Until, 100*scenario.MaxTime)
	c.now = solution{append(c.now.relocations, relocation{k.Lightpath, hops}), c.now.hops + len(hops), c.now.ends + float64(end/time.Microsecond)}
	c.move(k.path, hops)
	k.links = 0
	taken := c.take()
	c.search()
	c.releaseTaken(taken)
	c.move(k.path, old)
	c.now, k.links = before, links
}
