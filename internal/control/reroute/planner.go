// Package reroute plans, for a domain's PCE on every engine alike, how to move lightpaths:
// to make room for a blocked request, or to re-optimise. It is pure.
package reroute

import (
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/routing"
)

// Lightpath is a connection within the domain.
type Lightpath struct {
	Connection    uint32
	Bidirectional bool
	Links         []routing.LinkID
	Wavelength    spectrum.Channel // None on the opaque layer
	// Until is when the lightpath is to be released, or 0.
	Until time.Duration
	// Pinned says that the lightpath cannot be moved now.
	Pinned bool
}

// Move gives a lightpath a new route or, if Interrupt is set, only takes its old one away.
type Move struct {
	Lightpath
	Interrupt bool
	// resumes says that an earlier move interrupts the lightpath.
	resumes bool
}

// Abandon returns the moves that must still be made after one has failed. They restore the lightpaths that have been interrupted.
func Abandon(rest []Move) []Move {
	return slices.DeleteFunc(slices.Clone(rest), func(m Move) bool {
		return !m.resumes || slices.ContainsFunc(rest, func(o Move) bool { return o.Interrupt && o.Connection == m.Connection })
	})
}

// Planner decides for one domain.
type Planner struct {
	scenario.Rerouting
	view *routing.View
	seed uint64
	// complete says that the planner is given every lightpath, so it does not need the view's loads, which may be stale.
	continuous, complete bool
	// stopwatch reads the wall clock, for the figures alone.
	stopwatch func() time.Duration

	counted, phases int
}

// NewPlanner returns a planner for the domain that a view shows.
func NewPlanner(sc *scenario.Scenario, view *routing.View, stopwatch func() time.Duration) *Planner {
	return &Planner{
		Rerouting: sc.Rerouting, view: view, seed: sc.Seed, stopwatch: stopwatch,
		continuous: sc.Layer == scenario.Transparent, complete: sc.AllDelegable(),
	}
}

// Count notes that a request has entered, been blocked or departed. One that is blocked has entered too.
func (p *Planner) Count(what scenario.Trigger) {
	if when := p.Reoptimise.When; what == when || what == scenario.Blocked && when == scenario.Entered {
		p.counted++
	}
}

// Due reports whether it is time to re-optimise.
func (p *Planner) Due() bool { return p.counted > 0 && p.counted >= p.Reoptimise.Every }
