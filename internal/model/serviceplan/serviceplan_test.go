package serviceplan

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

// The counts come from a recurrence. These come from the definitions.
func TestCountsAreThoseOfTheLists(t *testing.T) {
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 0))
		ports := make([]int, 2+r.IntN(4))
		for i := range ports {
			ports[i] = 1 + r.IntN(4)
		}
		_, ports = Sites(ports)
		var want [3]int64
		for m := range matricesWithin(ports, false) {
			spare := slices.Clone(ports)
			for pair, n := range m {
				spare[pair/len(ports)] -= n
				spare[pair%len(ports)] -= n
			}
			for i, counts := range []bool{sum(m) > 0, sum(spare) == slices.Max(spare), sum(spare) <= 1} {
				if counts {
					want[i]++
				}
			}
		}
		c := Count(ports)
		if got := [3]int64{c.All.Int64(), c.Maximal.Int64(), c.Reduced.Int64()}; got != want ||
			int64(len(MaximalMatrices(ports, false))) != want[1] || int64(len(MaximalMatrices(ports, true))) != want[2] {
			t.Errorf("%v: %v, want %v", ports, got, want)
		}
	}
}

func TestDemandsStayWithinThePorts(t *testing.T) {
	ports := []int{3, 0, 2, 2, 1}
	for _, demands := range [][]Demand{OneAtATime(ports, 500, 1), AllAtOnce(ports, 500, 1)} {
		seen := map[string]bool{}
		for change := 1; change <= 500; change++ {
			spare := slices.Clone(ports)
			for _, d := range demands {
				if d.From <= change && (d.Until == 0 || change < d.Until) {
					spare[d.Ends[0]]--
					spare[d.Ends[1]]--
				}
			}
			seen[fmt.Sprint(spare)] = true
			if slices.Min(spare) < 0 {
				t.Fatalf("change %d leaves %v", change, spare)
			}
		}
		if len(seen) < 4 {
			t.Errorf("the demands hardly change: %v", seen)
		}
	}
}
