package multidomain

import (
	"math"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/rng"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/routing"
	"github.com/roadmlab/roadmlab/signaling"
)

// Reroute returns another route across the domain for an established connection, if there is one that serves
// the motive. It keeps the exit and the borders beyond, and takes the fewest hops whatever the policy.
//
// Such moves cannot go on for ever, however stale the view is. A move for congestion adds a link to those that
// the query avoids from then on. Any other move, except the operator's, makes the route shorter.
func (c *Chooser) Reroute(q *signaling.Query, now signaling.Route, why result.Motive) (signaling.Route, bool) {
	if why == result.ForService {
		failure := c.fromServicePlan(q, &now)
		return now, failure == ""
	}
	if c.optics != nil && !c.canBridge(q, why) {
		return now, false
	}
	d, last := q.Demand, now.Links[len(now.Links)-1]
	d.Exit = routing.LinkID{}
	if last.Border {
		d.Exit = last.ID
	}
	ties := c.dice.Roll(c.seed, rng.TieBreak, uint64(q.Connection), uint64(q.From), uint64(q.Attempt))
	best, limit := signaling.Route{Waypoints: now.Waypoints}, c.length(now.Route)-1e-6
	hops := math.MaxInt
	try := func(avoid ...routing.Blockage) {
		var route routing.Route
		d.Avoid = slices.Concat(q.Avoid, avoid)
		if c.fewestHops.Route(&d, last.Reverse.Node, ties, &route) == routing.Found &&
			c.length(route) <= limit && len(route.Links) <= hops {
			best.Route = route
			limit = c.length(route) - 1e-6
		}
	}
	switch why {
	case result.ByOperator:
		limit = math.Inf(1)
		for _, l := range now.Links {
			try(routing.Blockage{Link: l.ID})
		}
	case result.ForCongestion:
		hops, _ = c.view.Search(routing.Demand{From: d.From, Exit: d.Exit, IgnoreLoad: true, IgnoreBorderLoad: true}).Hops(last.Reverse.Node)
		hops += c.rerouting.HopSlug
		limit = math.Inf(1)
		fallthrough
	default:
		try(c.congestedLinks(now, d.Bidirectional)...)
	}
	return best, best.Links != nil
}

// length returns a route's hops, or on the translucent layer its cost.
func (c *Chooser) length(r routing.Route) float64 {
	if c.optics != nil {
		return c.optics.Cost(r)
	}
	return float64(len(r.Links))
}

// congestedLinks lists the links off a connection's own route that one more connection would congest.
func (c *Chooser) congestedLinks(own signaling.Route, bidirectional bool) (links []routing.Blockage) {
	if c.rerouting.Congestion.Load == 0 {
		return nil
	}
	ids := own.IDs()
	for l := range c.view.Links() {
		if back, inside := c.view.Link(l.Reverse); bidirectional && inside {
			l.Free = min(l.Free, back.Free)
		}
		if c.rerouting.Congestion.Reached(l.Capacity-l.Free+1, l.Capacity) && !slices.Contains(ids, l.ID) {
			links = append(links, routing.Blockage{Link: l.ID})
		}
	}
	return links
}

// Along returns the route that a PCE has given, if it leads from one node to the other. It does not ask the
// view which channels are free: the PCE has fresher knowledge, and every hop will check.
func (c *Chooser) Along(from, to routing.NodeID, ids []routing.LinkID, wavelength spectrum.Channel) (route signaling.Route, ok bool) {
	for _, id := range ids {
		l, _ := c.view.Link(id)
		if id.Node != from || !l.Up || l.Border {
			return route, false
		}
		route.Links = append(route.Links, l)
		from = l.Reverse.Node
	}
	route.Tuned = wavelength != spectrum.None
	if route.Tuned {
		route.Free = spectrum.Of(wavelength)
	}
	return route, from == to && route.Tuned == c.transparent
}
