package faults

import (
	"cmp"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/risk"
)

// Shrink looks for a smaller scenario that still fails: it drops faults, and
// makes those that remain milder and their times rounder. It leaves the first
// pinned faults alone, and calls fails at most budget times. If it is complete,
// no one fault can be dropped from what it returns.
func Shrink(sc *scenario.Scenario, pinned, budget int, fails func(*scenario.Scenario) bool) (small *scenario.Scenario, complete bool) {
	s := shrinker{best: sc, plant: plant.New(sc.Network), pinned: pinned, budget: budget, fails: fails}
	s.drop()
	for again := true; again; {
		again = s.simplify() && s.drop() // A simpler fault may make another one unnecessary.
	}
	small = new(*s.best)
	small.RiskGroups = slices.DeleteFunc(slices.Clone(sc.RiskGroups), func(g scenario.RiskGroup) bool {
		return sc.Failures()&risk.Groups == 0 && !slices.ContainsFunc(small.Faults, func(f scenario.Fault) bool { return f.Group == g.Name })
	})
	return small, s.budget >= 0
}

type shrinker struct {
	best   *scenario.Scenario
	plant  *plant.Plant
	pinned int
	// budget counts the tries that are left. It is negative once a try has been refused.
	budget int
	fails  func(*scenario.Scenario) bool
}

// try replaces the faults from i up to j, and keeps the change if the scenario still fails.
func (s *shrinker) try(i, j int, with ...scenario.Fault) bool {
	s.budget--
	if s.budget < 0 {
		return false
	}
	sc := *s.best
	sc.Faults = slices.Concat(sc.Faults[:i], with, sc.Faults[j:])
	if !s.fails(&sc) {
		return false
	}
	s.best = &sc
	return true
}

// drop is the delta debugging of Zeller and Hildebrandt, "Simplifying and
// Isolating Failure-Inducing Input": it tries without all the faults, then
// without each half, each quarter and so on, until no single one can go.
func (s *shrinker) drop() (changed bool) {
	for size := len(s.best.Faults) - s.pinned; size > 0; {
		dropped := false
		for i := s.pinned; i < len(s.best.Faults); {
			if s.try(i, min(i+size, len(s.best.Faults))) {
				dropped, changed = true, true
			} else {
				i += size
			}
		}
		if size == 1 && !dropped {
			break
		}
		size = (min(size, len(s.best.Faults)-s.pinned) + 1) / 2
	}
	return changed
}

// simplify replaces each fault with a simpler one for as long as the scenario still fails.
func (s *shrinker) simplify() (changed bool) {
	for i := s.pinned; i < len(s.best.Faults); i++ {
		stillFails := func(f scenario.Fault) bool { return s.try(i, i+1, f) }
		for slices.ContainsFunc(s.milder(s.best.Faults[i]), stillFails) {
			changed = true
		}
		for _, field := range []func(*scenario.Fault) *time.Duration{
			func(f *scenario.Fault) *time.Duration { return &f.At },
			func(f *scenario.Fault) *time.Duration { return &f.For },
		} {
			changed = slices.ContainsFunc(rounder(s.best.Faults[i], field), stillFails) || changed
		}
	}
	return changed
}

// milder returns faults that each do a part of a fault's damage. A harsher
// one might read more simply, but could fail for an unrelated reason.
func (s *shrinker) milder(f scenario.Fault) []scenario.Fault {
	var parts []scenario.Fault
	part := func(kind scenario.FaultKind, set func(*scenario.Fault)) {
		parts = append(parts, scenario.Fault{Kind: kind, At: f.At, For: f.For})
		set(&parts[len(parts)-1])
	}
	switch interval := damage(s.best, s.plant, f); f.Kind {
	case scenario.Flap:
		part(scenario.Cut, func(p *scenario.Fault) {
			p.Span, p.OneWay, p.For = f.Span, f.OneWay, min(f.Every/2, cmp.Or(f.For, f.Every))
		})
	case scenario.GroupCut, scenario.Disaster, scenario.DomainDown:
		if len(interval.PoweredOff) > 0 {
			part(scenario.PowerOff, func(p *scenario.Fault) { p.Nodes = interval.PoweredOff })
		}
		for i := 0; i < len(interval.Cut); i += 2 { // both fibres of each link are there
			part(scenario.Cut, func(p *scenario.Fault) { p.Span = scenario.SpanOf(s.plant.Network, interval.Cut[i].Link()) })
		}
	case scenario.PowerOff, scenario.Crash:
		if half := len(f.Nodes) / 2; half > 0 {
			part(f.Kind, func(p *scenario.Fault) { p.Nodes = f.Nodes[:half] })
			part(f.Kind, func(p *scenario.Fault) { p.Nodes = f.Nodes[half:] })
		}
	case scenario.Messages:
		for _, m := range fewerEffects(f.Impairment) {
			part(f.Kind, func(p *scenario.Fault) { p.Impairment = m })
		}
	default:
	}
	return parts
}

// fewerEffects returns an impairment without each of its effects in turn, if it has several.
func fewerEffects(m scenario.Impairment) []scenario.Impairment {
	all := []scenario.Impairment{m, m, m, m}
	all[0].Loss, all[1].Duplicate, all[2].Reorder, all[3].Delay = 0, 0, 0, 0
	all = slices.DeleteFunc(all, func(less scenario.Impairment) bool {
		return less.Loss == m.Loss && less.Duplicate == m.Duplicate && less.Reorder == m.Reorder && less.Delay == m.Delay
	})
	if len(all) == 1 {
		return nil
	}
	return all
}

// rounder returns a fault with one of its times rounded down, most coarsely first, but never to 0.
func rounder(f scenario.Fault, field func(*scenario.Fault) *time.Duration) []scenario.Fault {
	var rounded []scenario.Fault
	exact, last := *field(&f), time.Duration(0)
	for _, unit := range []time.Duration{time.Second, 100 * time.Millisecond, time.Millisecond} {
		if d := exact.Truncate(unit); d != last && d != exact {
			*field(&f), last = d, d
			rounded = append(rounded, f)
		}
	}
	return rounded
}
