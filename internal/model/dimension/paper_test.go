package dimension_test

import (
	"math"
	"slices"
	"testing"

	"github.com/roadmlab/roadmlab/internal/model/dimension"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/multidomain"
	"github.com/roadmlab/roadmlab/testbeds"
	"github.com/roadmlab/roadmlab/topology"
)

// The figures here are from Zhang's dissertation. Those called checked were worked out by a separate program.

func builtin(t testing.TB, name string) *topology.Network {
	t.Helper()
	n, ok := testbeds.Network(name)
	if !ok {
		t.Fatalf("there is no network %s", name)
	}
	return n
}

// figure71 joins NSFNET and ARPANET.
func figure71(t *testing.T) *topology.Network {
	n := topology.Join([]topology.Domain{{Name: "nsf", Network: builtin(t, "nsfnet")}, {Name: "arpa", Network: builtin(t, "arpanet")}})
	for _, border := range [][2]int{{0, 2}, {8, 19}, {11, 8}} {
		n.AddLink(border[0], 14+border[1])
	}
	return n
}

// size dimensions a network, for even traffic unless the spec has other.
func size(t testing.TB, n *topology.Network, spec dimension.Spec) *dimension.Plan {
	t.Helper()
	if spec.Matrices == nil {
		spec.Matrices = []dimension.Matrix{dimension.Even(len(n.Nodes))}
	}
	plan, err := dimension.NewGraph(n).Size(spec)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func near(t *testing.T, what any, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%v: got %.4f, want %v within %v", what, got, want, tolerance)
	}
}

func TestTable31(t *testing.T) {
	for name, checked := range map[string]struct {
		sdToMean    []float64
		sdToUniform float64 // at a load of 1
	}{
		"arpanet":    {[]float64{63.2, 40.4, 22.7, 10.1, 0}, 3890},
		"cost239-19": {[]float64{50.1, 32.1, 18.1, 8.0, 0}, 3326},
	} {
		exact := func(m dimension.Method, load float64) []float64 {
			return size(t, builtin(t, name), dimension.Spec{Method: m, Load: load, MeanChannels: 120}).Exact
		}
		for i, load := range []float64{0.75, 0.8, 0.85, 0.9, 1} {
			near(t, name, dimension.MSD(exact(dimension.SD, load), exact(dimension.Mean, load)), checked.sdToMean[i], 0.05)
		}
		near(t, name, dimension.MSD(exact(dimension.SD, 1), exact(dimension.Uniform, 1)), checked.sdToUniform, 0.5)
	}
}

func TestTable41(t *testing.T) {
	for name, want := range map[string]struct{ checked, percent float64 }{
		"njlata": {1.800, 45}, "national": {2.072, 47}, "cost239-19": {1.801, 47}, "arpanet": {1.484, 26},
	} {
		mean, tied := dimension.NewGraph(builtin(t, name)).Ties()
		near(t, name, mean, want.checked, 0.0005)
		near(t, name, 100*tied, want.percent, 1) // the paper sampled its pairs
	}
}

func TestTotalLoadOfARPANET(t *testing.T) {
	for load, erlangs := range map[float64]float64{0.9: 1255.5, 0.95: 1325.3} {
		near(t, load, size(t, builtin(t, "arpanet"), dimension.Spec{Method: dimension.SD, Load: load, MeanChannels: 120}).Erlangs, erlangs, 0.05)
	}
}

// tables71And72 holds the 21 links of NSFNET and then the 32 of ARPANET.
var tables71And72 = map[dimension.Scheme][]int{
	dimension.IS: {
		60, 31, 75, 79, 108, 126, 65, 104, 80, 43, 92, 44, 36, 84, 34, 21, 82, 90, 122, 49, 66,
		26, 71, 144, 93, 48, 123, 89, 55, 29, 116, 118, 127, 145, 135, 49, 10, 41, 42, 67, 50, 100, 68, 205, 63, 38, 65, 34, 36, 31, 167, 65, 46,
	},
	dimension.GS: {
		65, 38, 68, 62, 94, 114, 57, 88, 105, 57, 96, 45, 38, 91, 45, 31, 62, 113, 97, 49, 76,
		26, 67, 116, 93, 48, 114, 78, 53, 40, 95, 80, 81, 126, 166, 59, 19, 52, 56, 111, 82, 91, 99, 153, 80, 48, 91, 45, 39, 60, 119, 62, 47,
	},
	dimension.NS: {
		74, 37, 70, 61, 91, 112, 52, 79, 119, 66, 97, 42, 38, 94, 48, 34, 48, 117, 86, 47, 79,
		26, 64, 118, 96, 51, 115, 81, 51, 37, 92, 75, 90, 125, 165, 60, 17, 51, 51, 106, 75, 101, 96, 172, 80, 48, 84, 46, 37, 55, 124, 61, 46,
	},
}

func TestTables71And72(t *testing.T) {
	for scheme, want := range tables71And72 {
		// The captions give the totals: 1491 is 71 a link, and 2496 is 78.
		plan := size(t, figure71(t), dimension.Spec{Method: dimension.SD, External: scheme, Load: 1, DomainMeans: []float64{71, 78}})
		for link, channels := range want {
			near(t, []any{scheme, link}, plan.Exact[link], float64(channels), 3.15)
			near(t, []any{scheme, link}, float64(plan.Channels[link]), float64(channels), 4)
		}
		if nsf, arpa := sum(plan.Channels[:21]), sum(plan.Channels[21:53]); nsf != 1491 || arpa != 2496 {
			t.Errorf("%s: the totals are %d and %d", scheme, nsf, arpa)
		}
	}
}

// Equation 7.4: each of three borders carries a third of 2 × 14 × 20 Erlangs, rounded down.
func TestBordersUnderIS(t *testing.T) {
	got := size(t, figure71(t), dimension.Spec{Method: dimension.SD, External: dimension.IS, Load: 1}).Channels[53:]
	if !slices.Equal(got, []int{186, 186, 186}) {
		t.Errorf("got %v", got)
	}
}

func TestPenaltyRatios(t *testing.T) {
	n := figure71(t)
	for scheme, checked := range map[dimension.Scheme]float64{dimension.GS: 2.456, dimension.NS: 0.989} {
		penalties := dimension.NewGraph(n).Penalties(scheme, multidomain.NewPenalty(plant.New(n)).Of)
		near(t, scheme, penalties[0]/penalties[1], checked, 0.0005)
	}
}

func sum(channels []int) (total int) {
	for _, c := range channels {
		total += c
	}
	return total
}
