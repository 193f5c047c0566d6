package traffic

import (
	"fmt"
	"math"
	"testing"
	"time"
)

func TestABatchIsServedAtTheEndOfItsPeriod(t *testing.T) {
	const period = 500 * time.Millisecond
	plain, batched := requests(t, "traffic.requests=500"), requests(t, "traffic.requests=500", "traffic.batch=500ms")
	for i, r := range batched {
		due := plain[i].At.Truncate(period) + period
		if late := r.At - due; late < 0 || late >= period/100 || i > 0 && r.At <= batched[i-1].At {
			t.Fatalf("%+v is served at %v", plain[i], r.At)
		}
		r.At = plain[i].At
		if r != plain[i] {
			t.Fatalf("%+v has become %+v", plain[i], r)
		}
	}
	if len(batched) != 500 {
		t.Errorf("%d requests", len(batched))
	}
}

// On a square, opposite corners have h = 2 and four links on shortest paths, so W = 2^w × 2/4, against 1 for
// neighbours. Of two uniform draws times a and b, with a ≥ b, the second is the greater with a chance of b/2a.
func TestTheWeightDecidesWhoGoesFirst(t *testing.T) {
	for w, want := range map[float64]float64{0: 0.25, 1: 0.5, 2: 0.75} {
		first, pairs := 0.0, 0.0
		all := requests(t, "domains=[{network: {links: [[A, B], [B, C], [C, D], [D, A]]}}]", "borders=null", "traffic.requests=30000", fmt.Sprintf("traffic.batch={every: 300ms, weight: %v}", w))
		long := func(r Request) bool { return (r.From+r.To)%2 == 0 }
		for i, a := range all {
			for _, b := range all[i+1:] {
				if b.At-a.At > 100*time.Millisecond {
					break
				}
				if long(a) != long(b) {
					pairs++
				}
				if long(a) && !long(b) {
					first++
				}
			}
		}
		if got := first / pairs; math.Abs(got-want) > 0.015 {
			t.Errorf("with w = %v a long path goes before a short one %.3f of the time, want %v", w, got, want)
		}
	}
}
