package risk

import (
	"cmp"
	"slices"

	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

// Advert is the part of a fibre's advertisement that protection needs: its shared-risk groups and spare
// channels.
type Advert struct {
	Groups []uint32
	Spare  Spare
}

// Spare holds the channels of a fibre that are reserved for backups. A
// backup's claim is the set of failures that would call it into service.
type Spare struct {
	Channels spectrum.Set
	// Needs is sorted by risk, and no entry is empty. It is the array FailOther of Li and others, but with a set
	// of channels in place of each count.
	Needs []Need
}

// Need holds the spare channels that one failure would take.
type Need struct {
	Risk     Risk
	Channels spectrum.Set
}

func (s *Spare) find(r Risk) (int, bool) {
	return slices.BinarySearchFunc(s.Needs, r, func(n Need, r Risk) int { return cmp.Compare(n.Risk, r) })
}

// Add reserves a channel for a backup with the given claim.
func (s *Spare) Add(c spectrum.Channel, claim Set) {
	s.Channels.Add(c)
	for _, r := range claim {
		i, known := s.find(r)
		if !known {
			s.Needs = slices.Insert(s.Needs, i, Need{Risk: r})
		}
		s.Needs[i].Channels.Add(c)
	}
}

// Remove withdraws a claim to a channel, which stays spare if there is another.
func (s *Spare) Remove(c spectrum.Channel, claim Set) {
	for _, r := range claim {
		if i, known := s.find(r); known {
			s.Needs[i].Channels.Remove(c)
			if s.Needs[i].Channels.First() == spectrum.None {
				s.Needs = slices.Delete(s.Needs, i, i+1)
			}
		}
	}
	if !slices.ContainsFunc(s.Needs, func(n Need) bool { return n.Channels.Has(c) }) {
		s.Channels.Remove(c)
	}
}

// Sharable returns the spare channels that no failure of a claim needs yet. It reuses the memory of into.
func (s *Spare) Sharable(claim Set, into spectrum.Set) spectrum.Set {
	into = append(into[:0], s.Channels...)
	i := 0
	for _, r := range claim {
		for i < len(s.Needs) && s.Needs[i].Risk < r {
			i++
		}
		if i < len(s.Needs) && s.Needs[i].Risk == r {
			into.Subtract(s.Needs[i].Channels)
		}
	}
	return into
}

// Difference counts the channels whose claims are not the same in both.
func (s *Spare) Difference(t *Spare) int {
	var changed spectrum.Set
	for _, pair := range [][2]*Spare{{s, t}, {t, s}} {
		for _, n := range pair[0].Needs {
			gone := n.Channels.Clone()
			if i, known := pair[1].find(n.Risk); known {
				gone.Subtract(pair[1].Needs[i].Channels)
			}
			changed.Unite(gone)
		}
	}
	return changed.Len()
}

// Pick chooses a backup's channel on a link that converts wavelengths. It prefers one that it can share with
// others, then one that it already has there, and then the lowest.
func Pick(usable, others, own spectrum.Set) spectrum.Channel {
	for _, preferred := range []spectrum.Set{others, own} {
		if c := usable.FirstShared(preferred); c != spectrum.None {
			return c
		}
	}
	return usable.First()
}
