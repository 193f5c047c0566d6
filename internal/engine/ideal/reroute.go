package ideal

import (
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/timing"
	"github.com/roadmlab/roadmlab/internal/host/dataplane"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/routing"
	"github.com/roadmlab/roadmlab/signaling"
)

// This follows its namesake in package signaling.

// moveTo is make-before-break, and reports whether the connection has moved.
func (e *Engine) moveTo(c *connection, in *ingress, route *signaling.Route, why result.Motive) bool {
	var trial lsp
	var refused refusal
	e.tearDownBackup(c)
	e.moving = true
	if why == result.ForDrain {
		in.nextRoute = route
		refused, in.avoid = e.round(c, in, &trial), nil
	} else {
		refused = e.signal(c, in, route, &trial)
	}
	e.moving = false
	if refused.cause == "" {
		if why != result.ForDrain && in.atHome() {
			in.home = lsp{}
		}
		e.ledger.Reroute(why)
		e.replace(c, in, trial)
		return true
	}
	e.ledger.Stay(why)
	if why == result.ForReversion {
		in.watch.Refused()
	}
	if tail := e.network.Addrs[c.To]; refused.cause == result.Transponders && !e.chooser(in).Inside(tail) {
		in.shunned = append(in.shunned, routing.Blockage{Node: tail})
	}
	e.stay(c, in)
	e.reprotect(c)
	return false
}

func (e *Engine) stay(c *connection, in *ingress) {
	if e.sc.Recovery.Revert {
		e.startCarrying(c, in)
	}
}

// review has an ingress think of moving after a while, if by then it still carries the connection.
func (e *Engine) review(wait time.Duration, c *connection, in *ingress, why result.Motive, link routing.LinkID) {
	number := c.Number
	e.agenda.Add(e.now+wait, task{act: func() {
		if c.Number != number || !e.carries(c, in) {
			return
		}
		c.head.recovering()
		switch {
		case why == result.ForDrain:
			e.leaveDrainedLink(c, in, link)
		case why != result.ForCongestion:
			e.improve(c, in, why, nil)
		case in.leave != nil:
			leave := in.leave
			in.leave = nil
			e.improve(c, in, why, leave)
		}
	}})
}

func (e *Engine) carries(c *connection, in *ingress) bool {
	if i := c.first.index; i >= len(e.open) || e.open[i] != c.first {
		return false
	}
	each := &c.head
	for each != nil && each != in {
		each = each.working.next
	}
	return each == in && !in.recovering().broken
}

func (e *Engine) improve(c *connection, in *ingress, why result.Motive, leave []routing.Blockage) {
	e.buildQuery(c, in)
	in.queries, e.query.Avoid = in.queries+1, slices.Concat(in.shunned, leave)
	if route, better := e.chooser(in).Reroute(&e.query, e.routeOf(&in.working), why); better {
		in.shunned = e.query.Avoid
		e.moveTo(c, in, &route, why)
	} else if why == result.ByOperator {
		e.ledger.Stay(why)
	}
}

func (e *Engine) leaveDrainedLink(c *connection, in *ingress, link routing.LinkID) {
	if !slices.ContainsFunc(e.hopsOf(&in.working), func(h dataplane.Hop) bool { return e.network.fibres[h.Fibre].drained }) {
		return
	}
	var route signaling.Route
	e.buildQuery(c, in)
	in.queries++
	if link != (routing.LinkID{}) {
		e.query.Avoid = []routing.Blockage{{Link: link}}
	}
	if e.chooser(in).Choose(&e.query, e.choosers, &route) != "" {
		e.stay(c, in)
	} else if e.moveTo(c, in, &route, result.ForDrain) {
		return
	}
	if in != &c.head {
		e.review(timing.RestorationSlot(&e.sc.Control, c.Number), c, &c.head, result.ForDrain, routing.LinkID{})
	}
}
