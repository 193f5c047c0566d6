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

func newClock(speed float64) *clock { return &clock{made: time.Now(), speed: speed} }

// wall is how long the run has been going.
func (c *clock) wall() time.Duration { return time.Since(c.made) + c.ahead.get() }

func (c *clock) elapsed() time.Duration { return time.Duration(float64(c.wall()) * c.speed) }

func (c *clock) now() time.Duration { return c.elapsed() - c.held.get() }

// waitFor holds the clock back, if need be, for something that was due at the given time.
func (c *clock) waitFor(due time.Duration) { c.held.raise(c.elapsed() - due - maxLag) }

// wallUntil is how long it is, on the wall, until an emulated time.
func (c *clock) wallUntil(at time.Duration) time.Duration {
	const longest = float64(1000 * time.Hour)
	return time.Duration(min(float64(at-c.now())/c.speed, longest))
}

// stamp returns a time on the wall that is later than every stamp made or heard
// of here. Sorted by their stamps, the events of all processes have each cause
// before its effects, however far apart the processes' clocks are.
func (c *clock) stamp() time.Duration {
	c.stamped.raise(c.wall())
	return time.Duration(c.stamped.Add(1))
}

// reading is what processes tell each other of their clocks.
type reading struct{ Wall, Held, Stamp time.Duration }

func (c *clock) read() reading { return reading{c.wall(), c.held.get(), c.stamp()} }

// hear takes in another process's reading. It was true a little while ago, so
// the run has been going for at least that long: all come to follow the
// fastest clock, to within the least delay of NATS. The time of day plays no part.
func (c *clock) hear(r reading) {
	c.held.raise(r.Held)
	c.ahead.raise(r.Wall - time.Since(c.made))
	c.stamped.raise(r.Stamp)
}
