package scenario

import (
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/input"
)

// Rerouting says when connections that have their light are moved.
type Rerouting struct {
	// Head ends and entry borders look for shorter routes on a timer, unless Every is 0, and after a repair.
	Every       time.Duration
	AfterRepair bool
	Congestion  Congestion

	OnBlock RoomMaker
	// HopSlug is how many hops longer than its shortest a connection's route may become, to make room.
	HopSlug int
	Routes  int // of the blocked request, to try in turn
	Budget  int // of G-MBBR, in searches for a route

	Reoptimise Reoptimisation
}

// Congestion has a node ask connections to leave a link that has Load of its channels in use, one at each tick.
type Congestion struct {
	Load  float64 // 0: never
	Every time.Duration
}

// Reached reports whether a link with so many channels in use is congested.
func (c Congestion) Reached(used, capacity int) bool {
	return c.Load > 0 && float64(used)/float64(capacity) >= c.Load
}

// RoomMaker is a way to choose the connections that move for a blocked request.
type RoomMaker string

// Those of Nakagawa and others.
const (
	NoRoomMaker RoomMaker = "none"
	RMBBR       RoomMaker = "r-mbbr" // at random
	LMBBR       RoomMaker = "l-mbbr" // link by link
	GMBBR       RoomMaker = "g-mbbr" // for all links together
)

// Reoptimisation is that of Ahmed and others.
type Reoptimisation struct {
	When  Trigger
	Every int // of those events
	What  Selection
	Share float64 // α
	// Patience is how many steps of simulated allocation may go by without a gain.
	Patience  int
	Migration Migration
	Hitless   bool
	Budget    int // of the search for an order
	// Switch is the time for each switch that a migration sets or clears, in its figures.
	Switch time.Duration
}

// Trigger is what is counted between re-optimisations.
type Trigger string

// Triggers.
const (
	NoTrigger Trigger = "none"
	Entered   Trigger = "entered"
	Blocked   Trigger = "blocked"
	Departed  Trigger = "departed"
)

// Selection says which lightpaths are re-optimised.
type Selection string

// Selections.
const (
	Last           Selection = "last"
	CongestedLinks Selection = "congested-links"
	MostCongestion Selection = "most-congestion"
	All            Selection = "all"
)

// Migration is what to keep low where lightpaths must be interrupted.
type Migration string

// Aims of a migration.
const (
	FewestInAll  Migration = "mfvs"
	FewestAtOnce Migration = "mmd"
)

// MakesRoom reports whether connections are moved for a blocked request.
func (r *Rerouting) MakesRoom() bool { return r.OnBlock != NoRoomMaker && r.OnBlock != "" }

// Reoptimises reports whether there are phases of re-optimisation.
func (r *Rerouting) Reoptimises() bool {
	return r.Reoptimise.When != NoTrigger && r.Reoptimise.When != ""
}

// Central reports whether a PCE moves connections.
func (r *Rerouting) Central() bool { return r.MakesRoom() || r.Reoptimises() }

// On reports whether anything but the operator does.
func (r *Rerouting) On() bool {
	return r.Central() || r.Every > 0 || r.AfterRepair || r.Congestion.Load > 0
}

// Interrupts reports whether a connection may be darkened on purpose.
func (r *Rerouting) Interrupts() bool { return r.Reoptimises() && !r.Reoptimise.Hitless }

// Delegable reports whether a PCE may move a connection of this service that stays in its domain.
func (s *Service) Delegable() bool { return !s.Scheme.Protects() && s.Units == 1 }

// AllDelegable reports whether a PCE would be told of every channel in use.
func (s *Scenario) AllDelegable() bool {
	return len(s.Network.Domains) == 1 && !slices.ContainsFunc(s.services(), func(v Service) bool { return !v.Delegable() })
}

// HasPCE reports whether each domain has a stateful one.
func (s *Scenario) HasPCE() bool { return s.Recovery.Reallocate.On() || s.Rerouting.Central() }

// optionalTimer is a wait that repeats, or 0 for none.
var optionalTimer = span(0, 24*time.Hour).where(func(d time.Duration, v *input.Value) error {
	if d > 0 && d < time.Millisecond {
		return v.Errorf("use 1ms or more, or 0 for no timer", "nothing can be moved this often")
	}
	return nil
})

func (r *Rerouting) keys() []key {
	return []key{
		optional("every", &r.Every, optionalTimer, 0),
		optional("after_repair", &r.AfterRepair, boolean, false),
		orSectionOf("load", section("congestion",
			optional("load", &r.Congestion.Load, share, 0),
			optional("every", &r.Congestion.Every, timer, 200*time.Millisecond),
		)),
		optional("on_block", &r.OnBlock, choice("a way to make room", NoRoomMaker, RMBBR, LMBBR, GMBBR), NoRoomMaker),
		optional("hop_slug", &r.HopSlug, integer(0, 1000), 4),
		optional("routes", &r.Routes, integer(1, 64), 1),
		optional("budget", &r.Budget, integer(1, 10_000_000), 10_000),
		orSectionOf("when", section("reoptimise", r.Reoptimise.keys()...)),
	}
}

func (r *Reoptimisation) keys() []key {
	return []key{
		optional("when", &r.When, choice("a trigger", NoTrigger, Entered, Blocked, Departed), NoTrigger),
		optional("every", &r.Every, integer(1, maxRequests), 100),
		optional("what", &r.What, choice("a choice of lightpaths", CongestedLinks, MostCongestion, Last, All), CongestedLinks),
		optional("share", &r.Share, share, 0.25),
		optional("patience", &r.Patience, integer(1, 1_000_000), 500),
		optional("migration", &r.Migration, choice("an aim of migration", FewestInAll, FewestAtOnce), FewestInAll),
		optional("hitless", &r.Hitless, boolean, false),
		optional("budget", &r.Budget, integer(0, 100_000_000), 100_000),
		optional("switch_time", &r.Switch, delay, 50*time.Millisecond),
	}
}
