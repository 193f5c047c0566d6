// Package delivery gets RSVP messages to other nodes, with the message
// identifiers, acknowledgements, retransmission and bundling of RFC 2961.
package delivery

import (
	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// Endpoint numbers the messages of one node, and retransmits those that are not acknowledged.
type Endpoint struct {
	env *machine.Env
	cfg scenario.RSVP
	// instance counts the node's starts, from 1.
	instance      uint32
	epoch, lastID uint32
	unacked       map[uint32]*transmission
	distant       map[ipv4.Addr]*Peer
	scratch       []byte
}

// Review is asked before each retransmission. It returns false to hold the message back for good.
type Review func() (send bool)

// New returns the endpoint of one life of a node. The epoch is random (RFC 2961 §4.2), but for
// its last byte, which counts the lives so that two in a row never have the same.
func New(env *machine.Env, cfg scenario.RSVP, instance uint32) *Endpoint {
	return &Endpoint{
		env:      env,
		cfg:      cfg,
		instance: instance,
		epoch:    env.Rand.Uint32N(1<<16)<<8 | instance&0xFF,
		unacked:  map[uint32]*transmission{},
		distant:  map[ipv4.Addr]*Peer{},
	}
}

// Before reports whether one life of a node sent a before b, allowing for numbers that wrap round.
func Before(a, b rsvp.MessageID) bool {
	return a.Number != 0 && a.Epoch == b.Epoch && int32(a.Number-b.Number) < 0
}

// ID returns the identifier of one of this node's messages.
func (e *Endpoint) ID(number uint32) rsvp.MessageID {
	return rsvp.MessageID{Epoch: e.epoch, Number: number}
}

// Pending reports whether a message is still being retransmitted.
func (e *Endpoint) Pending(number uint32) bool { return e.unacked[number] != nil }

// Cancel ends the retransmission of a message that has arrived, or no longer matters.
func (e *Endpoint) Cancel(number uint32) {
	if t := e.unacked[number]; t != nil {
		t.over = true
		delete(e.unacked, number)
	}
}
