package actors

import (
	"math"
	"time"
)

const bucketsPerDoubling = 8

// histogram counts durations in constant space, to within a tenth of their size.
type histogram struct {
	Counts [32 * bucketsPerDoubling]int64 // The first bucket starts at one microsecond.
	Total  int64
	Max    time.Duration
}

func (h *histogram) add(d time.Duration) {
	bucket := int(math.Ceil(bucketsPerDoubling * math.Log2(max(float64(d)/float64(time.Microsecond), 1))))
	h.Counts[min(bucket, len(h.Counts)-1)]++
	h.Total++
	h.Max = max(h.Max, d)
}

func (h *histogram) merge(other *histogram) {
	for i, n := range other.Counts {
		h.Counts[i] += n
	}
	h.Total += other.Total
	h.Max = max(h.Max, other.Max)
}

// percentile returns the upper edge of the bucket that holds the given share of the durations.
func (h *histogram) percentile(share float64) time.Duration {
	var seen int64
	for i, n := range h.Counts {
		seen += n
		if float64(seen) >= share*float64(h.Total) {
			return min(time.Duration(math.Exp2(float64(i)/bucketsPerDoubling)*float64(time.Microsecond)), h.Max)
		}
	}
	return h.Max
}
