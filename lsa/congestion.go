package lsa

import (
	"time"

	"github.com/roadmlab/roadmlab/internal/control/roundtrip"
	"github.com/roadmlab/roadmlab/internal/wire/ospf"
)

// This file sets how fast a router floods to a neighbour and retransmits, from what that neighbour is seen to
// manage (RFC 4222 §2, recommendations 3 and 4).

const (
	// promptRetransmissions is how many retransmissions in a row are put down to loss, and so do not back off.
	promptRetransmissions = 3
	// longestWait is RFC 4222's Rmax. It bounds the back-off, so that a router is not slow for long after heavy
	// loss. Only a measured round trip, or the retransmission interval itself, can make a wait longer.
	longestWait = 40 * time.Second
	// congestedDelay is the time in queues above which flooding slows down.
	congestedDelay = 500 * time.Millisecond
)

// congestion is what a neighbour's acknowledgements have shown.
type congestion struct {
	roundTrip roundtrip.Estimator
	// One LSA at a time is timed. If it was retransmitted, it then moves to repeated, to await the
	// acknowledgements of its other copies.
	timed, repeated timedLSA

	ackedAt time.Duration
	// reached is the latest time of sending from which an LSA is known to have arrived.
	reached time.Duration
	// timeouts counts the retransmission intervals that have run out since the last acknowledgement.
	timeouts   int
	timedOutAt time.Duration

	// delay is how long the neighbour was last seen to leave an LSA unanswered.
	delay time.Duration
	// The last flood was at floodedAt, and the next must wait for floodingGap after it.
	floodedAt, floodingGap time.Duration
}

// timedLSA is an instance whose round trip is being measured. The zero value is none.
type timedLSA struct {
	slot slot
	seq  ospf.Seq
	roundtrip.Measurement
}

func (t *timedLSA) is(s slot, seq ospf.Seq) bool {
	return t.Copies() > 0 && t.slot == s && t.seq == seq
}

// interval is the wait for an answer after a number of time-outs in a row.
func (n *neighbour) interval(timeouts int) time.Duration {
	t, env := n.router.cfg.Timers, n.router.env
	// No answer can come sooner than both routers can process a packet.
	wait := max(t.Retransmit, 2*env.Load.Processing, n.roundTrip.Timeout(env.Now()))
	return roundtrip.Doubled(wait, timeouts+1-promptRetransmissions, longestWait)
}

// deadline is when a transmission counts as lost. A neighbour answers in order, so while it is still
// acknowledging earlier ones, this one is probably in its queue.
func (n *neighbour) deadline(t transmission) time.Duration {
	if t.sentAt < n.reached {
		return t.sentAt + n.router.cfg.Timers.Retransmit
	}
	interval := n.interval(n.timeouts)
	return max(t.sentAt+interval, n.ackedAt+interval/2)
}

// noteTimeout backs off, but once for all the LSAs that run out in one interval.
func (n *neighbour) noteTimeout() {
	if now := n.router.env.Now(); n.timeouts == 0 || now-n.timedOutAt >= n.interval(n.timeouts) {
		n.timeouts++
		n.timedOutAt = now
	}
}

// noteFlooded times a transmission, unless another is being timed.
func (n *neighbour) noteFlooded(t transmission) {
	seq := n.router.db.entries[t.slot].Seq
	if n.repeated.is(t.slot, seq) {
		n.repeated = timedLSA{}
	}
	if n.timed.Copies() == 0 && !t.repeated {
		n.timed = timedLSA{slot: t.slot, seq: seq}
	} else if !n.timed.is(t.slot, seq) {
		return
	}
	n.timed.Sent(n.router.env.Now())
}

// stopTiming gives up the measurements of an LSA, when a later acknowledgement could be for a copy that they have not counted.
func (n *neighbour) stopTiming(s slot) {
	if n.timed.slot == s {
		n.timed = timedLSA{}
	}
	if n.repeated.slot == s {
		n.repeated = timedLSA{}
	}
}

// noteAck measures a round trip, even by an instance that has been replaced since it was sent.
func (n *neighbour) noteAck(s slot, seq ospf.Seq) {
	switch {
	case n.timed.is(s, seq):
		if !n.measure(&n.timed) {
			n.repeated = n.timed
		}
		n.timed = timedLSA{}
	case n.repeated.is(s, seq):
		n.measure(&n.repeated)
	case n.timed.slot == s && n.timed.seq < seq:
		n.timed = timedLSA{}
	}
}

// measure counts an acknowledgement of a timed LSA, and reports whether that completes the measurement.
func (n *neighbour) measure(t *timedLSA) bool {
	sample, complete := t.Answered(n.router.env.Now(), &n.roundTrip)
	if complete {
		n.delay = sample
	}
	return complete
}

// noteCrossing ends the timing of an LSA that the neighbour has flooded too, since neither router will
// acknowledge it. The neighbour had yet to reach our copy, so it is at least that far behind.
func (n *neighbour) noteCrossing(s slot, seq ospf.Seq) {
	if !n.timed.is(s, seq) {
		return
	}
	if n.timed.Copies() == 1 {
		n.delay = max(n.delay, n.unansweredFor())
	}
	n.timed = timedLSA{}
}

// unansweredFor is how long the timed LSA has waited. It is 0 if a later one has arrived, as it was then lost.
func (n *neighbour) unansweredFor() time.Duration {
	if n.timed.Copies() == 0 || n.timed.FirstSentAt() < n.reached {
		return 0
	}
	return min(n.router.env.Now()-n.timed.FirstSentAt(), longestWait)
}

// queueing estimates how long an update waits in queues, or returns 0 if that is too short to matter. A router
// floods once in that time. Changes gather meanwhile, and a newer instance replaces one that is waiting, so a
// slow neighbour gets fewer packets. The router's own backlog counts too, since it shows a storm soonest.
func (n *neighbour) queueing() time.Duration {
	r := n.router
	delay := max(max(n.delay, n.unansweredFor())-r.cfg.Timers.AckDelay, r.env.Backlog())
	if delay < congestedDelay {
		return 0
	}
	return delay
}
