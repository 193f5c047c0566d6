package faults

import (
	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/host/dataplane"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/fabric"
	"github.com/roadmlab/roadmlab/routing"
)

// checkOptics checks that, on the translucent layer, no light goes beyond its reach and no node uses
// more regenerators than it has.
func (c *Checker) checkOptics(e event.Event) {
	if c.sc.Layer != scenario.Translucent {
		return
	}
	x := e.CrossConnect
	delete(c.equipped[e.Node], x.Out)
	if x.Regenerated || x.In.IsClient() || x.Out.IsClient() {
		if c.equipped[e.Node] == nil {
			c.equipped[e.Node] = map[fabric.Endpoint]fabric.CrossConnect{}
		}
		c.equipped[e.Node][x.Out] = x
	}
	if x.Regenerated && c.unusedEquipment(e.Node, map[uint32]bool{}).Regenerators < 0 {
		c.Record(e.At, found(overdrawn, "%s regenerates %s, though it has no regenerator left", c.plant.Label(e.Node), c.name(e.Connection)))
	}
	behind, ahead := c.kmBehind(dataplane.Point{Node: e.Node, Endpoint: x.In}), c.kmAhead(dataplane.Point{Node: e.Node, Endpoint: x.Out}, 0)
	km := behind + ahead
	if x.Regenerated {
		km = max(behind, ahead)
	}
	const rounding = 0.001 // advertisements carry whole metres
	if km > c.sc.Optics.ReachKm*(1+1e-5)+rounding {
		c.Record(e.At, found(outOfReach, "%s sends the light of %s for %.0f km without regeneration", c.plant.Label(e.Node), c.name(e.Connection), km))
	}
}

// equipmentLeft returns a node's free equipment, less the transponders that it keeps as the head end
// of connections that are down.
func (t *truth) equipmentLeft(node int) routing.Equipment {
	kept := map[uint32]bool{}
	for number, conn := range t.connections {
		if conn.accepted && conn.From == node {
			kept[number] = true
		}
	}
	return t.unusedEquipment(node, kept)
}

// unusedEquipment returns the equipment that a node's switch leaves free. It adds the connections that end there to a set.
func (c *Checker) unusedEquipment(node int, ends map[uint32]bool) routing.Equipment {
	regenerators := map[fabric.CrossConnect]bool{}
	for _, x := range c.equipped[node] {
		back := x
		back.In, back.Out = x.Out, x.In
		if !x.Regenerated {
			ends[x.Connection] = true
		} else if !regenerators[back] {
			regenerators[x] = true
		}
	}
	return c.sc.Optics.PoolOf(node).Left(len(ends), len(regenerators))
}

// innerLinkKm returns the length of the link at a point, unless that is a client or a border, where light ends.
func (c *Checker) innerLinkKm(at dataplane.Point) (km float64, ok bool) {
	if at.IsClient() {
		return 0, false
	}
	link := c.plant.Links[c.plant.Leaving(at.Node, at.Port).Link()]
	return link.Km, !c.plant.IsBorder(link)
}

// kmBehind is how far the light at an input has come.
func (c *Checker) kmBehind(in dataplane.Point) (km float64) {
	for range c.plant.Nodes {
		length, ok := c.innerLinkKm(in)
		if !ok {
			break
		}
		from := c.plane.Across(in)
		x, fed := c.plane.Feeding(from)
		km += length
		if !fed || x.Regenerated {
			break
		}
		in = dataplane.Point{Node: from.Node, Endpoint: x.In}
	}
	return km
}

// kmAhead is the furthest that the light from an output goes.
func (c *Checker) kmAhead(out dataplane.Point, hops int) (km float64) {
	length, ok := c.innerLinkKm(out)
	if !ok || hops > len(c.plant.Nodes) {
		return 0
	}
	to := c.plane.Across(out)
	for _, x := range c.plane.Fed(to) {
		if !x.Regenerated {
			km = max(km, c.kmAhead(dataplane.Point{Node: to.Node, Endpoint: x.Out}, hops+1))
		}
	}
	return length + km
}
