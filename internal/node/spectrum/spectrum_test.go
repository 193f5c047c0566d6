package spectrum

import (
	"flag"
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func init() { _ = flag.Set("rapid.seed", "1") } // the command line may still choose another

// model is a set kept the plain way.
type model map[Channel]bool

func (m model) sorted() []Channel { return slices.Sorted(maps.Keys(m)) }

// draw builds a set and its model by the same steps, many of them near the edge of a word.
func draw(t *rapid.T) (Set, model) {
	n := rapid.SampledFrom([]int{0, 1, 63, 64, 65, 128, 200}).Draw(t, "full")
	s, m := Full(n), model{}
	for c := range Channel(n) {
		m[c] = true
	}
	channel := rapid.OneOf(rapid.Int32Range(0, 3), rapid.Int32Range(61, 66), rapid.Int32Range(0, MaxChannels-1))
	for _, c := range rapid.SliceOf(channel).Draw(t, "channels") {
		if rapid.Bool().Draw(t, "add") {
			s.Add(Channel(c))
			m[Channel(c)] = true
		} else {
			s.Remove(Channel(c))
			delete(m, Channel(c))
		}
	}
	return s, m
}

func TestSetAgainstMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s, m := draw(t)
		want := m.sorted()
		if got := slices.Collect(s.All()); !slices.Equal(got, want) || s.Len() != len(want) || s.First() != append(want, None)[0] {
			t.Fatalf("%v, %d long and first %d; want %v", got, s.Len(), s.First(), want)
		}
		for c := None; c <= MaxChannels; c++ {
			if s.Has(c) != m[c] {
				t.Fatalf("%v is wrong about %d", s, c)
			}
		}
		var inRuns []Channel
		for first, last := range s.Runs() {
			if m[first-1] || m[last+1] {
				t.Fatalf("the run %d-%d of %v could be longer", first, last, want)
			}
			for c := first; c <= last; c++ {
				inRuns = append(inRuns, c)
			}
		}
		if !slices.Equal(inRuns, want) {
			t.Fatalf("the runs cover %v, want %v", inRuns, want)
		}
	})
}

func TestPairsAgainstMaps(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, inA := draw(t)
		b, inB := draw(t)
		both := slices.DeleteFunc(inA.sorted(), func(c Channel) bool { return !inB[c] })
		if got := slices.Collect(a.Intersect(b).All()); !slices.Equal(got, both) {
			t.Fatalf("%v and %v share %v, want %v", a, b, got, both)
		}
		if got, want := a.Difference(b), len(inA)+len(inB)-2*len(both); got != want || a.Equal(b) != (want == 0) {
			t.Fatalf("%v and %v differ by %d, want %d", a, b, got, want)
		}
		clear(a.Clone())
		clear(a.Intersect(b))
		if !a.Equal(Of(inA.sorted()...)) {
			t.Fatalf("%v shares memory with a copy", inA.sorted())
		}
	})
}

func TestString(t *testing.T) {
	if got := Of(0, 1, 2, 3, 7, 63, 64).String() + Of().String(); got != "{0-3,7,63-64}{}" {
		t.Error(got)
	}
}

func TestLabels(t *testing.T) {
	for c := None; c < MaxChannels; c++ {
		if got := c.Label().Channel(); got != c || (c.Label() == 0) != (c == None) {
			t.Errorf("channel %d has the label %#x, which names %d", c, c.Label(), got)
		}
	}
	// RFC 6205 §3.2: DWDM, 50 GHz, n = 5. Then n = -3, n too high, 100 GHz, CWDM, and the unassigned label.
	for l, want := range map[Label]Channel{
		0x24000005: 5, 0x2400FFFD: None, 0x24000FFF: None, 0x22000005: None, 0x44000005: None, 0xFFFFFFFF: None,
	} {
		if got := l.Channel(); got != want {
			t.Errorf("%#x names %d, want %d", l, got, want)
		}
	}
}
