package topology

import (
	"math"
	"reflect"
	"slices"
	"testing"
)

func TestJoin(t *testing.T) {
	part := mustParse(t, v1+"nodes: [{name: a, lat: 1, lon: 2}, b]\nlinks: [{between: [a, b], channels: 8}]")
	n := Join([]Domain{{"x", part}, {"y", part}})
	border := n.AddLink(1, 2)
	if got := outline(n); got != "x/a x/b y/a y/b | x/a~x/b 100 x8, y/a~y/b 100 x8, x/b~y/a 100" {
		t.Error(got)
	}
	if !n.IsBorder(*border) || n.IsBorder(n.Links[1]) {
		t.Error("only the added link is a border")
	}
	if want := []string{"x: " + part.Warnings[0], "y: " + part.Warnings[0]}; !slices.Equal(n.Warnings, want) {
		t.Errorf("got warnings %q, want %q", n.Warnings, want)
	}
	n.Nodes[0].Position.Lat = 50
	if part.Nodes[0].Position.Lat != 1 || n.Nodes[2].Position.Lat != 1 {
		t.Error("the copies share a position")
	}
}

func TestLinksBetweenAndComponents(t *testing.T) {
	n := mustParse(t, v1+"nodes: [a, b, c, d, e, f]\nlinks: [[a, f], [b, e], [f, a], [c, f]]")
	if got := n.LinksBetween(5, 0); !slices.Equal(got, []int{0, 2}) {
		t.Errorf("between f and a: %v", got)
	}
	if got := n.LinksBetween(0, 2); got != nil {
		t.Errorf("between a and c: %v", got)
	}
	if got := n.Components(); !reflect.DeepEqual(got, [][]int{{0, 2, 5}, {1, 4}, {3}}) {
		t.Errorf("components: %v", got)
	}
}

func TestGreatCircle(t *testing.T) {
	const halfWayRound = math.Pi * earthRadiusKm
	for _, c := range []struct {
		name       string
		p, q       Position
		km, within float64
	}{
		{"London to Paris", Position{51.5074, -0.1278}, Position{48.8566, 2.3522}, 344, 1},
		{"Los Angeles to New York airports", Position{33.9425, -118.4081}, Position{40.6398, -73.7789}, 3974, 2},
		{"equator to pole", Position{0, 30}, Position{90, -70}, halfWayRound / 2, 0.001},
		{"over the pole", Position{60, 10}, Position{60, -170}, halfWayRound / 3, 0.001},
		{"across the date line", Position{0, 179}, Position{0, -179}, halfWayRound / 90, 0.001},
		{"antipodes", Position{40, 20}, Position{-40, -160}, halfWayRound, 0.001},
		{"one place", Position{40, 20}, Position{40, 20}, 0, 0},
	} {
		n := &Network{Nodes: []Node{{Position: &c.p}, {Position: &c.q}}}
		if got := n.AddLink(0, 1).Km; math.IsNaN(got) || math.Abs(got-c.km) > c.within {
			t.Errorf("%s: got %g km, want %g", c.name, got, c.km)
		}
	}
}
