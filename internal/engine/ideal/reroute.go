package ideal

import (
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/headend"
	"github.com/roadmlab/roadmlab/internal/control/timing"
	"github.com/roadmlab/roadmlab/internal/host/dataplane"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/routing"
)

// moveTo moves a connection by make-before-break, and reports whether it succeeded.
func (e *Engine) moveTo(c *connection, in *ingress, route *headend.Route, why result.Motive) bool {
	var trial lsp
	e.tearDownBackup(c)
	in.nextRoute = route
	failure := e.find(search{connection: c, in: in, purpose: headend.PurposeOf(why), makeBeforeBreak: true}, &trial)
	in.avoid = nil
	if failure == "" {
		if headend.MovesHome(why, in.atHome()) {
			in.home = lsp{}
		}
		e.counters.Reroute(why)
		e.replace(c, in, trial)
		return true
	}
	e.counters.Stay(why)
	tail := e.network.Addrs[c.To]
	in.moves.Refused(why, failure, tail, e.chooser(in).Inside(tail))
	e.startCarrying(c, in)
	e.reprotect(c)
	return false
}

// review has an ingress consider a move after a wait, if by then it still carries the connection.
func (e *Engine) review(wait time.Duration, c *connection, in *ingress, why result.Motive, link routing.LinkID) {
	number := c.Number
	e.tasks.Add(e.now+wait, task{act: func() {
		if c.Number != number || !e.isOpen(c, in) {
			return
		}
		avoid, due := in.recovering().moves.BeginReview(why)
		if !due || in.broken {
			return
		}
		c.head.recovering()
		if why == result.ForDrain {
			e.leaveDrainedLink(c, in, link)
		} else {
			e.improve(c, in, why, avoid)
		}
	}})
}

// isOpen reports whether a connection has not been released, and still passes through an ingress.
func (e *Engine) isOpen(c *connection, in *ingress) bool {
	if i := c.first.index; i >= len(e.open) || e.open[i] != c.first {
		return false
	}
	each := &c.head
	for each != nil && each != in {
		each = each.working.next
	}
	return each == in
}

func (e *Engine) improve(c *connection, in *ingress, why result.Motive, avoid []routing.Blockage) {
	q := e.newQuery(search{connection: c, in: in, purpose: headend.Improvement})
	q.Avoid = avoid
	switch route, verdict := in.moves.Review(e.chooser(in), q, e.routeOf(&in.working), why); verdict {
	case headend.Move:
		e.moveTo(c, in, &route, why)
	case headend.CannotMove:
		e.counters.Stay(why)
	case headend.Stay:
	}
}

func (e *Engine) leaveDrainedLink(c *connection, in *ingress, link routing.LinkID) {
	if !slices.ContainsFunc(e.hopsOf(&in.working), func(h dataplane.Hop) bool { return e.network.fibres[h.Fibre].drained }) {
		return
	}
	var route headend.Route
	q := e.newQuery(search{connection: c, in: in, purpose: headend.Drain})
	if link != (routing.LinkID{}) {
		q.Avoid = []routing.Blockage{{Link: link}}
	}
	if e.chooser(in).Choose(q, e.choosers, &route) != "" {
		e.startCarrying(c, in)
	} else if e.moveTo(c, in, &route, result.ForDrain) {
		return
	}
	if in != &c.head {
		e.review(timing.RestorationSlot(&e.sc.Control, c.Number), c, &c.head, result.ForDrain, routing.LinkID{})
	}
}
