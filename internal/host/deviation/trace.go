package deviation

import (
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire"
)

// Trace lists the packets and the steps of a run that a search may disturb. Its times count from time 0.
// An injector without a trace calls its methods on nil.
type Trace struct {
	Packets []Packet
	// Steps leaves out the steps that neither take in nor give out anything that is traced.
	Steps []Step
	// Struck and ArrivedLate say, by a fault's number, where in the run it struck and where its late packet arrived.
	Struck, ArrivedLate map[int]Position

	// Full, if set, is called whenever the trace grows beyond Limit packets and steps. It keeps none of those.
	Full  func()
	Limit int

	scope    scenario.Search
	counts   map[scenario.Flow]int
	instants []instant // by node
	// traced says that the step under way is to be kept, and protocol is its Step.Protocol.
	traced   bool
	protocol ipv4.Protocol
}

// Packet is a packet that was sent, named as a fault at time 0 would name it.
type Packet struct {
	scenario.Packet
	// Sent is when the packet left, and Due is when it would arrive without any deviation.
	Sent, Due time.Duration
}

// Step is a step of a controller.
type Step struct {
	Node int
	At   time.Duration
	// Earlier counts the node's steps before this one at the same instant, traced or not.
	Earlier int
	// Protocol is the protocol of the last traced packet that the step received or sent, or 0.
	Protocol ipv4.Protocol
}

// Position is a point in a run, with the number of packets and of steps that the trace has before it.
type Position struct {
	At             time.Duration
	Packets, Steps int
}

// instant counts a node's steps at one time.
type instant struct {
	at    time.Duration
	steps int
}

// NewTrace returns an empty trace for a run of the scenario.
func NewTrace(sc *scenario.Scenario) *Trace {
	return &Trace{
		Struck: map[int]Position{}, ArrivedLate: map[int]Position{},
		scope: sc.Chaos.Search, counts: map[scenario.Flow]int{}, instants: make([]instant, len(sc.Network.Nodes)),
	}
}

// covers reports whether packets of a type and purpose are traced.
func (t *Trace) covers(kind wire.Kind, purpose machine.Purpose) bool {
	if slices.Contains(t.scope.Except, kind) {
		return false
	}
	if t.scope.Types != nil {
		return slices.Contains(t.scope.Types, kind)
	}
	name := kind.String()
	periodic := purpose == machine.Refresh || name == "rsvp.hello" || name == "rsvp.srefresh" || name == "pcep.keepalive"
	return !periodic && kind.Protocol() != ipv4.OSPF
}

func (t *Trace) count(flow scenario.Flow) {
	if t != nil {
		t.counts[flow]++
	}
}

func (t *Trace) sent(flow scenario.Flow, purpose machine.Purpose, at, due time.Duration) {
	t.count(flow)
	if t != nil && t.covers(flow.Type, purpose) && t.hasRoom() {
		t.notePacket(flow.Type)
		t.Packets = append(t.Packets, Packet{scenario.Packet{Flow: flow, Nth: t.counts[flow]}, at, due})
	}
}

func (t *Trace) notePacket(kind wire.Kind) {
	t.traced = true
	t.protocol = kind.Protocol()
}

func (t *Trace) endStep(node int, at time.Duration) {
	if t == nil {
		return
	}
	now := &t.instants[node]
	if now.at != at {
		*now = instant{at: at}
	}
	if t.traced && t.hasRoom() {
		t.Steps = append(t.Steps, Step{node, at, now.steps, t.protocol})
	}
	now.steps++
	t.traced = false
	t.protocol = 0
}

func (t *Trace) hasRoom() bool {
	full := t.Full != nil && len(t.Packets)+len(t.Steps) >= t.Limit
	if full {
		t.Full()
	}
	return !full
}

func (t *Trace) struck(fault int, kind scenario.FaultKind, at time.Duration) {
	if t == nil {
		return
	}
	position := t.position(at)
	if kind.OnPacket() {
		position.Steps++ // the step that sends the packet has begun
	}
	t.Struck[fault] = position
}

func (t *Trace) arrivedLate(fault int, at time.Duration) {
	if t != nil {
		t.ArrivedLate[fault] = t.position(at)
	}
}

func (t *Trace) position(at time.Duration) Position {
	return Position{at, len(t.Packets), len(t.Steps)}
}
