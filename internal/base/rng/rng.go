// Package rng derives independent random streams from a run's seed. What
// one request or node draws never shifts another's draws, so all engines and
// policies face the same requests.
package rng

import "math/rand/v2"

// Purpose keeps apart the streams that share their other keys.
type Purpose uint64

// These are the purposes of the draws during a run, each with the keys that select its stream.
// Their values are part of what a seed means, so add new ones at the end.
const (
	Request        Purpose = iota // Keys: the request's number.
	TieBreak                      // Keys: the request's number, the deciding node and the attempt.
	Jitter                        // Keys: the node and its count of restarts.
	RandomFault                   // Keys: the entry of random_faults and, for a rate, the element.
	FaultMix                      // Keys: none, as a chaos run has one mix.
	Impairment                    // Keys: the sending node.
	Backoff                       // Keys: the request's number and the attempts so far.
	Wavelength                    // Keys: the request's number and the domain.
	Class                         // Keys: the request's number.
	Room                          // Keys: the number of the blocked request that needs room.
	Reoptimisation                // Keys: the count of reoptimisation phases.
	Priority                      // Keys: the request's place in the order of arrival.
)

// These are the purposes of the draws that size a network or plan a service.
const (
	Matrix       Purpose = 1<<32 + iota // Keys: the number of the traffic matrix.
	Simulation                          // Keys: the number of the traffic matrix.
	Misdimension                        // Keys: the domain.
	Search                              // Keys: the round and the chain of the search for a service's plan.
	Customer                            // Keys: none. It draws the changes of a service's demands.
)

// New returns the stream for a purpose and its keys.
func New(seed uint64, purpose Purpose, keys ...uint64) *rand.Rand {
	return new(Dice).Roll(seed, purpose, keys...)
}

// Dice gives one stream after another without allocating. It must not be copied once used.
type Dice struct {
	source rand.PCG
	rand   *rand.Rand
}

// Roll returns the same stream as New. It is valid until the next Roll.
func (d *Dice) Roll(seed uint64, purpose Purpose, keys ...uint64) *rand.Rand {
	state := Mix(Mix(seed) + uint64(purpose))
	for _, key := range keys {
		state = Mix(state + key)
	}
	d.source.Seed(state, Mix(state))
	if d.rand == nil {
		d.rand = rand.New(&d.source)
	}
	return d.rand
}

// Mix scatters the bits of a number: it is one step of SplitMix64.
func Mix(x uint64) uint64 {
	x += 0x9E3779B97F4A7C15
	x = (x ^ x>>30) * 0xBF58476D1CE4E5B9
	x = (x ^ x>>27) * 0x94D049BB133111EB
	return x ^ x>>31
}
