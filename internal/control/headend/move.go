package headend

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/control/timing"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/routing"
)

// PurposeOf returns the purpose of a move by make-before-break.
func PurposeOf(why result.Motive) Purpose {
	if why == result.ForDrain {
		return Drain
	}
	return Improvement
}

// Moves is what an ingress remembers from one move of its connection to the next.
type Moves struct {
	Reversion timing.Reversion
	// toLeave holds the congested links that the connection has just been asked to leave.
	toLeave []routing.Blockage
	// avoided holds what the connection has left or could not reach, so that it does not go back and forth.
	avoided []routing.Blockage
}

// AskedToLeave notes a congested link, for the next review.
func (m *Moves) AskedToLeave(link routing.LinkID) {
	m.toLeave = append(m.toLeave, routing.Blockage{Link: link})
}

// BeginReview returns what a better route must avoid. The review is not due if an earlier one has dealt with its congested links.
func (m *Moves) BeginReview(why result.Motive) (avoid []routing.Blockage, due bool) {
	if why != result.ForCongestion {
		return slices.Clone(m.avoided), true
	}
	avoid, due = slices.Concat(m.avoided, m.toLeave), m.toLeave != nil
	m.toLeave = nil
	return avoid, due
}

// Rerouter finds another way across a domain for a connection that has its light, if one serves the motive.
type Rerouter interface {
	Reroute(q *Query, now Route, why result.Motive) (Route, bool)
}

// Verdict is the outcome of a review.
type Verdict uint8

const (
	// Stay keeps the present route, which is good enough.
	Stay Verdict = iota
	// Move takes the new route.
	Move
	// CannotMove keeps the present route against the operator's wish, which counts as a failed move.
	CannotMove
)

// Review looks for a better route. The query must avoid what BeginReview returned.
func (m *Moves) Review(router Rerouter, q *Query, now Route, why result.Motive) (Route, Verdict) {
	route, better := router.Reroute(q, now, why)
	switch {
	case better:
		m.avoided = q.Avoid
		return route, Move
	case why == result.ByOperator:
		return Route{}, CannotMove
	}
	return Route{}, Stay
}

// Refused notes a move that has come to nothing. This node's view never shows the transponders
// of a tail in another domain, so it remembers when they are wanting.
func (m *Moves) Refused(why result.Motive, cause result.Cause, tail ipv4.Addr, tailInside bool) {
	if why == result.ForReversion {
		m.Reversion.Refused()
	}
	if cause == result.Transponders && !tailInside {
		m.avoided = append(m.avoided, routing.Blockage{Node: tail})
	}
}

// Broke notes a failure, after which any route is welcome.
func (m *Moves) Broke() { m.avoided = nil }

// Settled notes that the connection has a route, and reports whether to watch its home route for a reversion.
func (m *Moves) Settled(atHome bool, r *scenario.Recovery) (watch bool) {
	if atHome {
		m.Reversion = timing.Reversion{}
		return false
	}
	m.Reversion.Restart()
	return r.Revert
}

// MovesHome reports whether a move gives a connection a new home route. It does not if
// the connection is waiting to revert, or is only making way for maintenance.
func MovesHome(why result.Motive, atHome bool) bool { return atHome && why != result.ForDrain }

// DrainResponse is what an ingress does when a link of its LSP is to be maintained.
type DrainResponse uint8

const (
	// MoveHere moves the LSP by make-before-break.
	MoveHere DrainResponse = iota
	// AskHeadEnd passes the request on upstream.
	AskHeadEnd
	// ReplaceBackup tears a backup down and looks for another, as it has no light to lose.
	ReplaceBackup
)

// OnDrain decides who moves an LSP off a link, remote being one in a later domain.
func OnDrain(role Role, scheme scenario.Scheme, remote bool) DrainResponse {
	switch {
	case role == Backup:
		return ReplaceBackup
	case role == EntryBorder && !MendsHere(role, scheme, remote):
		return AskHeadEnd
	}
	return MoveHere
}

// Occupant is an established LSP on a congested link.
type Occupant struct {
	Connection uint32
	Protected  bool
	// Asked says that the link's node has already asked the LSP to leave.
	Asked bool
}

// LeavesBefore reports whether an occupant is to be asked to leave in place of the connection
// chosen so far, which is 0 at first. The oldest goes, but none twice, and none with a guarantee.
func (o Occupant) LeavesBefore(chosen uint32) bool {
	return !o.Protected && !o.Asked && (chosen == 0 || o.Connection < chosen)
}
