package result

import (
	"math"
	"slices"
	"time"
)

// Milliseconds converts a duration for a result.
func Milliseconds(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }

// SpreadOf summarises a sample, which it sorts.
func SpreadOf(sample []time.Duration) Spread {
	if len(sample) == 0 {
		return Spread{}
	}
	slices.Sort(sample)
	rank := func(share float64) float64 {
		return Milliseconds(sample[int(math.Ceil(share*float64(len(sample))))-1])
	}
	return Spread{P50: rank(0.5), P99: rank(0.99), Max: rank(1)}
}

// Count adds the answer to one request.
func (b *Blocking) Count(accepted bool) {
	b.Offered++
	if accepted {
		b.Accepted++
	} else {
		b.Blocked++
	}
	b.Blocking = float64(b.Blocked) / float64(b.Offered)
}

// Count adds one datagram.
func (v *Volume) Count(datagram []byte) {
	v.Messages++
	v.Bytes += int64(len(datagram))
}
