package metrics

import (
	"math"
	"testing"
	"time"
)

// The durations rise, so a sample that favoured the first or the last would be far out.
func TestALimitedSampleStaysSmallAndFair(t *testing.T) {
	const n, limit = 1_000_000, 10_000
	s := sample{limit: limit}
	for i := 1; i <= n; i++ {
		s.add(time.Duration(i) * time.Millisecond)
		if i%(n/10) == 0 {
			s.spread() // it sorts what is kept
		}
	}
	got := s.spread()
	fourSigma := func(p float64) float64 { return 4 * n * math.Sqrt(p*(1-p)/limit) }
	if len(s.kept) != limit || got.Max != n || math.Abs(got.P50-0.5*n) > fourSigma(0.5) || math.Abs(got.P99-0.99*n) > fourSigma(0.99) {
		t.Errorf("kept %d, giving %+v", len(s.kept), got)
	}
}
