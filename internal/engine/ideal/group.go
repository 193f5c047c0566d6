package ideal

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/control/headend"
	"github.com/roadmlab/roadmlab/internal/control/spare"
	"github.com/roadmlab/roadmlab/internal/engine/metrics"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/model/traffic"
)

// setUp gives each member of a request its channels in turn. If a member fails, nothing stays booked.
func (e *Engine) setUp(first *connection) result.Cause {
	if e.network.unpowered[first.From] {
		return result.NodeDown
	}
	var routes []headend.Route
	failure := e.setUpMember(first, first, nil)
	for c, k := first, 1; failure == "" && first.Service.Units > 1; c, k = c.next, k+1 {
		routes = append(routes, e.routesOf(c))
		if headend.TooManySubs(routes) {
			failure = result.NoRoute
		}
		if failure != "" || k == first.Service.Units {
			break
		}
		c.next = &connection{Entry: metrics.Entry{Request: first.Request}}
		c.next.Number = traffic.Member(first.Number, k)
		failure = e.setUpMember(c.next, first, &routes[k-1])
	}
	if failure != "" {
		e.tearDown(first)
		e.notifyPCE(first, spare.Blocked)
		e.countTrigger(first, scenario.Blocked)
	}
	return failure
}

func (e *Engine) setUpMember(c, first *connection, like *headend.Route) result.Cause {
	c.head.reset(c.From)
	c.first, c.next, c.backup, c.head.like = first, nil, nil, like
	if c.Service.Scheme.Protects() {
		c.backup = &backup{ingress: ingress{node: c.From, role: headend.Backup, task: headend.Protect}}
	}
	if failure := e.find(search{connection: c, in: &c.head}, &c.head.working); failure != "" && !e.makeRoom(c, failure) {
		c.head.working.hops = c.head.working.hops[:0]
		return failure
	}
	e.book(c, &c.head.working, 1)
	e.network.equip(c.From, 1, 0)
	c.equipped = true
	c.head.task = headend.Restore
	if c.backup != nil && c.backup.nextRoute != nil && !e.protect(c) {
		return result.Unprotectable
	}
	e.startCarrying(c, &c.head)
	return ""
}

func (e *Engine) tearDown(first *connection) {
	for c := first; c != nil; c = c.next {
		e.book(c, &c.head.working, -1)
		c.head.cancelPlans()
		if c.equipped {
			e.network.equip(c.From, -1, 0)
			c.equipped = false
		}
		e.tearDownBackup(c)
	}
}

// routeOf returns an LSP's route as its ingress knows it.
func (e *Engine) routeOf(l *lsp) headend.Route {
	route := headend.Route{Waypoints: l.waypoints, Exposed: l.exposed}
	route.Regenerations = l.regenerations
	for _, h := range l.hops {
		route.Links = append(route.Links, e.network.link(h.Fibre))
	}
	return route
}

func (e *Engine) routesOf(c *connection) headend.Route {
	route := e.routeOf(&c.head.working)
	route.Backup = e.backupRoute(c)
	return route
}

func (e *Engine) members(first *connection) (members []metrics.Member) {
	for c := first; c != nil; c = c.next {
		m := metrics.Member{Number: c.Number, Route: slices.Clone(e.hopsOf(&c.head.working)), Regenerators: e.regenerators(&c.head.working)}
		if c.backup.established() {
			m.Backup, m.Exposed = slices.Clone(e.hopsOf(&c.backup.working)), len(c.backup.working.exposed)
		}
		for _, h := range m.Backup {
			if len(e.network.fibres[h.Fibre].holders[h.Channel]) > 1 {
				m.Shared++
			}
		}
		members = append(members, m)
	}
	return members
}
