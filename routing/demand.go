package routing

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/spectrum"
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
}

// Route is a path through one domain, perhaps ending with a border link.
type Route struct {
	Links []Link
	// Wavelength is free on the whole route of a continuous demand. It is spectrum.None for others.
	Wavelength spectrum.Channel
	// Free holds, for a continuous demand, the wavelengths usable on all the interior links. It is nil for others.
	Free spectrum.Set
}

// SameLinks reports whether both routes take the same links.
func (r Route) SameLinks(other Route) bool {
	return slices.EqualFunc(r.Links, other.Links, func(a, b Link) bool { return a.Reverse == b.Reverse })
}

// admits reports whether the link can carry the demand on some channel, continuity aside.
func (d *Demand) admits(a *arc) bool {
	if !a.Up || d.avoids(a) {
		return false
	}
	if a.Border {
		return (d.Exit == LinkID{} || d.Exit == a.ID) && (d.IgnoreBorderLoad || d.hasRoom(a))
	}
	// Both ends must vouch for a link: a dead node's advertisements linger (RFC 2328 §16.1).
	return a.reverse != nil && a.reverse.Up && (d.IgnoreLoad || d.hasRoom(a))
}

func (d *Demand) hasRoom(a *arc) bool {
	if d.owns(a) {
		return d.Ports[a.ID.Port-1].Len() > 0
	}
	return a.Free > 0 && (!d.Bidirectional || a.Border || a.reverse.Free > 0) || d.holds(a)
}

func (d *Demand) owns(a *arc) bool { return d.Ports != nil && a.ID.Node == d.From }

func (d *Demand) avoids(a *arc) bool {
	for _, b := range d.Avoid {
		if b.Link == a.ID && b.Acceptable.Len() == 0 || b.Toward == 0 && b.Node == a.Reverse.Node {
			return true
		}
	}
	return false
}

func (d *Demand) holds(a *arc) bool {
	return slices.ContainsFunc(d.Held, func(h Hop) bool { return h.Link == a.ID })
}

// wavelengths returns word i of the set of wavelengths on which a continuous
// demand may arrive at, and take, a link that admits it.
func (d *Demand) wavelengths(a *arc, i int) uint64 {
	if a.Border {
		return ^uint64(0)
	}
	word := a.Wavelengths.Word(i)
	if d.owns(a) {
		word = d.Ports[a.ID.Port-1].Word(i)
	} else if d.Bidirectional {
		word &= a.reverse.Wavelengths.Word(i)
	}
	for _, h := range d.Held {
		if h.Link == a.ID && h.Channel != spectrum.None && int(h.Channel/64) == i {
			word |= 1 << (h.Channel % 64)
		}
	}
	for _, b := range d.Avoid {
		if b.Link == a.ID {
			word &= b.Acceptable.Word(i)
		}
	}
	return word
}

// admitsOn is admits for one wavelength, or for any channel if that is spectrum.None.
func (d *Demand) admitsOn(a *arc, w spectrum.Channel) bool {
	return d.admits(a) && (w == spectrum.None || d.wavelengths(a, int(w/64))>>(w%64)&1 != 0)
}
