package faults

import (
	"math"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/testbeds"
)

const twoLengths = "domains: [{network: {links: [{between: [A, B], km: 100}, {between: [B, C], km: 400}, {between: [C, D], km: 0}]}}]\n"

// checkMean allows four standard errors of an exponential sample's mean.
func checkMean(t *testing.T, what string, sample []time.Duration, want time.Duration) {
	t.Helper()
	var sum time.Duration
	above := 0.0
	for _, d := range sample {
		sum += d
		if d > want {
			above++
		}
	}
	n := float64(len(sample))
	if mean := float64(sum) / n; !(math.Abs(mean/float64(want)-1) < 4/math.Sqrt(n)) {
		t.Errorf("%s: the mean of %v is %v, want %v", what, n, time.Duration(mean), want)
	}
	if math.Abs(above/n-1/math.E) > 2/math.Sqrt(n) {
		t.Errorf("%s: %.3f are above the mean, and of an exponential 1/e would be", what, above/n)
	}
}

func TestDrawnTimesMatchMTBFAndMTTR(t *testing.T) {
	sc := readScenario(t, twoLengths+"duration: 3h\nrandom_faults: [{kind: cut, mtbf: 8s, mttr: 2s, per_km: 100}, {kind: crash, mtbf: 20s, mttr: 1s}]")
	type element struct {
		kind  scenario.FaultKind
		index int
	}
	up, down, repaired := map[element][]time.Duration{}, map[scenario.FaultKind][]time.Duration{}, map[element]time.Duration{}
	for _, f := range Draw(sc) {
		e := element{f.Kind, f.Span.Ends[0]}
		if f.Kind == scenario.Crash {
			e.index = f.Nodes[0]
		}
		if f.At < repaired[e] {
			t.Fatalf("%v fails while it is down", e)
		}
		up[e], down[f.Kind], repaired[e] = append(up[e], f.At-repaired[e]), append(down[f.Kind], f.For), f.At+f.For
	}
	checkMean(t, "100 km up", up[element{scenario.Cut, 0}], 8*time.Second)
	checkMean(t, "400 km up", up[element{scenario.Cut, 1}], 2*time.Second)
	if n := len(up[element{scenario.Cut, 2}]); n > 0 {
		t.Errorf("a link of no length was cut %d times", n)
	}
	for node := range 4 {
		checkMean(t, "node up", up[element{scenario.Crash, node}], 20*time.Second)
	}
	checkMean(t, "link down", down[scenario.Cut], 2*time.Second)
	checkMean(t, "node down", down[scenario.Crash], time.Second)
}

func TestACountIsSpreadOverTheTraffic(t *testing.T) {
	sc := readScenario(t, twoLengths+"traffic: {erlangs: 10, holding: 1s, requests: 100}\nrandom_faults: [{kinds: [cut, crash], count: 2000}]")
	var bySecond [10]int
	for _, f := range Draw(sc) {
		bySecond[f.At/time.Second]++
		if f.For != 0 {
			t.Fatalf("repaired without an mttr: %+v", f)
		}
	}
	if slices.Min(bySecond[:]) < 150 || slices.Max(bySecond[:]) > 250 {
		t.Errorf("want about 200 in each second, got %v", bySecond)
	}
}

func TestALongerRunOnlyAddsFaults(t *testing.T) {
	const text = twoLengths + "random_faults: [{kind: [cut, crash], mtbf: 1s, mttr: 1s}]"
	short, long := Draw(readScenario(t, text, "duration=10s")), Draw(readScenario(t, text, "duration=20s"))
	if len(short) == 0 || len(long) <= len(short) || !reflect.DeepEqual(short, long[:len(short)]) {
		t.Errorf("the %d faults of 10 s do not begin the %d of 20 s", len(short), len(long))
	}
	if reflect.DeepEqual(short, Draw(readScenario(t, text, "duration=10s", "seed=2"))) {
		t.Error("another seed drew the same faults")
	}
}

// A failure can be replayed only if every fault that is drawn can be written and read again.
func TestEveryMixIsAnOrdinaryScenario(t *testing.T) {
	const everyKind = "random_faults: [{kinds: [cut, flap, risk_group, disaster, power_off, domain_down, crash, partition, control_cut, messages], count: 5, one_way: true}]\n"
	for _, text := range []string{
		equator + everyKind + "duration: 1ms",
		equator + "random_faults: [{kind: flap, count: 2, mttr: 8000h}]\nduration: 8000h\nchaos: {shortest: 1us, longest: 8760h}",
		twoLengths,
		"domains: [{network: {nodes: [{name: A, lat: 1, lon: 1}, B, alone], links: [[A, B]]}}]\nchaos: {unrepaired: 1}",
		"domains: [{network: rediris}]\ntraffic: {erlangs: 1}",
	} {
		mixer := NewMixer(readScenario(t, text))
		for seed := range testenv.Size[uint64](8, 40) {
			sc := mixer.Scenario(seed)
			again := readScenario(t, string(sc.YAML()))
			if !reflect.DeepEqual(again.Faults, sc.Faults) || !reflect.DeepEqual(again.RiskGroups, sc.RiskGroups) {
				t.Fatalf("reading\n%s\ngave\n%s", sc.YAML(), again.YAML())
			}
		}
	}
}

func TestMixesAreVariedAndAimed(t *testing.T) {
	const seeds = 300
	text, _ := testbeds.Scenario("two-domain")
	base := readScenario(t, string(text), "faults=null")
	mixer, restart := NewMixer(base), base.Control.RSVP.RestartTime
	seen := map[any]int{}
	note := func(what any, happened bool) {
		if happened {
			seen[what]++
		}
	}
	for seed := range uint64(seeds) {
		faults, kinds := mixer.Scenario(seed).Faults, map[scenario.FaultKind]bool{}
		for i, f := range faults {
			kinds[f.Kind] = true
			note(f.Kind, true)
			note("one way", f.OneWay)
			note("unrepaired", f.For == 0)
			note("a few milliseconds", 0 < f.For && f.For < 10*time.Millisecond)
			note("just short of the restart time", restart/2 < f.For && f.For < restart)
			note("beyond the restart time", f.For > restart)
			note("hard on another's heels", i > 0 && f.At-faults[i-1].At < 5*time.Millisecond)
			note("a crash at a border", f.Kind == scenario.Crash && slices.ContainsFunc(f.Nodes, mixer.plant.IsBorderNode))
		}
		note("of one kind", len(kinds) == 1)
		note("of many kinds", len(kinds) >= 6)
	}
	if len(seen) != len(scenario.FaultKinds)-2+9 { // drains come only with rerouting
		t.Errorf("something never came: %v", seen)
	}
	// Even chances would give about 15 so close together, and 6 crashes in 34 at a border.
	if seen["hard on another's heels"] < 100 || seen["a crash at a border"] < seen[scenario.Crash]/3 {
		t.Errorf("the faults are not aimed: %v", seen)
	}
}
