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

// These are the kinds of event. Their comments name the fields of Event that they set.
const (
	// Sent means that the node sent Datagram.
	Sent Kind = iota
	// Connected and Disconnected mean that the node's switch set or removed CrossConnect.
	Connected
	Disconnected
	// Converged means that the node's database holds every link of its domain for the first time.
	Converged
	// ViewChanged means that a link has gone up or down in a database that had converged.
	ViewChanged
	// Belief gives, in Links, the node's database as a request arrives. It is sent for only a sample of the requests.
	Belief
	// Reserved and Freed mean that the output of CrossConnect has become, or ceased to be, spare for LSP, a backup of Connection.
	Reserved
	Freed
	// Wiped means that the node's controller has stopped, and its reservations are lost.
	Wiped

	// Fault means that something broke or was repaired, as Text says. It belongs to no node.
	Fault
	// End means that the duration is over, and every connection is about to be released.
	End
	// Alarm and AlarmCleared mean that the node noticed the light on Port go out or come back.
	Alarm
	AlarmCleared
	// NeighbourLost, NeighbourBack and NeighbourRestarted report what Hellos show of the neighbour on Port.
	NeighbourLost
	NeighbourBack
	NeighbourRestarted

	// Requested means that the head end was asked for Connection.
	Requested
	// Established and Blocked are a head end's answer to the request for Connection.
	Established
	Blocked
	// Released means that the head end has begun to tear Connection down.
	Released
	// Crankback means that a head end or entry border tries again after a refusal.
	Crankback
	// Failed means that a head end or entry border has learnt that Connection is broken.
	Failed
	// Restored means that a head end or entry border has a new route for Connection.
	Restored
	// Stranded means that the head end found no new route in this round.
	Stranded
	// Reverted means that Connection is back on its first route.
	Reverted
	// Recovered means that a restarted head end or entry border has taken Connection up again.
	Recovered

	// Protected means that Connection has a backup, LSP, which starts at the output of CrossConnect and does not cover Links.
	Protected
	// Moved is like Protected, but the backup replaces an earlier one.
	Moved
	// Unprotected means that Connection no longer has a backup.
	Unprotected
	// Switched means that Connection is about to be restored on its backup.
	Switched
	// Reallocating means that the node's PCE has planned where backups should move.
	Reallocating

	// Rerouted means that Connection has moved by make-before-break, for Motive. Stayed means that the move was refused.
	Rerouted
	Stayed
	// Suspended means that the head end is about to darken Connection, as a step of a migration.
	Suspended
	// Planned means that the node's PCE has made Plan, either for the blocked request Connection or to re-optimise.
	Planned
	// Saved means that a blocked request has been set up on the route that the PCE gave.
	Saved

	// Relabelled means that the switch has given CrossConnect another generation, without moving the light.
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
	// LSP is the ID that the head end gave the backup.
	LSP uint16
	// Backward says that the reservation is for the direction from the tail to the head end.
	Backward bool
}

// Measurement reports whether events of this kind only feed a result's figures, and are left out of accounts of what happened.
func (k Kind) Measurement() bool { return Converged <= k && k <= Wiped || k == Relabelled }
