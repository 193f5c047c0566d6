// Package dataplane follows light through the switches and fibres of a network.
// It alone says whether a connection is up: the protocols are never asked.
package dataplane

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/node/fabric"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

// Plane is the data plane: a copy of every switch's table, and the state of every fibre.
type Plane struct {
	plant   *plant.Plant
	byOut   map[Point]fabric.CrossConnect
	outputs map[Point][]fabric.Endpoint // the outputs that each input feeds
	cut     []bool                      // by fibre
	free    []spectrum.Set              // by fibre
	inUse   int                         // channels that are not free, on all fibres
	backups
}

// Point is an endpoint of a particular node's switch.
type Point struct {
	Node int
	fabric.Endpoint
}

// New returns a plane with empty switches and intact fibres.
func New(p *plant.Plant) *Plane {
	plane := &Plane{
		plant:   p,
		byOut:   map[Point]fabric.CrossConnect{},
		outputs: map[Point][]fabric.Endpoint{},
		cut:     make([]bool, 2*len(p.Links)),
		backups: backups{claims: map[Hop][]Claim{}, claimed: map[uint32][]Hop{}, declared: map[uint32]DeclaredBackup{}},
	}
	for _, l := range p.Links {
		plane.free = append(plane.free, spectrum.Full(l.Channels), spectrum.Full(l.Channels))
	}
	return plane
}

// Connect records a cross-connect, in place of any other to the same output.
func (p *Plane) Connect(node int, x fabric.CrossConnect) {
	p.Disconnect(node, x.Out)
	in := Point{node, x.In}
	p.byOut[Point{node, x.Out}] = x
	if !x.Out.IsClient() {
		p.setFree(p.hopAt(Point{node, x.Out}), false)
	}
	p.outputs[in] = append(p.outputs[in], x.Out)
}

// Disconnect records that an output has gone dark.
func (p *Plane) Disconnect(node int, out fabric.Endpoint) {
	x, ok := p.byOut[Point{node, out}]
	if !ok {
		return
	}
	delete(p.byOut, Point{node, out})
	if !out.IsClient() {
		hop := p.hopAt(Point{node, out})
		p.setFree(hop, p.claims[hop] == nil)
	}
	in := Point{node, x.In}
	p.outputs[in] = slices.DeleteFunc(p.outputs[in], func(e fabric.Endpoint) bool { return e == out })
	if len(p.outputs[in]) == 0 {
		delete(p.outputs, in)
	}
}

func (p *Plane) hopAt(out Point) Hop { return Hop{p.plant.Leaving(out.Node, out.Port), out.Channel} }

func (p *Plane) setFree(h Hop, free bool) {
	switch set := &p.free[h.Fibre]; {
	case free == set.Has(h.Channel):
	case free:
		set.Add(h.Channel)
		p.inUse--
	default:
		set.Remove(h.Channel)
		p.inUse++
	}
}

// InUse counts the channels of all fibres that are not free, and those among them that are spare.
func (p *Plane) InUse() (all, spare int) { return p.inUse, len(p.claims) }

// SetCut records that a fibre has stopped carrying light, or carries it again.
func (p *Plane) SetCut(f plant.Fibre, cut bool) { p.cut[f] = cut }

// Cut reports whether a fibre carries no light.
func (p *Plane) Cut(f plant.Fibre) bool { return p.cut[f] }

// Feeding returns the cross-connect that drives an output.
func (p *Plane) Feeding(out Point) (fabric.CrossConnect, bool) {
	x, ok := p.byOut[out]
	return x, ok
}

// Fed returns the cross-connects that take light from an input.
func (p *Plane) Fed(in Point) []fabric.CrossConnect {
	var fed []fabric.CrossConnect
	for _, out := range p.outputs[in] {
		fed = append(fed, p.byOut[Point{in.Node, out}])
	}
	return fed
}

// Across returns the same channel at the other end of a port's link.
func (p *Plane) Across(at Point) Point {
	far := p.plant.To(p.plant.Leaving(at.Node, at.Port))
	return Point{far.Node, fabric.Endpoint{Port: far.Port, Channel: at.Channel}}
}

// Carried returns the cross-connects that feed a fibre, by channel.
func (p *Plane) Carried(f plant.Fibre) []fabric.CrossConnect {
	var feeding []fabric.CrossConnect
	from := p.plant.From(f)
	for c := range spectrum.Channel(p.plant.Links[f.Link()].Channels) {
		if x, ok := p.byOut[Point{from.Node, fabric.Endpoint{Port: from.Port, Channel: c}}]; ok {
			feeding = append(feeding, x)
		}
	}
	return feeding
}

// Free returns the channels of a fibre that are neither switched nor spare. The set changes with the plane.
func (p *Plane) Free(f plant.Fibre) spectrum.Set { return p.free[f] }

// Hop is a channel on a fibre.
type Hop struct {
	Fibre   plant.Fibre
	Channel spectrum.Channel
}

// Lightpath is the way that light takes from where it is added to an output.
type Lightpath struct {
	Source       Point
	Hops         []Hop
	Regenerators []int // the nodes at which the light is regenerated
	Lit          bool  // no fibre on the way is cut
}

// Trace follows the cross-connects back from an output. It reports false if they lead to no client.
func (p *Plane) Trace(out Point) (Lightpath, bool) {
	path := Lightpath{Lit: true}
	// A longer trace would be a loop.
	for range len(p.byOut) {
		x, ok := p.byOut[out]
		if !ok {
			break
		}
		in := Point{out.Node, x.In}
		if in.IsClient() {
			path.Source = in
			slices.Reverse(path.Hops)
			slices.Reverse(path.Regenerators)
			return path, true
		}
		if x.Regenerated {
			path.Regenerators = append(path.Regenerators, in.Node)
		}
		f := p.plant.Leaving(in.Node, in.Port).Reverse()
		path.Hops = append(path.Hops, Hop{f, in.Channel})
		path.Lit = path.Lit && !p.cut[f]
		out = p.Across(in)
	}
	return Lightpath{}, false
}

// Between returns the beam that carries a connection from one node's client to another's.
func (p *Plane) Between(connection uint32, from, to int) (Lightpath, bool) {
	client := fabric.Client(connection)
	if path, ok := p.Trace(Point{to, client}); ok && path.Source == (Point{from, client}) {
		return path, true
	}
	return Lightpath{}, false
}

// Lit reports whether a connection's light gets through, in both directions if it has two.
func (p *Plane) Lit(connection uint32, from, to int, bidirectional bool) bool {
	path, _ := p.Between(connection, from, to)
	if path.Lit && bidirectional {
		path, _ = p.Between(connection, to, from)
	}
	return path.Lit
}

// Drops follows the cross-connects on from an output that Trace can follow back, and returns the clients they lead to.
func (p *Plane) Drops(out Point) []Point {
	if out.IsClient() {
		return []Point{out}
	}
	var drops []Point
	in := p.Across(out)
	for _, next := range p.outputs[in] {
		drops = append(drops, p.Drops(Point{in.Node, next})...)
	}
	return drops
}
