package timing_test

import (
	"slices"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/timing"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/model/traffic"
)

const (
	us = time.Microsecond
	ms = time.Millisecond
)

var (
	instant = &scenario.Control{}
	delayed = &scenario.Control{DelayPerKm: 5 * us, Processing: ms}
)

// The waits are spread evenly from half the mean to one and a half times it, and the mean doubles up to its limit.
func TestBackoff(t *testing.T) {
	const draws = 1000
	r := scenario.Recovery{Backoff: time.Second, MaxBackoff: 5 * time.Second}
	for round, mean := range map[int]float64{1: 1, 2: 2, 3: 4, 4: 5, 1000: 5} {
		waits := make([]float64, draws)
		for draw := range waits {
			waits[draw] = timing.Backoff(r, 1, 7, round, draw).Seconds() / mean
		}
		slices.Sort(waits)
		low, median, high := waits[0], waits[draws/2], waits[draws-1]
		if low < 0.5 || low > 0.55 || median < 0.95 || median > 1.05 || high < 1.45 || high > 1.5 {
			t.Errorf("round %d: the least, median and most are %v, %v and %v times %v s", round, low, median, high, mean)
		}
	}
	if timing.Backoff(r, 1, 7, 1, 0) == timing.Backoff(r, 1, 8, 1, 0) {
		t.Error("two connections wait in step")
	}
}

func TestReversionWaitsToRestore(t *testing.T) {
	r := scenario.Recovery{WaitToRestore: time.Minute}
	var v timing.Reversion
	wantWait := func(when string, want time.Duration) {
		t.Helper()
		var waited time.Duration
		for !v.Check(true) && waited <= want {
			waited += v.Interval(r)
		}
		if waited != want {
			t.Errorf("%s, it waits %v, want %v", when, waited, want)
		}
	}
	wantWait("at first", time.Minute)
	if v.Check(false) {
		t.Error("it reverts to a route that is not usable")
	}
	wantWait("after an interruption", time.Minute)
	v.Refused()
	v.Refused()
	v.Restart()
	wantWait("after two refusals", 4*time.Minute)
	for range 100 {
		v.Refused()
	}
	v.Restart()
	wantWait("after many refusals", 4096*time.Minute)
}

func TestWaits(t *testing.T) {
	for name, c := range map[string]struct{ got, want time.Duration }{
		"within a period":               {timing.UntilNextPeriod(25*ms, 10*ms), 5 * ms},
		"at the start of a period":      {timing.UntilNextPeriod(20*ms, 10*ms), 10 * ms},
		"clearance is a round trip":     {timing.Clearance(delayed, 200, 3), 8 * ms},
		"suspension is the dead time":   {timing.Suspension(&scenario.Control{PCEP: scenario.PCEP{Keepalive: 30 * time.Second}}), 2 * time.Minute},
		"a retry among real delays":     {timing.BeforeRetry(delayed), 0},
		"a plan among real delays":      {timing.BeforePCEPlan(delayed), 0},
		"restoration among real delays": {timing.RestorationSlot(delayed, 7), 0},
	} {
		if c.got != c.want {
			t.Errorf("%s: got %v, want %v", name, c.got, c.want)
		}
	}
}

func TestReviewsAreSpreadOut(t *testing.T) {
	seen := map[time.Duration]bool{}
	for connection := range uint32(100) {
		wait := timing.BeforeReview(delayed, connection, time.Minute)
		if wait < 0 || wait >= 30*time.Second || seen[wait] {
			t.Fatalf("connection %d waits %v", connection, wait)
		}
		seen[wait] = true
	}
}

// Without delays, restorations go one by one within a millisecond, with room for a retry between them, and never on a request's whole microsecond.
func TestRestorationSlots(t *testing.T) {
	retry := timing.BeforeRetry(instant)
	if retry <= 0 || timing.BeforePCEPlan(instant) <= retry {
		t.Fatalf("a retry waits %v, and a plan %v", retry, timing.BeforePCEPlan(instant))
	}
	var last time.Duration
	for connection := range uint32(4096) {
		slot := timing.RestorationSlot(instant, connection)
		if slot <= last+retry || slot >= ms || slot%us == 0 {
			t.Fatalf("connection %d has %v, after %v", connection, slot, last)
		}
		last = slot
	}
}

func TestSpacer(t *testing.T) {
	var s timing.Spacer
	for i, c := range []struct {
		control                   *scenario.Control
		at, hold, wantAt, wantFor time.Duration
	}{
		{delayed, ms, ms, ms, ms},
		{instant, ms, ms, ms + us, ms - us},
		{instant, ms, 0, ms + 2*us, 0},       // It is never released.
		{instant, ms, us, ms + 3*us, us / 2}, // Its release must still follow it.
		{instant, 2 * ms, ms, 2*ms + us, ms - us},
	} {
		r := traffic.Request{At: c.at, For: c.hold}
		s.Space(c.control, &r)
		if r.At != c.wantAt || r.For != c.wantFor {
			t.Errorf("request %d is at %v for %v, want at %v for %v", i, r.At, r.For, c.wantAt, c.wantFor)
		}
	}
}
