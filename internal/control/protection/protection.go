// Package protection chooses working routes and their backups within one
// domain, for every engine alike. It is pure.
package protection

import (
	"math/rand/v2"

	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/routing"
)

// Config is the same for all of a domain's connections.
type Config struct {
	Recovery    scenario.Recovery
	Failures    risk.Kinds // see Scenario.Failures
	Translucent bool
	// Links counts the links inside the domain.
	Links int
}

// Planner decides on the view of a routing planner. It is not safe for concurrent use.
type Planner struct {
	Config
	routes *routing.Planner
	// forWorking and forBackup say what each link offers a working route and a backup. Their memory is reused.
	forWorking, forBackup linkAvailability
	costs                 map[solution]float64
}

// NewPlanner returns a planner whose working routes follow the routing policy.
func NewPlanner(cfg Config, routes *routing.Planner) *Planner {
	return &Planner{Config: cfg, routes: routes, costs: map[solution]float64{}}
}

// Request is a connection that asks for protection, as one domain sees it.
type Request struct {
	*scenario.Service
	Head, Tail routing.NodeID
	// Crosses says that part of the connection lies in another domain.
	Crosses bool
	// Demand and To describe the route wanted: the working route for Pair, and the backup for Protect and Follow.
	Demand *routing.Demand
	To     routing.NodeID
	Ties   *rand.Rand
}

// Backup is a route for use after a failure.
type Backup struct {
	routing.Route
	// Claim holds the failures that would call the backup into service.
	Claim risk.Set
	// Exposed holds the working links that differentiated reliability (DiR) leaves unprotected.
	Exposed []routing.LinkID
}

// differentiated reports whether DiR applies. A domain cannot tell how likely another is to fail, so a
// connection that leaves it is protected in full. The paper does not cover the translucent layer, so
// connections there are protected in full too.
func (p *Planner) differentiated(r *Request) bool {
	return r.Scheme == scenario.DiR && !r.Crosses && !p.Translucent
}

// Exempt reports whether a working route with that number of hops is reliable enough without a backup.
func (p *Planner) Exempt(r *Request, hops int) bool {
	return p.differentiated(r) && hops <= Allowance(r.MCFP, p.Links)
}

// Allowance is how many links a connection may leave unprotected, given its maximum conditional failure
// probability (MCFP) and the number of links, which are all equally likely to fail.
func Allowance(mcfp float64, links int) int {
	const rounding = 1e-9
	return int(mcfp*float64(links) + rounding)
}

// risksOf appends the failures of the given kinds that would break a link. It leaves out the loss of the head
// end, because a dead head end activates no backup.
func (r *Request) risksOf(risks []risk.Risk, l *routing.Link, kinds risk.Kinds) []risk.Risk {
	risks = Cuts(risks, l, kinds)
	for _, end := range [...]routing.NodeID{l.ID.Node, l.Reverse.Node} {
		if kinds&risk.Nodes != 0 && end != r.Head {
			risks = append(risks, risk.Node(end))
		}
	}
	return risks
}

// Cuts appends the cut of a link and, if kinds includes them, the cuts of its risk groups.
func Cuts(risks []risk.Risk, l *routing.Link, kinds risk.Kinds) []risk.Risk {
	risks = append(risks, LinkRisk(l))
	if kinds&risk.Groups != 0 && l.Protection != nil {
		for _, id := range l.Protection.Groups {
			risks = append(risks, risk.Group(id))
		}
	}
	return risks
}

// LinkRisk is the cut of a link, in both directions.
func LinkRisk(l *routing.Link) risk.Risk {
	return min(risk.Link(l.ID.Node, l.ID.Port), risk.Link(l.Reverse.Node, l.Reverse.Port))
}

// claimed returns the kinds of failure that a request's backup lays claim to.
func (p *Planner) claimed(r *Request) risk.Kinds {
	if r.Scheme.Shares() {
		return r.Disjoint | p.Failures
	}
	return r.Disjoint
}

// claim returns the failures that would break a working route. The loss of the tail is among them, because the
// head end cannot tell it from a cut and would activate the backup anyway.
func (p *Planner) claim(r *Request, working []routing.Link) risk.Set {
	risks := make([]risk.Risk, 0, len(working)+1)
	for i := range working {
		risks = r.risksOf(risks, &working[i], p.claimed(r))
	}
	if p.claimed(r)&risk.Nodes != 0 { // the working route may have no link in the tail's domain
		risks = append(risks, risk.Node(r.Tail))
	}
	if r.Crosses {
		risks = append(risks, risk.OtherDomains)
	}
	return risk.Of(risks...)
}

// sharesRisk reports whether a link is closed to a backup, as one failure could break both it and the working route.
func (r *Request) sharesRisk(l *routing.Link, working risk.Set) bool {
	var room [8]risk.Risk
	for _, failure := range r.risksOf(room[:0], l, r.Disjoint) {
		if failure != risk.Node(r.Tail) && working.Has(failure) {
			return true
		}
	}
	return false
}

// Cause names a routing verdict. It is empty for a route that was found.
func Cause(v routing.Verdict) result.Cause {
	switch v {
	case routing.Found:
		return ""
	case routing.Declined:
		return result.Policy
	case routing.NoRegenerator:
		return result.Regenerators
	case routing.NoWavelength:
		return result.Wavelengths
	}
	return result.NoRoute
}
