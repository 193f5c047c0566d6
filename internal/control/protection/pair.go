package protection

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/routing"
)

// maxWorkingRoutes bounds the working routes that one search tries. A bound is needed, because risk groups,
// continuity and sharing each make the problem NP-complete.
const maxWorkingRoutes = 256

// Span is where a backup crosses the domain: from the head end or its entry border, to the tail or the next domain's.
type Span struct{ From, To routing.NodeID }

// Pair finds a working route that leaves room for a backup over a span, and that backup.
// Entry holds the border link by which the working route has come, if any.
func (p *Planner) Pair(r *Request, entry []routing.Link, span Span, working *routing.Route) (Backup, result.Cause) {
	if p.differentiated(r) {
		return p.differentiate(r, working)
	}
	mate, demand := *r, *r.Demand
	mate.Demand = &demand
	mate.To = span.To
	demand.From = span.From
	if span.From != r.Demand.From {
		demand.Ports = nil
	}
	s := pairSearch{working: r, entry: entry, route: working, triesLeft: maxWorkingRoutes}
	s.backupSearch, s.possible = p.newSearch(&mate)
	if s.solve(nil, p.claim(r, entry)) {
		return s.backup, ""
	}
	return Backup{}, s.failure
}

// pairSearch finds a working route and its backup even in a trap topology, where the best working route leaves
// no backup. It starts from the policy's own route. If that has no backup, a few of its risks are to blame,
// and a route that has one must avoid one of them.
type pairSearch struct {
	backupSearch
	possible  bool
	working   *Request
	entry     []routing.Link
	triesLeft int

	route   *routing.Route
	backup  Backup
	failure result.Cause
}

// solve searches the working routes that have none of the banned risks and all of the kept ones.
func (s *pairSearch) solve(banned, kept risk.Set) bool {
	s.triesLeft--
	if s.triesLeft < 0 {
		return false
	}
	failure := Cause(s.routes.Route(s.avoiding(banned), s.working.To, s.Ties, s.route))
	if banned == nil {
		s.failure = failure
	}
	if failure != "" {
		return false
	}
	s.failure = result.Unprotectable
	if !s.possible {
		return false
	}
	claim := s.claim(s.Request, slices.Concat(s.entry, s.route.Links))
	var found bool
	s.backup, found = s.best(claim)
	if found {
		return true
	}
	for _, r := range s.conflict(claim.With(kept...), kept) {
		if s.solve(banned.With(r), kept) {
			return true
		}
		kept = kept.With(r)
	}
	return false
}

// conflict reduces a claim that has no backup to a minimal set of risks which, with the kept ones, still has
// none.
func (s *pairSearch) conflict(claim, kept risk.Set) risk.Set {
	for _, r := range claim.Without(kept...) {
		if less := claim.Without(r); !s.exists(less) {
			claim = less
		}
	}
	return claim.Without(kept...)
}

// avoiding returns the working route's demand, barred from every link that has a banned risk.
func (s *pairSearch) avoiding(banned risk.Set) *routing.Demand {
	d := *s.working.Demand
	d.Avoid = slices.Clip(d.Avoid)
	var risks []risk.Risk
	for e := 0; banned != nil && e < s.graph.Edges(); e++ {
		link, _ := s.graph.Fibres(routing.Edge(e))
		risks = s.risksOf(risks[:0], link, s.claimed(s.Request))
		if slices.ContainsFunc(risks, banned.Has) {
			d.Avoid = append(d.Avoid, routing.Blockage{Link: link.ID})
		}
	}
	return &d
}
