package dataplane

import (
	"slices"
	"testing"

	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/node/fabric"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/topology"
)

// A triangle, with the fibres that lead from a to c.
const (
	a, b, c                = 0, 1, 2
	ab, bc, ac plant.Fibre = 0, 2, 4
	connection             = 7
)

var client = fabric.Client(connection)

func on(port machine.Port, channel spectrum.Channel) fabric.Endpoint {
	return fabric.Endpoint{Port: port, Channel: channel}
}

func join(in, out fabric.Endpoint) fabric.CrossConnect {
	return fabric.CrossConnect{In: in, Out: out, Connection: connection}
}

// triangle carries the connection from a by b, which converts from channel 1 to 3, to c.
func triangle() *Plane {
	p := New(plant.New(&topology.Network{
		Domains: []string{""},
		Nodes:   make([]topology.Node, 3),
		Links:   []topology.Link{{A: a, B: b, Channels: 4}, {A: b, B: c, Channels: 4}, {A: a, B: c, Channels: 4}},
	}))
	p.Connect(a, join(client, on(1, 1)))
	p.Connect(b, join(on(1, 1), on(2, 3)))
	p.Connect(c, join(on(1, 3), client))
	return p
}

func TestLightNeedsEveryCrossConnectAndFibre(t *testing.T) {
	for name, test := range map[string]struct {
		change       func(*Plane)
		reaches, lit bool
	}{
		"whole":             {func(*Plane) {}, true, true},
		"first fibre cut":   {func(p *Plane) { p.SetCut(ab, true) }, true, false},
		"last fibre cut":    {func(p *Plane) { p.SetCut(bc, true) }, true, false},
		"other way cut":     {func(p *Plane) { p.SetCut(ab.Reverse(), true) }, true, true},
		"repaired":          {func(p *Plane) { p.SetCut(ab, true); p.SetCut(ab, false) }, true, true},
		"gap":               {func(p *Plane) { p.Disconnect(b, on(2, 3)) }, false, false},
		"wrong channel":     {func(p *Plane) { p.Connect(b, join(on(1, 2), on(2, 3))) }, false, false},
		"another's light":   {func(p *Plane) { p.Connect(a, join(fabric.Client(8), on(1, 1))) }, false, false},
		"added on the way":  {func(p *Plane) { p.Connect(b, join(client, on(2, 3))) }, false, false},
		"round in a circle": {func(p *Plane) { p.Connect(a, join(on(2, 0), on(1, 1))); p.Connect(c, join(on(1, 3), on(2, 0))) }, false, false},
	} {
		p := triangle()
		test.change(p)
		path, reaches := p.Between(connection, a, c)
		if reaches != test.reaches || path.Lit != test.lit || reaches && !slices.Equal(path.Hops, []Hop{{ab, 1}, {bc, 3}}) {
			t.Errorf("%s: got %+v, %v", name, path, reaches)
		}
	}
}

func TestBridgeAndRoll(t *testing.T) {
	p := triangle()
	p.Connect(a, join(client, on(2, 0)))
	if fed := p.Fed(Point{a, client}); len(fed) != 2 {
		t.Errorf("the bridge feeds %v, want two outputs", fed)
	}
	p.Connect(c, join(on(2, 0), client))
	if path, _ := p.Between(connection, a, c); !slices.Equal(path.Hops, []Hop{{ac, 0}}) {
		t.Errorf("after the roll the light takes %v", path.Hops)
	}
	if fed := p.Fed(Point{c, on(1, 3)}); len(fed) != 0 {
		t.Errorf("the old input still feeds %v", fed)
	}
}

func TestAFibreCarriesOneWay(t *testing.T) {
	p := triangle()
	if there, back := p.Carried(bc), p.Carried(bc.Reverse()); len(there) != 1 || there[0].Connection != connection || len(back) > 0 {
		t.Errorf("the fibres carry %v and %v", there, back)
	}
}
