package protection

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/routing"
)

// budget is the most working routes that one search tries. With risk groups,
// continuity or sharing the problem is NP-complete, so there must be one.
const budget = 256

// Span is where a backup crosses the domain: from the head end or its entry border, to the tail or the next domain's.
type Span struct{ From, To routing.NodeID }

// Pair finds a working route that leaves room for a backup over a span, and that backup.
// Entry holds the border link by which the working route has come, if any.
func (p *Planner) Pair(r *Request, entry []routing.Link, span Span, working *routing.Route) (Backup, result.Cause) {
	if p.differentiated(r) {
		return p.differentiate(r, working)
	}
	mate, demand := *r, *r.Demand
	mate.Demand, mate.To, demand.From = &demand, span.To, span.From
	if span.From != r.Demand.From {
		demand.Ports = nil
	}
	s := pairing{working: r, entry: entry, route: working, left: budget}
	s.search, s.possible = p.newSearch(&mate)
	if s.solve(nil, p.claim(r, entry)) {
		return s.backup, ""
	}
	return Backup{}, s.failure
}

// pairing is a search that no trap can mislead. It starts from the policy's own route. If that
// leaves no backup, some few of its risks are to blame, and a route that does must lack one of them.
type pairing struct {
	search   // for the backup
	possible bool
	working  *Request
	entry    []routing.Link
	left     int

	route   *routing.Route
	backup  Backup
	failure result.Cause
}

// solve looks among the working routes that run none of the banned risks, and all of the kept.
func (s *pairing) solve(banned, kept risk.Set) bool {
	s.left--
	if s.left < 0 {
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

// conflict pares a claim that has no backup down to the risks which, with the kept, still have none.
func (s *pairing) conflict(claim, kept risk.Set) risk.Set {
	for _, r := range claim.Without(kept...) {
		if less := claim.Without(r); !s.exists(less) {
			claim = less
		}
	}
	return claim.Without(kept...)
}

func (s *pairing) avoiding(banned risk.Set) *routing.Demand {
	d := *s.working.Demand
	d.Avoid = slices.Clip(d.Avoid)
	var risks []risk.Risk
	for e := 0; banned != nil && e < s.constrained.Edges(); e++ {
		link, _ := s.constrained.Fibres(routing.Edge(e))
		risks = s.risksOf(risks[:0], link, s.claimed(s.Request))
		if slices.ContainsFunc(risks, banned.Has) {
			d.Avoid = append(d.Avoid, routing.Blockage{Link: link.ID})
		}
	}
	return &d
}
