package signaling

import (
	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/control/headend"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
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
type Query = headend.Query

// Guard is the part of a query that concerns protection.
type Guard = headend.Guard

// Task says which route of a protected connection is wanted.
type Task = headend.Task

// The tasks are a working route that leaves room for a backup, the backup, and any route at all.
const (
	Pair    = headend.Pair
	Protect = headend.Protect
	Restore = headend.Restore
)

// Route is a strict route to the tail or into the next domain, with the loose hops beyond.
type Route = headend.Route

// Subs counts the sub-connections of a group: its different pairs of routes.
func Subs(members []Route) int { return headend.Subs(members) }

// Refusal is the blockage for a border of another domain that could not reach the waypoint after it.
func Refusal(border ipv4.Addr, waypoints []ipv4.Addr, tail ipv4.Addr) routing.Blockage {
	return headend.BorderBlockage(border, waypoints, tail)
}

// Blame gives the cause of a round that ends for want of a route: the refusal that left none, if there was one.
func Blame(refusal, failure result.Cause) result.Cause { return headend.Blame(refusal, failure) }
