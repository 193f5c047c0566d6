package flow

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// By the max-flow min-cut theorem, trying every cut checks both the flow and the critical arcs.
func TestFlowsAndCutsAreThoseOfBruteForce(t *testing.T) {
	type arc struct{ from, to, capacity int32 }
	var n Network
	for seed := range uint64(3000) {
		r := rand.New(rand.NewPCG(seed, 0))
		nodes := 2 + r.Int32N(7)
		n.Reset(int(nodes))
		var arcs []arc
		for range r.IntN(20) {
			a, b, forth, back := r.Int32N(nodes), r.Int32N(nodes), r.Int32N(4), r.Int32N(3)
			n.Join(a, b, forth, back)
			arcs = append(arcs, arc{a, b, forth}, arc{b, a, back})
		}
		least, want := int32(math.MaxInt32), []int32(nil)
		for side := 1; side < 1<<(nodes-1); side += 2 { // with node 0, and without the last
			capacity, cut := int32(0), []int32(nil)
			for i, a := range arcs {
				if side>>a.from&1 == 1 && side>>a.to&1 == 0 && a.capacity > 0 {
					capacity, cut = capacity+a.capacity, append(cut, int32(i))
				}
			}
			if capacity < least {
				least, want = capacity, nil
			}
			if capacity == least {
				want = append(want, cut...)
			}
		}
		slices.Sort(want)
		n.Maximise(nodes-1, 0) // which must leave no trace
		if got := n.Maximise(0, nodes-1); got != least || !slices.Equal(n.Critical(), slices.Compact(want)) {
			t.Fatalf("seed %d: a flow of %d with %v critical, want %d with %v", seed, got, n.Critical(), least, want)
		}
	}
}
