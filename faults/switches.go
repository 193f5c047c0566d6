package faults

import (
	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/host/dataplane"
	"github.com/roadmlab/roadmlab/internal/node/fabric"
)

// checkBooking checks that no channel serves two connections. A channel's users are the output that
// feeds it at one end, and the inputs that take from it at the other.
func (c *Checker) checkBooking(e event.Event) {
	x := e.CrossConnect
	if out := (dataplane.Point{Node: e.Node, Endpoint: x.Out}); !out.IsClient() {
		c.checkChannel(e, out, c.plane.Across(out))
	}
	if in := (dataplane.Point{Node: e.Node, Endpoint: x.In}); !in.IsClient() {
		c.checkChannel(e, c.plane.Across(in), in)
	}
}

func (c *Checker) checkChannel(e event.Event, from, to dataplane.Point) {
	users := c.plane.Fed(to)
	if x, ok := c.plane.Feeding(from); ok {
		users = append(users, x)
	}
	for _, claim := range c.plane.Claims(dataplane.Hop{Fibre: c.plant.Leaving(from.Node, from.Port), Channel: from.Channel}) {
		if from.Node == e.Node { // The other end gives up its claims a little later.
			users = append(users, fabric.CrossConnect{Connection: claim.Connection})
		}
	}
	for _, x := range users {
		if x.Connection != e.Connection {
			c.Record(e.At, found(doubleBooked, "channel %d from %s to %s serves both %s and %s",
				from.Channel, c.plant.Label(from.Node), c.plant.Label(to.Node), c.name(x.Connection), c.name(e.Connection)))
			return
		}
	}
}

// checkContinuity checks that, unless the layer is opaque, a wavelength changes only at a regenerator
// or next to a border link.
func (c *Checker) checkContinuity(e event.Event) {
	in, out, ports := e.CrossConnect.In, e.CrossConnect.Out, c.plant.Interfaces[e.Node]
	if !c.sc.Layer.Continuous() || e.CrossConnect.Regenerated || in.IsClient() || out.IsClient() || in.Channel == out.Channel ||
		ports[in.Port-1].Border() || ports[out.Port-1].Border() {
		return
	}
	c.Record(e.At, found(discontinuous, "%s turns wavelength %d into %d for %s",
		c.plant.Label(e.Node), in.Channel, out.Channel, c.name(e.Connection)))
}

// checkDelivery checks that, after a new cross-connect, light is dropped only at the other end of the
// connection that added it. It follows the light, and ignores the connection numbers on the
// cross-connects.
func (c *Checker) checkDelivery(e event.Event) {
	out := dataplane.Point{Node: e.Node, Endpoint: e.CrossConnect.Out}
	path, ok := c.plane.Trace(out)
	if !ok {
		return
	}
	number := uint32(path.Source.Channel)
	conn := c.connections[number]
	for _, drop := range c.plane.Drops(out) {
		ends := [2]int{path.Source.Node, drop.Node}
		if drop.Endpoint != path.Source.Endpoint || conn != nil && ends != [2]int{conn.From, conn.To} && ends != [2]int{conn.To, conn.From} {
			c.Record(e.At, found(misdelivered, "the light of %s from %s is dropped at %s to the client of %s",
				c.name(number), c.plant.Label(ends[0]), c.plant.Label(ends[1]), c.name(uint32(drop.Channel))))
		}
	}
}
