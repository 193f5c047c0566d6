// Package event defines what nodes tell the outside world. Nothing that a
// node does depends on who listens.
package event

import (
	"time"

	"github.com/roadmlab/roadmlab/routing"

	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/node/fabric"
	"github.com/roadmlab/roadmlab/internal/node/machine"
)

// Kind is a kind of event.
type Kind uint8

// Kinds of event.
const (
	// Sent: the node sent Datagram.
	Sent Kind = iota
	// Connected and Disconnected: the node's switch set or removed CrossConnect.
	Connected
	Disconnected
	// Converged: for the first time, the node's database holds every link of its domain.
	Converged
	// ViewChanged: since then, the database has changed its mind on whether some link is up.
	ViewChanged
	// Belief: Links is the database, as a request comes. Only a sample of requests give one.
	Belief
	// Reserved and Freed: the output of CrossConnect is now spare for LSP, a backup of Connection, or no longer is.
	Reserved
	Freed
	// Wiped: the node's controller has stopped, and its reservations have gone with it.
	Wiped

	// Fault: something broke or was mended, as Text says. It belongs to no node.
	Fault
	// End: the duration is over, and every connection is about to be released.
	End
	// Alarm and AlarmCleared: the node noticed that the light on Port has gone, or is back.
	Alarm
	AlarmCleared
	// NeighbourLost, NeighbourBack and NeighbourRestarted are what Hellos tell of the node on Port.
	NeighbourLost
	NeighbourBack
	NeighbourRestarted

	// Requested: the head end was asked for Connection.
	Requested
	// Established and Blocked are a head end's answer to the request for Connection.
	Established
	Blocked
	// Released: the head end has begun to tear Connection down.
	Released
	// Crankback: a head end or entry border tries again after a refusal.
	Crankback
	// Failed: a head end or entry border has learnt that Connection is broken.
	Failed
	// Restored: it has a new route for it.
	Restored
	// Stranded: the head end found no new route in this round.
	Stranded
	// Reverted: Connection is back on its first route.
	Reverted
	// Recovered: a restarted head end or entry border has taken Connection up again.
	Recovered

	// Protected: Connection has a backup, LSP, which starts at the output of CrossConnect. It does not cover Links.
	Protected
	// Moved: likewise, in place of another.
	Moved
	// Unprotected: it has none any more.
	Unprotected
	// Switched: the route that it is about to be restored on is its backup.
	Switched
	// Reallocating: the node's PCE has planned where backups should move.
	Reallocating

	// Rerouted: Connection has moved by make-before-break, for Motive. Stayed: that was refused.
	Rerouted
	Stayed
	// Suspended: the head end is about to darken it, as a step of a migration.
	Suspended
	// Planned: the node's PCE has made Plan, for the blocked request Connection or else to re-optimise.
	Planned
	// Saved: the request has been set up on the route that the PCE gave.
	Saved

	// Relabelled: the switch has given CrossConnect another generation, and the light has not moved.
	Relabelled
)

// Event is one thing that happened at a node.
type Event struct {
	Kind Kind
	At   time.Duration
	Node int // index into the network's nodes

	Connection   uint32
	Cause        result.Cause
	Motive       result.Motive
	Plan         *result.Plan
	CrossConnect fabric.CrossConnect
	Datagram     []byte
	Port         machine.Port
	Text         string
	Purpose      machine.Purpose
	Links        []routing.Link
	LSP          uint16 // the head end's ID for it
	Backward     bool   // the reservation is for the way from the tail
}

// Measurement reports whether events of the kind only feed a result's figures, and are no part of any story.
func (k Kind) Measurement() bool { return Converged <= k && k <= Wiped || k == Relabelled }
