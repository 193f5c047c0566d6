package routing_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/roadmlab/roadmlab/internal/spectrum"
	"github.com/roadmlab/roadmlab/routing"
)

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

func TestSearchFindsWhatBruteForceFinds(t *testing.T) {
	var unreachable, long, high int
	for seed := range uint64(4000) {
		r := seeded(seed)
		db := randomDatabase(r)
		d := db.randomDemand(r)
		tree := db.view().Search(d)
		for to := routing.NodeID(1); to <= lastNode; to++ {
			best := db.best(d, to)
			hops, reached := tree.Hops(to)
			route, routed := tree.Route(to, r)
			switch {
			case reached != (best != nil) || routed != reached:
				t.Fatalf("seed %d, to %v: Hops says %v and Route %v, but there are %d routes", seed, to, reached, routed, len(best))
			case !reached:
				unreachable++
			case hops != len(best[0].Links) || !slices.ContainsFunc(best, func(b routing.Route) bool { return describe(b) == describe(route) }):
				t.Fatalf("seed %d, to %v: %d hops by %s, want the like of %s", seed, to, hops, describe(route), describe(best[0]))
			case route.Wavelength >= 64:
				high++
			case hops >= 3:
				long++
			}
		}
	}
	if min(unreachable, long, high) < 100 {
		t.Errorf("the cases are too tame: %d unreachable, %d long, %d past the first 64 channels", unreachable, long, high)
	}
}

func TestFollowJudgesEveryPathAsBruteForceDoes(t *testing.T) {
	verdicts := map[bool]int{}
	for seed := range uint64(1500) {
		r := seeded(seed)
		db := randomDatabase(r)
		d, view := db.randomDemand(r), db.view()
		before := spectrum.None
		if d.Continuous {
			before = 0
		}
		for to := routing.NodeID(1); to <= lastNode; to++ {
			for _, path := range db.paths(d.From, to) {
				want, fits := db.fit(d, path)
				got, ok := view.Follow(d, routing.Route{Links: path, Wavelength: before})
				if ok != fits || describe(got) != describe(want) {
					t.Fatalf("seed %d: got %s, %v; want %s, %v", seed, describe(got), ok, describe(want), fits)
				}
				verdicts[ok]++
			}
		}
	}
	if min(verdicts[true], verdicts[false]) < 1000 {
		t.Errorf("the verdicts are one-sided: %v", verdicts)
	}
}

func TestFollowRefusesALinkThatIsGone(t *testing.T) {
	var db database
	db.connect(1, 2)
	view := db.view()
	view.Remove(db[0].ID)
	if route, ok := view.Follow(routing.Demand{From: 1}, routing.Route{Links: db[:1]}); ok {
		t.Errorf("followed %s", describe(route))
	}
}

// A fair coin at each node would give the one route by node 4 far more than its seventh.
func TestTiesAreDrawnEvenly(t *testing.T) {
	var db database
	for _, l := range [][2]routing.NodeID{{1, 2}, {1, 2}, {1, 2}, {2, 3}, {2, 3}, {3, 6}, {1, 4}, {4, 5}, {5, 6}} {
		db.connect(l[0], l[1])
	}
	const draws, routes = 14000, 7
	for _, continuous := range []bool{false, true} {
		tree, r := db.view().Search(routing.Demand{From: 1, Continuous: continuous}), seeded(1)
		counts := map[string]int{}
		for range draws {
			route, _ := tree.Route(6, r)
			counts[describe(route)]++
		}
		if len(counts) != routes {
			t.Errorf("drew %d routes, want %d", len(counts), routes)
		}
		for route, n := range counts {
			if mean := float64(draws / routes); math.Abs(float64(n)-mean) > 4*math.Sqrt(mean) {
				t.Errorf("drew %s %d times, want about %.0f", route, n, mean)
			}
		}
	}
}

func TestATreeOutlastsOtherSearches(t *testing.T) {
	var db database
	db.connect(1, 2)
	for _, continuous := range []bool{false, true} {
		view := db.view()
		tree := view.Search(routing.Demand{From: 1, Continuous: continuous})
		view.Search(routing.Demand{From: 3}) // a node that the view has never heard of
		if route, ok := tree.Route(3, seeded(1)); ok {
			t.Errorf("reached an unknown node by %s", describe(route))
		}
		if route, _ := tree.Route(2, seeded(1)); !route.SameLinks(routing.Route{Links: db[:1]}) {
			t.Errorf("got %s, want the one link", describe(route))
		}
	}
}

func BenchmarkSearch(b *testing.B) {
	const side = 8
	var grid database
	for n := routing.NodeID(1); n <= side*side; n++ {
		if n%side != 0 {
			grid.connect(n, n+1)
		}
		if n > side {
			grid.connect(n, n-side)
		}
	}
	for name, continuous := range map[string]bool{"opaque": false, "continuous": true} {
		b.Run(name, func(b *testing.B) {
			view, r := grid.view(), seeded(1)
			for b.Loop() {
				view.Search(routing.Demand{From: 1, Bidirectional: true, Continuous: continuous}).Route(side*side, r)
			}
		})
	}
}
