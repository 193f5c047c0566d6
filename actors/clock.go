package actors

import (
	"sync/atomic"
	"time"
)

// maxLag is how late an input may be before the clock waits for it. It is well below the protocols' timers.
const maxLag = 25 * time.Millisecond

// clock maps the wall clock to emulated time. When the machine cannot keep up
// it is held back: otherwise time-outs would set off retransmissions, and they
// more lag, until nothing got through at all.
type clock struct {
	start time.Time
	speed float64
	held  atomic.Int64 // emulated time given up so far
}

func (c *clock) elapsed() time.Duration { return time.Duration(float64(time.Since(c.start)) * c.speed) }

func (c *clock) now() time.Duration { return c.elapsed() - time.Duration(c.held.Load()) }

// waitFor holds the clock back, if need be, for something that was due at the given time.
func (c *clock) waitFor(due time.Duration) {
	for {
		held, needed := c.held.Load(), int64(c.elapsed()-due-maxLag)
		if needed <= held || c.held.CompareAndSwap(held, needed) {
			return
		}
	}
}

// wallUntil is how long it is, on the wall, until an emulated time.
func (c *clock) wallUntil(at time.Duration) time.Duration {
	const longest = float64(1000 * time.Hour)
	return time.Duration(min(float64(at-c.now())/c.speed, longest))
}
