package roundtrip_test

import (
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/roundtrip"
)

const ms = time.Millisecond

func TestTheTimeoutFollowsTheSamplesAndIsForgotten(t *testing.T) {
	var e roundtrip.Estimator
	var now time.Duration
	for _, roundTrip := range []time.Duration{10 * ms, 900 * ms, 40 * ms, 700 * ms} {
		for range 60 {
			now += 10 * ms
			e.Sample(now, roundTrip)
		}
		if got := e.Timeout(now); got <= roundTrip || got > 2*roundTrip {
			t.Errorf("round trips of %v give a time-out of %v", roundTrip, got)
		}
	}
	if got := e.Timeout(now + time.Minute); got != 20*ms {
		t.Errorf("after a quiet minute the time-out is %v, want twice the shortest round trip", got)
	}
}

func TestARetransmittedMessageIsMeasuredOnlyOnceEveryCopyIsAnswered(t *testing.T) {
	var e roundtrip.Estimator
	var m roundtrip.Measurement
	m.Sent(0)
	m.Sent(100 * ms)
	if _, complete := m.Answered(500*ms, &e); complete || e.Timeout(500*ms) < 400*ms {
		t.Error("an acknowledgement that may answer either copy gave a sample, or no lower bound")
	}
	if sample, complete := m.Answered(600*ms, &e); !complete || sample != 500*ms {
		t.Errorf("the sample is %v (%v), want 500ms", sample, complete)
	}
}
