package actors

import (
	"fmt"
	"time"

	"github.com/roadmlab/roadmlab/internal/model/result"
)

// distortingLag is the lag that earns a warning. It is about as long as a set-up across a few links.
const distortingLag = 10 * time.Millisecond

// health measures how well a process has kept up with its nodes.
type health struct {
	Lag        histogram
	Overflowed int64 // packets that found a node's mailbox full
	Unsent     int64 // packets that NATS would not take, or that were malformed
	Fenced     int64 // packets from workers that had been replaced
}

func (h *health) merge(other *health) {
	h.Lag.merge(&other.Lag)
	h.Overflowed += other.Overflowed
	h.Unsent += other.Unsent
	h.Fenced += other.Fenced
}

// wall converts the measures for a result, given how long the clocks were held back.
func (h *health) wall(held time.Duration) result.Wall {
	lag := h.Lag.percentile(0.99)
	w := result.Wall{
		LagMs:    result.Milliseconds(lag),
		MaxLagMs: result.Milliseconds(h.Lag.Max),
		HeldS:    held.Seconds(),
		Dropped:  h.Overflowed + h.Unsent,
		Fenced:   h.Fenced,
	}
	if lag > distortingLag {
		w.Warnings = append(w.Warnings, fmt.Sprintf(
			"the machine fell behind: 1 input in 100 was handled over %.0f ms late, and the clocks were held for %.1f s. "+
				"That distorts timings; lower --speed or use --engine virtual", w.LagMs, w.HeldS))
	}
	if h.Overflowed > 0 {
		w.Warnings = append(w.Warnings, fmt.Sprintf(
			"overload: %d packets were dropped at full mailboxes; lower --speed or the traffic, or add workers", h.Overflowed))
	}
	if h.Unsent > 0 {
		w.Warnings = append(w.Warnings, fmt.Sprintf("%d packets were lost because NATS was out of reach, or their frames were malformed", h.Unsent))
	}
	return w
}
