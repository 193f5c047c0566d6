package ideal

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/control/headend"
	"github.com/roadmlab/roadmlab/internal/control/spare"
	"github.com/roadmlab/roadmlab/internal/control/timing"
	"github.com/roadmlab/roadmlab/routing"
)

// backup is the ingress of a connection's protecting LSP, as in package signaling.
type backup struct {
	ingress
	// failedRounds counts the rounds of attempts since the backup last had an LSP.
	failedRounds int
	// along is the route that the PCE has asked for, while the backup moves.
	along []routing.LinkID
}

func (b *backup) established() bool { return b != nil && len(b.working.hops) > 0 }

// backupRoute returns the route of a connection's backup, or nil if none is established.
func (e *Engine) backupRoute(c *connection) *headend.Route {
	if !c.backup.established() {
		return nil
	}
	return new(e.routeOf(&c.backup.working))
}

// protect makes a round of attempts at a backup, and reports whether it set one up.
func (e *Engine) protect(c *connection) bool {
	b := c.backup
	var trial lsp
	b.mate = e.routeOf(&c.head.working).Onward()
	if e.find(search{connection: c, in: &b.ingress}, &trial) != "" {
		return false
	}
	b.working, b.failedRounds = trial, 0
	e.reserve(c, 1)
	if e.delegatesBackup(c) {
		e.notifyPCE(c, spare.Protected)
	}
	return true
}

// reserve takes a backup's channels if by is 1, and gives them back if by is -1.
func (e *Engine) reserve(c *connection, by int) {
	switch b := c.backup; {
	case !b.established():
	case !c.Service.Scheme.Shares():
		e.book(c, &b.working, by)
		e.network.equip(c.From, by, 0)
	default:
		e.regenerate(&b.working, by)
		for in := &b.ingress; in != nil; in = in.working.next {
			for _, h := range in.working.hops {
				claim := e.network.claimOn(h.Fibre, in.working.claim)
				for _, f := range fibresOf(h.Fibre, c.Bidirectional) {
					e.network.claim(f, h.Channel, claim, c, by)
				}
			}
		}
	}
}

// tearDownBackup releases a connection's backup, and cancels any search for one.
func (e *Engine) tearDownBackup(c *connection) {
	if b := c.backup; b != nil {
		e.reserve(c, -1)
		b.cancelPlans()
		b.working, b.avoid, b.nextRoute, b.failedRounds = lsp{}, nil, nil, 0
	}
}

// loseBackup handles a backup that has been cut, or whose channel another connection has taken.
func (e *Engine) loseBackup(c *connection) {
	e.tearDownBackup(c)
	if !c.head.recovering().broken {
		e.searchLater(c)
	}
}

// reprotect schedules a search for a new backup, if one is needed, after the working route has changed.
func (e *Engine) reprotect(c *connection) {
	if c.backup != nil && !e.chooser(&c.head).Exempt(c.Service, e.routeOf(&c.head.working)) {
		e.searchLater(c)
	}
}

func (e *Engine) searchLater(c *connection) {
	b := c.backup
	b.failedRounds++
	e.after(timing.Backoff(e.sc.Recovery, e.sc.Seed, c.Number, b.failedRounds, b.queries), &b.ingress, func() {
		if e.protect(c) {
			e.counters.Reprotect()
		} else {
			e.searchLater(c)
		}
	})
}

// switchToBackup moves a connection to its backup. The other backups that shared those channels are lost.
func (e *Engine) switchToBackup(c *connection) {
	trial := c.backup.working
	e.tearDownBackup(c)
	for _, h := range slices.Clone(e.hopsOf(&trial)) {
		for _, f := range fibresOf(h.Fibre, c.Bidirectional) {
			for _, loser := range slices.Clone(e.network.fibres[f].holders[h.Channel]) {
				e.loseBackup(loser)
			}
		}
	}
	e.counters.Switch(&c.first.Entry)
	e.replace(c, &c.head, trial)
}
