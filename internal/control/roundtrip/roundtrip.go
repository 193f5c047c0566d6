// Package roundtrip measures how long a peer takes to acknowledge a message, so that a protocol can tell a
// slow peer from a lost packet. It is pure: see package machine.
package roundtrip

import "time"

// staleAfter is how many time-outs may pass without a sample before the estimate is forgotten.
const staleAfter = 8

// Estimator keeps the smoothed round-trip time to one peer, and its variation (RFC 6298 §2).
// The zero value has no samples.
type Estimator struct {
	smoothed, variation time.Duration
	least               time.Duration
	sampledAt           time.Duration
	measured            bool
}

// Sample takes in a round trip that has been measured.
func (e *Estimator) Sample(now, roundTrip time.Duration) {
	if !e.measured || roundTrip < e.least {
		e.least = roundTrip
	}
	if !e.measured || e.stale(now) {
		e.smoothed = roundTrip
		e.variation = roundTrip / 4
	} else {
		e.variation += ((e.smoothed - roundTrip).Abs() - e.variation) / 4
		e.smoothed += (roundTrip - e.smoothed) / 8
	}
	e.sampledAt = now
	e.measured = true
}

// atLeast raises the estimate if a round trip that is only known to exceed d shows it to be too low.
func (e *Estimator) atLeast(now, d time.Duration) {
	if d > e.Timeout(now) {
		e.smoothed = d
		e.variation = d / 4
		e.sampledAt = now
	}
}

// Timeout is how long an acknowledgement can be expected to take at most. It is 0 before the first sample.
// After an idle period the peer's queue has drained, so only the shortest round trip still holds.
func (e *Estimator) Timeout(now time.Duration) time.Duration {
	if e.stale(now) {
		return 2 * e.least
	}
	return e.bound()
}

// bound leaves a margin even where every round trip has been the same.
func (e *Estimator) bound() time.Duration { return e.smoothed + max(4*e.variation, e.smoothed/4) }

func (e *Estimator) stale(now time.Duration) bool { return now-e.sampledAt > staleAfter*e.bound() }

// Measurement times one message.
//
// The acknowledgement of a retransmitted message may answer any copy, so it gives no sample (Karn's rule,
// RFC 6298 §3). It still shows that the round trip is at least the time since the last copy. And once every
// copy has been acknowledged, the last acknowledgement answers the last copy. A peer that is slower than the
// time-out is measured in these two ways.
type Measurement struct {
	firstSentAt, lastSentAt time.Duration
	copies, answers         int
}

// Sent notes that a copy of the message has been sent.
func (m *Measurement) Sent(now time.Duration) {
	if m.copies == 0 {
		m.firstSentAt = now
	}
	m.lastSentAt = now
	m.copies++
}

// FirstSentAt is when the first copy was sent.
func (m *Measurement) FirstSentAt() time.Duration { return m.firstSentAt }

// LastSentAt is when the last copy was sent.
func (m *Measurement) LastSentAt() time.Duration { return m.lastSentAt }

// Copies counts the copies sent.
func (m *Measurement) Copies() int { return m.copies }

// Answered notes an acknowledgement. If it is the last that was due, it gives e the round trip, and returns that too.
func (m *Measurement) Answered(now time.Duration, e *Estimator) (sample time.Duration, complete bool) {
	m.answers++
	if m.answers != m.copies {
		e.atLeast(now, now-m.lastSentAt)
		return 0, false
	}
	sample = now - m.lastSentAt
	e.Sample(now, sample)
	return sample, true
}

// Doubled returns a wait doubled n times, but no longer than limit unless it was so to begin with.
func Doubled(wait time.Duration, n int, limit time.Duration) time.Duration {
	for ; n > 0 && wait < limit; n-- {
		wait = min(2*wait, limit)
	}
	return wait
}
