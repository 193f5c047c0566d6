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
	// Ports, unless nil, holds the channels that the demand can have on each of From's own links, at the index
	// port-1. It replaces what the view shows, which may lag behind the node's own knowledge.
	Ports []spectrum.Set
	// Avoid lists the places where earlier attempts were refused, which the view may not show yet.
	Avoid []Blockage
	// Held lists the channels that the connection already has, and may use again on a new route.
	Held []Hop
	// Exit, if set, is the only border link that may be used.
	Exit LinkID
	// IgnoreBorderLoad takes a border link that is up even if it is full.
	IgnoreBorderLoad bool
	// IgnoreLoad takes a link inside the domain that is up even if it is full. It must not be set with Continuous.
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
	// Toward is set when Node is another domain's border, and is the next waypoint that Node could not reach. Such
	// a blockage affects only the choice of borders.
	Toward NodeID
	// Beside, with Toward, holds the waypoints of the backup for which that border could not leave room.
	Beside []NodeID
	// Regenerator is a node that has none free.
	Regenerator NodeID
}

// Route is a path through one domain, perhaps ending with a border link.
type Route struct {
	Links []Link
	// Free holds the wavelengths that a continuous demand can use on all the interior links, and is nil for other
	// demands. On the translucent layer it holds only the wavelength of the first segment.
	Free          spectrum.Set
	Regenerations []Regeneration
}

// SameLinks reports whether both routes take the same links.
func (r Route) SameLinks(other Route) bool {
	return slices.EqualFunc(r.Links, other.Links, func(a, b Link) bool { return a.Reverse == b.Reverse })
}
