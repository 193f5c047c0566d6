package ideal

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/host/dataplane"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/multidomain"
	"github.com/roadmlab/roadmlab/routing"
	"github.com/roadmlab/roadmlab/signaling"
)

// ingress is a head end or an entry border, as in package signaling.
type ingress struct {
	node    int
	working lsp
	queries int
	avoid   []routing.Blockage
	// epoch changes whenever what was planned for the ingress no longer applies.
	epoch     int
	*recovery // nil until it is needed

	// At an entry border: the ingresses behind it, and the loose hops ahead.
	passed, ahead []ipv4.Addr
	entry         routing.LinkID

	// These are as in a signaling.Query, and plan is the route of the next attempt if that needs none.
	task            signaling.Task
	mate            []ipv4.Addr
	like, nextRoute *signaling.Route
}

// lsp is a way across one domain, and what carries it on in the next.
type lsp struct {
	hops          []dataplane.Hop
	waypoints     []ipv4.Addr
	regenerations []routing.Regeneration
	next          *ingress
	// Of a backup.
	claim   risk.Set
	exposed []routing.LinkID
	// asked holds the congested fibres that it has been asked to leave.
	asked []plant.Fibre
}

func (in *ingress) reset(node int) {
	in.node, in.queries, in.avoid, in.recovery, in.task = node, 0, nil, nil, signaling.Pair
	in.working.hops, in.working.next, in.working.asked, in.working.regenerations = in.working.hops[:0], nil, nil, nil
}

// cancelPlans cancels the plans of an ingress and of those after it.
func (in *ingress) cancelPlans() {
	for ; in != nil; in = in.working.next {
		in.epoch++
	}
}

// refusal is why a round or an attempt failed. It is empty for one that did not.
type refusal struct {
	cause    result.Cause
	blockage routing.Blockage
	// crowded says that the border in the blockage could not leave room for the backup.
	crowded bool
}

func (e *Engine) chooser(in *ingress) *multidomain.Chooser {
	return e.choosers[e.network.Nodes[in.node].Domain]
}

// round makes an attempt and its crankbacks. It leaves the LSP in into, with nothing booked yet.
func (e *Engine) round(c *connection, in *ingress, into *lsp) refusal {
	var last refusal
	for crankbacks := 0; ; crankbacks++ {
		route := in.nextRoute
		in.nextRoute = nil
		if route == nil {
			e.buildQuery(c, in)
			route, in.queries, in.like = &e.route, in.queries+1, nil
			if failure := e.chooser(in).Choose(&e.query, e.choosers, route); failure != "" {
				in.avoid, last.cause = nil, signaling.Blame(last.cause, failure)
				return last
			}
		}
		if in == &c.head && route.Backup != nil {
			c.backup.nextRoute, in.mate = route.Backup, route.Backup.Onward()
		}
		last = e.signal(c, in, route, into)
		if last.cause == "" {
			in.avoid = nil
			return last
		}
		if last.crowded && in == &c.head {
			last.cause, last.blockage.Beside = result.Unprotectable, in.mate
		}
		in.avoid = append(in.avoid, last.blockage)
		if crankbacks == e.sc.Control.Crankback || last.cause == result.Transponders || slices.Contains(in.ahead, last.blockage.Node) {
			return last
		}
		e.ledger.Crankback(&c.first.Entry)
	}
}

// buildQuery fills in the query that the ingress's node would make.
func (e *Engine) buildQuery(c *connection, in *ingress) {
	q, addrs := &e.query, e.network.Addrs
	q.From, q.Bidirectional, q.Continuous, q.Avoid = addrs[in.node], c.Bidirectional, e.network.transparent, in.avoid
	q.Connection, q.Attempt, q.Head, q.Tail = c.Number, in.queries, addrs[c.From], addrs[c.To]
	q.Passed, q.Waypoints = in.passed, in.ahead
	q.Held, q.Former, q.Exit = nil, nil, routing.LinkID{}
	if e.network.equipment != nil {
		e.askOptics(c, in, q)
	}
	q.Like, q.Guard = in.like, nil
	if c.backup != nil {
		e.addGuard(c, in, q)
	}
	if c.head.recovery != nil && in.task != signaling.Protect {
		e.addHeld(c, in, q)
	}
}

// signal gives a route its channels, and carries it on through the domains after this one.
func (e *Engine) signal(c *connection, in *ingress, route *signaling.Route, into *lsp) refusal {
	n, domain := e.network, e.network.Nodes[in.node].Domain
	hops := into.hops[:0]
	for i := range route.Links {
		hops = append(hops, dataplane.Hop{Fibre: n.fibreOf(domain, route.Links[i].ID)})
	}
	wavelength := spectrum.None
	if n.transparent && !route.Links[0].Border {
		free := route.Free
		if !c.Bidirectional && !route.Tuned && n.equipment == nil && c.head.recovery != nil && in.task != signaling.Protect {
			free = e.labelSet(c, hops)
		}
		wavelength = e.choosers[domain].Pick(c.Number, free)
	}
	for i := range hops {
		h, link := &hops[i], &route.Links[i]
		h.Channel = wavelength
		if wavelength == spectrum.None || link.Border {
			h.Channel = e.channelFor(c, in, route, h.Fibre)
		}
		// The view shows neither the far half of a border link, nor to CSR that it is full.
		if h.Channel == spectrum.None || link.Border && n.broken(h.Fibre, true) {
			if n.equipment != nil {
				return refusal{cause: result.Wavelengths, blockage: routing.Blockage{Link: link.ID}}
			}
			return refusal{cause: result.Admission, blockage: routing.Blockage{Link: link.ID}}
		}
	}
	if n.equipment != nil {
		if r := e.tune(c, in, route, hops); r.cause != "" {
			return r
		}
	}
	next, waypoints, regenerations := in.working.next, route.Waypoints, route.Regenerations // the next domain reuses the route
	if in.task == signaling.Protect {
		into.claim, into.exposed = route.Claim, route.Exposed
	}
	if exit := hops[len(hops)-1].Fibre; n.To(exit).Node == c.To {
		next = nil
	} else if !in.pinned() {
		var r refusal
		next, r = e.enter(c, in, exit, waypoints)
		if r.cause != "" {
			return r
		}
	}
	into.hops, into.waypoints, into.next, into.regenerations = hops, waypoints, next, regenerations
	return refusal{}
}

// enter has an entry border route the connection across its domain.
func (e *Engine) enter(c *connection, from *ingress, by plant.Fibre, waypoints []ipv4.Addr) (*ingress, refusal) {
	addrs, border := e.network.Addrs, e.network.To(by).Node
	in := &ingress{
		node: border, passed: append(slices.Clip(from.passed), addrs[from.node]), ahead: waypoints,
		entry: e.network.linkID(by.Reverse()), task: from.task, mate: from.mate,
	}
	r := e.round(c, in, &in.working)
	if r.cause == "" || r.cause == result.Transponders {
		return in, r
	}
	// It reports a refusal as its own, unless that came from a border that the head end chose.
	refuser, crowded := addrs[border], r.cause == result.Unprotectable
	if slices.Contains(waypoints, r.blockage.Node) {
		refuser, crowded = r.blockage.Node, r.crowded
	}
	return nil, refusal{result.RemoteDomain, signaling.Refusal(refuser, append([]ipv4.Addr{addrs[border]}, waypoints...), addrs[c.To]), crowded}
}

// pinned reports whether the ingress is an entry border that is replacing its own segment, and must keep its exit.
func (in *ingress) pinned() bool { return in.passed != nil && len(in.working.hops) > 0 }

// channelFor prefers a channel that the connection has on the fibre already, and otherwise takes the first fit.
func (e *Engine) channelFor(c *connection, in *ingress, route *signaling.Route, f plant.Fibre) spectrum.Channel {
	if in.task == signaling.Protect && c.Service.Scheme.Shares() {
		return e.network.spareFit(f, c.Bidirectional, route.Claim, in.working.hops)
	}
	if held := c.held(f); held != spectrum.None && e.network.equipment == nil {
		return held
	}
	return e.network.firstFit(f, c.Bidirectional)
}

// labelSet is what the hops of a unidirectional Path would leave of its label
// set. They know of channels that the connection holds through other ingresses, too.
func (e *Engine) labelSet(c *connection, hops []dataplane.Hop) spectrum.Set {
	set := spectrum.Full(spectrum.MaxChannels)
	for _, h := range hops {
		usable := e.network.fibres[h.Fibre].free.Clone()
		if held := c.held(h.Fibre); held != spectrum.None {
			usable.Add(held)
		}
		if !e.network.IsBorder(e.network.Links[h.Fibre.Link()]) {
			set = set.Intersect(usable)
		}
	}
	return set
}

// held returns the channel that a connection which is being moved has on a fibre, if any.
func (c *connection) held(f plant.Fibre) spectrum.Channel {
	for in := &c.head; in != nil && c.head.recovery != nil; in = in.working.next {
		if i := slices.IndexFunc(in.working.hops, func(h dataplane.Hop) bool { return h.Fibre == f }); i >= 0 {
			return in.working.hops[i].Channel
		}
	}
	return spectrum.None
}
