package actors

import (
	"sync/atomic"
	"time"
)

// maxLag is how late an input may be before the clock waits for it. It is well below the protocols' timers.
const maxLag = 25 * time.Millisecond

// clock maps the wall clock to emulated time. When the machine cannot keep up, the clock is held back.
// Otherwise time-outs would cause retransmissions, which would add to the lag until nothing got
// through. It is safe for concurrent use.
type clock struct {
	made  time.Time
	speed float64
	// ahead is how long the run had been going when this process made its clock.
	ahead highWater
	// held is the emulated time that the clock has given up so far.
	held highWater
	// limit is the emulated time at which the clock stops until the orchestrator raises it.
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
	// The limit is read first, because raiseLimit adds to held before it raises the limit.
	limit := c.limit.get()
	return min(c.elapsed()-c.held.get(), limit)
}

// raiseLimit lets the orchestrator's clock go on from where it is, as far as the given time.
func (c *clock) raiseLimit(until time.Duration) {
	c.held.raise(c.elapsed() - c.limit.get())
	c.limit.raise(until)
}

// holdBackFor holds the clock back, if need be, for something that was due at the given time.
func (c *clock) holdBackFor(due time.Duration) { c.held.raise(c.elapsed() - due - maxLag) }

// wallUntil is how long to wait, on the wall, for an emulated time. It may not have come by then.
func (c *clock) wallUntil(at time.Duration) time.Duration {
	const longest = float64(1000 * time.Hour)
	wait := time.Duration(min(float64(at-c.now())/c.speed, longest))
	if at > c.limit.get() {
		// Without a minimum, a caller would spin while the clock stands at its limit.
		return max(wait, time.Millisecond)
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

// clockReading is what processes tell each other of their clocks.
type clockReading struct{ Now, Wall, Held, Limit, Stamp time.Duration }

func (c *clock) read() clockReading {
	return clockReading{Now: c.now(), Wall: c.wall(), Limit: c.limit.get(), Held: c.held.get(), Stamp: c.stamp()}
}

// synchronise takes in another process's reading. The reading is a little old, so the run has been
// going for at least that long. Every process thus follows the fastest clock, to within the least
// delay of NATS. The time of day plays no part.
func (c *clock) synchronise(r clockReading) {
	c.held.raise(r.Held)
	c.ahead.raise(r.Wall - time.Since(c.made))
	c.limit.raise(r.Limit)
	c.stamped.raise(r.Stamp)
}
