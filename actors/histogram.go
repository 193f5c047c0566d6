package actors

import (
	"math"
	"time"
)

const bucketsPerDoubling = 8

// histogram counts durations in constant space, to within a tenth of their size.
type histogram struct {
	counts [40 * bucketsPerDoubling]int64 // from a microsecond up
	total  int64
	max    time.Duration
}

func (h *histogram) add(d time.Duration) {
	bucket := int(math.Ceil(bucketsPerDoubling * math.Log2(max(float64(d)/float64(time.Microsecond), 1))))
	h.counts[min(bucket, len(h.counts)-1)]++
	h.total++
	h.max = max(h.max, d)
}

func (h *histogram) merge(other *histogram) {
	for i, n := range other.counts {
		h.counts[i] += n
	}
	h.total += other.total
	h.max = max(h.max, other.max)
}

// percentile returns the upper edge of the bucket that holds the given share of the durations.
func (h *histogram) percentile(share float64) time.Duration {
	var seen int64
	for i, n := range h.counts {
		if seen += n; float64(seen) >= share*float64(h.total) {
			return min(time.Duration(math.Exp2(float64(i)/bucketsPerDoubling)*float64(time.Microsecond)), h.max)
		}
	}
	return h.max
}
