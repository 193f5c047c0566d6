package routing_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/routing"
)

// roadms is a translucent network, with nodes from 1.
type roadms struct {
	view      routing.View
	out       map[routing.NodeID][]routing.Link
	equipment [8]routing.Equipment
}

func newROADMs(o routing.Optics) *roadms {
	return &roadms{view: routing.View{Optics: &o}, out: map[routing.NodeID][]routing.Link{}}
}

func (n *roadms) join(a, b routing.NodeID, km float64, free spectrum.Set) {
	ends := []routing.LinkID{{Node: a, Port: machine.Port(len(n.out[a]) + 1)}, {Node: b, Port: machine.Port(len(n.out[b]) + 1)}}
	for i, id := range ends {
		l := routing.Link{ID: id, Reverse: ends[1-i], Up: true, Km: km, Capacity: 3, Free: free.Len(), Wavelengths: free, Equipment: &n.equipment[id.Node]}
		n.view.Set(l)
		n.out[id.Node] = append(n.out[id.Node], l)
	}
}

// cheapest tries every simple path with every choice of regenerators.
func (n *roadms) cheapest(path []routing.NodeID, to routing.NodeID, km float64, free spectrum.Set, regenerates func(routing.Equipment) bool) float64 {
	here, o, best := path[len(path)-1], n.view.Optics, math.Inf(1)
	switch {
	case km > o.ReachKm || free.Len() == 0:
		return best
	case here == to:
		return 0
	}
	for _, l := range n.out[here] {
		if slices.Contains(path, l.Reverse.Node) {
			continue
		}
		longer := append(slices.Clip(path), l.Reverse.Node)
		best = min(best, l.Km*o.PerKm+n.cheapest(longer, to, km+l.Km, free.Intersect(l.Wavelengths), regenerates))
		if len(path) > 1 && regenerates(n.equipment[here]) {
			best = min(best, o.PerRegenerator+l.Km*o.PerKm+n.cheapest(longer, to, l.Km, l.Wavelengths, regenerates))
		}
	}
	return best
}

func randomROADMs(r *rand.Rand) *roadms {
	n := newROADMs(routing.Optics{ReachKm: 1000, PerKm: 0.07, PerRegenerator: pick(r, []float64{0, 20, 150})})
	for range 7 + r.IntN(7) {
		ends := r.Perm(7)
		n.join(routing.NodeID(ends[0]+1), routing.NodeID(ends[1]+1), float64(100*r.IntN(12)), spectrum.Set{r.Uint64N(8)})
	}
	for node := range n.equipment {
		stock := r.IntN(3)
		n.equipment[node] = routing.Equipment{Regenerators: stock / 2, Sited: stock > 0}
	}
	return n
}

func TestLeastCostRoutesAreThoseOfBruteForce(t *testing.T) {
	verdicts, regenerated := map[routing.Verdict]int{}, 0
	for seed := range uint64(4000) {
		n := randomROADMs(seeded(seed))
		var route routing.Route
		verdict := newPlanner(t, &n.view, routing.Settings{}).Route(&routing.Demand{From: 1, Continuous: true, Bidirectional: true}, 2, nil, &route)
		want := n.cheapest([]routing.NodeID{1}, 2, 0, spectrum.Full(3), func(e routing.Equipment) bool { return e.Regenerators > 0 })
		withMore := n.cheapest([]routing.NodeID{1}, 2, 0, spectrum.Full(3), func(e routing.Equipment) bool { return e.Sited })
		verdicts[verdict]++
		if found := !math.IsInf(want, 1); found != (verdict == routing.Found) || !found && math.IsInf(withMore, 1) == (verdict == routing.NoRegenerator) {
			t.Fatalf("seed %d: verdict %v, but the least cost is %v, or %v with more regenerators", seed, verdict, want, withMore)
		}
		if verdict != routing.Found {
			continue
		}
		if got := n.view.Optics.Cost(route); math.Abs(got-want) > 1e-6 || !n.carries(route) {
			t.Fatalf("seed %d: %+v costs %v, and the least is %v", seed, route, got, want)
		}
		regenerated += len(route.Regenerations)
	}
	if len(verdicts) != 4 || regenerated < 200 {
		t.Errorf("too tame: verdicts %v, %d regenerations", verdicts, regenerated)
	}
}

func (n *roadms) carries(r routing.Route) bool {
	km, wavelength, seen := 0.0, r.Free.First(), []routing.NodeID{r.Links[0].ID.Node}
	for i, l := range r.Links {
		if k := slices.IndexFunc(r.Regenerations, func(g routing.Regeneration) bool { return g.Before == i }); k >= 0 {
			km, wavelength = 0, r.Regenerations[k].Wavelength
			if n.equipment[l.ID.Node].Regenerators == 0 {
				return false
			}
		}
		km += l.Km
		if km > n.view.Optics.ReachKm || !l.Wavelengths.Has(wavelength) || l.ID.Node != seen[i] || slices.Contains(seen, l.Reverse.Node) {
			return false
		}
		seen = append(seen, l.Reverse.Node)
	}
	return true
}

// Zhang's Figure 2.3 has a route of 1,100 miles, where the reach is 932.
func TestTheCostOfFigure23(t *testing.T) {
	n := newROADMs(routing.Optics{ReachKm: 932, PerKm: 0.07, PerRegenerator: 150})
	n.join(1, 3, 600, spectrum.Full(3))
	n.join(3, 2, 500, spectrum.Full(3))
	n.equipment[3].Regenerators = 1
	var route routing.Route
	newPlanner(t, &n.view, routing.Settings{}).Route(&routing.Demand{From: 1, Continuous: true}, 2, nil, &route)
	if got := n.view.Optics.Cost(route); math.Abs(got-227) > 1e-9 {
		t.Errorf("%+v costs %v", route, got)
	}
}
