// Package machine is all that protocol code sees of the world: the time of the
// input in hand, timers, a way to send, and its own stream of random numbers.
// Nothing here reads a clock or touches a socket, so the same inputs always
// give the same outputs.
//
// A host drives an Env like this:
//
//  1. call Advance with the time of the next input, which fires the timers due;
//  2. hand the input to the protocol;
//  3. carry away what Sent returns;
//  4. come back no later than NextTimer says.
package machine

import (
	"math/rand/v2"
	"time"

	"github.com/rs/zerolog"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
)

// Port numbers a node's links from 1. It is the interface ID of an unnumbered link (RFC 3477).
type Port uint32

// Routed stands in place of a port, and sends a packet by the shortest control path to its destination address.
const Routed Port = 0

// Interface is what a node is told about one of its own links.
type Interface struct {
	Port     Port
	Peer     ipv4.Addr
	PeerPort Port
	PeerAS   uint32 // set only on a border link: the domain at its far end
	Channels int
	Km       float64
}

// Border reports whether the link leads to another domain.
func (i Interface) Border() bool { return i.PeerAS != 0 }

// Packet is an IP datagram on its way out of a node. Nobody changes its bytes afterwards.
type Packet struct {
	At       time.Duration
	Port     Port
	Dst      ipv4.Addr
	Datagram []byte
	Tag      Tag
}

// Env gives one controller its time, timers, random numbers and output, from its start to its crash.
type Env struct {
	Self ipv4.Addr
	Rand *rand.Rand // for jitter; decisions about a request draw on the request's own stream
	Log  zerolog.Logger
	// Tag goes on every packet sent. A host sets it to the tag of the packet being handled.
	Tag  Tag
	Load Load

	now     time.Duration
	timers  timerHeap
	started uint64 // timers started so far
	sent    []Packet
}

// NewEnv returns the environment of a controller that starts at now.
func NewEnv(self ipv4.Addr, now time.Duration, jitter *rand.Rand, log zerolog.Logger) *Env {
	return &Env{Self: self, Rand: jitter, Log: log, now: now}
}

// Now is the time of the input or timer being handled.
func (e *Env) Now() time.Duration { return e.now }

// Send queues a datagram from this node. It copies payload.
func (e *Env) Send(port Port, dst ipv4.Addr, protocol ipv4.Protocol, ttl uint8, payload []byte) {
	header := ipv4.Header{Src: e.Self, Dst: dst, Protocol: protocol, TTL: ttl}
	e.sent = append(e.sent, Packet{At: e.now, Port: port, Dst: dst, Datagram: header.Datagram(payload), Tag: e.Tag})
}

// Sent returns the packets queued since the last call. The slice is valid until the next Send.
func (e *Env) Sent() []Packet {
	sent := e.sent
	e.sent = e.sent[:0]
	return sent
}

// Jitter draws a duration evenly between low and high times d.
func (e *Env) Jitter(d time.Duration, low, high float64) time.Duration {
	return time.Duration(float64(d) * (low + (high-low)*e.Rand.Float64()))
}
