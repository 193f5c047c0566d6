// Package routing holds one node's picture of its domain and finds routes in
// it. Every function here depends on the view and its arguments alone, so all
// engines make the same decision from the same view.
package routing

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"github.com/roadmlab/roadmlab/internal/machine"
	"github.com/roadmlab/roadmlab/internal/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/ipv4"
)

// NodeID is a node's router ID.
type NodeID = ipv4.Addr

// LinkID names one direction of a link by the node and port that it leaves from.
type LinkID struct {
	Node NodeID
	Port machine.Port
}

func (id LinkID) String() string { return fmt.Sprintf("%v:%d", id.Node, id.Port) }

func (id LinkID) compare(other LinkID) int {
	return cmp.Or(cmp.Compare(id.Node, other.Node), cmp.Compare(id.Port, other.Port))
}

// Link is one direction of a link, as the node that it leaves from advertised it.
type Link struct {
	ID       LinkID
	Reverse  LinkID // the opposite direction; its Node is where this one leads
	Border   bool   // it leads to another domain, which advertises nothing here
	Up       bool
	Km       float64
	Capacity int
	Free     int
	// Wavelengths says which channels are free. It is nil on an opaque link, and never changed in place.
	Wavelengths spectrum.Set
}

// View is a traffic-engineering database: what one node believes about the
// links of its domain, which may be stale. The zero value is empty. A view is
// not safe for concurrent use.
type View struct {
	index    map[NodeID]int32
	vertices []vertex
	up       int
}

// vertex keeps its arcs sorted by LinkID, so that no search depends on the
// order in which advertisements arrived.
type vertex struct {
	out, in []*arc
}

type arc struct {
	Link
	from, to int32
	reverse  *arc
}

// Set adds a link or replaces what was known of it.
func (v *View) Set(l Link) {
	a := v.arc(l.ID)
	if a == nil || a.Reverse != l.Reverse {
		v.Remove(l.ID)
		a = v.insert(l.ID, l.Reverse)
	}
	v.up += count(l.Up) - count(a.Up)
	a.Link = l
}

// Remove forgets a link.
func (v *View) Remove(id LinkID) {
	a := v.arc(id)
	if a == nil {
		return
	}
	v.up -= count(a.Up)
	if a.reverse != nil {
		a.reverse.reverse = nil
	}
	isIt := func(b *arc) bool { return a == b }
	v.vertices[a.from].out = slices.DeleteFunc(v.vertices[a.from].out, isIt)
	v.vertices[a.to].in = slices.DeleteFunc(v.vertices[a.to].in, isIt)
}

// Link returns what is known of a link.
func (v *View) Link(id LinkID) (Link, bool) {
	if a := v.arc(id); a != nil {
		return a.Link, true
	}
	return Link{}, false
}

// Links yields every known link, in no promised order.
func (v *View) Links() iter.Seq[Link] {
	return func(yield func(Link) bool) {
		for _, vx := range v.vertices {
			for _, a := range vx.out {
				if !yield(a.Link) {
					return
				}
			}
		}
	}
}

// LinksUp counts the links advertised as up, each direction apart.
func (v *View) LinksUp() int { return v.up }

func (v *View) arc(id LinkID) *arc {
	if i, ok := v.index[id.Node]; ok {
		for _, a := range v.vertices[i].out {
			if a.ID.Port == id.Port {
				return a
			}
		}
	}
	return nil
}

func (v *View) insert(id, reverse LinkID) *arc {
	a := &arc{Link: Link{ID: id, Reverse: reverse}, from: v.vertex(id.Node), to: v.vertex(reverse.Node)}
	if r := v.arc(reverse); r != nil && r.Reverse == id {
		a.reverse, r.reverse = r, a
	}
	v.vertices[a.from].out = insertSorted(v.vertices[a.from].out, a)
	v.vertices[a.to].in = insertSorted(v.vertices[a.to].in, a)
	return a
}

func (v *View) vertex(id NodeID) int32 {
	i, ok := v.index[id]
	if !ok {
		if v.index == nil {
			v.index = map[NodeID]int32{}
		}
		i = int32(len(v.vertices))
		v.index[id] = i
		v.vertices = append(v.vertices, vertex{})
	}
	return i
}

func insertSorted(arcs []*arc, a *arc) []*arc {
	i, _ := slices.BinarySearchFunc(arcs, a.ID, func(b *arc, id LinkID) int { return b.ID.compare(id) })
	return slices.Insert(arcs, i, a)
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}
