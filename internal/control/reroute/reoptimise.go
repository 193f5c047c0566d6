package reroute

import (
	"math"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/rng"
	"github.com/roadmlab/roadmlab/internal/control/migration"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// This file implements a re-optimisation phase of Ahmed, Solano, Monti and Wosinska, "Traffic
// Re-Optimization Strategies for Dynamically Provisioned WDM Networks".

// change is a path's way from one configuration to the next.
type change struct {
	*path
	old, next []hop
}

// Phase re-optimises. It returns the moves, in order, to a configuration that takes fewer channels. There may be none.
func (p *Planner) Phase(lightpaths []Lightpath) ([]Move, result.Plan) {
	p.counted = 0
	p.phases++
	began := p.stopwatch()
	n := p.model(lightpaths)
	random := rng.New(p.seed, rng.Reoptimisation, uint64(p.phases))
	selected := n.choose(p.Reoptimise.What, int(math.Ceil(p.Reoptimise.Share*float64(n.active)-1e-9)), random)
	changes := n.allocate(selected, p.Reoptimise.Patience, random)
	allocated := p.stopwatch()

	g := n.dependencies(changes)
	var order migration.Order
	switch {
	case p.Reoptimise.Hitless:
		changes, order = n.hitlessOnly(changes, migration.Hitless(g), selected)
	case p.Reoptimise.Migration == scenario.FewestAtOnce:
		order = migration.FewestAtOnce(g, p.Reoptimise.Budget)
	default:
		order = migration.FewestInAll(g, p.Reoptimise.Budget)
	}
	moves, phase := n.scheduleMoves(changes, order, p.Reoptimise.Switch)
	phase.Selected, phase.Complexity = float64(len(selected)), float64(largestCyclicComponent(g))/float64(max(n.active, 1))
	ended := p.stopwatch()
	return moves, result.Plan{Found: moves != nil, OverBudget: !order.Exact, Phase: &phase, Computing: result.Computing{
		Seconds: (ended - began).Seconds(), AllocationS: (allocated - began).Seconds(), MigrationS: (ended - allocated).Seconds(),
	}}
}

// largestCyclicComponent is the size of the largest component with a cycle.
func largestCyclicComponent(g migration.Graph) (size int) {
	for _, c := range g.Components() {
		if len(c) > 1 || slices.Contains(g[c[0]], c[0]) {
			size = max(size, len(c))
		}
	}
	return size
}

func (n *network) dependencies(changes []change) migration.Graph {
	holders := map[hop]int{}
	for i, c := range changes {
		n.eachChannel(c.old, c.Bidirectional, func(h hop) { holders[h] = i })
	}
	g := make(migration.Graph, len(changes))
	for i, c := range changes {
		// A path shares with its old route only where both go the same way.
		fresh := slices.DeleteFunc(slices.Clone(c.next), func(h hop) bool { return slices.Contains(c.old, h) })
		n.eachChannel(fresh, c.Bidirectional, func(h hop) {
			if holder, held := holders[h]; held && !slices.Contains(g[i], holder) {
				g[i] = append(g[i], holder)
			}
		})
	}
	return g
}

// hitlessOnly keeps the moves that need no interruption, if by themselves they are a
// gain. Then any selected path that has stayed takes a shorter route if one is free.
func (n *network) hitlessOnly(changes []change, order migration.Order, selected []*path) (kept []change, _ migration.Order) {
	gain := 0
	for _, s := range order.Steps {
		c := changes[s.Lightpath]
		kept, gain = append(kept, c), gain+len(c.old)-len(c.next)
	}
	if gain <= 0 {
		kept = nil
	}
	moved := map[*path]bool{}
	for _, c := range kept {
		moved[c.path] = true
		n.move(c.path, c.next)
	}
	for _, p := range selected {
		if hops := n.shortest(p, len(p.hops)-1); hops != nil && !moved[p] {
			kept = append(kept, change{p, p.hops, hops})
			n.move(p, hops)
		}
	}
	order.Steps = nil
	for i := range kept {
		order.Steps = append(order.Steps, migration.Step{Lightpath: i})
	}
	return kept, order
}

// scheduleMoves times the steps as if one switch were set or cleared at a time.
func (n *network) scheduleMoves(changes []change, order migration.Order, eachChannel time.Duration) (moves []Move, phase result.Phase) {
	clock, since := 0, map[int]int{} // Time is counted in switch operations.
	for _, s := range order.Steps {
		c := changes[s.Lightpath]
		from, interrupted := since[s.Lightpath]
		moves = append(moves, Move{n.describe(*c.Lightpath, c.next), s.Interrupt, interrupted})
		if s.Interrupt {
			since[s.Lightpath] = clock
		}
		if !interrupted {
			clock += len(c.old) + 1
		}
		if s.Interrupt {
			continue
		}
		clock += len(c.next) + 1
		if interrupted {
			phase.DisruptionMs += float64(clock-from) * result.Milliseconds(eachChannel)
		}
		phase.Moved, phase.HopsSaved = phase.Moved+1, phase.HopsSaved+float64(len(c.old)-len(c.next))
	}
	phase.Active, phase.Disrupted, phase.AtOnce = float64(n.active), float64(order.Interrupted), float64(order.AtOnce)
	phase.DisruptedShare, phase.ReconfigurationMs = phase.Disrupted/max(phase.Active, 1), float64(clock)*result.Milliseconds(eachChannel)
	return moves, phase
}
