package routing_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/routing"
)

// Engines agree only if a decision depends on what is known, never on how it
// came to be known, on earlier requests, or on whether a node reads its own ports.
func TestDecisionsDependOnTheViewAlone(t *testing.T) {
	for _, policy := range routing.Policies() {
		for seed := range uint64(60) {
			r, s := seeded(seed), routing.Settings{Policy: policy}
			db, used := randomDatabase(r), new(routing.View)
			veteran := newPlanner(t, used, s)
			db.teach(r, used, func() {
				d := routing.Demand{From: 1 + routing.NodeID(r.IntN(6)), Bidirectional: r.IntN(2) == 0}
				veteran.Route(&d, 1+routing.NodeID(r.IntN(8)), r, new(routing.Route))
			})
			for to := routing.NodeID(1); to <= lastNode; to++ {
				d := routing.Demand{From: db[0].ID.Node, Bidirectional: r.IntN(2) == 0, Continuous: r.IntN(2) == 0}
				want := decide(newPlanner(t, db.view(), s), d, to, seed)
				d.Ports = db.ports(d)
				if r.IntN(4) == 0 {
					used.Forget()
				}
				if got := decide(veteran, d, to, seed); got != want {
					t.Fatalf("%s, seed %d, to %v: got %s, want %s", policy, seed, to, got, want)
				}
			}
		}
	}
}

func decide(p *routing.Planner, d routing.Demand, to routing.NodeID, seed uint64) string {
	var route routing.Route
	r := seeded(seed)
	return fmt.Sprint(p.Route(&d, to, r, &route), describe(route.Links), route.Free, r.Uint64())
}

// ports is what a node would read from its own links, if they are as the view shows.
func (db database) ports(d routing.Demand) []spectrum.Set {
	ports := make([]spectrum.Set, 64)
	for _, l := range db {
		free := l.Wavelengths
		if back := db.back(l); d.Bidirectional && !l.Border && (d.Continuous || back.Free == 0) {
			free = free.Intersect(back.Wavelengths)
		}
		if l.ID.Node == d.From {
			ports[l.ID.Port-1] = free
		}
	}
	return ports
}

func TestANodeTrustsItsPortsOverTheView(t *testing.T) {
	var db database
	db.connect(1, 2)
	db.connect(1, 2)
	db[2].Free, db[2].Wavelengths = 0, nil
	for _, policy := range []string{"aspf", "ksp", "swp", "lrw", "car-g", "sdr-orig", "mir", "rfr"} {
		var route routing.Route
		d := routing.Demand{From: 1, Continuous: true, Ports: []spectrum.Set{nil, nil, spectrum.Of(0)}}
		newPlanner(t, db.view(), routing.Settings{Policy: policy}).Route(&d, 2, seeded(1), &route)
		if !route.SameLinks(routing.Route{Links: db[2:3]}) {
			t.Errorf("%s took %s", policy, describe(route.Links))
		}
	}
}

func TestWavelengthsArePickedAsNamed(t *testing.T) {
	for seed := range uint64(500) {
		r := seeded(seed)
		db, free := randomDatabase(r), randomChannels(r, 700)
		uses := func(w spectrum.Channel) (n int) {
			for _, l := range db {
				n += count(db.works(l) && !l.Border && l.Wavelengths != nil && int(w) < l.Capacity && !l.Wavelengths.Has(w))
			}
			return n
		}
		for name, rank := range map[string]func(spectrum.Channel) int{
			"first-fit":  func(spectrum.Channel) int { return 0 },
			"last-fit":   func(w spectrum.Channel) int { return -int(w) },
			"most-used":  func(w spectrum.Channel) int { return -uses(w) },
			"least-used": uses,
		} {
			want := spectrum.None
			for w := range free.All() {
				if want == spectrum.None || rank(w) < rank(want) {
					want = w
				}
			}
			if got := newPlanner(t, db.view(), routing.Settings{Wavelength: name}).Pick(free, r); got != want {
				t.Fatalf("seed %d: %s of %v is %d, want %d", seed, name, free, got, want)
			}
		}
	}
}

func TestRandomWavelengthsAreEven(t *testing.T) {
	planner, r := newPlanner(t, new(routing.View), routing.Settings{Wavelength: "random"}), seeded(1)
	if w := planner.Pick(nil, r); w != spectrum.None {
		t.Errorf("picked %d from nothing", w)
	}
	const each = 1000
	counts := map[spectrum.Channel]float64{}
	for range each * len(edges) {
		counts[planner.Pick(spectrum.Of(edges...), r)]++
	}
	for _, w := range edges {
		if math.Abs(counts[w]-each) > 4*math.Sqrt(each) {
			t.Errorf("picked %d %v times, want about %d", w, counts[w], each)
		}
	}
}

func TestBadSettingsAreRefused(t *testing.T) {
	for want, s := range map[string]routing.Settings{
		`unknown routing policy "cra"; this program has aspf, car,`: {Policy: "cra"},
		`"car": it has no parameter "k"`:                            {Policy: "car", Parameters: map[string]float64{"k": 1}},
		"k must be a whole number from 1 to 100":                    {Policy: "ksp", Parameters: map[string]float64{"k": 1.5}},
		"threshold must be a number from 0 to 1":                    {Policy: "car", Parameters: map[string]float64{"threshold": math.NaN()}},
		`unknown wavelength choice "best"; there are first-fit,`:    {Wavelength: "best"},
	} {
		if _, err := routing.NewPlanner(new(routing.View), s, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func panicOf(f func()) (reason any) {
	defer func() { reason = recover() }()
	f()
	return nil
}

func TestRegisterRefusesNonsense(t *testing.T) {
	create := func(routing.Values) routing.Policy { return nil }
	for want, register := range map[string]func(){
		"already a policy":           func() { routing.Register("car", create) },
		"must match":                 func() { routing.Register("Mine", create) },
		"is nil":                     func() { routing.Register("mine", nil) },
		`cannot be called "slack"`:   func() { routing.Register("mine", create, routing.Parameter{Name: "slack"}) },
		`cannot be called "a"`:       func() { routing.Register("mine", create, routing.Parameter{Name: "a"}, routing.Parameter{Name: "a"}) },
		"the default of a must be a": func() { routing.Register("mine", create, routing.Parameter{Name: "a", Min: 1, Max: 2}) },
	} {
		if got := fmt.Sprint(panicOf(register)); !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

// The line 1-2-3 has the edges 0 (1 to 2), 1 (2 to 1), 2 (2 to 3) and 3 (3 to 2).
func TestAWrongPathIsExplained(t *testing.T) {
	var choose routing.PolicyFunc
	routing.RegisterFor(t, "mine", func(routing.Values) routing.Policy { return choose })
	always := func(p ...routing.Edge) routing.PolicyFunc { return func(*routing.Request) routing.Path { return p } }
	for _, c := range []struct {
		want   string
		choose routing.PolicyFunc
		free   spectrum.Set // from 2 to 3
	}{
		{"the edge 4, but the graph has only 4", always(4), spectrum.Of(0)},
		{"hop 1 leaves 0.0.0.2, not 0.0.0.1", always(2), spectrum.Of(0)},
		{"a path that ends at 0.0.0.2", always(0), spectrum.Of(0)},
		{"comes back to 0.0.0.1", always(0, 1, 0, 2), spectrum.Of(0)},
		{"the link 0.0.0.2:3, which cannot carry", always(0, 2), nil},
		{"no wavelength free from end to end", always(0, 2), spectrum.Of(1)},
		{"a cost of -1 for the link 0.0.0.1:1", func(r *routing.Request) routing.Path {
			return r.Cheapest(func(routing.Edge) float64 { return -1 })
		}, spectrum.Of(0)},
	} {
		var db database
		db.connect(1, 2)
		db.connect(2, 3)
		db[2].Free, db[2].Wavelengths, choose = c.free.Len(), c.free, c.choose
		planner := newPlanner(t, db.view(), routing.Settings{Policy: "mine"})
		reason := panicOf(func() { planner.Route(&routing.Demand{From: 1, Continuous: true}, 3, seeded(1), new(routing.Route)) })
		err, ok := reason.(*routing.PolicyError)
		if !ok || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), `from 0.0.0.1 to 0.0.0.3, the routing policy "mine"`) {
			t.Errorf("got %v, want %s", reason, c.want)
		}
	}
}

// A policy that walks the graph by itself, with its own parameter, must pass the check and be obeyed.
func TestARegisteredPolicyIsObeyed(t *testing.T) {
	routing.RegisterFor(t, "two-hops", func(v routing.Values) routing.Policy {
		return routing.PolicyFunc(func(r *routing.Request) routing.Path {
			for first := range r.Out(r.From) {
				_, via := r.Ends(first)
				for second := range r.Out(via) {
					p := routing.Path{first, second}
					if _, end := r.Ends(second); end == r.To && r.Available(p) && p.Sum(r.Km) <= v["km"] {
						return p
					}
				}
			}
			return nil
		})
	}, routing.Parameter{Name: "km", Default: 0.45})
	found := 0
	eachProblem(t, routing.Settings{Policy: "two-hops"}, 200, func(p problem, v routing.Verdict, got path) bool {
		allowed := slices.DeleteFunc(p.available, func(q path) bool { return len(q) != 2 || q[0].Km+q[1].Km > 0.45 })
		found += count(v == routing.Found)
		return v == routing.Declined && len(allowed) == 0 || v == routing.Found && among(allowed, got)
	})
	if found < 50 {
		t.Errorf("only %d routes were found", found)
	}
}

func TestAnInfiniteCostRulesAnEdgeOut(t *testing.T) {
	routing.RegisterFor(t, "short-links", func(routing.Values) routing.Policy {
		return routing.PolicyFunc(func(r *routing.Request) routing.Path {
			return r.Cheapest(func(e routing.Edge) float64 { return 1 / float64(count(r.Km(e) < 0.35)) })
		})
	})
	eachProblem(t, routing.Settings{Policy: "short-links"}, 200, func(p problem, v routing.Verdict, got path) bool {
		allowed := slices.DeleteFunc(p.available, func(q path) bool {
			return slices.ContainsFunc(q, func(l routing.Link) bool { return l.Km > 0.35 })
		})
		return v == routing.Declined && len(allowed) == 0 || v == routing.Found && among(least(allowed, hops), got)
	})
}
