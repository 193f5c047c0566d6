package rng

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestEverySeedPurposeAndKeyHasItsOwnStream(t *testing.T) {
	type name struct{ seed, purpose, first, second uint64 }
	seen := map[uint64]name{}
	for i := range uint64(20 * 3 * 20 * 20) {
		n := name{i % 20, i / 20 % 3, i / 60 % 20, i / 1200}
		draw := New(n.seed, Purpose(n.purpose), n.first, n.second).Uint64()
		if other, ok := seen[draw]; ok {
			t.Fatalf("%+v and %+v begin alike", n, other)
		}
		if again := New(n.seed, Purpose(n.purpose), n.first, n.second).Uint64(); again != draw {
			t.Fatalf("%+v begins with %d, and then with %d", n, draw, again)
		}
		seen[draw] = n
	}
}

// Traffic uses only the first few draws of streams whose keys count up, and replications count seeds up.
func TestNeighbouringStreamsAreUncorrelated(t *testing.T) {
	const n = 50000
	firsts := func(seed uint64, purpose Purpose, key uint64) []float64 {
		draws := make([]float64, n)
		for i := range draws {
			draws[i] = New(seed, purpose, key+uint64(i)).Float64()
		}
		return draws
	}
	base := firsts(1, Request, 0)
	for name, other := range map[string][]float64{
		"key": firsts(1, Request, 1), "seed": firsts(2, Request, 0), "purpose": firsts(1, TieBreak, 0),
	} {
		if r := stat.Correlation(base, other, nil); math.Abs(r) > 4/math.Sqrt(n) {
			t.Errorf("the correlation with the next %s is %.4f", name, r)
		}
	}
}
