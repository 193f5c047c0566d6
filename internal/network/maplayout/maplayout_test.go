package maplayout_test

import (
	"fmt"
	"math"
	"reflect"
	"testing"

	"github.com/roadmlab/roadmlab/internal/engine/catalog"
	"github.com/roadmlab/roadmlab/internal/network/maplayout"
	"github.com/roadmlab/roadmlab/topology"
)

// rings returns domains that are rings, each joined to the one before.
func rings(domains, size int, at func(i int) *topology.Position) *topology.Network {
	n := &topology.Network{}
	for d := range domains {
		n.Domains = append(n.Domains, fmt.Sprint("d", d))
		for i := range size {
			n.Nodes = append(n.Nodes, topology.Node{Name: fmt.Sprint(i), Domain: d, Position: at(i)})
			n.Links = append(n.Links, topology.Link{A: d*size + i, B: d*size + (i+1)%size})
		}
		if d > 0 {
			n.Links = append(n.Links, topology.Link{A: d * size, B: (d - 1) * size})
		}
	}
	return n
}

func nowhere(int) *topology.Position { return nil }

func grid(i int) *topology.Position {
	return &topology.Position{Lat: float64(40 + i/5), Lon: float64(i % 5)}
}

func distance(p, q maplayout.Point) float64 { return math.Hypot(p.X-q.X, p.Y-q.Y) }

func TestNothingHidesAnythingElse(t *testing.T) {
	networks := map[string]*topology.Network{
		"empty": {}, "one node": rings(1, 1, nowhere), "no coordinates": rings(7, 12, nowhere), "the same cities": rings(4, 25, grid),
		"one site":  rings(2, 30, func(int) *topology.Position { return grid(0) }),
		"two sites": rings(1, 30, func(i int) *topology.Position { return grid(i % 2) }),
		"some coordinates": rings(1, 24, func(i int) *topology.Position {
			return []*topology.Position{nil, grid(i), grid(i)}[i%3]
		}),
	}
	for _, name := range []string{"two-domain", "europe"} {
		sc, err := catalog.Scenario(name, nil)
		if err != nil {
			t.Fatal(err)
		}
		networks[name] = sc.Network
	}
	for name, n := range networks {
		t.Run(name, func(t *testing.T) { check(t, n) })
	}
}

func check(t *testing.T, n *topology.Network) {
	m := maplayout.Of(n)
	if !reflect.DeepEqual(m, maplayout.Of(n)) {
		t.Error("a second map differs")
	}
	for i, b := range m.Domains {
		if b.X < 0 || b.Y < 0 || b.X+b.Width > m.Width || b.Y+b.Height > m.Height {
			t.Errorf("domain %d is off the page", i)
		}
		for _, other := range m.Domains[:i] {
			if b.Overlaps(other) {
				t.Errorf("%v hides %v", b, other)
			}
		}
	}
	for i, p := range m.Nodes {
		if !m.Domains[n.Nodes[i].Domain].Overlaps(maplayout.Box{X: p.X, Y: p.Y}) {
			t.Errorf("%s is outside its domain, at %v", n.Label(i), p)
		}
		for k, q := range m.Nodes[:i] {
			if distance(p, q) < 20 {
				t.Errorf("%s at %v crowds %s at %v", n.Label(i), p, n.Label(k), q)
			}
		}
	}
}

func TestAnOutlierKeepsItsBearingAndSquashesNothing(t *testing.T) {
	n := rings(1, 26, grid)
	n.Nodes[25].Position = &topology.Position{Lat: -21, Lon: 55}
	m := maplayout.Of(n)
	southWest, northEast, outlier := m.Nodes[0], m.Nodes[24], m.Nodes[25]
	if northEast.X <= southWest.X || northEast.Y >= southWest.Y || outlier.X <= m.Nodes[12].X || outlier.Y <= m.Nodes[12].Y {
		t.Errorf("south-west %v, north-east %v, far south-east %v", southWest, northEast, outlier)
	}
	if span := distance(southWest, northEast); span < m.Height/2 {
		t.Errorf("the mainland spans %v of %v", span, m.Height)
	}
}

func TestARingWithoutCoordinatesIsRound(t *testing.T) {
	m := maplayout.Of(rings(1, 20, nowhere))
	for i, p := range m.Nodes {
		if next, across := distance(p, m.Nodes[(i+1)%20]), distance(p, m.Nodes[(i+10)%20]); across < 4*next {
			t.Errorf("node %d is %v from the next and %v from the one across", i, next, across)
		}
	}
}

func BenchmarkThousandsOfNodes(b *testing.B) {
	n := rings(5, 1000, nowhere)
	for b.Loop() {
		maplayout.Of(n)
	}
}
