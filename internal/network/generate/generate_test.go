package generate

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/roadmlab/roadmlab/internal/network/stats"
	"github.com/roadmlab/roadmlab/topology"
)

func TestRingsAndGridsHaveTheirKnownSizes(t *testing.T) {
	for _, c := range []struct {
		network         *topology.Network
		links, diameter int
	}{
		{Ring(1, 5), 0, 0}, {Ring(2, 5), 1, 1}, {Ring(3, 5), 3, 1}, {Ring(11, 5), 11, 5},
		{Grid(20, 5, 5), 4*4 + 3*5, 3 + 4}, {Grid(6, 1, 5), 5, 5}, {Grid(7, SquareColumns(7), 5), 8, 4},
	} {
		n := c.network
		if len(n.Links) != c.links || stats.MeasureHops(n).Diameter != c.diameter || len(n.Components()) != 1 ||
			slices.ContainsFunc(n.Links, func(l topology.Link) bool { return l.Km != 5 }) {
			t.Errorf("want %d links and a diameter of %d, got\n%s", c.links, c.diameter, n.YAML())
		}
	}
}

func seeded(nodes int, degree float64, seed uint64) *topology.Network {
	return Mesh(nodes, degree, 80, rand.New(rand.NewPCG(seed, 0)))
}

func TestMeshes(t *testing.T) {
	for nodes := 3; nodes < 60; nodes++ {
		for _, degree := range []float64{2, 2.7, 4, 16} {
			n := seeded(nodes, degree, 1)
			pairs, total := map[[2]int]bool{}, 0.0
			for _, l := range n.Links {
				if l.A != l.B {
					pairs[[2]int{min(l.A, l.B), max(l.A, l.B)}] = true
				}
				total += l.Km
			}
			want := min(int(math.Round(float64(nodes)*degree/2)), nodes*(nodes-1)/2)
			if len(n.Links) != want || len(pairs) != want || math.Abs(total/float64(want)-80) > 0.001 || len(n.Components()) != 1 || stats.Bridges(n) != nil {
				t.Fatalf("want %d different links of 80 km on average, and no bridge, got\n%s", want, n.YAML())
			}
		}
	}
	if len(seeded(1, 3, 1).Links) != 0 || len(seeded(2, 3, 1).Links) != 1 {
		t.Error("one node has no link, and two have one")
	}
}

func TestAMeshFollowsFromItsSeed(t *testing.T) {
	if !reflect.DeepEqual(seeded(40, 3, 1), seeded(40, 3, 1)) || reflect.DeepEqual(seeded(40, 3, 1), seeded(40, 3, 2)) {
		t.Error("want the same mesh from one seed, and another from the next")
	}
}

// Links drawn with no regard to distance would give a diameter of about 15.
func TestAMeshIsLocal(t *testing.T) {
	n := seeded(1000, 3, 1)
	if slices.ContainsFunc(n.Links, func(l topology.Link) bool { return l.Km > 8*80 }) || stats.MeasureHops(n).Diameter < 35 {
		t.Errorf("some links reach across the network: %+v", stats.MeasureHops(n))
	}
}

func BenchmarkMesh(b *testing.B) {
	for b.Loop() {
		seeded(10_000, 3, 1)
	}
}
