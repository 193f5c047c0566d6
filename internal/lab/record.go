package lab

import (
	"fmt"
	"time"

	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// Incomplete begins the description of a saved scenario that lacks some of what was done.
const Incomplete = "incomplete: "

// record returns a scenario that does again what has been done, and ends at the given time.
func (s *session) record(end time.Duration) *scenario.Scenario {
	r := new(*s.sc)
	r.Description = "Saved from a lab"
	if s.forgotten > 0 {
		r.Description = fmt.Sprintf("%sthe lab had forgotten its %d oldest connections and faults, so a replay may take other routes", Incomplete, s.forgotten)
	}
	// Random faults are listed one by one, since another duration would draw others. The expectations were written for
	// another run, so they are dropped.
	r.Connections = nil
	r.Faults = nil
	r.RandomFaults = nil
	r.Expect = nil
	r.Duration = rounded(max(end, 1))
	if t := &r.Traffic; t.Arrival(t.Warmup) >= r.Duration { // no scenario may be all warm-up
		if t.Requests > 0 {
			t.Requests += t.Warmup
		}
		t.Warmup = 0
	}
	for _, named := range s.named() {
		c := named.Connection
		c.At, c.For = roundedInterval(c.At, c.For)
		r.Connections = append(r.Connections, c)
	}
	for _, begun := range s.faults {
		f := begun.Fault
		f.At, f.For = roundedInterval(f.At, f.For)
		r.Faults = append(r.Faults, f)
	}
	return r
}

// rounded rounds up to whole microseconds, which are easier to read. Only 0 becomes 0.
func rounded(d time.Duration) time.Duration {
	return (d + time.Microsecond - 1).Truncate(time.Microsecond)
}

// roundedInterval rounds both ends alike, so that nothing changes order. A length of 0 means for ever.
func roundedInterval(at, length time.Duration) (time.Duration, time.Duration) {
	if length > 0 {
		length = max(rounded(at+length)-rounded(at), time.Microsecond)
	}
	return rounded(at), length
}
