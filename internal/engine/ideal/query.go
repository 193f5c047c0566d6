package ideal

import (
	"github.com/roadmlab/roadmlab/internal/control/headend"
	"github.com/roadmlab/roadmlab/internal/host/dataplane"
	"github.com/roadmlab/roadmlab/routing"
)

// newQuery builds a query and adds it to the ingress's count. The query is valid until the next one is built.
func (e *Engine) newQuery(s search) *headend.Query {
	e.buildQuery(s)
	s.in.queries++
	return &e.query
}

// buildQuery fills in the query that the ingress's node would make.
func (e *Engine) buildQuery(s search) {
	q, in, addrs := &e.query, s.in, e.network.Addrs
	*q = headend.Query{}
	q.From, q.Bidirectional, q.Continuous, q.Avoid = addrs[in.node], s.Bidirectional, e.network.transparent, in.avoid
	q.Connection, q.Attempt, q.Head, q.Tail = s.Number, in.queries, addrs[s.From], addrs[s.To]
	var present *headend.Route
	if len(in.working.hops) > 0 {
		present = new(e.routeOf(&in.working))
	}
	switch in.role {
	case headend.Working:
		headend.AtHeadEnd(q, s.purpose, s.Service, s.place, present, in.like)
	case headend.Backup:
		headend.ForBackup(q, s.Service, new(e.routeOf(&s.head.working)), s.backup.along)
	case headend.EntryBorder:
		headend.AtEntryBorder(q, in.passed, in.ahead, present)
		q.Guard = e.guardAtBorder(s)
	}
	if in.task == headend.Protect {
		e.addHeld(q, in.working.hops)
	} else if s.holdsChannels() && !e.network.translucent() {
		e.addShareable(s, q)
	}
}

// guardAtBorder returns what an entry border would learn of protection from the Path, and by asking the working LSP's entry border.
func (e *Engine) guardAtBorder(s search) *headend.Guard {
	if s.backup == nil {
		return nil
	}
	g := &headend.Guard{Service: s.Service, Task: s.in.task, Mate: s.in.mate, Entry: s.in.entry}
	domain := e.network.Nodes[s.in.node].Domain
	for working := &s.head; working != nil && g.Task == headend.Protect; working = working.working.next {
		if e.network.Nodes[working.node].Domain != domain {
			continue
		}
		if entry, entered := e.network.views[domain].Link(working.entry); entered {
			g.Working = append(g.Working, entry)
		}
		g.Working = append(g.Working, e.routeOf(&working.working).Links...)
	}
	return g
}

// addShareable adds the channels that the connection already has, as far as the
// ingress's node knows of them: on a route of its own choosing, or on its own links.
func (e *Engine) addShareable(s search, q *headend.Query) {
	for old := &s.head; old != nil; old = old.working.next {
		for i, h := range old.working.hops {
			if old.node == s.in.node || e.network.From(h.Fibre).Node == s.in.node {
				e.addHeld(q, old.working.hops[i:i+1])
			}
		}
	}
	if s.backup.established() && !s.Service.Scheme.Shares() {
		e.addHeld(q, s.backup.working.hops)
	}
}

func (e *Engine) addHeld(q *headend.Query, hops []dataplane.Hop) {
	for _, h := range hops {
		q.Held = append(q.Held, routing.Hop{Link: e.network.linkID(h.Fibre), Channel: h.Channel})
	}
}
