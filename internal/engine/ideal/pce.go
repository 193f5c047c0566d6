package ideal

import (
	"github.com/roadmlab/roadmlab/internal/base/stopwatch"
	"github.com/roadmlab/roadmlab/internal/control/reroute"
	"github.com/roadmlab/roadmlab/internal/control/spare"
	"github.com/roadmlab/roadmlab/internal/control/timing"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/routing"
)

// pce is a domain's PCE, which needs no reports and whose moves take no time.
type pce struct {
	spare.Planner
	why      spare.Occasion // that it is about to look, if it is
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

func (e *Engine) domainOf(c *connection) (domain int, stays bool) {
	domain = e.network.Nodes[c.From].Domain
	return domain, domain == e.network.Nodes[c.To].Domain
}

func (e *Engine) delegated(c *connection) bool {
	_, stays := e.domainOf(c)
	return stays && e.sc.Recovery.Reallocate.On() && c.Service.Scheme == scenario.SPP
}

func (e *Engine) notifyPCE(c *connection, why spare.Occasion) {
	if e.pces != nil && e.sc.Recovery.Reallocate.On() {
		e.notifyDomainPCE(e.network.Nodes[c.From].Domain, why)
	}
}

func (e *Engine) notifyDomainPCE(domain int, why spare.Occasion) {
	p := &e.pces[domain]
	if p.why == 0 {
		e.agenda.Add(e.now+timing.BeforePCEPlan(&e.sc.Control), task{act: func() {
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
			if routes := e.routesOf(c); routes.Backup != nil && e.delegated(c) {
				byNumber[c.Number] = c
				pairs = append(pairs, spare.Pair{Connection: c.Number, Bidirectional: c.Bidirectional, Working: routes.IDs(), Backup: routes.Backup.IDs()})
			}
		}
	}
	e.ledger.Reallocate()
	for _, move := range e.pces[domain].Plan(pairs) {
		e.moveBackup(byNumber[move.Connection], move.Backup)
	}
}

// moveBackup leaves a backup where it is if the route has no channel for it after all.
func (e *Engine) moveBackup(c *connection, route []routing.LinkID) {
	b := c.backup
	b.along = route
	e.buildQuery(c, &b.ingress)
	b.along, b.queries = nil, b.queries+1
	if e.chooser(&b.ingress).Choose(&e.query, e.choosers, &e.route) != "" {
		return
	}
	e.reserve(c, -1)
	var trial lsp
	if e.signal(c, &b.ingress, &e.route, &trial).cause == "" {
		b.working = trial
		e.ledger.Move()
	}
	e.reserve(c, 1)
}
