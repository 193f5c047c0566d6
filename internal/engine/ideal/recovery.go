package ideal

import (
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/timing"
	"github.com/roadmlab/roadmlab/internal/host/dataplane"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/routing"
	"github.com/roadmlab/roadmlab/signaling"
)

// recovery is what an ingress keeps once its connection has been broken, or may move.
type recovery struct {
	broken bool
	rounds int // that have failed since it broke
	home   lsp
	watch  timing.Reversion
	// These are the congested links that it has just been asked to leave, and those that it has left.
	leave, shunned []routing.Blockage
}

func (in *ingress) recovering() *recovery {
	if in.recovery == nil {
		in.recovery = &recovery{}
	}
	return in.recovery
}

// SetPowered says whether a node can take requests. Its fibres go dark by SetDark.
func (e *Engine) SetPowered(node int, powered bool) { e.network.unpowered[node] = !powered }

// SetDark cuts or mends a fibre, and sets about restoring what was on it.
func (e *Engine) SetDark(f plant.Fibre, dark bool) {
	if e.network.fibres[f].dark == dark {
		return
	}
	e.network.setDark(f, dark)
	e.ledger.CountCut(dark)
	if !dark {
		e.repaired(f.Reverse())
	}
	for _, first := range e.open {
		e.updateLit(first, false)
		for c := first; c != nil && dark; c = c.next {
			e.cut(c, f)
		}
	}
}

// cut deals with a member's LSPs over a fibre that has gone dark.
func (e *Engine) cut(c *connection, f plant.Fibre) {
	hit := func(h dataplane.Hop) bool { return h.Fibre == f || c.Bidirectional && h.Fibre == f.Reverse() }
	if c.backup.established() && slices.ContainsFunc(e.hopsOf(&c.backup.working), hit) {
		e.loseBackup(c)
	}
	for in := &c.head; in != nil; in = in.working.next {
		switch i := slices.IndexFunc(in.working.hops, hit); {
		case i < 0:
		case in != &c.head && c.backup != nil:
			e.fail(c, &c.head, nil)
		default:
			e.fail(c, in, []routing.Blockage{{Link: e.network.linkID(in.working.hops[i].Fibre)}})
		}
	}
}

// updateLit tells the ledger whether every member of a connection has its light.
func (e *Engine) updateLit(member *connection, switched bool) {
	lit := true
	for c := member.first; c != nil && lit; c = c.next {
		hops := e.hopsOf(&c.head.working)
		lit = len(hops) > 0 && !slices.ContainsFunc(hops, func(h dataplane.Hop) bool { return e.network.broken(h.Fibre, c.Bidirectional) })
	}
	e.ledger.SetLit(&member.first.Entry, e.now, lit, switched)
}

// after plans the one next thing that an ingress is to do.
func (e *Engine) after(wait time.Duration, in *ingress, act func()) {
	in.epoch++
	life := in.epoch
	e.agenda.Add(e.now+wait, task{act: func() {
		if in.epoch == life {
			act()
		}
	}})
}

func (e *Engine) fail(c *connection, in *ingress, avoid []routing.Blockage) {
	c.head.recovering()
	if in.recovering().broken {
		return
	}
	in.broken, in.rounds, in.avoid, in.leave, in.shunned = true, 0, avoid, nil, nil
	if !c.backup.established() || avoid != nil && slices.Contains(c.backup.working.exposed, avoid[0].Link) {
		e.tearDownBackup(c)
		if e.network.equipment != nil && in == &c.head { // as nothing of it can be shared
			e.book(c, &in.working, -1)
			in.cancelPlans()
			in.working = lsp{}
		}
	}
	if c.Service.Scheme != scenario.NoRecovery {
		e.after(timing.RestorationSlot(&e.sc.Control, c.Number), in, func() { e.restore(c, in) })
	} else {
		e.after(0, in, func() { e.strand(c, in) })
	}
}

func (e *Engine) restore(c *connection, in *ingress) {
	var trial lsp
	switch {
	case c.backup.established():
		e.switchToBackup(c)
	case e.round(c, in, &trial).cause == "":
		e.replace(c, in, trial)
	default:
		e.strand(c, in)
	}
}

// strand has an entry border leave the connection to the head end, and that free it and try again later.
func (e *Engine) strand(c *connection, in *ingress) {
	if in != &c.head {
		e.fail(c, &c.head, nil)
		return
	}
	e.ledger.Strand(&c.first.Entry)
	e.book(c, &in.working, -1)
	in.cancelPlans()
	in.working = lsp{}
	e.updateLit(c, true)
	in.rounds++
	if c.Service.Scheme != scenario.NoRecovery {
		e.after(timing.Backoff(e.sc.Recovery, e.sc.Seed, c.Number, in.rounds, in.queries), in, func() { e.restore(c, in) })
	}
}

// replace moves an ingress to a new LSP, which may share channels with the old.
func (e *Engine) replace(c *connection, in *ingress, trial lsp) {
	e.book(c, &in.working, -1)
	if trial.next != in.working.next {
		in.working.next.cancelPlans()
	}
	in.working, in.broken, in.avoid = trial, false, nil
	in.epoch++
	e.book(c, &in.working, 1)
	e.updateLit(c, true)
	e.reprotect(c)
	if e.sc.Recovery.Revert {
		e.startCarrying(c, in)
	}
}

// startCarrying notes the first route of each ingress that is new, and has this one watch its own if it is on another.
func (e *Engine) startCarrying(c *connection, in *ingress) {
	for each := in; each != nil; each = each.working.next {
		if r := each.recovering(); r.home.hops == nil {
			r.home = lsp{hops: slices.Clone(each.working.hops), waypoints: each.working.waypoints}
		}
	}
	if in.atHome() {
		in.watch = timing.Reversion{}
		return
	}
	in.watch.Restart()
	e.watch(c, in)
}

func (in *ingress) atHome() bool {
	sameFibre := func(a, b dataplane.Hop) bool { return a.Fibre == b.Fibre }
	return slices.EqualFunc(in.home.hops, in.working.hops, sameFibre) && slices.Equal(in.home.waypoints, in.working.waypoints)
}

func (e *Engine) watch(c *connection, in *ingress) {
	e.after(in.watch.Interval(e.sc.Recovery), in, func() {
		home := e.routeOf(&in.home)
		e.buildQuery(c, in)
		var usable bool
		home.Route, usable = e.chooser(in).Follow(e.query.Demand, home.Route)
		if !in.watch.Check(usable) {
			e.watch(c, in)
			return
		}
		e.moveTo(c, in, &home, result.ForReversion)
	})
}

// addHeld adds to a query what the connection already has, as far as the node that makes it knows: on a route of its own choosing, or on its own links.
func (e *Engine) addHeld(c *connection, in *ingress, q *signaling.Query) {
	n := e.network
	for old := &c.head; old != nil && n.equipment == nil; old = old.working.next {
		for _, h := range old.working.hops {
			if old.node == in.node || n.From(h.Fibre).Node == in.node {
				q.Held = append(q.Held, routing.Hop{Link: n.linkID(h.Fibre), Channel: h.Channel})
			}
		}
	}
	if c.backup.established() && !c.Service.Scheme.Shares() && n.equipment == nil {
		for _, h := range c.backup.working.hops {
			q.Held = append(q.Held, routing.Hop{Link: n.linkID(h.Fibre), Channel: h.Channel})
		}
	}
	if len(in.working.hops) == 0 {
		return
	}
	switch exit := in.working.hops[len(in.working.hops)-1].Fibre; {
	case in == &c.head:
		q.Former = slices.Concat([]routing.NodeID{n.Addrs[n.To(exit).Node]}, in.working.waypoints)
	case n.IsBorder(n.Links[exit.Link()]):
		q.Exit = n.linkID(exit)
	}
}
