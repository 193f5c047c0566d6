package signaling

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
	"github.com/roadmlab/roadmlab/routing"
)

// explicitRoute names each link by its far end, so that the first subobject covers the receiver (RFC 3477 §4.2).
func explicitRoute(r *Route) []rsvp.Subobject {
	ero := make([]rsvp.Subobject, 0, len(r.Links)+len(r.Waypoints))
	for _, l := range r.Links {
		ero = append(ero, rsvp.Subobject{Kind: rsvp.LinkHop, Addr: l.Reverse.Node, Interface: uint32(l.Reverse.Port)})
	}
	for _, g := range r.Regenerations {
		ero[g.Before-1].Regenerate = g.Wavelength.Label()
	}
	for _, node := range r.Waypoints {
		ero = append(ero, rsvp.Subobject{Kind: rsvp.NodeHop, Addr: node, Loose: true})
	}
	return ero
}

func farEnd(hop rsvp.Subobject) routing.LinkID {
	return routing.LinkID{Node: hop.Addr, Port: machine.Port(hop.Interface)}
}

// linkAt returns the link of the route that has the given interface at either end.
func linkAt(r *Route, i rsvp.Interface) (routing.LinkID, bool) {
	is := func(end routing.LinkID) bool { return end.Node == i.Router && uint32(end.Port) == i.ID }
	for _, l := range r.Links {
		if is(l.ID) || is(l.Reverse) {
			return l.ID, true
		}
	}
	return routing.LinkID{}, false
}

func addresses(route []rsvp.Subobject) []ipv4.Addr {
	var nodes []ipv4.Addr
	for _, o := range route {
		if o.Kind != rsvp.LabelHop {
			nodes = append(nodes, o.Addr)
		}
	}
	return nodes
}

// routeOf reads a route from its ERO. That names each link by its far end: the
// near end's port is left for the view to fill in, once there is one again.
func routeOf(self ipv4.Addr, first *port, ero []rsvp.Subobject, inside func(ipv4.Addr) bool) Route {
	loose := slices.IndexFunc(ero, func(o rsvp.Subobject) bool { return o.Loose })
	if loose < 1 {
		loose = len(ero)
	}
	route := Route{Waypoints: addresses(ero[loose:])}
	near := routing.LinkID{Node: self, Port: first.Port}
	for _, o := range ero[:loose] {
		route.Links = append(route.Links, routing.Link{ID: near, Reverse: farEnd(o), Border: !inside(o.Addr)})
		near = routing.LinkID{Node: o.Addr}
		if o.Regenerate != 0 {
			route.Regenerations = append(route.Regenerations, routing.Regeneration{Before: len(route.Links), Wavelength: o.Regenerate.Channel()})
		}
	}
	return route
}
