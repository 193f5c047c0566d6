package delivery_test

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
	"github.com/roadmlab/roadmlab/signaling/internal/delivery"
)

const ms = time.Millisecond

var reliable = scenario.RSVP{MessageIDs: true, Acks: true, Retransmission: true, RetransmitAfter: 500 * ms, Transmissions: 4}

func newPeer(cfg scenario.RSVP) (*machine.Env, *delivery.Peer) {
	env := machine.NewEnv(1, 0, rand.New(rand.NewPCG(1, 2)), zerolog.Nop())
	return env, delivery.New(env, cfg, 1).Neighbour(1, 2, func() uint32 { return 1 })
}

func pathTear(connection uint32) rsvp.Message {
	return rsvp.Message{
		Type:    rsvp.PathTear,
		Session: rsvp.Session{Ingress: 1, Egress: 2, Tunnel: connection},
		Sender:  rsvp.Sender{Addr: 1, LSPID: 1},
		Hop:     rsvp.Hop{Addr: 1},
	}
}

func decode(t *testing.T, p machine.Packet) *rsvp.Message {
	t.Helper()
	m, err := rsvp.Decode(p.Datagram[ipv4.HeaderLen:])
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// Each wait is twice the last, up to a limit on transmissions (RFC 2961 §6.2).
func TestBackOff(t *testing.T) {
	env, peer := newPeer(reliable)
	number := peer.Trigger(pathTear(1), nil)
	env.Advance(time.Hour)
	var times []time.Duration
	for _, p := range env.Sent() {
		times = append(times, p.At)
		if m := decode(t, p); m.ID.Number != number || !m.AckDesired {
			t.Errorf("the copy at %v has ID %v, and AckDesired %v", p.At, m.ID, m.AckDesired)
		}
	}
	if want := []time.Duration{0, 500 * ms, 1500 * ms, 3500 * ms}; !slices.Equal(times, want) {
		t.Errorf("sent at %v, want %v", times, want)
	}
}

// An acknowledgement ends retransmission only if its epoch is the sender's (RFC 2961 §4.6).
func TestAckEndsRetransmission(t *testing.T) {
	env, peer := newPeer(reliable)
	peer.Trigger(pathTear(1), nil)
	id := decode(t, env.Sent()[0]).ID
	peer.Receive(&rsvp.Message{Type: rsvp.Ack, Acks: []rsvp.MessageID{{Epoch: id.Epoch + 1, Number: id.Number}}})
	env.Advance(time.Second)
	peer.Receive(&rsvp.Message{Type: rsvp.Ack, Acks: []rsvp.MessageID{id}})
	env.Advance(time.Hour)
	if n := len(env.Sent()); n != 1 {
		t.Errorf("%d retransmissions, want 1", n)
	}
}

// An acknowledgement rides on another message if there is one, and otherwise goes alone (RFC 2961 §4.6).
func TestAckIsSentOnce(t *testing.T) {
	for _, carrier := range []rsvp.Type{rsvp.Ack, rsvp.PathTear} {
		env, peer := newPeer(reliable)
		id := rsvp.MessageID{Epoch: 1, Number: 7}
		peer.Receive(&rsvp.Message{ID: rsvp.MessageID{Epoch: 1, Number: 6}})
		peer.Receive(&rsvp.Message{ID: id, AckDesired: true})
		if carrier != rsvp.Ack {
			peer.Trigger(pathTear(1), nil)
		}
		env.Advance(0)
		sent := env.Sent()
		if len(sent) != 1 {
			t.Fatalf("%d packets, want one %v", len(sent), carrier)
		}
		if m := decode(t, sent[0]); m.Type != carrier || !slices.Equal(m.Acks, []rsvp.MessageID{id}) {
			t.Errorf("a %v acknowledges %v, want a %v for %v", m.Type, m.Acks, carrier, id)
		}
	}
}

// A bundle must fit one datagram (RFC 2961 §3.3).
func TestBundlesFillTheMTU(t *testing.T) {
	const messages = 100
	env, peer := newPeer(scenario.RSVP{Bundling: true, BundleDelay: 5 * ms})
	var got, want []uint32
	for connection := range uint32(messages) {
		peer.Trigger(pathTear(connection), nil)
		want = append(want, connection)
	}
	env.Advance(time.Second)
	one := pathTear(0)
	size := len(one.Append(nil))
	sent := env.Sent()
	for i, p := range sent {
		if room := ipv4.MTU - len(p.Datagram); room < 0 || room >= size && i < len(sent)-1 || p.At != 5*ms {
			t.Errorf("packet %d has %d bytes, and went at %v", i, len(p.Datagram), p.At)
		}
		m := decode(t, p)
		if m.Type != rsvp.Bundle {
			got = append(got, m.Session.Tunnel)
		}
		for _, inner := range m.Bundled {
			got = append(got, inner.Session.Tunnel)
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("the messages came as %v", got)
	}
}

// Identifiers wrap round, and are compared only within an epoch (RFC 2961 §4.5).
func TestBefore(t *testing.T) {
	id := func(epoch, number uint32) rsvp.MessageID { return rsvp.MessageID{Epoch: epoch, Number: number} }
	for _, c := range []struct {
		a, b rsvp.MessageID
		want bool
	}{
		{id(1, 1), id(1, 2), true},
		{id(1, 2), id(1, 2), false},
		{id(1, 1<<32-1), id(1, 1), true},
		{id(1, 1), id(1, 1<<32-1), false},
		{id(1, 1), id(2, 2), false},
	} {
		if got := delivery.Before(c.a, c.b); got != c.want {
			t.Errorf("Before(%v, %v) = %v", c.a, c.b, got)
		}
	}
}
