package ideal

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/control/headend"
	"github.com/roadmlab/roadmlab/internal/host/dataplane"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/result"
)

// search is an ingress's search for an LSP.
type search struct {
	*connection
	in      *ingress
	purpose headend.Purpose
	// makeBeforeBreak says that the new LSP is set up while the old one still carries the light.
	makeBeforeBreak bool
}

func (e *Engine) policy(s search) headend.Policy {
	return headend.Policy{Role: s.in.role, Purpose: s.purpose, Crankbacks: e.sc.Control.Crankback, Waypoints: s.in.ahead}
}

// find makes a round of attempts, and returns the cause of failure or "". It writes the LSP to into, but books nothing.
func (e *Engine) find(s search, into *lsp) result.Cause {
	var round headend.Round
	if e.attempt(s, &round, into) {
		return ""
	}
	return round.Cause
}

// attempt makes the first attempt of a round and its crankbacks, and reports whether one has succeeded.
func (e *Engine) attempt(s search, round *headend.Round, into *lsp) bool {
	in := s.in
	round.Avoid = in.avoid
	for {
		route, failure := e.nextRoute(s)
		if failure != "" {
			round.FoundNoRoute(failure)
			in.avoid = round.Avoid
			return false
		}
		var backup *headend.Route
		if in.role == headend.Working && route.Backup != nil {
			backup = route.Backup
			s.backup.nextRoute, in.mate = backup, backup.Onward()
		}
		refusal := e.signal(s, route, into)
		if refusal == nil {
			in.avoid = nil
			return true
		}
		round.Refused(refusal, backup, e.network.translucent())
		in.avoid = round.Avoid
		if !round.CrankBack(e.policy(s)) {
			return false
		}
		e.counters.Crankback(&s.first.Entry)
	}
}

// nextRoute returns the route for an attempt. It is valid until the next call.
func (e *Engine) nextRoute(s search) (*headend.Route, result.Cause) {
	in := s.in
	if route := in.nextRoute; route != nil {
		in.nextRoute = nil
		return route, ""
	}
	q := e.newQuery(s)
	in.like = nil
	return &e.route, e.chooser(in).Choose(q, e.choosers, &e.route)
}

// signal gives a route its channels, and continues it through the downstream domains. It returns nil on success.
func (e *Engine) signal(s search, route *headend.Route, into *lsp) *headend.Refusal {
	n, in := e.network, s.in
	domain := n.Nodes[in.node].Domain
	hops := into.hops[:0]
	for i := range route.Links {
		hops = append(hops, dataplane.Hop{Fibre: n.fibreOf(domain, route.Links[i].ID)})
	}
	if r := e.assignChannels(s, route, hops); r != nil {
		return r
	}
	if n.translucent() {
		if r := e.tune(s, route, hops); r != nil {
			return r
		}
	}
	// These fields are copied because routing in the next domain overwrites the route.
	next, waypoints, regenerations := in.working.next, route.Waypoints, route.Regenerations
	if in.task == headend.Protect {
		into.claim, into.exposed = route.Claim, route.Exposed
	}
	if exit := hops[len(hops)-1].Fibre; n.To(exit).Node == s.To {
		next = nil
	} else if !in.pinned() {
		var r *headend.Refusal
		next, r = e.enter(s, exit, waypoints)
		if r != nil {
			return r
		}
	}
	into.hops, into.waypoints, into.next, into.regenerations = hops, waypoints, next, regenerations
	return nil
}

// enter has an entry border route the connection across its domain.
func (e *Engine) enter(from search, by plant.Fibre, waypoints []ipv4.Addr) (*ingress, *headend.Refusal) {
	addrs, border := e.network.Addrs, e.network.To(by).Node
	in := &ingress{
		node: border, role: headend.EntryBorder, task: from.in.task, mate: from.in.mate,
		passed: append(slices.Clip(from.in.passed), addrs[from.in.node]), ahead: waypoints, entry: e.network.linkID(by.Reverse()),
	}
	s := search{connection: from.connection, in: in, purpose: headend.SetUp, makeBeforeBreak: from.makeBeforeBreak}
	var round headend.Round
	if e.attempt(s, &round, &in.working) {
		return in, nil
	}
	refuser, lack := round.Report(e.policy(s), addrs[border])
	r := &headend.Refusal{Lack: lack, Node: refuser, Remote: true}
	if lack != headend.NoTransponder { // No border is to blame if the tail lacks a transponder.
		r.Blockage = headend.BorderBlockage(refuser, append([]ipv4.Addr{addrs[border]}, waypoints...), addrs[s.To])
	}
	return nil, r
}
