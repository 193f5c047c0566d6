package traffic

import (
	"cmp"
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

const (
	nodes = 5
	// fiveNodes offers 20 requests a second.
	fiveNodes = `
domains: [{name: d, network: {links: [[A, B], [B, C], [C, D], [D, E]]}}]
traffic: {erlangs: 40, holding: 2s, requests: 100}`
)

func parse(t *testing.T, changes ...string) *scenario.Scenario {
	t.Helper()
	sc, err := scenario.Parse("test.yaml", []byte(fiveNodes), scenario.Options{Set: changes})
	if err != nil {
		t.Fatal(err)
	}
	return sc
}

// requests leaves the services out, so that the requests of two scenarios can be equal.
func requests(t *testing.T, changes ...string) (all []Request) {
	t.Helper()
	for r := range Requests(parse(t, changes...)) {
		r.Service = nil
		all = append(all, r)
	}
	return all
}

// checkEven is Pearson's test, at a level of 0.001.
func checkEven(t *testing.T, what string, counts []float64) {
	t.Helper()
	expected := slices.Repeat([]float64{stat.Mean(counts, nil)}, len(counts))
	if p := (distuv.ChiSquared{K: float64(len(counts) - 1)}).Survival(stat.ChiSquare(counts, expected)); p < 0.001 {
		t.Errorf("%s are uneven (p = %.2g): %v", what, p, counts)
	}
}

func checkExponential(t *testing.T, what string, sample []float64, mean float64) {
	t.Helper()
	if got := stat.Mean(sample, nil); math.Abs(got-mean) > 4*mean/math.Sqrt(float64(len(sample))) {
		t.Errorf("%s have a mean of %.4f s, want %v", what, got, mean)
	}
	quantiles := make([]float64, 20)
	for _, x := range sample {
		quantiles[int((1-math.Exp(-x/mean))*float64(len(quantiles)))]++
	}
	checkEven(t, "the quantiles of "+what, quantiles)
}

func TestArrivalsArePoissonAndHoldingTimesExponential(t *testing.T) {
	var (
		gaps, holdings []float64
		last           time.Duration
	)
	for _, r := range requests(t, "traffic.requests=100000") {
		gaps, holdings, last = append(gaps, (r.At-last).Seconds()), append(holdings, r.For.Seconds()), r.At
	}
	checkExponential(t, "gaps", gaps, 0.05)
	checkExponential(t, "holding times", holdings, 2)
	for what, other := range map[string][]float64{"the next gap": gaps[1:], "its holding time": holdings} {
		if r := stat.Correlation(gaps[:len(other)], other, nil); math.Abs(r) > 4/math.Sqrt(float64(len(other))) {
			t.Errorf("a gap's correlation with %s is %.4f", what, r)
		}
	}
}

func TestOrderedPairsAreEven(t *testing.T) {
	var counts [nodes][nodes]float64
	for _, r := range requests(t, "traffic.requests=100000") {
		counts[r.From][r.To]++
	}
	var pairs []float64
	for from, row := range counts {
		if row[from] > 0 {
			t.Errorf("node %d calls itself", from)
		}
		pairs = slices.Concat(pairs, row[:from], row[from+1:])
	}
	checkEven(t, "pairs", pairs)
}

func TestMoreLoadHurriesTheSameRequests(t *testing.T) {
	heavy := requests(t, "traffic.erlangs=80")
	for i, r := range requests(t) {
		h := heavy[i]
		if h.From != r.From || h.To != r.To || h.For != r.For || (2*h.At-r.At).Abs() > time.Microsecond {
			t.Fatalf("%+v becomes %+v", r, h)
		}
	}
}

func TestWarmupComesFirst(t *testing.T) {
	all := requests(t, "traffic.warmup=30", "traffic.direction=unidirectional")
	if len(all) != 130 {
		t.Fatalf("%d requests, want 130", len(all))
	}
	for i, r := range all {
		if r.Warmup != (i < 30) || r.Bidirectional {
			t.Errorf("request %d is %+v", i, r)
		}
	}
}

func TestADurationEndsTheArrivals(t *testing.T) {
	want := slices.DeleteFunc(requests(t), func(r Request) bool { return r.At > 2*time.Second })
	if got := requests(t, "traffic.requests=0", "duration=2s"); len(got) == 0 || !slices.Equal(got, want) {
		t.Errorf("%d requests, want the first %d", len(got), len(want))
	}
}

const named = "connections=[{id: last, from: A, to: B, at: 1h, for: 1m}, {id: middle, from: B, to: C, at: 1s}, {id: first, from: C, to: D}]"

func TestNamedConnectionsTakeTheirTurn(t *testing.T) {
	all := requests(t, named)
	if !slices.IsSortedFunc(all, func(a, b Request) int { return cmp.Compare(a.At, b.At) }) {
		t.Error("the requests are out of order")
	}
	slices.SortFunc(all, func(a, b Request) int { return cmp.Compare(a.Number, b.Number) })
	want := []Request{
		{Number: 1, Name: "last", From: 0, To: 1, Bidirectional: true, At: time.Hour, For: time.Minute},
		{Number: 2, Name: "middle", From: 1, To: 2, Bidirectional: true, At: time.Second},
		{Number: 3, Name: "first", From: 2, To: 3, Bidirectional: true},
	}
	for _, r := range requests(t) {
		r.Number += 3
		want = append(want, r)
	}
	if !slices.Equal(all, want) {
		t.Errorf("got %+v, want %+v", all, want)
	}
}

func TestSpan(t *testing.T) {
	for change, want := range map[string]time.Duration{"traffic.warmup=20": 6 * time.Second, named: 61 * time.Minute, "traffic=null": 0} {
		if got := Span(parse(t, change)); got != want {
			t.Errorf("%s: got %v, want %v", change, got, want)
		}
	}
}

func TestTimesNeverOverflow(t *testing.T) {
	for _, erlangs := range []float64{1e-300, 0.001, 1} {
		sc := parse(t, "traffic.requests=1000")
		sc.Traffic.Erlangs, sc.Traffic.Holding = erlangs, 8760*time.Hour
		var last time.Duration
		for r := range Requests(sc) {
			if r.At < last || r.At+r.For <= r.At {
				t.Fatalf("%v Erlangs: %+v follows one at %v", erlangs, r, last)
			}
			last = r.At
		}
	}
}

// These are the weights of Table 1 in Shen, Yang and Ramamurthy.
func TestClassesComeByWeightAndLeaveTheArrivalsAlone(t *testing.T) {
	sc, plain := parse(t, "traffic.classes=sonet", "traffic.requests=50000"), requests(t, "traffic.requests=50000")
	counts, expected := make([]float64, 8), []float64{100, 50, 50, 20, 10, 10, 2, 1}
	for r := range Requests(sc) {
		if p := plain[r.Number-1]; p.At != r.At || p.From != r.From || p.To != r.To || p.For != r.For || *r.Service != sc.Traffic.Classes[r.Class-1].Service {
			t.Fatalf("%+v, and without classes %+v", r, p)
		}
		counts[r.Class-1]++
	}
	floats.Scale(floats.Sum(counts)/243, expected)
	if p := (distuv.ChiSquared{K: 7}).Survival(stat.ChiSquare(counts, expected)); p < 0.001 {
		t.Errorf("p = %.2g for %v", p, counts)
	}
}
