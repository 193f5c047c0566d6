package result

import (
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
	return Spread{P50: rank(sample, 50), P99: rank(sample, 99), Max: rank(sample, 100)}
}

// Percentiles sorts a sample and returns its percentiles from 0 to 100, or none if it is empty.
func Percentiles(sample []time.Duration) []float64 {
	slices.Sort(sample)
	percentiles := []float64{}
	for p := 0; p <= 100 && len(sample) > 0; p++ {
		percentiles = append(percentiles, rank(sample, p))
	}
	return percentiles
}

func rank(sorted []time.Duration, percent int) float64 {
	return Milliseconds(sorted[max((percent*len(sorted)+99)/100, 1)-1])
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
