package faults

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// numbered returns a scenario whose faults cannot be simplified: the nth is at n seconds.
func numbered(t *testing.T, n int) *scenario.Scenario {
	sc := readScenario(t, equator)
	for i := range n {
		sc.Faults = append(sc.Faults, scenario.Fault{Kind: scenario.Crash, At: time.Duration(i) * time.Second, Nodes: []int{0}})
	}
	return sc
}

// subset has a bit for each of those faults.
func subset(sc *scenario.Scenario) (set uint) {
	for _, f := range sc.Faults {
		set |= 1 << (f.At / time.Second)
	}
	return set
}

// If a failure needs all of any one group of faults, more faults never hide it, and a result can be truly minimal.
func TestShrinkingFindsASubsetThatBruteForceCannotBetter(t *testing.T) {
	const n = 10
	draw, sc := rand.New(rand.NewPCG(1, 2)), numbered(t, n)
	for range 300 {
		groups := make([]uint, 1+draw.IntN(3))
		for i := range groups {
			groups[i] = draw.UintN(1<<n) & draw.UintN(1<<n)
		}
		fails := func(set uint) bool { return slices.ContainsFunc(groups, func(g uint) bool { return set&g == g }) }
		small, complete := Shrink(sc, 0, 1000, func(sc *scenario.Scenario) bool { return fails(subset(sc)) })
		got := subset(small)
		for set := range uint(1 << n) {
			if !complete || set&got == set && fails(set) != (set == got) {
				t.Fatalf("groups %b: shrunk to %b, but %b fails: %v", groups, got, set, fails(set))
			}
		}
	}
}

func TestShrinkingAnyPredicateLeavesNoFaultToSpare(t *testing.T) {
	const n = 8
	draw, sc := rand.New(rand.NewPCG(3, 4)), numbered(t, n)
	for range 300 {
		fails := map[uint]bool{1<<n - 1: true}
		for range draw.IntN(200) {
			fails[draw.UintN(1<<n)] = true
		}
		pinned := draw.IntN(3)
		small, _ := Shrink(sc, pinned, 1000, func(sc *scenario.Scenario) bool { return fails[subset(sc)] })
		got := subset(small)
		if !fails[got] || bits.TrailingZeros(^got) < pinned {
			t.Fatalf("%b passes, or lacks one of the first %d", got, pinned)
		}
		for i := pinned; i < n; i++ {
			if less := got &^ (1 << i); less != got && fails[less] {
				t.Fatalf("shrunk to %b, but %b fails too", got, less)
			}
		}
	}
}

func TestShrinkingIsThriftyAndKeepsToItsBudget(t *testing.T) {
	calls := 0
	fails := func(sc *scenario.Scenario) bool {
		calls++
		return subset(sc)&(1<<21) != 0
	}
	if small, _ := Shrink(numbered(t, 32), 0, 1000, fails); len(small.Faults) != 1 || calls > 12 {
		t.Errorf("%d faults after %d runs; halving finds the one in 12", len(small.Faults), calls)
	}
	calls = 0
	if small, complete := Shrink(numbered(t, 32), 0, 3, fails); complete || calls != 3 || !fails(small) {
		t.Errorf("%d runs on a budget of 3; complete: %v", calls, complete)
	}
}

func TestWhatRemainsIsSimplified(t *testing.T) {
	// The failure needs a cut from C to D, or D off, or duplicates, just at 2.35 s.
	fails := func(sc *scenario.Scenario) bool {
		return slices.ContainsFunc(Schedule(sc, plant.New(sc.Network)), func(s Interval) bool {
			const at = 2350 * time.Millisecond
			harmful := slices.Contains(s.Cut, 4) || slices.Contains(s.PoweredOff, 3) || s.Impairment != nil && s.Impairment.Duplicate > 0
			return harmful && s.From <= at && at < s.Until
		})
	}
	for fault, want := range map[string]string{
		"risk_group: duct, for: 1.5s":                       `{at: 2s, cut: ["e/C", "e/D"], for: 1s}`,
		"flap: [C, D], every: 320ms, for: 5s":               `{at: 2.2s, cut: ["e/C", "e/D"], for: 160ms}`,
		"disaster: A, radius_km: 999":                       `{at: 2s, power_off: "e/D"}`,
		"domain_down: e":                                    `{at: 2s, power_off: "e/D"}`,
		"messages: {loss: 0.1, duplicate: 0.2, delay: 1ms}": `{at: 2s, messages: {loss: 0, duplicate: 0.2, jitter: 20ms}}`,
	} {
		small, _ := Shrink(readScenario(t, equator+"faults: [{at: 1s, crash: A}, {at: 2.234567s, "+fault+"}]"), 0, 100, fails)
		if got := small.FaultText(small.Faults[0]); got != want || len(small.Faults) != 1 || len(small.RiskGroups) != 0 {
			t.Errorf("%s: want just %s in:\n%s", fault, want, small.YAML())
		}
	}
}
