package ideal

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/control/headend"
	"github.com/roadmlab/roadmlab/internal/control/reroute"
	"github.com/roadmlab/roadmlab/internal/control/timing"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

// This file is the part of a PCE that moves working routes.

func (e *Engine) delegatesWorking(c *connection) bool {
	return headend.DelegatesWorking(&e.sc.Rerouting, c.Service, e.crossesBorder(c))
}

func (e *Engine) lightpaths(domain int) (all []reroute.Lightpath, byNumber map[uint32]*connection) {
	all, byNumber = make([]reroute.Lightpath, 0, len(e.open)), make(map[uint32]*connection, len(e.open))
	e.links = e.links[:0]
	for _, c := range e.open {
		hops, first := c.head.working.hops, len(e.links)
		if e.network.Nodes[c.From].Domain != domain || !e.delegatesWorking(c) || len(hops) == 0 {
			continue
		}
		for _, h := range hops {
			e.links = append(e.links, e.network.linkID(h.Fibre))
		}
		l := reroute.Lightpath{Connection: c.Number, Bidirectional: c.Bidirectional, Links: e.links[first:], Wavelength: spectrum.None, Until: c.until}
		l.Pinned = c.head.recovery != nil && c.head.broken
		if e.network.transparent {
			l.Wavelength = hops[0].Channel
		}
		all, byNumber[c.Number] = append(all, l), c
	}
	return all, byNumber
}

// makeRoom moves other connections so that a blocked request fits, and routes the request without booking its channels.
func (e *Engine) makeRoom(c *connection, cause result.Cause) bool {
	if e.pces == nil || !headend.AsksForRoom(&e.sc.Rerouting, c.Service, e.crossesBorder(c), cause) {
		return false
	}
	domain := e.domainOf(c)
	all, byNumber := e.lightpaths(domain)
	request := reroute.Request{Connection: c.Number, From: e.network.Addrs[c.From], To: e.network.Addrs[c.To], Bidirectional: c.Bidirectional}
	moves, route, plan := e.pces[domain].rerouter.MakeRoom(request, all)
	e.counters.Plan(&plan)
	if !plan.Found || !e.carryOut(moves, byNumber) {
		return false
	}
	c.head.nextRoute, c.head.avoid = e.along(c, route), nil
	if e.find(search{connection: c, in: &c.head}, &c.head.working) != "" {
		return false
	}
	e.counters.Save()
	return true
}

func (e *Engine) along(c *connection, l reroute.Lightpath) *headend.Route {
	route, _ := e.chooser(&c.head).Along(e.network.Addrs[c.From], e.network.Addrs[c.To], l.Links, l.Wavelength)
	return &route
}

func (e *Engine) countTrigger(c *connection, what scenario.Trigger) {
	if e.pces == nil || what != scenario.Blocked && !e.delegatesWorking(c) {
		return
	}
	domain := e.domainOf(c)
	p := e.pces[domain].rerouter
	p.Count(what)
	if !p.Due() {
		return
	}
	e.tasks.Add(e.now+timing.BeforePCEPlan(&e.sc.Control), task{act: func() {
		if p.Due() {
			all, byNumber := e.lightpaths(domain)
			moves, plan := p.Phase(all)
			e.counters.Plan(&plan)
			e.carryOut(moves, byNumber)
		}
	}})
}

// carryOut makes the moves, and reports whether all succeeded. Each move books its channels in turn, so the audit catches a
// wrong order.
func (e *Engine) carryOut(moves []reroute.Move, byNumber map[uint32]*connection) (whole bool) {
	for whole = true; len(moves) > 0; {
		move := moves[0]
		moves = moves[1:]
		if !e.step(byNumber[move.Connection], move) {
			moves, whole = reroute.Abandon(moves), false
		}
	}
	return whole
}

// step makes one move, and reports whether it succeeded. A move takes no time, so an interruption is an outage of length 0.
func (e *Engine) step(c *connection, move reroute.Move) bool {
	in := &c.head
	in.recovering()
	switch {
	case move.Interrupt:
		e.counters.Interrupt()
		if in.atHome() {
			in.home = lsp{}
		}
		e.network.free(in.working.hops, c.Bidirectional)
		in.working = lsp{}
		e.updateLit(c, true)
		return true
	case len(in.working.hops) > 0:
		return e.moveTo(c, in, e.along(c, move.Lightpath), result.ByPCE)
	}
	in.nextRoute, in.broken, in.failedRounds = e.along(c, move.Lightpath), true, 0
	e.restore(c, in)
	return slices.Equal(e.routeOf(&in.working).IDs(), move.Links)
}
