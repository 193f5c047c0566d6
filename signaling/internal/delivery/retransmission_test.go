package delivery_test

import (
	"slices"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// burst sends messages at time 0 to a peer that takes its time over each copy that is not lost, and then
// acknowledges it. It returns the connections of all copies, and when each message was first processed.
func burst(t *testing.T, messages int, processing time.Duration, lost func(connection uint32, p machine.Packet) bool) (sent []uint32, processedAt map[uint32]time.Duration) {
	t.Helper()
	type ack struct {
		at time.Duration
		id rsvp.MessageID
	}
	cfg := reliable
	cfg.RetransmitAfter = 100 * ms
	cfg.Transmissions = 8
	env, peer := newPeer(cfg)
	for connection := range uint32(messages) {
		peer.Trigger(pathTear(connection), nil)
	}
	var acks []ack
	var busyUntil time.Duration
	processedAt = map[uint32]time.Duration{}
	for {
		for _, p := range env.Sent() {
			m := decode(t, p)
			sent = append(sent, m.Session.Tunnel)
			if lost(m.Session.Tunnel, p) {
				continue
			}
			busyUntil = max(busyUntil, p.At) + processing
			acks = append(acks, ack{busyUntil, m.ID})
			if _, known := processedAt[m.Session.Tunnel]; !known {
				processedAt[m.Session.Tunnel] = busyUntil
			}
		}
		switch next := env.NextTimer(); {
		case len(acks) > 0 && acks[0].at <= next:
			env.Advance(acks[0].at)
			peer.Receive(&rsvp.Message{Type: rsvp.Ack, Acks: []rsvp.MessageID{acks[0].id}})
			acks = acks[1:]
		case next == machine.Never:
			return sent, processedAt
		default:
			env.Advance(next)
		}
	}
}

func TestASlowPeerGetsFewRetransmissions(t *testing.T) {
	const messages = 500
	for _, processing := range []time.Duration{ms, 20 * ms, 80 * ms, 300 * ms, time.Second} {
		sent, _ := burst(t, messages, processing, func(uint32, machine.Packet) bool { return false })
		if len(sent) > messages*6/5 || !slices.IsSorted(sent[:messages]) {
			t.Errorf("at %v for each, %d messages took %d copies, or went out of order", processing, messages, len(sent))
		}
	}
}

func TestALostMessageGoesAgainAfterTheFirstWait(t *testing.T) {
	const messages = 20
	for victim := range uint32(messages) {
		sent, processedAt := burst(t, messages, ms, func(connection uint32, p machine.Packet) bool { return connection == victim && p.At == 0 })
		if len(sent) != messages+1 || processedAt[victim] != 101*ms {
			t.Errorf("message %d was processed at %v, and %d copies were sent", victim, processedAt[victim], len(sent))
		}
	}
}

func TestALostBurstIsMadeGoodInOrder(t *testing.T) {
	const messages = 500
	sent, processedAt := burst(t, messages, ms/10, func(_ uint32, p machine.Packet) bool { return p.At == 0 })
	if last := processedAt[messages-1]; len(processedAt) != messages || last > time.Second || !slices.IsSorted(sent[messages:]) {
		t.Errorf("%d messages arrived, the last at %v, by the copies %v", len(processedAt), last, sent[messages:])
	}
}

func TestADeadPeerIsGivenUp(t *testing.T) {
	const messages = 500
	sent, _ := burst(t, messages, ms, func(uint32, machine.Packet) bool { return true })
	if len(sent) > messages*6/5 {
		t.Errorf("%d messages took %d copies", messages, len(sent))
	}
}
