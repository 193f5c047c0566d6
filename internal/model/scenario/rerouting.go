package scenario

import (
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/input"
)

// Rerouting says when working connections are moved to other routes.
type Rerouting struct {
	// Head ends and entry borders look for shorter routes on a timer, unless Every is 0, and after a repair.
	Every       time.Duration
	AfterRepair bool
	Congestion  Congestion

	OnBlock RoomMaker
	// HopSlug is how many hops longer than its shortest a connection's route may become, to make room.
	HopSlug int
	Routes  int // how many routes of the blocked request to try, in turn
	Budget  int // the most route searches that GMBBR may make

	Reoptimise Reoptimisation
}

// Congestion makes a node ask connections to leave a link that has the share Load of its channels in use. The node
// asks one connection in each period Every.
type Congestion struct {
	Load  float64 // 0 turns it off
	Every time.Duration
}

// Reached reports whether a link with so many channels in use is congested.
func (c Congestion) Reached(used, capacity int) bool {
	return c.Load > 0 && float64(used)/float64(capacity) >= c.Load
}

// RoomMaker is a way to choose the connections that move for a blocked request.
type RoomMaker string

// These are the make-before-break rerouting (MBBR) methods of Nakagawa and others.
const (
	NoRoomMaker RoomMaker = "none"
	// RMBBR chooses the connections to move at random.
	RMBBR RoomMaker = "r-mbbr"
	// LMBBR chooses the connections to move link by link.
	LMBBR RoomMaker = "l-mbbr"
	// GMBBR chooses the connections to move for all links together.
	GMBBR RoomMaker = "g-mbbr"
)

// Reoptimisation holds the settings of the periodic re-optimisation of Ahmed and others.
type Reoptimisation struct {
	When  Trigger
	Every int // how many events of the kind When come between two phases
	What  Selection
	Share float64 // the share of the lightpaths to select, α in the paper
	// Patience is how many steps of simulated allocation may go by without a gain.
	Patience  int
	Migration Migration
	Hitless   bool
	// Budget bounds the search for an order of migration.
	Budget int
	// Switch is the time that a migration's figures assume for setting or clearing one switch.
	Switch time.Duration
}

// Trigger is the kind of event that is counted between re-optimisations.
type Trigger string

// These are the events that can trigger a re-optimisation.
const (
	NoTrigger Trigger = "none"
	Entered   Trigger = "entered"
	Blocked   Trigger = "blocked"
	Departed  Trigger = "departed"
)

// Selection says which lightpaths are re-optimised.
type Selection string

// These are the ways to select lightpaths.
const (
	Last           Selection = "last"
	CongestedLinks Selection = "congested-links"
	MostCongestion Selection = "most-congestion"
	All            Selection = "all"
)

// Migration says what to minimise when lightpaths must be interrupted.
type Migration string

// A migration minimises the interruptions in all (a minimum feedback vertex set), or the most at any one time.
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

// On reports whether anything other than the operator moves connections.
func (r *Rerouting) On() bool {
	return r.Central() || r.Every > 0 || r.AfterRepair || r.Congestion.Load > 0
}

// Interrupts reports whether a migration may take a connection down on purpose.
func (r *Rerouting) Interrupts() bool { return r.Reoptimises() && !r.Reoptimise.Hitless }

// Delegable reports whether an intra-domain connection with this service can be delegated to a PCE, which may then
// move it.
func (s *Service) Delegable() bool { return !s.Scheme.Protects() && s.Units == 1 }

// AllDelegable reports whether a PCE would be told of every channel in use.
func (s *Scenario) AllDelegable() bool {
	return len(s.Network.Domains) == 1 && !slices.ContainsFunc(s.services(), func(v Service) bool { return !v.Delegable() })
}

// HasPCE reports whether each domain has a stateful path computation element (PCE).
func (s *Scenario) HasPCE() bool { return s.Recovery.Reallocate.On() || s.Rerouting.Central() }

// optionalTimer is the codec of a repeating timer's period, where 0 means no timer.
var optionalTimer = duration(0, 24*time.Hour).where(func(d time.Duration, v *input.Value) error {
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
