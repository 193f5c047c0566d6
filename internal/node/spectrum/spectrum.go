// Package spectrum numbers the channels of a fibre and keeps sets of them.
package spectrum

import (
	"fmt"
	"iter"
	"math/bits"
	"slices"
	"strings"
)

// Channel is a wavelength on a fibre, counted from 0. Channel n lies at
// 193.1 THz + n × 50 GHz.
type Channel int32

const (
	// None stands where no channel has been chosen.
	None Channel = -1
	// MaxChannels is the most a link can have: what one advertised bitmap holds (RFC 7579 §2.6).
	MaxChannels = 4095
	// ChannelRate is the bandwidth of a channel in bytes a second: 10 Gbit/s.
	ChannelRate = 1.25e9
)

// Set is a set of channels, a bit for each. The zero value is empty. Methods
// with a pointer receiver change the set in place; the others leave it alone.
type Set []uint64

// Full returns the channels 0 to n-1.
func Full(n int) Set {
	s := make(Set, (n+63)/64)
	for i := range s {
		s[i] = ^uint64(0)
	}
	if n%64 != 0 {
		s[len(s)-1] = 1<<(n%64) - 1
	}
	return s
}

// Of returns the set of the given channels.
func Of(channels ...Channel) Set {
	var s Set
	for _, c := range channels {
		s.Add(c)
	}
	return s
}

// Add puts c in the set.
func (s *Set) Add(c Channel) {
	for int(c/64) >= len(*s) {
		*s = append(*s, 0)
	}
	(*s)[c/64] |= 1 << (c % 64)
}

// Remove takes c out of the set.
func (s *Set) Remove(c Channel) {
	if s.Has(c) {
		(*s)[c/64] &^= 1 << (c % 64)
	}
}

// Unite adds the channels of t.
func (s *Set) Unite(t Set) {
	for i, w := range t {
		if i == len(*s) {
			*s = append(*s, 0)
		}
		(*s)[i] |= w
	}
}

// Subtract removes the channels of t.
func (s *Set) Subtract(t Set) {
	for i := range min(len(*s), len(t)) {
		(*s)[i] &^= t[i]
	}
}

// Has reports whether c is in the set.
func (s Set) Has(c Channel) bool {
	return c >= 0 && s.Word(int(c/64))>>(c%64)&1 != 0
}

// Word returns the bits of channels 64i to 64i+63.
func (s Set) Word(i int) uint64 {
	if i < len(s) {
		return s[i]
	}
	return 0
}

// Len is the number of channels in the set.
func (s Set) Len() int {
	n := 0
	for _, w := range s {
		n += bits.OnesCount64(w)
	}
	return n
}

// First returns the lowest channel, or None.
func (s Set) First() Channel { return s.FirstShared(s) }

// FirstShared returns the lowest channel that is in both s and t, or None.
func (s Set) FirstShared(t Set) Channel {
	for i := range min(len(s), len(t)) {
		if w := s[i] & t[i]; w != 0 {
			return Channel(64*i + bits.TrailingZeros64(w))
		}
	}
	return None
}

// All yields the channels in rising order.
func (s Set) All() iter.Seq[Channel] {
	return func(yield func(Channel) bool) {
		for i, w := range s {
			for ; w != 0; w &= w - 1 {
				if !yield(Channel(64*i + bits.TrailingZeros64(w))) {
					return
				}
			}
		}
	}
}

// Runs yields the first and last channel of each unbroken run, in rising order.
func (s Set) Runs() iter.Seq2[Channel, Channel] {
	return func(yield func(first, last Channel) bool) {
		first := None
		for c := range s.All() {
			if first == None {
				first = c
			}
			if !s.Has(c + 1) {
				if !yield(first, c) {
					return
				}
				first = None
			}
		}
	}
}

// Clone returns a copy that shares no memory with s.
func (s Set) Clone() Set { return slices.Clone(s) }

// Intersect returns a new set of the channels in both s and t.
func (s Set) Intersect(t Set) Set {
	both := make(Set, min(len(s), len(t)))
	for i := range both {
		both[i] = s[i] & t[i]
	}
	return both
}

// Difference counts the channels that are in one set and not the other.
func (s Set) Difference(t Set) int {
	n := 0
	for i := range max(len(s), len(t)) {
		n += bits.OnesCount64(s.Word(i) ^ t.Word(i))
	}
	return n
}

// Equal reports whether both sets hold the same channels.
func (s Set) Equal(t Set) bool { return s.Difference(t) == 0 }

// String lists the runs, as in "{0-3,7}".
func (s Set) String() string {
	var runs []string
	for first, last := range s.Runs() {
		if first == last {
			runs = append(runs, fmt.Sprint(first))
		} else {
			runs = append(runs, fmt.Sprintf("%d-%d", first, last))
		}
	}
	return "{" + strings.Join(runs, ",") + "}"
}

// Label is a lambda label (RFC 6205 §3.2). No valid label is 0.
type Label uint32

const dwdm50GHz Label = 1<<29 | 2<<25

// Label returns the channel's label, or 0 for None.
func (c Channel) Label() Label {
	if c == None {
		return 0
	}
	return dwdm50GHz | Label(uint16(c))
}

// Channel returns the channel that the label names, or None if it is off our grid.
func (l Label) Channel() Channel {
	if l&^0xFFFF != dwdm50GHz || l&0xFFFF >= MaxChannels {
		return None
	}
	return Channel(l & 0xFFFF)
}
