package scenario

import (
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/node/risk"
)

// Scheme is a way to recover from a failure.
type Scheme string

// These are the recovery schemes. Those that protect fall back on restoration.
const (
	NoRecovery Scheme = "none"
	Restore    Scheme = "restore"
	DPP        Scheme = "dpp" // dedicated path protection
	SPP        Scheme = "spp" // shared path protection
	DiR        Scheme = "dir" // shared path protection with differentiated reliability
)

// Schemes lists every recovery scheme.
var Schemes = []Scheme{NoRecovery, Restore, DPP, SPP, DiR}

// Protects reports whether the scheme gives a guarantee.
func (s Scheme) Protects() bool { return s == DPP || s.Shares() }

// Shares reports whether the scheme's backups are only reserved, and so may share channels.
func (s Scheme) Shares() bool { return s == SPP || s == DiR }

// Service is what a request asks for, beyond its ends.
type Service struct {
	Scheme Scheme
	// Disjoint is what a backup may not have in common with its working route, besides links.
	Disjoint risk.Kinds
	// MCFP is, under DiR, the maximum conditional failure probability: the share of single cuts that it need not survive.
	MCFP  float64
	Units int // the number of channels
}

// Recovery says what a head end does about failures.
type Recovery struct {
	// Service is the default for the requests that state none.
	Service
	// Backoff is the mean wait after the first failed round of restoration, and before
	// a new backup is sought. It doubles up to MaxBackoff.
	Backoff, MaxBackoff time.Duration
	// Revert moves a restored connection back once its first route has been usable for WaitToRestore.
	Revert        bool
	WaitToRestore time.Duration

	// Backup applies under SPP.
	Backup BackupChoice
	// Candidates is how many paths DiR chooses from, and Anneal says whether it then refines its choice by simulated
	// annealing.
	Candidates int
	Anneal     bool
	Reallocate Reallocation
}

// BackupChoice says what to minimise first in choosing a shared backup.
type BackupChoice string

// These are the choices of Zhang, section 6.1.
const (
	Shortest BackupChoice = "shortest" // fewest hops, and then fewest new spare channels
	Cheapest BackupChoice = "cheapest" // fewest new spare channels, and then fewest hops
)

// Reallocator is a way to move shared backups.
type Reallocator string

// These are the reallocators of Shen, Yang and Ramamurthy.
const (
	NoReallocation Reallocator = "none"
	GLBSCR         Reallocator = "glb-scr" // minimises the network load vector
	SSR            Reallocator = "ssr"     // minimises the spare capacity
)

// Reallocation says how and when a domain's PCE moves backups.
type Reallocation struct {
	Method  Reallocator
	OnBlock bool
	Every   time.Duration // 0 means no timer
	// Load, unless 0, triggers a reallocation once Links links each have that share of their channels in use.
	Load  float64
	Links int
	Rest  time.Duration // the least time between two reallocations
}

// On reports whether backups are moved at all.
func (r Reallocation) On() bool { return r.Method != NoReallocation }

func (r *Recovery) keys() []key {
	longer := timer.where(func(d time.Duration, v *input.Value) error {
		if d < r.Backoff {
			return v.Errorf("raise it, or lower backoff", "max_backoff is less than backoff, which is %s", writeTime(r.Backoff))
		}
		return nil
	})
	return append(r.Service.keys(&Service{Scheme: Restore, MCFP: defaultMCFP}, true),
		optional("backoff", &r.Backoff, timer, 100*time.Millisecond),
		derived("max_backoff", &r.MaxBackoff, longer, func() time.Duration { return max(2*time.Second, r.Backoff) }),
		optional("revert", &r.Revert, boolean, false),
		optional("wait_to_restore", &r.WaitToRestore, timer, time.Second),
		optional("backup", &r.Backup, choice("a kind of backup", Cheapest, Shortest), Cheapest),
		optional("candidates", &r.Candidates, integer(2, 1000), 50),
		optional("anneal", &r.Anneal, boolean, true),
		orSectionOf("method", section("reallocate", r.Reallocate.keys()...)),
	)
}

// defaultMCFP is the value that Fumagalli, Monti and Tacca use.
const defaultMCFP = 0.03

// keys returns the keys of a service, whose defaults come from base. Unless all is set, only those that differ from
// base are written.
func (s *Service) keys(base *Service, all bool) []key {
	return []key{
		optional("scheme", &s.Scheme, choice("a recovery scheme", Schemes...), base.Scheme).writtenIf(all || s.Scheme != base.Scheme),
		optional("disjoint", &s.Disjoint, disjointness, base.Disjoint).writtenIf(all || s.Disjoint != base.Disjoint),
		optional("mcfp", &s.MCFP, number("a probability", 0, 1), base.MCFP).writtenIf(all || s.MCFP != base.MCFP),
	}
}

// serviceKeys returns the keys with which a class or a connection states its service.
func (f *file) serviceKeys(s *Service) []key {
	base := &f.Recovery.Service
	recovery := orSectionOf("scheme", section("recovery", s.keys(base, false)...))
	return []key{
		recovery.writtenIf(Service{s.Scheme, s.Disjoint, s.MCFP, base.Units} != *base),
		optional("units", &s.Units, integer(1, MaxUnits), 1).writtenIf(s.Units != 1),
	}
}

var (
	riskNames    = []string{"link", "node", "risk_group"}
	riskKinds    = []risk.Kinds{0, risk.Nodes, risk.Groups}
	disjointness = convert(oneOrMore(choice("a kind of failure", riskNames...)), func(names []string, _ *input.Value) (kinds risk.Kinds, _ error) {
		for _, name := range names {
			kinds |= riskKinds[slices.Index(riskNames, name)]
		}
		return kinds, nil
	}, func(kinds risk.Kinds) (names []string) {
		for i, kind := range riskKinds {
			if kinds&kind != 0 || kinds == kind {
				names = append(names, riskNames[i])
			}
		}
		return names
	})
)

func (r *Reallocation) keys() []key {
	return []key{
		optional("method", &r.Method, choice("a way to reallocate", NoReallocation, GLBSCR, SSR), NoReallocation),
		optional("every", &r.Every, optionalTimer, 0),
		optional("load", &r.Load, share, 0),
		optional("links", &r.Links, integer(1, 1_000_000), 1),
		derived("on_block", &r.OnBlock, boolean, func() bool { return r.Every == 0 && r.Load == 0 }),
		optional("rest", &r.Rest, duration(0, 24*time.Hour), time.Second),
	}
}

// services lists every service that the scenario states.
func (s *Scenario) services() []Service {
	services := []Service{s.Recovery.Service}
	for _, c := range s.Traffic.Classes {
		services = append(services, c.Service)
	}
	for _, c := range s.Connections {
		services = append(services, c.Service)
	}
	return services
}

// Protects reports whether any request may ask for a guarantee.
func (s *Scenario) Protects() bool {
	return slices.ContainsFunc(s.services(), func(v Service) bool { return v.Scheme.Protects() })
}

// Failures returns the kinds of failure that any request may be protected against. Every shared backup reserves
// against all of them, or it could take a channel that another was promised.
func (s *Scenario) Failures() (kinds risk.Kinds) {
	for _, service := range s.services() {
		kinds |= service.Disjoint
	}
	return kinds
}

// GroupsByLink returns the numbers, from 1, of each link's risk groups, or nil if no request asks to be disjoint from
// them.
func (s *Scenario) GroupsByLink() [][]uint32 {
	if s.Failures()&risk.Groups == 0 {
		return nil
	}
	groups := make([][]uint32, len(s.Network.Links))
	for i, g := range s.RiskGroups {
		for _, span := range g.Spans {
			for _, link := range span.Links(s.Network) {
				groups[link] = slices.Compact(append(groups[link], uint32(i+1)))
			}
		}
	}
	return groups
}
