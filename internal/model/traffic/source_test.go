package traffic

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/engine/catalog"
	"github.com/roadmlab/roadmlab/internal/model/dimension"
)

func TestPairsFollowTheMatrix(t *testing.T) {
	const n = 100_000
	sc := parse(t, fmt.Sprint("traffic.requests=", n), "traffic.matrix={population: {A: 1, B: 0, C: 30, D: 4, E: 9}}")
	counts := dimension.NewMatrix(nodes)
	for r := range Requests(sc) {
		counts[r.From][r.To]++
	}
	var seen, expected []float64
	for pair, count := range slices.Concat(counts...) {
		if share := Erlangs(sc)(pair/nodes, pair%nodes) / sc.Traffic.Erlangs; share > 0 {
			seen, expected = append(seen, count), append(expected, n*share)
		} else if count > 0 {
			t.Errorf("pair %d has no load, and %v requests", pair, count)
		}
	}
	if p := (distuv.ChiSquared{K: 11}).Survival(stat.ChiSquare(seen, expected)); len(seen) != 12 || p < 0.001 {
		t.Errorf("got %v, expected %v (p = %.2g)", seen, expected, p)
	}
}

func TestTheEndsOfTheRangeFallOnPairsWithTraffic(t *testing.T) {
	p := newPairs(dimension.Matrix{{0, 0, 0.3}, {0.3, 0, 0.39999999}, {0, 0, 0}})
	for x, want := range map[float64][2]int{0: {0, 2}, 0.3: {1, 0}, math.Nextafter(1, 0): {1, 2}} {
		if from, to := p.at(x); [2]int{from, to} != want {
			t.Errorf("%v falls on %d, %d", x, from, to)
		}
	}
}

func TestLikeMatricesGiveLikeRequests(t *testing.T) {
	random := []string{"traffic.requests=1000", "traffic.matrix=uniform"}
	evolved, same := requests(t, append(random, "traffic.evolve={to: uniform, by: 0.01}")...), 0
	for i, r := range requests(t, random...) {
		if e := evolved[i]; e.From == r.From && e.To == r.To && e.For == r.For {
			same++
		}
	}
	if same < 950 {
		t.Errorf("only %d of 1000 are the same", same)
	}
}

func TestATraceIsReplayedAsItIs(t *testing.T) {
	path := testenv.Shared(t, "crosscheck/trace_k3_750E.csv")
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	sc, err := catalog.Parse("s.yaml", fmt.Appendf(nil, "domains: [{network: nsfnet}]\ntraffic: {trace: %q}", path), nil)
	if err != nil {
		t.Fatal(err)
	}
	all := slices.Collect(Requests(sc))
	for _, r := range all {
		got := []string{fmt.Sprintf("%.9f", r.At.Seconds()), fmt.Sprintf("%.9f", r.For.Seconds()), fmt.Sprint(r.From), fmt.Sprint(r.To)}
		if !slices.Equal(got, rows[r.Number][:4]) {
			t.Fatalf("row %d is %v, and its request %v", r.Number, rows[r.Number], got)
		}
	}
	if len(all) != 30_000 || math.Abs(sc.Traffic.Erlangs-750) > 20 {
		t.Errorf("%d requests of %.1f Erlangs", len(all), sc.Traffic.Erlangs)
	}
}

func TestATraceHasAWarmupAndAnEnd(t *testing.T) {
	got := requests(t, "traffic={warmup: 1, trace: [[at, for, from, to], [0, 0, A, B], [1, 5, C, A], [3, 1, B, A]]}", "duration=2s")
	want := []Request{
		{Number: 1, From: 0, To: 1, Bidirectional: true, For: 1, Warmup: true},
		{Number: 2, From: 2, To: 0, Bidirectional: true, At: time.Second, For: 5 * time.Second},
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestNextAllocatesNothing(t *testing.T) {
	for _, matrix := range []string{"even", "normal"} {
		source := NewSource(parse(t, "traffic.requests=1000", "traffic.matrix="+matrix, named))
		var r Request
		if n := testing.AllocsPerRun(5, func() {
			for range 100 {
				source.Next(&r)
			}
		}); n > 0 {
			t.Errorf("%s: %v allocations", matrix, n)
		}
	}
}

func BenchmarkNext(b *testing.B) {
	for _, matrix := range []string{"even", "uniform"} {
		b.Run(matrix, func(b *testing.B) {
			sc, err := catalog.Parse("s.yaml", []byte("domains: [{network: coronet-conus}]\ntraffic: {load: 1, requests: 1e9, matrix: "+matrix+"}"), nil)
			if err != nil {
				b.Fatal(err)
			}
			var r Request
			for source := NewSource(sc); b.Loop(); {
				source.Next(&r)
			}
		})
	}
}
