package ideal

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/control/spare"
	"github.com/roadmlab/roadmlab/internal/control/timing"
	"github.com/roadmlab/roadmlab/routing"
	"github.com/roadmlab/roadmlab/signaling"
)

// backup is the ingress of a connection's protecting LSP, as in package signaling.
type backup struct {
	ingress
	rounds int              // that have failed since it last had one
	along  []routing.LinkID // while it is being moved
}

func (b *backup) established() bool { return b != nil && len(b.working.hops) > 0 }

// addGuard adds to a query what concerns protection.
func (e *Engine) addGuard(c *connection, in *ingress, q *signaling.Query) {
	q.Guard = &signaling.Guard{Service: c.Service, Task: in.task, Mate: in.mate, Entry: in.entry}
	if in.task != signaling.Protect {
		return
	}
	q.Guard.Along = c.backup.along
	q.Transponders = in == &c.backup.ingress && !c.Service.Scheme.Shares()
	for _, h := range in.working.hops {
		q.Held = append(q.Held, routing.Hop{Link: e.network.linkID(h.Fibre), Channel: h.Channel})
	}
	domain := e.network.Nodes[in.node].Domain
	for working := &c.head; working != nil; working = working.working.next {
		if e.network.Nodes[working.node].Domain != domain {
			continue
		}
		if entry, entered := e.network.views[domain].Link(working.entry); entered {
			q.Guard.Working = append(q.Guard.Working, entry)
		}
		q.Guard.Working = append(q.Guard.Working, e.routeOf(&working.working).Links...)
	}
}

// protect makes a round of attempts at a backup.
func (e *Engine) protect(c *connection) bool {
	b := c.backup
	var trial lsp
	b.mate = e.routeOf(&c.head.working).Onward()
	if e.round(c, &b.ingress, &trial).cause != "" {
		return false
	}
	b.working, b.rounds = trial, 0
	e.reserve(c, 1)
	if e.delegated(c) {
		e.notifyPCE(c, spare.Protected)
	}
	return true
}

// reserve takes a backup's channels (1), or gives them back (-1).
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

// tearDownBackup gives up a connection's backup, and the search for one.
func (e *Engine) tearDownBackup(c *connection) {
	if b := c.backup; b != nil {
		e.reserve(c, -1)
		b.cancelPlans()
		b.working, b.avoid, b.nextRoute, b.rounds = lsp{}, nil, nil, 0
	}
}

// loseBackup is for a backup that has been cut, or whose channel another has taken.
func (e *Engine) loseBackup(c *connection) {
	e.tearDownBackup(c)
	if !c.head.recovering().broken {
		e.searchLater(c)
	}
}

// reprotect follows every change of the working route.
func (e *Engine) reprotect(c *connection) {
	if c.backup != nil && !e.chooser(&c.head).Exempt(c.Service, e.routeOf(&c.head.working)) {
		e.searchLater(c)
	}
}

func (e *Engine) searchLater(c *connection) {
	b := c.backup
	b.rounds++
	e.after(timing.Backoff(e.sc.Recovery, e.sc.Seed, c.Number, b.rounds, b.queries), &b.ingress, func() {
		if e.protect(c) {
			e.ledger.Reprotect()
		} else {
			e.searchLater(c)
		}
	})
}

// switchToBackup takes the backup's channels from all that shared them.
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
	e.ledger.Switch(&c.first.Entry)
	e.replace(c, &c.head, trial)
}
