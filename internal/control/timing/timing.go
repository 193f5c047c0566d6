// Package timing decides when a head end or entry border acts, for every engine alike.
package timing

import (
	"time"

	"github.com/roadmlab/roadmlab/internal/base/rng"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/model/traffic"
)

// Backoff is how long a head end waits after the nth round of restoration in a
// row has failed, counting from 1. The jitter keeps head ends out of step, and
// each value of draw gives the connection a different jitter.
func Backoff(r scenario.Recovery, seed uint64, connection uint32, n, draw int) time.Duration {
	mean := r.Backoff
	for ; n > 1 && mean < r.MaxBackoff; n-- {
		mean *= 2
	}
	jitter := 0.5 + rng.New(seed, rng.Backoff, uint64(connection), uint64(draw)).Float64()
	return time.Duration(float64(min(mean, r.MaxBackoff)) * jitter)
}

// AnswerTimeout is how long an ingress waits for the answer to an attempt for a connection that it must keep. It doubles
// with each time-out in a row, since a network that is slower than a fixed wait would never be restored.
func AnswerTimeout(c *scenario.Control, timeouts int) time.Duration {
	const doublings = 5
	return c.SetupTimeout << min(timeouts, doublings)
}

// Reversion watches a connection's first route, to tell when it has been usable for long enough.
type Reversion struct {
	// checks counts the times in a row that the route has been seen usable.
	checks int
	// refusals counts the attempts in a row that failed. Each doubles the wait,
	// as the view cannot show what stands in the way in another domain.
	refusals int
}

const (
	checksPerWait = 4
	maxDoublings  = 12
)

// Interval is the time to the next check.
func (v *Reversion) Interval(r scenario.Recovery) time.Duration {
	return r.WaitToRestore << min(v.refusals, maxDoublings) / checksPerWait
}

// Check records whether the route is usable now, and reports whether it is time to revert.
func (v *Reversion) Check(usable bool) bool {
	v.checks++
	if !usable {
		v.checks = 0
	}
	return v.checks > checksPerWait
}

// Restart begins the wait anew, after a move or a failed attempt at one.
func (v *Reversion) Restart() { v.checks = 0 }

// Refused records a failed attempt to revert.
func (v *Reversion) Refused() { v.refusals++ }

// BeforeReview is the wait before an ingress looks for a shorter route. It keeps ingresses from racing for the same free
// channels.
func BeforeReview(c *scenario.Control, connection uint32, within time.Duration) time.Duration {
	if instant(c) {
		return RestorationSlot(c, connection)
	}
	return time.Duration(rng.Mix(uint64(connection)) % uint64(within/2))
}

// UntilNextPeriod is the time until the clock next shows a multiple of a period.
func UntilNextPeriod(now, every time.Duration) time.Duration { return every - now%every }

// Clearance is how long it takes, once a route is released, for all its channels to be free and advertised as free.
func Clearance(c *scenario.Control, km float64, hops int) time.Duration {
	return 2*(time.Duration(km*float64(c.DelayPerKm))+time.Duration(hops)*c.Processing) + BeforeRetry(c)
}

// Suspension is how long a head end leaves a connection dark if its PCE falls silent. It equals the time to declare a PCE dead.
func Suspension(c *scenario.Control) time.Duration { return 4 * c.PCEP.Keepalive }

// A control plane without delays would do everything at once, and the order
// would be an accident of its packets. The rest of this file spaces such things
// out by less than a millisecond, so that each is over before the next begins.
// That is what lets the virtual engine make the ideal one's decisions.

// instant reports whether the control plane has no delays.
func instant(c *scenario.Control) bool {
	return c.DelayPerKm == 0 && c.Processing == 0 && c.Switching == 0
}

// BeforeRetry is the wait before a crankback, a backup or a group's next member, so that what the last attempt did has been advertised.
func BeforeRetry(c *scenario.Control) time.Duration {
	if instant(c) {
		return 1
	}
	return 0
}

// BeforePCEPlan is the wait before a PCE plans, so that the set-up which prompted it is over and has been advertised.
func BeforePCEPlan(c *scenario.Control) time.Duration {
	if instant(c) {
		return 400 * time.Nanosecond
	}
	return 0
}

// RestorationSlot is the wait before a restoration, so that the connections that one cut has broken go one by one.
func RestorationSlot(c *scenario.Control, connection uint32) time.Duration {
	// These times, in nanoseconds, avoid the whole microseconds at which requests arrive.
	const slots, each, first = 4096, 200, 37
	if instant(c) {
		return first + time.Duration(connection%slots)*each
	}
	return 0
}

// Spacer delays requests so that none coincides with the request before it, a release or a fault.
type Spacer struct{ last time.Duration }

// Space moves a request a little later if need be, and leaves its release where it was.
func (s *Spacer) Space(c *scenario.Control, r *traffic.Request) {
	if !instant(c) {
		return
	}
	s.last = max(r.At, s.last) + time.Microsecond
	if r.For > 0 {
		r.For = max(r.At+r.For-s.last, time.Microsecond/2)
	}
	r.At = s.last
}
