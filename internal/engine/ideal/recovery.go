package ideal

import (
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/headend"
	"github.com/roadmlab/roadmlab/internal/control/timing"
	"github.com/roadmlab/roadmlab/internal/host/dataplane"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/routing"
)

// recovery is what an ingress keeps once its connection has been broken, or may move.
type recovery struct {
	broken bool
	// failedRounds counts the rounds of restoration that have failed since the connection broke.
	failedRounds int
	// home is the route to revert to.
	home  lsp
	moves headend.Moves
}

func (in *ingress) recovering() *recovery {
	if in.recovery == nil {
		in.recovery = &recovery{}
	}
	return in.recovery
}

// SetPowered sets whether a node can take requests. The caller darkens the node's fibres with SetDark.
func (e *Engine) SetPowered(node int, powered bool) { e.network.unpowered[node] = !powered }

// SetDark cuts or repairs a fibre. A cut starts the recovery of the connections on the fibre.
func (e *Engine) SetDark(f plant.Fibre, dark bool) {
	if e.network.fibres[f].dark == dark {
		return
	}
	e.network.setDark(f, dark)
	e.counters.CountCut(dark)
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

// cut fails those of a member's LSPs that use a fibre which has gone dark.
func (e *Engine) cut(c *connection, f plant.Fibre) {
	hit := func(h dataplane.Hop) bool { return h.Fibre == f || c.Bidirectional && h.Fibre == f.Reverse() }
	if c.backup.established() && slices.ContainsFunc(e.hopsOf(&c.backup.working), hit) {
		e.loseBackup(c)
	}
	for in := &c.head; in != nil; in = in.working.next {
		if i := slices.IndexFunc(in.working.hops, hit); i >= 0 {
			e.fail(c, in, e.network.linkID(in.working.hops[i].Fibre))
		}
	}
}

// updateLit tells the counters whether every member of a connection has its light.
func (e *Engine) updateLit(member *connection, switched bool) {
	lit := true
	for c := member.first; c != nil && lit; c = c.next {
		hops := e.hopsOf(&c.head.working)
		lit = len(hops) > 0 && !slices.ContainsFunc(hops, func(h dataplane.Hop) bool { return e.network.broken(h.Fibre, c.Bidirectional) })
	}
	e.counters.SetLit(&member.first.Entry, e.now, lit, switched)
}

// after schedules an ingress's next action, and cancels the one that was scheduled before.
func (e *Engine) after(wait time.Duration, in *ingress, act func()) {
	in.epoch++
	epoch := in.epoch
	e.tasks.Add(e.now+wait, task{act: func() {
		if in.epoch == epoch {
			act()
		}
	}})
}

// fail tells an ingress that one of its links has failed. A zero link means that a downstream domain has given up.
func (e *Engine) fail(c *connection, in *ingress, link routing.LinkID) {
	reaction := headend.React(headend.Failure{
		Role: in.role, Scheme: c.Service.Scheme, Translucent: e.network.translucent(),
		Blockage: routing.Blockage{Link: link}, Remote: link == routing.LinkID{}, Backup: e.backupRoute(c),
	})
	if in.role == headend.EntryBorder && !reaction.Restore {
		e.strand(c, in)
		return
	}
	c.head.recovering()
	if in.recovering().broken {
		return
	}
	in.broken, in.failedRounds, in.avoid = true, 0, reaction.Avoid
	in.moves.Broke()
	if !reaction.UseBackup {
		e.tearDownBackup(c)
	}
	if reaction.TearDownFirst {
		e.tearDownWorking(c, in)
	}
	if reaction.Restore {
		e.after(timing.RestorationSlot(&e.sc.Control, c.Number), in, func() { e.restore(c, in) })
	} else {
		e.after(0, in, func() { e.strand(c, in) })
	}
}

func (e *Engine) tearDownWorking(c *connection, in *ingress) {
	e.book(c, &in.working, -1)
	in.cancelPlans()
	in.working = lsp{}
}

func (e *Engine) restore(c *connection, in *ingress) {
	var trial lsp
	switch {
	case c.backup.established():
		e.switchToBackup(c)
	case e.find(search{connection: c, in: in, purpose: headend.Restoration}, &trial) == "":
		e.replace(c, in, trial)
	default:
		e.strand(c, in)
	}
}

// strand handles a failure that the ingress has not repaired. An entry border passes it to the head end. A head end frees the
// route, and may try again later.
func (e *Engine) strand(c *connection, in *ingress) {
	if in != &c.head {
		e.fail(c, &c.head, routing.LinkID{})
		return
	}
	e.counters.Strand(&c.first.Entry)
	e.tearDownWorking(c, in)
	e.updateLit(c, true)
	in.failedRounds++
	if headend.MendsHere(in.role, c.Service.Scheme, false) {
		e.after(timing.Backoff(e.sc.Recovery, e.sc.Seed, c.Number, in.failedRounds, in.queries), in, func() { e.restore(c, in) })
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
	e.startCarrying(c, in)
}

// startCarrying records the home route of each new ingress. If the given ingress is away from home, it starts to watch for a
// chance to revert.
func (e *Engine) startCarrying(c *connection, in *ingress) {
	if !e.sc.Recovery.Revert {
		return
	}
	for each := in; each != nil; each = each.working.next {
		if r := each.recovering(); r.home.hops == nil {
			r.home = lsp{hops: slices.Clone(each.working.hops), waypoints: each.working.waypoints}
		}
	}
	if in.moves.Settled(in.atHome(), &e.sc.Recovery) {
		e.watch(c, in)
	}
}

func (in *ingress) atHome() bool {
	sameFibre := func(a, b dataplane.Hop) bool { return a.Fibre == b.Fibre }
	return slices.EqualFunc(in.home.hops, in.working.hops, sameFibre) && slices.Equal(in.home.waypoints, in.working.waypoints)
}

func (e *Engine) watch(c *connection, in *ingress) {
	e.after(in.moves.Reversion.Interval(e.sc.Recovery), in, func() {
		home := e.routeOf(&in.home)
		e.buildQuery(search{connection: c, in: in, purpose: headend.Improvement})
		var usable bool
		home.Route, usable = e.chooser(in).Follow(e.query.Demand, home.Route)
		if !in.moves.Reversion.Check(usable) {
			e.watch(c, in)
			return
		}
		e.moveTo(c, in, &home, result.ForReversion)
	})
}
