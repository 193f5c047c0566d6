package ideal

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/light"
	"github.com/roadmlab/roadmlab/internal/plant"
	"github.com/roadmlab/roadmlab/internal/result"
	"github.com/roadmlab/roadmlab/internal/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/ipv4"
	"github.com/roadmlab/roadmlab/routing"
	"github.com/roadmlab/roadmlab/signaling"
)

// ingress is a head end or an entry border, as in package signaling.
type ingress struct {
	node    int
	working lsp
	queries int
	avoid   []routing.Blockage
	// life changes whenever what was planned for the ingress no longer applies.
	life      int
	*recovery // nil until it is needed

	// At an entry border: the ingresses behind it, and the loose hops ahead.
	passed, ahead []ipv4.Addr
}

// lsp is a way across one domain, and what carries it on in the next.
type lsp struct {
	hops      []light.Hop
	waypoints []ipv4.Addr
	next      *ingress
}

func (in *ingress) reset(node int) {
	in.node, in.queries, in.avoid, in.recovery = node, 0, nil, nil
	in.working.hops, in.working.next = in.working.hops[:0], nil
}

// retire cancels the plans of an ingress and of those after it.
func (in *ingress) retire() {
	for ; in != nil; in = in.working.next {
		in.life++
	}
}

// refusal is why a round or an attempt failed. It is empty for one that did not.
type refusal struct {
	cause    result.Cause
	blockage routing.Blockage
}

// round makes an attempt and its crankbacks. It leaves the LSP in into, with nothing booked yet.
func (e *Engine) round(c *connection, in *ingress, into *lsp) refusal {
	chooser := e.choosers[e.network.Nodes[in.node].Domain]
	var last refusal
	for crankbacks := 0; ; crankbacks++ {
		e.ask(c, in)
		in.queries++
		if failure := chooser.Choose(&e.query, e.choosers, &e.route); failure != "" {
			in.avoid, last.cause = nil, signaling.Blame(last.cause, failure)
			return last
		}
		if last = e.signal(c, in, &e.route, into); last.cause == "" {
			in.avoid = nil
			return last
		}
		in.avoid = append(in.avoid, last.blockage)
		if crankbacks == e.sc.Control.Crankback || slices.Contains(in.ahead, last.blockage.Node) {
			return last
		}
		e.ledger.Crankback(&c.Entry)
	}
}

// ask fills in the query that the ingress's node would make.
func (e *Engine) ask(c *connection, in *ingress) {
	q, addrs := &e.query, e.network.Addrs
	q.From, q.Bidirectional, q.Continuous, q.Avoid = addrs[in.node], c.Bidirectional, e.network.transparent, in.avoid
	q.Connection, q.Attempt, q.Head, q.Tail = c.Number, in.queries, addrs[c.From], addrs[c.To]
	q.Passed, q.Waypoints = in.passed, in.ahead
	q.Held, q.Former, q.Exit = nil, nil, routing.LinkID{}
	if c.head.recovery != nil {
		e.recall(c, in, q)
	}
}

// signal gives a route its channels, and carries it on through the domains after this one.
func (e *Engine) signal(c *connection, in *ingress, route *signaling.Route, into *lsp) refusal {
	n, domain := e.network, e.network.Nodes[in.node].Domain
	hops := into.hops[:0]
	for i := range route.Links {
		hops = append(hops, light.Hop{Fibre: n.fibreOf(domain, route.Links[i].ID)})
	}
	wavelength := spectrum.None
	if n.transparent && !route.Links[0].Border {
		free := route.Free
		if !c.Bidirectional && c.head.recovery != nil {
			free = e.labelSet(c, hops)
		}
		wavelength = e.choosers[domain].Pick(c.Number, free)
	}
	for i := range hops {
		h, link := &hops[i], &route.Links[i]
		if h.Channel = wavelength; wavelength == spectrum.None || link.Border {
			h.Channel = e.channelFor(c, h.Fibre)
		}
		// The view shows neither the far half of a border link, nor to CSR that it is full.
		if h.Channel == spectrum.None || link.Border && n.broken(h.Fibre, true) {
			return refusal{result.Admission, routing.Blockage{Link: link.ID}}
		}
	}
	next, waypoints := in.working.next, route.Waypoints
	if end := n.To(hops[len(hops)-1].Fibre).Node; end == c.To {
		next = nil
	} else if !in.pinned(c) {
		var r refusal
		if next, r = e.enter(c, in, end, waypoints); r.cause != "" {
			return r
		}
	}
	into.hops, into.waypoints, into.next = hops, waypoints, next
	return refusal{}
}

// enter has an entry border route the connection across its domain.
func (e *Engine) enter(c *connection, from *ingress, border int, waypoints []ipv4.Addr) (*ingress, refusal) {
	addrs := e.network.Addrs
	in := &ingress{node: border, passed: append(slices.Clip(from.passed), addrs[from.node]), ahead: waypoints}
	r := e.round(c, in, &in.working)
	if r.cause == "" {
		return in, r
	}
	// It reports a refusal as its own, unless that came from a border that the head end chose.
	refuser := addrs[border]
	if slices.Contains(waypoints, r.blockage.Node) {
		refuser = r.blockage.Node
	}
	return nil, refusal{result.RemoteDomain, signaling.Refusal(refuser, append([]ipv4.Addr{addrs[border]}, waypoints...), addrs[c.To])}
}

// pinned reports whether the ingress is an entry border that is replacing its own segment, and must keep its exit.
func (in *ingress) pinned(c *connection) bool { return in != &c.head && len(in.working.hops) > 0 }

// channelFor prefers a channel that the connection has on the fibre already, and otherwise takes the first fit.
func (e *Engine) channelFor(c *connection, f plant.Fibre) spectrum.Channel {
	if held := c.held(f); held != spectrum.None {
		return held
	}
	return e.network.firstFit(f, c.Bidirectional)
}

// labelSet is what the hops of a unidirectional Path would leave of its label
// set. They know of channels that the connection holds through other ingresses, too.
func (e *Engine) labelSet(c *connection, hops []light.Hop) spectrum.Set {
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
		if i := slices.IndexFunc(in.working.hops, func(h light.Hop) bool { return h.Fibre == f }); i >= 0 {
			return in.working.hops[i].Channel
		}
	}
	return spectrum.None
}
