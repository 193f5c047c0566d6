package routing_test

import (
	"math"
	"slices"
	"testing"

	"github.com/roadmlab/roadmlab/routing"
)

func TestSearchFindsWhatBruteForceFinds(t *testing.T) {
	var unreachable, long int
	for seed := range uint64(2000) {
		r := seeded(seed)
		db := randomDatabase(r)
		d := db.randomDemand(r)
		tree := db.view().Search(d)
		for to := routing.NodeID(1); to <= lastNode; to++ {
			best := least(db.available(d, to), hops)
			got, reached := tree.Hops(to)
			if reached != (best != nil) || reached && got != len(best[0]) {
				t.Fatalf("seed %d, to %v: Hops says %d, %v, but the shortest are %v", seed, to, got, reached, best)
			}
			unreachable, long = unreachable+count(!reached), long+count(got >= 3)
		}
	}
	if min(unreachable, long) < 100 {
		t.Errorf("the cases are too tame: %d unreachable, %d long", unreachable, long)
	}
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}

func TestIgnoringLoadFindsTheTopology(t *testing.T) {
	for seed := range uint64(300) {
		db := randomDatabase(seeded(seed))
		tree := db.view().Search(routing.Demand{From: 1, IgnoreLoad: true, IgnoreBorderLoad: true})
		for to := routing.NodeID(1); to <= lastNode; to++ {
			best := least(db.working(1, to), hops)
			if got, reached := tree.Hops(to); reached != (best != nil) || reached && got != len(best[0]) {
				t.Fatalf("seed %d, to %v: Hops says %d, %v, but the shortest are %v", seed, to, got, reached, best)
			}
		}
	}
}

func TestFollowJudgesEveryPathAsBruteForceDoes(t *testing.T) {
	verdicts := map[bool]int{}
	for seed := range uint64(600) {
		r := seeded(seed)
		db := randomDatabase(r)
		d, planner := db.randomDemand(r), newPlanner(t, db.view(), routing.Settings{})
		for to := routing.NodeID(1); to <= lastNode; to++ {
			for _, path := range db.paths(d.From, to) {
				free, fits := db.fit(d, path)
				got, ok := planner.Follow(&d, routing.Route{Links: path})
				if ok != fits || ok && (describe(got.Links) != describe(path) || !got.Free.Equal(free)) {
					t.Fatalf("seed %d, %s: got %v, %v; want %v, %v", seed, describe(path), got.Free, ok, free, fits)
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
	if route, ok := newPlanner(t, view, routing.Settings{}).Follow(&routing.Demand{From: 1}, routing.Route{Links: db[:1]}); ok {
		t.Errorf("followed %s", describe(route.Links))
	}
}

// A fair coin at each node would give the one route by node 4 far more than its seventh.
func TestTiesAreDrawnEvenly(t *testing.T) {
	var db database
	for _, l := range [][2]routing.NodeID{{1, 2}, {1, 2}, {1, 2}, {2, 3}, {2, 3}, {3, 6}, {1, 4}, {4, 5}, {5, 6}} {
		db.connect(l[0], l[1])
	}
	detour := slices.Clone(db)
	detour.connect(1, 6)
	detour[len(db)].Free = 0
	const draws, routes = 7000, 7
	for _, policy := range []string{"aspf", "wsp", "swp", "lrw", "car-m", "sdr-orig"} {
		for i, db := range []database{db, db, detour, detour} {
			planner, r := newPlanner(t, db.view(), routing.Settings{Policy: policy}), seeded(1)
			counts := map[string]int{}
			for range draws {
				var route routing.Route
				planner.Route(&routing.Demand{From: 1, Continuous: i%2 == 0}, 6, r, &route)
				counts[describe(route.Links)]++
			}
			for route, n := range counts {
				if mean := float64(draws / routes); math.Abs(float64(n)-mean) > 4*math.Sqrt(mean) {
					t.Errorf("%s, case %d: drew %s %d times, want about %.0f", policy, i, route, n, mean)
				}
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
		view.Search(routing.Demand{From: 2, Continuous: continuous})
		if got, _ := tree.Hops(2); got != 1 {
			t.Errorf("got %d hops, want 1", got)
		}
	}
}

func TestPathsListsWhatBruteForceLists(t *testing.T) {
	var extra, total int
	var got []string
	routing.RegisterFor(t, "lister", func(routing.Values) routing.Policy {
		return routing.PolicyFunc(func(r *routing.Request) routing.Path {
			var kept []routing.Path
			for p := range r.Paths(extra) {
				kept = append(kept, p)
				r.Widest(1) // which must disturb neither the list nor the paths kept
			}
			for _, p := range kept {
				var links []routing.Link
				for _, e := range p {
					links = append(links, r.Link(e))
				}
				got = append(got, describe(links))
			}
			return nil
		})
	})
	for seed := range uint64(1500) {
		r := seeded(seed)
		db := randomDatabase(r)
		d, planner := db.randomDemand(r), newPlanner(t, db.view(), routing.Settings{Policy: "lister"})
		to := (d.From+routing.NodeID(r.IntN(int(lastNode)-1)))%lastNode + 1
		extra, got = pick(r, []int{0, 1, 2, math.MaxInt}), nil
		planner.Route(&d, to, r, new(routing.Route))
		var want []string
		available := db.available(d, to)
		for _, path := range available {
			if len(path)-len(least(available, hops)[0]) <= extra {
				want = append(want, describe(path))
			}
		}
		slices.Sort(got)
		slices.Sort(want)
		if !slices.Equal(got, want) {
			t.Fatalf("seed %d, %d extra hops: got %v, want %v", seed, extra, got, want)
		}
		total += len(want)
	}
	if total < 1000 {
		t.Errorf("only %d paths in all", total)
	}
}
