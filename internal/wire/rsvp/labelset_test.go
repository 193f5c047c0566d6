package rsvp

import (
	"encoding/binary"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

func TestLabelSetForms(t *testing.T) {
	holed := spectrum.Full(40)
	holed.Remove(7)
	holed.Remove(20)
	for _, tc := range []struct {
		set  spectrum.Set
		want []byte
	}{
		{spectrum.Set{0}, obj(36, 1, "00000002")},
		{spectrum.Of(3), obj(36, 1, "00000002 24000003")},
		{spectrum.Full(spectrum.MaxChannels), obj(36, 1, "02000002 24000000 24000ffe")},
		{spectrum.Set{0x3F, 0, 1}, slices.Concat(obj(36, 1, "02000002 24000000 24000005"), obj(36, 1, "00000002 24000080"))},
		{holed, slices.Concat(obj(36, 1, "02000002 24000000 24000027"), obj(36, 1, "01000002 24000007 24000014"))},
	} {
		if got := appendLabelSet(nil, classLabelSet, tc.set); !slices.Equal(got, tc.want) {
			t.Errorf("%v: got %x, want %x", tc.set, got, tc.want)
		}
	}
}

// shortestInclusive tries each run both as a range and in the list.
func shortestInclusive(s spectrum.Set) int {
	var lengths []int
	for first, last := range s.Runs() {
		lengths = append(lengths, int(last-first+1))
	}
	best := math.MaxInt
	for asRange := range 1 << len(lengths) {
		ranges, listed := 0, 0
		for i, n := range lengths {
			if asRange>>i&1 != 0 {
				ranges++
			} else {
				listed += n
			}
		}
		size := 16*ranges + 4*listed
		if listed > 0 || ranges == 0 {
			size += 8
		}
		best = min(best, size)
	}
	return best
}

func TestLabelSetsAreExactAndShort(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		set := anySet.Draw(t, "set")
		b := appendLabelSet(nil, classLabelSet, set)
		if best := shortestInclusive(set); len(b) > best {
			t.Fatalf("%v takes %d bytes, but %d will do", set, len(b), best)
		}
		for c := range spectrum.Channel(spectrum.MaxChannels) {
			if allows(objects(build(Path, b)), c) != set.Has(c) {
				t.Fatalf("%x is wrong about channel %d of %v", b, c, set)
			}
		}
	})
}

// allows applies RFC 3471 §3.5.1 to one label, for objects of which at least one is inclusive.
func allows(objects [][]byte, c spectrum.Channel) bool {
	var named [4]bool // by action
	for _, o := range objects {
		at := func(i int) spectrum.Label { return spectrum.Label(binary.BigEndian.Uint32(o[i:])) }
		for i := 8; i < len(o); i += 4 {
			named[o[4]] = named[o[4]] || at(i) == c.Label() || o[4] >= 2 && at(8) < c.Label() && c.Label() < at(12)
		}
	}
	return (named[0] || named[2]) && !named[1] && !named[3]
}

func TestLabelSetsOfOtherRouters(t *testing.T) {
	for _, tc := range []struct {
		name   string
		bodies []string
		want   string
	}{
		{"exclusions alone", []string{"01000002 24000001", "03000002 24000005 24000fa0"}, "{0,2-4,4001-4094}"},
		{"exclusion first", []string{"01000002 24000001", "02000002 24000000 24000003"}, "{0,2-3}"},
		{"all excluded", []string{"00000002 24000001", "01000002 24000001"}, "{}"},
		{"open below", []string{"02000002 00000000 24000003"}, "{0-3}"},
		{"open above", []string{"02000002 24000fa0 00000000"}, "{4000-4094}"},
		{"range past both ends", []string{"02000002 24008000 24007fff"}, "{0-4094}"},
		{"range backwards", []string{"02000002 24000009 24000003"}, "{}"},
		{"range on another grid", []string{"02000002 22000000 22000009"}, "{}"},
		{"labels off the grid", []string{"00000002 2400fffd 24000fff ffffffff 24000002"}, "{2}"},
	} {
		var list [][]byte
		for _, body := range tc.bodies {
			list = append(list, obj(36, 1, body))
		}
		if got := mustDecode(t, with(Path, list...)).LabelSet; got == nil || got.String() != tc.want {
			t.Errorf("%s: got %v (nil: %t), want %s", tc.name, got, got == nil, tc.want)
		}
	}
}
