package headend

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/routing"
)

// Route is a strict route to the tail or into the next domain, with the loose hops beyond.
type Route struct {
	routing.Route
	Waypoints []ipv4.Addr
	// Tuned says that a PCE has chosen the wavelength, which is all that Free holds.
	Tuned bool
	// Backup is the backup route that a head end has in mind for this working route.
	Backup *Route
	// Claim holds the failures that a backup guards against, and Exposed the working links that it leaves unprotected.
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
			return SameRoute(&r, &o) && (r.Backup == nil || o.Backup == nil || SameRoute(r.Backup, o.Backup))
		}) {
			n++
		}
	}
	return n
}

// SameRoute reports whether two routes have the same links and waypoints.
func SameRoute(a, b *Route) bool {
	return a.SameLinks(b.Route) && slices.Equal(a.Waypoints, b.Waypoints)
}

// TooManySubs reports whether the members of a group have spread over more routes than a group may.
func TooManySubs(members []Route) bool {
	return len(members) > scenario.MaxSubs && Subs(members) > scenario.MaxSubs
}

// Onward returns the node that the strict part ends at, and the waypoints.
func (r Route) Onward() []ipv4.Addr {
	return append([]ipv4.Addr{r.last().Reverse.Node}, r.Waypoints...)
}

func (r Route) last() routing.Link { return r.Links[len(r.Links)-1] }
