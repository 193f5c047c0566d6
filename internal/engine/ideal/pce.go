package ideal

import (
	"github.com/roadmlab/roadmlab/internal/base/stopwatch"
	"github.com/roadmlab/roadmlab/internal/control/headend"
	"github.com/roadmlab/roadmlab/internal/control/reroute"
	"github.com/roadmlab/roadmlab/internal/control/spare"
	"github.com/roadmlab/roadmlab/internal/control/timing"
	"github.com/roadmlab/roadmlab/routing"
)

// pce is a domain's PCE, which needs no reports and whose moves take no time.
type pce struct {
	spare.Planner
	// why holds the reasons for the reallocation that is scheduled, or 0 if none is.
	why      spare.Occasion
	rerouter *reroute.Planner
}

func (e *Engine) startPCEs() {
	settings := e.sc.Recovery.Reallocate
	for domain := 0; e.sc.HasPCE() && domain < len(e.network.Domains); domain++ {
		view := e.network.views[domain]
		e.pces = append(e.pces, pce{
			Planner:  spare.Planner{Reallocation: settings, Failures: e.sc.Failures(), View: view},
			rerouter: reroute.NewPlanner(e.sc, view, stopwatch.Read),
		})
	}
	if settings.On() && settings.Every > 0 {
		e.repeatedly(settings.Every, func() {
			for domain := range e.pces {
				e.notifyDomainPCE(domain, spare.Timed)
			}
		})
	}
}

// domainOf returns the domain of a connection's head end.
func (e *Engine) domainOf(c *connection) int { return e.network.Nodes[c.From].Domain }

func (e *Engine) crossesBorder(c *connection) bool {
	return e.domainOf(c) != e.network.Nodes[c.To].Domain
}

func (e *Engine) delegatesBackup(c *connection) bool {
	return headend.DelegatesBackup(&e.sc.Recovery, c.Service, e.crossesBorder(c))
}

func (e *Engine) notifyPCE(c *connection, why spare.Occasion) {
	if e.pces != nil && e.sc.Recovery.Reallocate.On() {
		e.notifyDomainPCE(e.network.Nodes[c.From].Domain, why)
	}
}

func (e *Engine) notifyDomainPCE(domain int, why spare.Occasion) {
	p := &e.pces[domain]
	if p.why == 0 {
		e.tasks.Add(e.now+timing.BeforePCEPlan(&e.sc.Control), task{act: func() {
			why := p.why
			p.why = 0
			if p.Due(e.now, why) {
				e.reallocate(domain)
			}
		}})
	}
	p.why |= why
}

func (e *Engine) reallocate(domain int) {
	var pairs []spare.Pair
	byNumber := map[uint32]*connection{}
	for _, first := range e.open {
		for c := first; c != nil && e.network.Nodes[c.From].Domain == domain; c = c.next {
			if routes := e.routesOf(c); routes.Backup != nil && e.delegatesBackup(c) {
				byNumber[c.Number] = c
				pairs = append(pairs, spare.Pair{Connection: c.Number, Bidirectional: c.Bidirectional, Working: routes.IDs(), Backup: routes.Backup.IDs()})
			}
		}
	}
	e.counters.Reallocate()
	for _, move := range e.pces[domain].Plan(pairs) {
		e.moveBackup(byNumber[move.Connection], move.Backup)
	}
}

// moveBackup moves a backup to a route. The backup stays where it is if the route turns out to have no channel for it.
func (e *Engine) moveBackup(c *connection, route []routing.LinkID) {
	b := c.backup
	b.along = route
	s := search{connection: c, in: &b.ingress, purpose: headend.Improvement}
	q := e.newQuery(s)
	b.along = nil
	if e.chooser(&b.ingress).Choose(q, e.choosers, &e.route) != "" {
		return
	}
	e.reserve(c, -1)
	var trial lsp
	if e.signal(s, &e.route, &trial) == nil {
		b.working = trial
		e.counters.Move()
	}
	e.reserve(c, 1)
}
