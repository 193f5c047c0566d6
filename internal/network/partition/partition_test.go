package partition

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/roadmlab/roadmlab/internal/network/generate"
	"github.com/roadmlab/roadmlab/topology"
)

// measure returns the parts' sizes, the connected pieces that they come to, and the links between them.
func measure(n *topology.Network, d Division) (sizes []int, pieces, cut int) {
	g, sizes := simple.NewUndirectedGraph(), make([]int, len(d.Names))
	for node, part := range d.Of {
		g.AddNode(simple.Node(node))
		sizes[part]++
	}
	for _, l := range n.Links {
		if d.Of[l.A] == d.Of[l.B] {
			g.SetEdge(g.NewEdge(simple.Node(l.A), simple.Node(l.B)))
		} else {
			cut++
		}
	}
	return sizes, len(topo.ConnectedComponents(g)), cut
}

func TestAnyNetworkSplitsIntoAnyNumberOfParts(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		n := &topology.Network{Nodes: make([]topology.Node, 1+random.IntN(16))}
		for range random.IntN(30) {
			if a, b := random.IntN(len(n.Nodes)), random.IntN(len(n.Nodes)); a != b {
				n.AddLink(a, b)
			}
		}
		for k := 1; k <= len(n.Nodes); k++ {
			d, possible := Balanced(n, k), k >= len(n.Components())
			sizes, pieces, _ := measure(n, d)
			if len(sizes) != k || slices.Min(sizes) == 0 || possible != (pieces == k) || possible != (d.Warnings == nil) || !reflect.DeepEqual(d, Balanced(n, k)) {
				t.Fatalf("%v in %d parts: got %+v", n.Links, k, d)
			}
		}
	}
}

func TestPartsAreEvenAndCompact(t *testing.T) {
	for _, c := range []struct {
		network    *topology.Network
		k, mostCut int // a random division would cut most of the links
	}{
		{generate.Ring(60, 1), 5, 5},
		{generate.Grid(400, 20, 1), 4, 80},
		{generate.Mesh(1000, 3, 1, rand.New(rand.NewPCG(1, 2))), 2, 40},
		{generate.Mesh(1000, 3, 1, rand.New(rand.NewPCG(1, 2))), 20, 220},
	} {
		sizes, pieces, cut := measure(c.network, Balanced(c.network, c.k))
		mean := float64(len(c.network.Nodes)) / float64(c.k)
		if pieces != c.k || cut > c.mostCut || float64(slices.Max(sizes)) > 1.2*mean || float64(slices.Min(sizes)) < 0.8*mean {
			t.Errorf("%s: got sizes %v in %d pieces, with %d links cut", c.network.Name, sizes, pieces, cut)
		}
	}
}

func TestByAttribute(t *testing.T) {
	n := generate.Grid(6, 6, 1) // a line
	n.Nodes = append(n.Nodes, topology.Node{Name: "island"})
	for _, land := range []string{"a/b", "", "", "c", "a/b", "a-b-2", ""} {
		n.Attributes = append(n.Attributes, map[string]string{"Land": land})
	}
	d, err := ByAttribute(n, "land")
	if err != nil || !slices.Equal(d.Of, []int{0, 0, 1, 1, 2, 3, 4}) || !slices.Equal(d.Names, []string{"a-b", "c", "a-b-3", "a-b-2", "unknown"}) ||
		!slices.EqualFunc(d.Warnings, []string{"missing on 3 of 7", `from "a-b-3"`}, strings.Contains) {
		t.Errorf("got %+v, %v", d, err)
	}
	if _, err := ByAttribute(n, "region"); err == nil || !strings.Contains(err.Error(), `one of ["Land"]`) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkBalanced(b *testing.B) {
	n := generate.Mesh(10_000, 3, 1, rand.New(rand.NewPCG(1, 2)))
	for b.Loop() {
		Balanced(n, 200)
	}
}
