package dimension_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/roadmlab/roadmlab/internal/model/dimension"
	"github.com/roadmlab/roadmlab/topology"
)

// line has two links, and loads that take one each.
func line(first, second float64) (*topology.Network, dimension.Matrix) {
	n := &topology.Network{Domains: []string{""}, Nodes: make([]topology.Node, 3), Links: []topology.Link{{A: 0, B: 1}, {A: 1, B: 2}}}
	return n, dimension.Matrix{{0, first, 0}, {0, 0, second}, {0, 0, 0}}
}

// Loads of 16 and 64 at a ratio of 0.4 leave 120 extra channels, which MEAN divides 1 to 4, and SD 1 to 2.
func TestMethods(t *testing.T) {
	n, m := line(16, 64)
	for method, want := range map[dimension.Method][]int{dimension.Mean: {40, 160}, dimension.SD: {56, 144}, dimension.Uniform: {100, 100}} {
		for _, spec := range []dimension.Spec{{Matrices: []dimension.Matrix{m}}, {Matrices: []dimension.Matrix{m.Times(7)}, MeanChannels: 100}} {
			spec.Method, spec.Load = method, 0.4
			if plan := size(t, n, spec); !slices.Equal(plan.Channels, want) || math.Abs(plan.Erlangs-80) > 1e-9 || plan.Nominal != 200 {
				t.Errorf("%s: got %+v, want %v", method, plan, want)
			}
		}
	}
}

func TestASetOfMatricesTakesTheMeanOfTheirPlans(t *testing.T) {
	n, day := line(16, 64)
	_, night := line(2, 0)
	plan := size(t, n, dimension.Spec{Method: dimension.SD, Load: 0.4, MeanChannels: 100, Matrices: []dimension.Matrix{day, night}})
	if want := []int{(56 + 200) / 2, 144 / 2}; !slices.Equal(plan.Channels, want) {
		t.Errorf("got %v, want %v", plan.Channels, want)
	}
}

func TestNoTrafficHasNoPlan(t *testing.T) {
	n, m := line(0, 0)
	if _, err := dimension.NewGraph(n).Size(dimension.Spec{Load: 1, Matrices: []dimension.Matrix{m}}); !errors.Is(err, dimension.ErrIdle) {
		t.Errorf("got %v", err)
	}
}

func TestSimulationTendsToTheFormula(t *testing.T) {
	n := figure71(t)
	spec := dimension.Spec{Method: dimension.SD, External: dimension.NS, Load: 0.9, Matrices: []dimension.Matrix{dimension.Random(dimension.BimodalRates, 34, 1, 0)}}
	formula := size(t, n, spec)
	for _, spec.Requests = range []int{3000, 300_000} {
		// A link's estimate is a compound Poisson sum, whose variance is 2 × its load × the total load ÷ the requests.
		// The total is of legs, of which an external request has two.
		simulated, squares := size(t, n, spec), 0.0
		for i, b := range formula.Basic[:53] {
			miss := simulated.Basic[i] - b
			squares += miss * miss / (2 * b * 1.5 * formula.Erlangs / float64(spec.Requests))
		}
		near(t, "the mean square of the standardised errors", squares/53, 1, 0.6)
		near(t, "the total", floats.Sum(simulated.Exact), floats.Sum(formula.Exact), 1e-6)
	}
}

func TestRoundKeepsTheTotalAndMovesNothingFar(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	for range 1000 {
		exact := make([]float64, r.IntN(8))
		for i := range exact {
			exact[i] = 10 * r.Float64() * r.Float64()
		}
		total := int(math.Round(floats.Sum(exact)))
		whole := dimension.Round(exact, 0)
		for i, x := range exact {
			for j, y := range exact { // no exchange of a channel would come nearer
				if float64(whole[i])-x-(float64(whole[j])-y) > 1+1e-6 {
					t.Fatalf("%v becomes %v", exact, whole)
				}
			}
		}
		if lit := dimension.Round(exact, 1); sum(whole) != total || sum(lit) != max(total, len(exact)) || slices.Contains(lit, 0) {
			t.Fatalf("%v becomes %v, or with none dark %v", exact, whole, lit)
		}
	}
}

func TestMisdimensioningIsEvenAndKeepsTheTotal(t *testing.T) {
	const links = 200
	planned := slices.Repeat([]int{100}, links)
	var all []float64
	for seed := range uint64(100) {
		got := dimension.Misdimension(planned, 0.2, seed, 0)
		if sum(got) != 100*links {
			t.Fatalf("the total is %d", sum(got))
		}
		for _, c := range got {
			all = append(all, float64(c))
		}
	}
	near(t, "the variance", stat.Variance(all, nil), (41*41-1)/12, 4)
	near(t, "the least", floats.Min(all), 79, 2)
	near(t, "the most", floats.Max(all), 121, 2)
	if got := dimension.Misdimension([]int{1, 1, 2, 9}, 1, 1, 0); slices.Min(got) < 1 || sum(got) != 13 {
		t.Errorf("at an alpha of 1: %v", got)
	}
}

func TestRandomRatesHaveThePapersMoments(t *testing.T) {
	// A normal variable held within ±√3 deviations keeps 0.854 of its variance.
	for d, variance := range map[dimension.Distribution]float64{dimension.UniformRates: 6.75, dimension.NormalRates: 5.77, dimension.BimodalRates: 6.76} {
		m := dimension.Random(d, 300, 1, 0)
		var rates []float64
		for from, row := range m {
			for to, x := range row[:from] {
				rates = append(rates, 5.5*x)
				if x != m[to][from] || row[from] != 0 || 5.5*x < 1-1e-9 || 5.5*x > 10+1e-9 {
					t.Fatalf("%s: from %d to %d is %v, and back %v", d, from, to, x, m[to][from])
				}
			}
		}
		near(t, d, stat.Mean(rates, nil), 5.5, 0.05)
		near(t, d, stat.Variance(rates, nil), variance, 0.12)
	}
}

func BenchmarkSizeCORONET(b *testing.B) {
	n := builtin(b, "coronet-conus")
	for b.Loop() {
		size(b, n, dimension.Spec{Method: dimension.SD, Load: 0.9, MeanChannels: 120})
	}
}
