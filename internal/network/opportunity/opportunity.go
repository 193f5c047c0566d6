// Package opportunity is the opportunity-cost model of Zhang, "Resource
// Management for Dynamic Optical Networks" (2011), section 4.2.3: how many later
// requests a link is expected to lose by giving a channel to this one.
package opportunity

import (
	"math"
	"slices"
)

// Cost is the expected loss on a link that is offered the given Erlangs, when it
// has the given channels in use and gives one more. It is equation 4.9, which equals
// ErlangB(channels) / ErlangB(used). The ratio is built up a channel at a
// time, as either term alone may underflow.
func Cost(channels, used int, erlangs float64) float64 {
	blocking, cost := 1.0, 1.0
	for n := 1; n <= channels; n++ {
		factor := erlangRatio(n, erlangs, blocking)
		blocking *= factor
		if n > used {
			cost *= factor
		}
	}
	return cost
}

// Costs returns the Cost for each number in use, from none to all but one, in the memory of reuse.
func Costs(reuse []float64, channels int, erlangs float64) []float64 {
	costs, blocking := slices.Grow(reuse[:0], channels)[:channels], 1.0
	for used := range costs {
		costs[used] = erlangRatio(used+1, erlangs, blocking)
		blocking *= costs[used]
	}
	for used := channels - 2; used >= 0; used-- {
		costs[used] *= costs[used+1]
	}
	return costs
}

// erlangRatio returns ErlangB(n) / ErlangB(n-1), given ErlangB(n-1).
func erlangRatio(n int, erlangs, blocking float64) float64 {
	return erlangs / (float64(n) + erlangs*blocking)
}

// Offered is the load under which a link has a given mean number of channels in use, which must be fewer than all.
func Offered(channels int, carried float64) float64 {
	const tolerance = 1e-6
	// Carried load is concave in offered load, so Newton's method climbs to the answer from below.
	for offered := carried; ; {
		mean, variance := occupancy(channels, offered)
		if carried-mean <= tolerance || variance <= 0 {
			return offered
		}
		offered += (carried - mean) * offered / variance
	}
}

// occupancy describes the number of channels in use. Working from the mean on a
// link with one channel fewer keeps the variance accurate under a very heavy load.
func occupancy(channels int, erlangs float64) (mean, variance float64) {
	blocking, fewer := 1.0, 0.0
	for n := 1; n <= channels; n++ {
		factor := erlangRatio(n, erlangs, blocking)
		blocking, fewer, mean = blocking*factor, mean, float64(n)*factor
	}
	return mean, mean * (1 + fewer - mean)
}

// Threshold is the share of channels in use at which a detour over two equal,
// independent links is expected to lose as much as it gains: where the curve of
// equation 4.10 crosses x = y. Load is the offered Erlangs for each channel.
func Threshold(channels int, load float64) float64 {
	const breakEven = 0.5 // This is the break-even cost of each of the two links.
	costs := append(Costs(nil, channels, load*float64(channels)), 1)
	used, _ := slices.BinarySearch(costs, breakEven)
	if used == 0 {
		return 0
	}
	// Between whole channels the cost is taken to grow geometrically, as it nearly does across them.
	short := math.Log(costs[used]/breakEven) / math.Log(costs[used]/costs[used-1])
	return (float64(used) - short) / float64(channels)
}
