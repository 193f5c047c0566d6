package routing_test

import (
	"math"
	"slices"
	"testing"

	"github.com/roadmlab/roadmlab/routing"
)

// others calls f for each other pair of the domain's nodes, with its weight.
func (p problem) others(weight func(from, to routing.NodeID) float64, f func(from, to routing.NodeID, weight float64)) {
	for from := routing.NodeID(1); from < firstForeign; from++ {
		for to := routing.NodeID(1); to < firstForeign; to++ {
			own := from == p.From && to == p.to || p.Bidirectional && from == p.to && to == p.From
			if from != to && !own {
				f(from, to, weight(from, to))
			}
		}
	}
}

// weights is the expected load, unless there is none between the nodes that have a working link.
func (p problem) weights() func(from, to routing.NodeID) float64 {
	for _, l := range p.database {
		for _, m := range p.database {
			if p.works(l) && p.works(m) && l.ID.Node != m.ID.Node && erlangs(l.ID.Node, m.ID.Node) > 0 {
				return erlangs
			}
		}
	}
	return func(_, _ routing.NodeID) float64 { return 1 }
}

// minimumCuts tries every way to part two nodes. It returns the least capacity, which
// is the greatest flow, and the links of every cut that has it.
func minimumCuts(links []routing.Link, from, to routing.NodeID) (capacity int, critical []routing.Link) {
	capacity = math.MaxInt
	for side := range 1 << firstForeign {
		if side&1 != 0 || side>>from&1 == 0 || side>>to&1 != 0 {
			continue
		}
		crosses := func(l routing.Link) bool { return side>>l.ID.Node&1 != 0 && side>>l.Reverse.Node&1 == 0 }
		sum := 0
		for _, l := range links {
			sum += l.Free * count(crosses(l))
		}
		if sum < capacity {
			capacity, critical = sum, critical[:0]
		}
		for _, l := range links {
			if sum == capacity && l.Free > 0 && crosses(l) {
				critical = append(critical, l)
			}
		}
	}
	return capacity, critical
}

// uses reports whether a connection on a path takes a channel of a fibre.
func (p problem) uses(of path, fibre routing.Link) bool {
	return slices.ContainsFunc(of, func(l routing.Link) bool { return l.ID == fibre.ID || p.Bidirectional && l.Reverse == fibre.ID })
}

func (p problem) mir() paths {
	var links []routing.Link
	for _, l := range p.database {
		l.Free = p.residual(l)
		if p.works(l) && !l.Border {
			links = append(links, l)
		}
	}
	costs := map[routing.LinkID]float64{}
	p.others(p.weights(), func(from, to routing.NodeID, weight float64) {
		_, critical := minimumCuts(links, from, to)
		for _, l := range links {
			costs[l.ID] += weight * float64(count(p.uses(critical, l)))
		}
	})
	return least(least(p.available, func(of path) (sum float64) {
		for _, l := range of {
			sum += costs[l.ID]
		}
		return sum
	}), hops)
}

func (p problem) rfr(weights func(from, to routing.NodeID) float64) paths {
	candidates := p.shortest()
	if len(candidates) == 1 {
		return candidates
	}
	losses := map[string]float64{}
	p.others(weights, func(from, to routing.NodeID, weight float64) {
		reduced := slices.Concat(least(p.working(from, to), hops)...)
		flow := func(taken path) float64 {
			var links []routing.Link
			for _, l := range p.database {
				if slices.ContainsFunc(reduced, func(m routing.Link) bool { return m.ID == l.ID }) {
					l.Free = max(p.residual(l)-count(p.uses(taken, l)), 0)
					links = append(links, l)
				}
			}
			capacity, _ := minimumCuts(links, from, to)
			return float64(capacity)
		}
		if before := flow(nil); before > 0 {
			for _, c := range candidates {
				losses[describe(c)] += weight * (before - flow(c)) / before
			}
		}
	})
	return least(candidates, func(of path) float64 { return losses[describe(of)] })
}

// Two ways lead from 1 to 3. The one by 2 is all that the pair 2-5 has, and the one by 4 all that 4-6 has.
func TestWithFewPairsTheHeaviestAreProtected(t *testing.T) {
	var db database
	for _, l := range [][2]routing.NodeID{{1, 2}, {2, 3}, {1, 4}, {4, 3}, {3, 5}, {3, 6}} {
		db.connect(l[0], l[1])
	}
	for heavy, want := range map[routing.NodeID]routing.NodeID{2: 4, 4: 2} {
		load := func(from, to routing.NodeID) float64 { return float64(1 + 9*count(from == heavy && to == 4+heavy/2)) }
		planner, err := routing.NewPlanner(db.view(), routing.Settings{Policy: "rfrw", Parameters: map[string]float64{"pairs": 1}}, load)
		if err != nil {
			t.Fatal(err)
		}
		for seed := range uint64(20) {
			var route routing.Route
			planner.Route(&routing.Demand{From: 1}, 3, seeded(seed), &route)
			if route.Links[0].Reverse.Node != want {
				t.Fatalf("went by %s, in the way of node %d", describe(route.Links), heavy)
			}
		}
	}
}
