package headend

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/routing"
)

// Lack is what an attempt was refused for want of.
type Lack uint8

const (
	// NoChannel covers a link that is full or down, and any refusal that says no more.
	NoChannel Lack = iota
	// Contended means that another set-up took the channel first.
	Contended
	// NoTransponder is a want at either end of the connection.
	NoTransponder
	// NoRegenerator is a want at a node on the way.
	NoRegenerator
	// NoRoomForBackup means that a later domain has a working route, but none that leaves room for the backup.
	NoRoomForBackup
)

// Refusal says why and where an attempt failed.
type Refusal struct {
	Lack Lack
	// Node is the node that refused, if that is known, and Remote says that it is in a later domain.
	Node   ipv4.Addr
	Remote bool
	// Blockage is what the next attempt should avoid.
	Blockage routing.Blockage
}

// BorderBlockage is the blockage for a border of another domain that could not reach the waypoint after it.
func BorderBlockage(border ipv4.Addr, waypoints []ipv4.Addr, tail ipv4.Addr) routing.Blockage {
	if i := slices.Index(waypoints, border); i >= 0 && i+1 < len(waypoints) {
		return routing.Blockage{Node: border, Toward: waypoints[i+1]}
	}
	return routing.Blockage{Node: border, Toward: tail}
}

// Round is an attempt and a bounded number of crankbacks, each avoiding all that the earlier ones ran into (RFC 4920 §5.3).
type Round struct {
	Crankbacks int
	Avoid      []routing.Blockage
	// Cause is why the latest attempt failed. It is empty if none has.
	Cause result.Cause
	// refuser and lack describe the latest refusal.
	refuser ipv4.Addr
	lack    Lack
}

// Refused notes the refusal of an attempt. Backup is the route that was meant to protect it, or nil.
func (r *Round) Refused(f *Refusal, backup *Route, translucent bool) {
	blockage := f.Blockage
	switch {
	case f.Lack == NoRoomForBackup && backup != nil:
		r.Cause = result.Unprotectable
		blockage.Beside = backup.Onward()
	case f.Lack == NoTransponder: // The want is at an end of the connection, so it is no domain's secret.
		r.Cause = result.Transponders
	case f.Remote:
		r.Cause = result.RemoteDomain
	case f.Lack == NoRegenerator:
		r.Cause = result.Regenerators
		blockage = routing.Blockage{Regenerator: f.Node}
	case f.Lack == Contended:
		r.Cause = result.Contention
	case translucent:
		r.Cause = result.Wavelengths
	default:
		r.Cause = result.Admission
	}
	r.Avoid = append(r.Avoid, blockage)
	r.refuser, r.lack = f.Node, f.Lack
}

// TimedOut notes an attempt or a query that had no answer.
func (r *Round) TimedOut() { r.Cause = result.Timeout }

// FoundNoRoute ends the round. What it avoided has ruled every route out, so the next round starts afresh.
func (r *Round) FoundNoRoute(failure result.Cause) {
	r.Avoid = nil
	r.Cause = Blame(r.Cause, failure)
}

// AvoidNext returns what the next round is to avoid. By going on from this one, it tries every route in the end.
// After a time-out it starts afresh, as a silent border hides that every route has been ruled out.
func (r *Round) AvoidNext() []routing.Blockage {
	if r.Cause == result.Timeout {
		return nil
	}
	return r.Avoid
}

// Blame gives the cause of a round that ends for want of a route: the refusal that left none, if there was one.
func Blame(refusal, failure result.Cause) result.Cause {
	if refusal == "" || failure == result.Policy {
		return failure
	}
	return refusal
}

// Policy says how far an ingress goes in a round.
type Policy struct {
	Role       Role
	Purpose    Purpose
	Crankbacks int
	// Waypoints are the loose hops ahead of an entry border, which the head end chose.
	Waypoints []ipv4.Addr
}

// CrankBack reports whether another attempt is to follow the one that has failed, and counts it if so.
func (r *Round) CrankBack(p Policy) bool {
	switch {
	case r.Crankbacks >= p.Crankbacks:
	case r.Cause == result.Transponders: // Every route has the same ends.
	case p.Purpose == Improvement: // The present route will do.
	case p.Role == EntryBorder && r.Cause == result.Timeout: // The head end's own timer has run out by now.
	case r.refusedByWaypoint(p):
	default:
		r.Crankbacks++
		return true
	}
	return false
}

// refusedByWaypoint reports whether only the head end can get round the latest refusal.
func (r *Round) refusedByWaypoint(p Policy) bool {
	return r.Cause == result.RemoteDomain && slices.Contains(p.Waypoints, r.refuser)
}

// Report says how an entry border refuses an LSP when its round has failed. It names itself,
// so that its domain's interior stays hidden, unless a waypoint of the head end's has refused.
func (r *Round) Report(p Policy, self ipv4.Addr) (refuser ipv4.Addr, lack Lack) {
	switch {
	case r.Cause == result.Unprotectable:
		return self, NoRoomForBackup
	case r.Cause == result.Transponders:
		return self, NoTransponder
	case r.refusedByWaypoint(p):
		return r.refuser, r.lack
	}
	return self, NoChannel
}
