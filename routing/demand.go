package routing

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

// Demand says what a route must be able to carry, and what it must avoid.
type Demand struct {
	From          NodeID
	Bidirectional bool
	// Continuous asks for one wavelength on every link but a border link, whose ends convert.
	Continuous bool
	// Ports, unless nil, holds the channels that the demand can have on each of From's
	// own links, by port less 1. A node need not wait for its neighbours to advertise those.
	Ports []spectrum.Set
	// Avoid is what earlier attempts ran into, which the view may not show yet.
	Avoid []Blockage
	// Held is what the connection has already, and may use again on a new route.
	Held []Hop
	// Exit, if set, is the only border link that may be used.
	Exit LinkID
	// IgnoreBorderLoad takes a border link that is up even if it is full.
	IgnoreBorderLoad bool
	// IgnoreLoad does the same for the links inside the domain. It does not go with Continuous.
	IgnoreLoad bool
}

// Hop is a channel on a link.
type Hop struct {
	Link    LinkID
	Channel spectrum.Channel
}

// Blockage is where an attempt was refused: a link, or else a node.
type Blockage struct {
	Link LinkID
	// Acceptable, unless empty, holds the channels that the link could still give.
	Acceptable spectrum.Set

	Node NodeID
	// Toward is set when Node is another domain's border, which could not reach
	// this next waypoint. Such a blockage is for the choice of borders to weigh.
	Toward NodeID
	// Beside, with Toward, holds the waypoints of the backup for which that border could not leave room.
	Beside []NodeID
	// Regenerator is a node that has none free.
	Regenerator NodeID
}

// Route is a path through one domain, perhaps ending with a border link.
type Route struct {
	Links []Link
	// Free holds, for a continuous demand, the wavelengths usable on all the interior links. It is nil for others.
	// On the translucent layer it holds the one for the first segment.
	Free          spectrum.Set
	Regenerations []Regeneration
}

// SameLinks reports whether both routes take the same links.
func (r Route) SameLinks(other Route) bool {
	return slices.EqualFunc(r.Links, other.Links, func(a, b Link) bool { return a.Reverse == b.Reverse })
}
