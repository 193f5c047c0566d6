package signaling

import "github.com/roadmlab/roadmlab/internal/base/fsm"

// A leg has one small state machine for each procedure that it takes part in. Each table lists every move that can happen.

// reservation follows the Resv of a leg (RFC 2205 §3.1.4).
type reservation uint8

const (
	// awaitingResv: no Resv has crossed the link, so no light can be on the channel.
	awaitingResv reservation = iota
	// yielded: the neighbour has won the channel from a downstream leg, and its refusal is on the way.
	// The Path must not be sent again, as the neighbour may by now have let the channel go, and would accept.
	yielded
	// reserved: a Resv has crossed the link, but the switch is not set for the leg.
	reserved
	// connected: the switch is set for the leg too.
	connected
	// unreserved: the reservation has gone, or is being rebuilt. Light may still be on the channel.
	unreserved
	// removed: the neighbour has lost a downstream leg that had a reservation. It stays only until the ingress tears it down.
	removed
)

var reservationTable = []fsm.Row[reservation]{
	awaitingResv: {Name: "awaiting a Resv", Next: []reservation{yielded, reserved, connected, unreserved}},
	yielded:      {Name: "yielded", Next: []reservation{awaitingResv}},
	reserved:     {Name: "reserved", Next: []reservation{connected, unreserved, awaitingResv, removed}},
	connected:    {Name: "connected", Next: []reservation{reserved, unreserved, awaitingResv, removed}},
	unreserved:   {Name: "unreserved", Next: []reservation{reserved, connected, awaitingResv, removed}},
	removed:      {Name: "removed", Next: []reservation{awaitingResv}},
}

func (reservation) Table() []fsm.Row[reservation] { return reservationTable }

// switchOver says whether an LSP carries the traffic. It never goes back, so a late duplicate cannot undo a switch-over.
type switchOver uint8

const (
	// standby: the LSP is set up with the Testing bit, and is not yet meant to carry the traffic.
	standby switchOver = iota
	// selectedByTail: the tail takes its light from a protecting LSP, ahead of the Path that will say so (RFC 4872 §6.2).
	selectedByTail
	// selectedByHead: the head end takes its light from a protecting LSP, and the tail has yet to confirm that it does too.
	selectedByHead
	// switchingOver: a downstream leg carries the forward traffic, and the tail has yet to confirm the reverse.
	switchingOver
	// active: the LSP carries the traffic both ways.
	active
)

var switchOverTable = []fsm.Row[switchOver]{
	standby:        {Name: "on standby", Next: []switchOver{selectedByTail, selectedByHead, switchingOver, active}},
	selectedByTail: {Name: "selected by the tail", Next: []switchOver{active}},
	selectedByHead: {Name: "selected by the head end", Next: []switchOver{active}},
	switchingOver:  {Name: "switching over", Next: []switchOver{active}},
	active:         {Name: "active"},
}

func (switchOver) Table() []fsm.Row[switchOver] { return switchOverTable }

// sharing says how a leg holds its channel (RFC 4872 §9).
type sharing uint8

const (
	// exclusive: the leg is not of a shared backup.
	exclusive sharing = iota
	// claiming: the leg is of a secondary LSP, and no claim of its own has been reported.
	claiming
	// claimed: its claim on the outgoing fibre is confirmed, and has been reported.
	claimed
	// preempted: another backup has taken its channel.
	preempted
	// activated: the backup has been called into service.
	activated
)

var sharingTable = []fsm.Row[sharing]{
	exclusive: {Name: "exclusive", Next: []sharing{claiming}},
	claiming:  {Name: "claiming", Next: []sharing{claimed, preempted, activated}},
	claimed:   {Name: "claimed", Next: []sharing{claiming}},
	preempted: {Name: "pre-empted", Next: []sharing{activated}},
	activated: {Name: "activated"},
}

func (sharing) Table() []fsm.Row[sharing] { return sharingTable }

// recovery says whether the two ends of a link agree on a leg after a restart (RFC 3473 §9.5).
type recovery uint8

const (
	// inSync: no restart has come between them.
	inSync recovery = iota
	// resynchronising: one has restarted, and has yet to show that it has the leg again.
	resynchronising
)

var recoveryTable = []fsm.Row[recovery]{
	inSync:          {Name: "in sync", Next: []recovery{resynchronising}},
	resynchronising: {Name: "resynchronising", Next: []recovery{inSync}},
}

func (recovery) Table() []fsm.Row[recovery] { return recoveryTable }

// deletion follows a graceful release (RFC 3473 §7.2.1).
type deletion uint8

const (
	// inService: no word of a release has come over the link.
	inService deletion = iota
	// deleting: the warning has come from upstream, or its confirmation from downstream.
	deleting
)

var deletionTable = []fsm.Row[deletion]{
	inService: {Name: "in service", Next: []deletion{deleting}},
	deleting:  {Name: "deleting"},
}

func (deletion) Table() []fsm.Row[deletion] { return deletionTable }

// committed reports whether light may be on the leg's channel, so that only a tear or an expiry may free it.
func (l *leg) committed() bool { return l.reservation.Is(reserved, connected, unreserved, removed) }

// hasResv reports whether the leg has a reservation now.
func (l *leg) hasResv() bool { return l.reservation.Is(reserved, connected) }

func (l *leg) isConnected() bool { return l.reservation.Is(connected) }

// onStandby reports whether the leg's Path has the Testing bit.
func (l *leg) onStandby() bool { return l.switchOver.Is(standby, selectedByTail) }

// awaitsTail reports whether the tail has yet to confirm that a downstream leg carries the traffic.
func (l *leg) awaitsTail() bool { return !l.switchOver.Is(active) }

// isSecondary reports whether the leg is of a shared backup that has not been called into service.
func (l *leg) isSecondary() bool { return l.sharing.Is(claiming, claimed, preempted) }

// hasFailed reports whether an upstream leg has a failure to repeat.
func (l *leg) hasFailed() bool { return l.failure.Code != 0 }

// loseResv ends the leg's reservation, if it had one.
func (l *leg) loseResv() {
	if l.hasResv() {
		l.reservation.Enter(unreserved)
	}
	l.resv = nil
}
