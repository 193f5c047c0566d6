package routing

import (
	"fmt"
	"iter"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

// NodeID is a node's router ID.
type NodeID = ipv4.Addr

// LinkID names one direction of a link by the node and port that it leaves from.
type LinkID struct {
	Node NodeID
	Port machine.Port
}

func (id LinkID) String() string { return fmt.Sprintf("%v:%d", id.Node, id.Port) }

// key orders links by node, and then by port.
func (id LinkID) key() uint64 { return uint64(id.Node)<<32 | uint64(id.Port) }

// Link is one direction of a link, as the node that it leaves from advertised it.
type Link struct {
	ID      LinkID
	Reverse LinkID // the opposite direction; its Node is where this one leads
	// Border says that the link leads to another domain, which advertises nothing here.
	Border   bool
	Up       bool
	Km       float64
	Capacity int
	Free     int
	// Wavelengths says which channels are free. It is nil on an opaque link.
	Wavelengths spectrum.Set
	// Protection holds the link's risk groups and spare channels. It may be nil if it has neither.
	Protection *risk.Advert
	// Equipment is the node's free equipment. It is set only on the translucent layer, and only on the node's
	// first link.
	Equipment *Equipment
}

// View is a traffic-engineering database: what one node believes about the
// links of its domain, which may be stale. The zero value is empty. A view is
// not safe for concurrent use.
type View struct {
	Optics *Optics // nil unless the layer is translucent
	// links is sorted by ID, so that nothing depends on the order in which advertisements arrived.
	links []*Link
	// keys holds the links' IDs side by side, since a search through the links themselves would miss the cache at
	// each step.
	keys []uint64
	up   int
	// compiled is nil from a change in the topology until the next search.
	compiled *Graph
}

// Set adds a link or replaces what was known of it.
func (v *View) Set(l Link) {
	i, known := v.find(l.ID)
	if !known {
		v.links = slices.Insert(v.links, i, new(Link))
		v.keys = slices.Insert(v.keys, i, l.ID.key())
	}
	old := v.links[i]
	if old.Up != l.Up || old.Reverse != l.Reverse || old.Border != l.Border || old.Km != l.Km || old.Capacity != l.Capacity {
		v.compiled = nil
	}
	v.up += boolToInt(l.Up) - boolToInt(old.Up)
	*old = l
}

// Remove forgets a link.
func (v *View) Remove(id LinkID) {
	if i, known := v.find(id); known {
		v.up -= boolToInt(v.links[i].Up)
		v.links = slices.Delete(v.links, i, i+1)
		v.keys = slices.Delete(v.keys, i, i+1)
		v.compiled = nil
	}
}

// Handle refers to a link of a view without a look-up. It is valid until the link is removed.
type Handle struct{ link *Link }

// Handle returns the handle of a link, which must be known.
func (v *View) Handle(id LinkID) Handle { return Handle{v.link(id)} }

// SetFree changes what is free on a link. The view keeps the set itself, which the caller may go on changing.
func (v *View) SetFree(h Handle, free int, wavelengths spectrum.Set) {
	h.link.Free, h.link.Wavelengths = free, wavelengths
}

// Link returns what is known of a link.
func (v *View) Link(id LinkID) (Link, bool) {
	if l := v.link(id); l != nil {
		return *l, true
	}
	return Link{}, false
}

// Links yields every known link, in the order of their IDs.
func (v *View) Links() iter.Seq[Link] {
	return func(yield func(Link) bool) {
		for _, l := range v.links {
			if !yield(*l) {
				return
			}
		}
	}
}

// Interior yields the links inside the domain that are up in both directions, in the order of their IDs.
func (v *View) Interior() iter.Seq[Link] {
	return func(yield func(Link) bool) {
		for _, l := range v.links {
			back := v.link(l.Reverse)
			if l.Up && l.Capacity > 0 && back != nil && back.Up && back.Capacity > 0 && back.Reverse == l.ID && !yield(*l) {
				return
			}
		}
	}
}

// Len counts the known links.
func (v *View) Len() int { return len(v.links) }

// LinksUp counts the links advertised as up. Each direction counts as one.
func (v *View) LinksUp() int { return v.up }

func (v *View) link(id LinkID) *Link {
	if i, known := v.find(id); known {
		return v.links[i]
	}
	return nil
}

func (v *View) find(id LinkID) (int, bool) {
	return slices.BinarySearch(v.keys, id.key())
}

func (v *View) graph() *Graph {
	if v.compiled == nil {
		v.compiled = compile(v)
	}
	return v.compiled
}

func boolToInt(b bool) int {
	if b {
		return 1
	}
	return 0
}
