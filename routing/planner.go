package routing

import (
	"math/rand/v2"
	"time"

	"github.com/roadmlab/roadmlab/internal/spectrum"
)

// Settings names a policy and a way to choose wavelengths. The zero value is ASPF with first fit.
type Settings struct {
	Policy     string
	Parameters map[string]float64
	Wavelength string
}

// Verdict is the outcome of a search for a route.
type Verdict uint8

// Verdicts.
const (
	Found       Verdict = iota
	Unreachable         // no route can carry the demand
	Declined            // one can, but the policy refused it
)

// Planner makes the routing decisions of one view. It is not safe for concurrent use.
type Planner struct {
	view *View
}

// NewPlanner returns a planner for a view. erlangs gives the expected load between two nodes of the domain.
func NewPlanner(view *View, _ Settings, _ func(from, to NodeID) float64) (*Planner, error) {
	return &Planner{view: view}, nil
}

// Route finds a route to a node of the domain, or to the far end of a border link. It reuses the memory of into.
func (p *Planner) Route(d *Demand, to NodeID, ties *rand.Rand, into *Route) Verdict {
	route, ok := p.view.Search(*d).Route(to, ties)
	if !ok || len(route.Links) == 0 {
		return Unreachable
	}
	*into, _ = p.Follow(d, route)
	return Found
}

// Follow reports whether a route found earlier can carry the demand now, and returns it with the wavelengths that can.
func (p *Planner) Follow(d *Demand, route Route) (Route, bool) {
	route, ok := p.view.Follow(*d, route)
	if ok && d.Continuous && len(route.Links) > 0 {
		route.Free = spectrum.Full(route.Links[0].Capacity)
		for _, l := range route.Links {
			for i := range route.Free {
				route.Free[i] &= d.wavelengths(p.view.arc(l.ID), i)
			}
		}
	}
	return route, ok
}

// Pick chooses one of the free wavelengths, or spectrum.None if there is none.
func (p *Planner) Pick(free spectrum.Set, _ *rand.Rand) spectrum.Channel { return free.First() }

// Advance tells the planner the time. Call it before the view changes, and before Route.
func (p *Planner) Advance(time.Duration) {}

// Handle is a quick way to a link. It is valid until the link is removed, or set with another far end.
type Handle struct{ arc *arc }

// Handle returns the handle of a known link.
func (v *View) Handle(id LinkID) Handle { return Handle{v.arc(id)} }

// SetFree changes what is free on a link. The caller may go on changing the set, if it calls SetFree after each change.
func (v *View) SetFree(h Handle, free int, wavelengths spectrum.Set) {
	h.arc.Free, h.arc.Wavelengths = free, wavelengths
}
