package stats

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/multi"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/roadmlab/roadmlab/internal/network/generate"
	"github.com/roadmlab/roadmlab/topology"
)

// graphOf leaves one link out, or none at -1.
func graphOf(n *topology.Network, without int) *multi.UndirectedGraph {
	g := multi.NewUndirectedGraph()
	for node := range n.Nodes {
		g.AddNode(multi.Node(node))
	}
	for i, l := range n.Links {
		if i != without {
			g.SetLine(g.NewLine(multi.Node(l.A), multi.Node(l.B)))
		}
	}
	return g
}

func gonumHops(n *topology.Network) (h Hops) {
	paths, pairs := path.DijkstraAllPaths(graphOf(n, -1)), 0.0
	for a := range int64(len(n.Nodes)) {
		for b := range a {
			if hops := paths.Weight(a, b); !math.IsInf(hops, 1) {
				h.Diameter, h.Mean, pairs = max(h.Diameter, int(hops)), h.Mean+hops, pairs+1
			}
		}
	}
	h.Mean /= max(pairs, 1)
	return h
}

func TestAgainstGonum(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		n := &topology.Network{Nodes: make([]topology.Node, 1+random.IntN(12)), Domains: []string{""}}
		for range random.IntN(16) {
			if a, b := random.IntN(len(n.Nodes)), random.IntN(len(n.Nodes)); a != b {
				n.AddLink(a, b)
			}
		}
		var bridges []int
		for link := range n.Links {
			if len(topo.ConnectedComponents(graphOf(n, link))) > len(topo.ConnectedComponents(graphOf(n, -1))) {
				bridges = append(bridges, link)
			}
		}
		if !slices.Equal(Bridges(n), bridges) || MeasureHops(n) != gonumHops(n) {
			t.Fatalf("%v: got %v and %+v, want %v and %+v", n.Links, Bridges(n), MeasureHops(n), bridges, gonumHops(n))
		}
	}
}

func TestALargeGrid(t *testing.T) {
	const side = 72
	n := generate.Grid(side*side, side, 1)
	if h := MeasureHops(n); !h.Sampled || h.Diameter != 2*(side-1) || math.Abs(h.Mean-2*side/3) > 0.5 {
		t.Errorf("got %+v", h)
	}
	if got, want := Degrees(n), (Degree{2, 4 * (side - 1.0) / side, 4}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
