// Package rng derives independent random streams from a run's seed. What
// one request or node draws never shifts another's draws, so all engines and
// policies face the same requests.
package rng

import "math/rand/v2"

// Purpose keeps apart the streams that share their other keys.
type Purpose uint64

// Purposes. Their values are part of what a seed means: add to the end.
const (
	Request        Purpose = iota // keyed by the request's number
	TieBreak                      // by the request's number, the deciding node and the attempt
	Jitter                        // by the node and its count of restarts
	RandomFault                   // by the entry of random_faults and, for a rate, the element
	FaultMix                      // by nothing: a chaos run's one mix
	Impairment                    // by the sending node
	Backoff                       // by the request's number and the attempts so far
	Wavelength                    // by the request's number and the domain
	Class                         // by the request's number
	Room                          // by the blocked request's number
	Reoptimisation                // by the count of phases
	Priority                      // by the request's place in the order of arrival
)

// What is drawn before a run, to size its network.
const (
	Matrix       Purpose = 1<<32 + iota // keyed by the draw
	Simulation                          // by the matrix
	Misdimension                        // by the domain
	Search                              // for a service's plan: by the round and the chain
	Customer                            // by nothing: the changes of a service's demands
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
