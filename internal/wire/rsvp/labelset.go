package rsvp

import (
	"encoding/binary"
	"math/bits"

	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

// The actions of a label set (RFC 3471 §3.5.1) are two bits.
const (
	exclusive = 1 // Without this bit, the set is inclusive.
	ranged    = 2 // Without this bit, the set is a list.
)

const (
	labelTypeMask = 1<<14 - 1

	labelLen = 4
	// listLen is the length of a list before its labels.
	listLen  = objectHeaderLen + 4
	rangeLen = listLen + 2*labelLen
	// longestRun is the longest run of labels that costs no more in a list than as a range.
	longestRun = rangeLen / labelLen
)

// appendLabelSet adds the objects that describe s, in the shorter of two ways:
// its runs included, or its whole span included and the gaps excluded. The
// empty set is an inclusive list of nothing.
func appendLabelSet(b []byte, c class, s spectrum.Set) []byte {
	members := runs{set: s, end: spectrum.MaxChannels}
	first, end := members.span()
	if first == end {
		return appendWords(b, c, basic, generalizedLabel)
	}
	members.start, members.end = first, end
	gaps := runs{set: s, start: first, end: end, flip: ^uint64(0)}
	membersSize, listMembers := members.size()
	gapsSize, listGaps := gaps.size()
	if membersSize <= rangeLen+gapsSize {
		return members.append(b, c, 0, listMembers)
	}
	return gaps.append(appendRange(b, c, 0, first, end), c, exclusive, listGaps)
}

func appendRange(b []byte, c class, action uint32, first, end int) []byte {
	return appendWords(b, c, basic, (action|ranged)<<24|generalizedLabel, labelOf(first), labelOf(end-1))
}

func labelOf(channel int) uint32 { return uint32(spectrum.Channel(channel).Label()) }

// runs walks the unbroken runs of a set's members, or with flip of its gaps,
// among the channels from start up to but not including end.
type runs struct {
	set        spectrum.Set
	start, end int
	flip       uint64
}

// next returns the first run at or after from; it is empty if there is none.
func (r *runs) next(from int) (first, end int) {
	first = r.seek(from, r.flip)
	return first, r.seek(first, ^r.flip)
}

// seek returns the first channel at or after from whose bit differs from flip's, or r.end.
func (r *runs) seek(from int, flip uint64) int {
	for ; from < r.end; from = (from | 63) + 1 {
		if w := (r.set.Word(from/64) ^ flip) >> (from & 63); w != 0 {
			return min(from+bits.TrailingZeros64(w), r.end)
		}
	}
	return r.end
}

// span returns the bounds of the shortest range that covers every run.
func (r *runs) span() (first, end int) {
	first = r.seek(r.start, r.flip)
	end = first
	for from, to := r.next(first); from < to; from, to = r.next(to) {
		end = to
	}
	return first, end
}

// size returns the fewest bytes that name the runs, and whether that takes a list for the short ones.
func (r *runs) size() (size int, list bool) {
	allRanges, mixed := 0, listLen
	for first, end := r.next(r.start); first < end; first, end = r.next(end) {
		allRanges += rangeLen
		mixed += min(rangeLen, labelLen*(end-first))
	}
	return min(allRanges, mixed), mixed < allRanges
}

func (r *runs) append(b []byte, c class, action uint32, list bool) []byte {
	for first, end := r.next(r.start); first < end; first, end = r.next(end) {
		if !list || end-first > longestRun {
			b = appendRange(b, c, action, first, end)
		}
	}
	if !list {
		return b
	}
	start := len(b)
	b = appendWords(b, c, basic, action<<24|generalizedLabel)
	for first, end := r.next(r.start); first < end; first, end = r.next(end) {
		for channel := first; channel < end && end-first <= longestRun; channel++ {
			b = binary.BigEndian.AppendUint32(b, labelOf(channel))
		}
	}
	return setLength(b, start)
}

// labelSet gathers the objects of one label set, in any order. Labels off our
// grid are of no use to us and are left out, so it never passes MaxChannels.
type labelSet struct {
	included, excluded spectrum.Set // nil until an object of that kind is read
}

func (l *labelSet) read(o *object) {
	if !o.is(basic) {
		return
	}
	head := o.word()
	action := head >> 24
	if action > exclusive|ranged || head&labelTypeMask != generalizedLabel {
		o.reject(LabelSetEmpty) // RFC 3473 §2.6.1 gives this answer to a set that cannot be parsed, too.
		return
	}
	set := &l.included
	if action&exclusive != 0 {
		set = &l.excluded
	}
	if *set == nil {
		*set = spectrum.Set{}
	}
	if action&ranged != 0 {
		first, firstOK := bound(o.word(), 0)
		last, lastOK := bound(o.word(), spectrum.MaxChannels-1)
		if firstOK && lastOK {
			addRange(set, max(first, 0), min(last, spectrum.MaxChannels-1))
		}
		return
	}
	for len(o.body) > 0 {
		if channel := spectrum.Label(o.word()).Channel(); channel != spectrum.None {
			set.Add(channel)
		}
	}
}

// bound reads one end of a range. On our grid it may lie below channel 0; the label 0 leaves the end open.
func bound(label uint32, open int) (channel int, ok bool) {
	if label == 0 {
		return open, true
	}
	return int(int16(label)), label&^0xFFFF == labelOf(0)
}

func addRange(s *spectrum.Set, first, last int) {
	if first > last {
		return
	}
	s.Add(spectrum.Channel(last)) // Adding the last channel grows the set to its full size.
	for from := first; from <= last; from = (from | 63) + 1 {
		width := min(from|63, last) - from + 1
		(*s)[from/64] |= ^uint64(0) >> (64 - width) << (from & 63)
	}
}

// result is nil if no object was read. Exclusions alone allow every other label (RFC 3473 §2.6.1).
func (l *labelSet) result() spectrum.Set {
	set := l.included
	if set == nil && l.excluded != nil {
		set = spectrum.Full(spectrum.MaxChannels)
	}
	for i := range set {
		set[i] &^= l.excluded.Word(i)
	}
	return set
}
