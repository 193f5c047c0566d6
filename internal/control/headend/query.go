package headend

import (
	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/routing"
)

// Query asks for a route across this node's domain, towards a connection's tail.
type Query struct {
	routing.Demand
	Connection uint32
	// Attempt counts the earlier queries that this node has made for the connection.
	Attempt    int
	Head, Tail ipv4.Addr
	// At an entry border, Passed holds the borders behind it and Waypoints the
	// loose hops ahead, which end with the tail.
	Passed, Waypoints []ipv4.Addr
	// Former, at a head end, holds the waypoints of a route that the connection still has channels on.
	Former []ipv4.Addr
	// Transponders says that the route will need a transponder of its own at each end.
	Transponders bool
	// Place, unless 0, says which route is wanted from the pool of a service's plan.
	Place int
	// Like is the route of a group's previous member, which is taken if it has room.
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

const (
	// Pair asks for a working route that leaves room for a backup.
	Pair Task = iota
	// Protect asks for the backup.
	Protect
	// Restore asks for any route at all.
	Restore
)

// Purpose is why a route is sought.
type Purpose uint8

const (
	// SetUp is for a connection or a backup that has no route yet.
	SetUp Purpose = iota
	// Restoration is for a connection that is broken.
	Restoration
	// Improvement is for a connection that has its light, and moves only if there is a better route.
	Improvement
	// Drain is for a connection that has its light, and must leave a link.
	Drain
)

// AtHeadEnd completes a query for a connection's working route. Place is the connection's place in a plan's
// pool of routes. Present is the route that it still has, and like that of its group's previous member; either may be nil.
func AtHeadEnd(q *Query, why Purpose, service *scenario.Service, place int, present, like *Route) {
	q.Like = like
	if present != nil {
		q.Former = present.Onward()
	}
	q.Transponders = why != Restoration // A broken LSP leaves its own transponders to the next.
	if why == SetUp || why == Improvement {
		q.Place = place
	}
	if service.Scheme.Protects() {
		q.Guard = &Guard{Service: service, Task: Restore}
		if why == SetUp {
			q.Guard.Task = Pair
		}
	}
}

// ForBackup completes a head end's query for the backup of a working route. Along, unless nil, is the route that a PCE asks for.
func ForBackup(q *Query, service *scenario.Service, working *Route, along []routing.LinkID) {
	q.Transponders = !service.Scheme.Shares()
	q.Guard = &Guard{Service: service, Task: Protect, Mate: working.Onward(), Working: working.Links, Along: along}
}

// AtEntryBorder completes an entry border's query. Present is the route that it is replacing,
// or nil. A replacement must rejoin the LSP where that leaves the domain.
func AtEntryBorder(q *Query, passed, waypoints []ipv4.Addr, present *Route) {
	q.Passed, q.Waypoints = passed, waypoints
	if present != nil && present.last().Border {
		q.Exit = present.last().ID
	}
}
