package actors

import (
	"sync/atomic"
	"time"
)

// maxLag is how late an input may be before the clock waits for it. It is well below the protocols' timers.
const maxLag = 25 * time.Millisecond

// clock maps the wall clock to emulated time. When the machine cannot keep up
// it is held back: otherwise time-outs would set off retransmissions, and they
// more lag, until nothing got through at all. It is safe for concurrent use.
type clock struct {
	made  time.Time
	speed float64
	// ahead is how long the run had been going when this process made its clock.
	ahead highWater
	held  highWater // emulated time given up so far
	// limit is where it stops, until the orchestrator allows more.
	limit highWater
	// stamped is a hybrid logical clock: see stamp.
	stamped highWater
}

// highWater is a duration that only rises, so processes agree on it by taking the greatest that they hear of.
type highWater struct{ atomic.Int64 }

func (h *highWater) get() time.Duration { return time.Duration(h.Load()) }

func (h *highWater) raise(to time.Duration) {
	for old := h.Load(); int64(to) > old && !h.CompareAndSwap(old, int64(to)); {
		old = h.Load()
	}
}

// newClock returns a clock that stands at 0.
func newClock(speed float64) *clock { return &clock{made: time.Now(), speed: speed} }

// wall is how long the run has been going.
func (c *clock) wall() time.Duration { return time.Since(c.made) + c.ahead.get() }

func (c *clock) elapsed() time.Duration { return time.Duration(float64(c.wall()) * c.speed) }

func (c *clock) now() time.Duration {
	limit := c.limit.get() // first, as it rises only after the time spent at it has been given up
	return min(c.elapsed()-c.held.get(), limit)
}

// allow lets the orchestrator's clock go on from where it is, as far as the given time.
func (c *clock) allow(until time.Duration) {
	c.held.raise(c.elapsed() - c.limit.get())
	c.limit.raise(until)
}

// waitFor holds the clock back, if need be, for something that was due at the given time.
func (c *clock) waitFor(due time.Duration) { c.held.raise(c.elapsed() - due - maxLag) }

// wallUntil is how long to wait, on the wall, for an emulated time. It may not have come by then.
func (c *clock) wallUntil(at time.Duration) time.Duration {
	const longest = float64(1000 * time.Hour)
	wait := time.Duration(min(float64(at-c.now())/c.speed, longest))
	if at > c.limit.get() {
		return max(wait, time.Millisecond) // or else to wait at the limit would be to spin
	}
	return wait
}

// stamp returns a time on the wall that is later than every stamp made or heard
// of here. Sorted by their stamps, the events of all processes have each cause
// before its effects, however far apart the processes' clocks are.
func (c *clock) stamp() time.Duration {
	c.stamped.raise(c.wall())
	return time.Duration(c.stamped.Add(1))
}

// reading is what processes tell each other of their clocks.
type reading struct{ Now, Wall, Held, Limit, Stamp time.Duration }

func (c *clock) read() reading {
	return reading{Now: c.now(), Wall: c.wall(), Limit: c.limit.get(), Held: c.held.get(), Stamp: c.stamp()}
}

// hear takes in another process's reading. It was true a little while ago, so
// the run has been going for at least that long: all come to follow the
// fastest clock, to within the least delay of NATS. The time of day plays no part.
func (c *clock) hear(r reading) {
	c.held.raise(r.Held)
	c.ahead.raise(r.Wall - time.Since(c.made))
	c.limit.raise(r.Limit)
	c.stamped.raise(r.Stamp)
}
