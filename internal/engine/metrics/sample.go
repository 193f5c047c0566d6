package metrics

import (
	"time"

	"github.com/roadmlab/roadmlab/internal/base/rng"
	"github.com/roadmlab/roadmlab/internal/model/result"
)

// sample holds durations for their percentiles: all of them, or if there is a
// limit a uniform sample of that size (Vitter's algorithm R).
type sample struct {
	limit int
	kept  []time.Duration
	seen  uint64
	max   time.Duration
}

func (s *sample) add(d time.Duration) {
	s.seen++
	s.max = max(s.max, d)
	if s.limit == 0 || len(s.kept) < s.limit {
		s.kept = append(s.kept, d)
	} else if i := rng.Mix(s.seen) % s.seen; i < uint64(s.limit) {
		s.kept[i] = d
	}
}

func (s *sample) spread() result.Spread {
	spread := result.SpreadOf(s.kept)
	spread.Max = result.Milliseconds(s.max)
	return spread
}
