package machine

import "time"

// Load is what a controller knows of its own queue of packets. The host keeps it up to date.
type Load struct {
	// Processing is the processor's time for one packet.
	Processing time.Duration
	// BusyUntil is when the processor will have dealt with every packet that has arrived so far.
	BusyUntil time.Duration
	// DroppedAt is when a packet last found the queue full. It is 0 if none has.
	DroppedAt time.Duration
}

// Backlog is how long the processor needs for the packets that are waiting.
func (e *Env) Backlog() time.Duration { return max(e.Load.BusyUntil-e.now, 0) }

// DroppedWithin reports whether the queue has overflowed in the last d.
func (e *Env) DroppedWithin(d time.Duration) bool {
	return e.Load.DroppedAt > 0 && e.now-e.Load.DroppedAt <= d
}

// NewTimeout returns a stopped timer for giving up on a packet. When it falls due, it first waits for the
// packets that have arrived by then, since the awaited one may be among them.
func (e *Env) NewTimeout(fire func()) *Timer {
	t := e.NewTimer(fire)
	t.timeout = true
	return t
}

// Deadline is the time that the timer was last set for. When a time-out fires, every packet that had arrived
// by then has been processed.
func (t *Timer) Deadline() time.Duration { return t.deadline }

// postpone restarts a time-out that has fallen due behind a backlog, and reports whether it did.
func (t *Timer) postpone() bool {
	if !t.timeout || t.postponed || t.env.Backlog() == 0 {
		return false
	}
	deadline := t.deadline
	t.Start(t.env.Backlog() + time.Nanosecond)
	t.deadline = deadline
	t.postponed = true
	return true
}
