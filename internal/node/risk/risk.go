// Package risk names the single failures that protection guards against, and
// keeps the rule by which backups share a channel: no one failure may need it twice.
package risk

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/node/machine"
)

// Risk is one failure. Its high half is a router ID and its low half a port, either of which may be 0.
type Risk uint64

// OtherDomains stands for every failure in another domain. A domain cannot tell those apart, so it takes them for one.
const OtherDomains Risk = 1<<32 - 1

// Link is the cut of the link at a port. Of a link's two ends, the lesser names it.
func Link(node ipv4.Addr, port machine.Port) Risk { return Risk(node)<<32 | Risk(port) }

// Node is the loss of a node.
func Node(node ipv4.Addr) Risk { return Link(node, 0) }

// Group is the cut of a shared-risk group. Groups count from 1.
func Group(id uint32) Risk { return Risk(id) }

// Parts returns the router ID, and the port or group.
func (r Risk) Parts() (node ipv4.Addr, id uint32) { return ipv4.Addr(r >> 32), uint32(r) }

// Kinds says which failures count besides link cuts, which always do.
type Kinds uint8

// Kinds of failure.
const (
	Nodes Kinds = 1 << iota
	Groups
)

// Set is a set of risks, in rising order. It is never changed in place.
type Set []Risk

// Of returns the set of the given risks. It sorts the slice in place and keeps it.
func Of(risks ...Risk) Set {
	slices.Sort(risks)
	return slices.Compact(risks)
}

// Has reports whether a risk is in the set.
func (s Set) Has(r Risk) bool {
	_, found := slices.BinarySearch(s, r)
	return found
}

// With returns the set with more risks.
func (s Set) With(more ...Risk) Set { return Of(slices.Concat(s, more)...) }

// Without returns the set less some risks.
func (s Set) Without(some ...Risk) Set {
	return slices.DeleteFunc(slices.Clone(s), func(r Risk) bool { return slices.Contains(some, r) })
}

// Meets reports whether two sets have a risk in common.
func (s Set) Meets(t Set) bool { return slices.ContainsFunc(s, t.Has) }
