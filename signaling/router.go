package signaling

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"

	"github.com/roadmlab/roadmlab/internal/model/result"

	"github.com/roadmlab/roadmlab/internal/node/machine"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
	"github.com/roadmlab/roadmlab/routing"
)

// Router makes the routing decisions of a head end or entry border.
type Router interface {
	// Route calls answer exactly once: at once, or after asking other
	// domains. The failure is empty if there is a route.
	Route(q Query, answer func(route Route, failure result.Cause))
	// Follow returns an earlier route if it can carry the demand now.
	Follow(d routing.Demand, route routing.Route) (routing.Route, bool)
	// Reroute returns another way across the domain for a connection that has its light, if one serves the motive.
	Reroute(q *Query, now Route, why result.Motive) (Route, bool)
	// Along returns the route that a PCE has given, if it is one.
	Along(from, to ipv4.Addr, links []routing.LinkID, wavelength spectrum.Channel) (Route, bool)
	// Pick chooses a connection's wavelength through this domain.
	Pick(connection uint32, free spectrum.Set) spectrum.Channel
	// Identify fills in, where it can, the links that are known only by their far end, and returns them.
	Identify(links []routing.Link) []routing.Link
	// Exempt reports whether a route is reliable enough for a service without a backup.
	Exempt(service *scenario.Service, route Route) bool
	// Inside reports whether a node is in this node's domain.
	Inside(node ipv4.Addr) bool
}

// Query asks for a route across this node's domain, towards a connection's tail.
type Query struct {
	routing.Demand
	Connection uint32
	Attempt    int // queries made here for this connection before
	Head, Tail ipv4.Addr
	// At an entry border, Passed holds the borders behind it and Waypoints the
	// loose hops ahead, which end with the tail.
	Passed, Waypoints []ipv4.Addr
	// Former, at a head end, holds the waypoints of a route that the connection still has channels on.
	Former []ipv4.Addr
	// Transponders says that the route will need one more at each end.
	Transponders bool
	// Place, unless 0, is that of the route wanted in the pool of a service's plan.
	Place int
	// Like is the route of a group's previous member, to be taken if it can.
	Like *Route
	// Guard is nil unless the connection has a guarantee.
	Guard *Guard
}

// Guard is the part of a query that concerns protection.
type Guard struct {
	*scenario.Service
	Task Task
	// Mate holds the entry borders and the tail of the pair's other LSP, once they have been chosen.
	Mate []ipv4.Addr
	// Entry, at an entry border, is its own end of the link by which the LSP has come.
	Entry routing.LinkID
	// Working holds, for a backup, the working LSP's links in this domain. An entry border
	// leaves it to the router to ask for them, and gives that LSP's ID instead.
	Working    []routing.Link
	WorkingLSP uint16
	// Along, if set, is the route that a backup must take.
	Along []routing.LinkID
}

// Task says which route of a protected connection is wanted.
type Task uint8

// Tasks.
const (
	Pair    Task = iota // a working route that leaves room for a backup
	Protect             // the backup
	Restore             // any route at all
)

// Route is a strict route to the tail or into the next domain, with the loose hops beyond.
type Route struct {
	routing.Route
	Waypoints []ipv4.Addr
	// Tuned says that a PCE has chosen the wavelength, which is all that Free holds.
	Tuned bool
	// Backup is the one that a head end has in mind for a working route.
	Backup *Route
	// Claim and Exposed are those of a backup: see package protection.
	Claim   risk.Set
	Exposed []routing.LinkID
}

// IDs names the links of the strict part.
func (r Route) IDs() []routing.LinkID {
	ids := make([]routing.LinkID, len(r.Links))
	for i, l := range r.Links {
		ids[i] = l.ID
	}
	return ids
}

// Subs counts the sub-connections of a group: its different pairs of routes.
func Subs(members []Route) (n int) {
	for i, r := range members {
		if !slices.ContainsFunc(members[:i], func(o Route) bool {
			return r.same(o) && (r.Backup == nil || o.Backup == nil || r.Backup.same(*o.Backup))
		}) {
			n++
		}
	}
	return n
}

func (r Route) same(other Route) bool {
	return r.SameLinks(other.Route) && slices.Equal(r.Waypoints, other.Waypoints)
}

func (r Route) last() routing.Link { return r.Links[len(r.Links)-1] }

// ero names each link by its far end, so that the first subobject covers the receiver (RFC 3477 §4.2).
func (r Route) ero() []rsvp.Subobject {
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
func (r Route) linkAt(i rsvp.Interface) (routing.LinkID, bool) {
	is := func(end routing.LinkID) bool { return end.Node == i.Router && uint32(end.Port) == i.ID }
	for _, l := range r.Links {
		if is(l.ID) || is(l.Reverse) {
			return l.ID, true
		}
	}
	return routing.LinkID{}, false
}

// Onward returns the node that the strict part ends at, and the waypoints.
func (r Route) Onward() []ipv4.Addr {
	return append([]ipv4.Addr{r.last().Reverse.Node}, r.Waypoints...)
}

// Refusal is the blockage for a border of another domain that could not reach the waypoint after it.
func Refusal(border ipv4.Addr, waypoints []ipv4.Addr, tail ipv4.Addr) routing.Blockage {
	if i := slices.Index(waypoints, border); i >= 0 && i+1 < len(waypoints) {
		return routing.Blockage{Node: border, Toward: waypoints[i+1]}
	}
	return routing.Blockage{Node: border, Toward: tail}
}

// Blame gives the cause of a round that ends for want of a route: the refusal that left none, if there was one.
func Blame(refusal, failure result.Cause) result.Cause {
	if refusal == "" || failure == result.Policy {
		return failure
	}
	return refusal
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
