package routing_test

import (
	"math/rand/v2"
	"testing"

	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/routing"
	"github.com/roadmlab/roadmlab/testbeds"
)

func grid(side routing.NodeID) (db database) {
	for n := routing.NodeID(1); n <= side*side; n++ {
		if n%side != 0 {
			db.connect(n, n+1)
		}
		if n > side {
			db.connect(n, n-side)
		}
	}
	return db
}

func builtIn(name string) (db database) {
	network, _ := testbeds.Network(name)
	for _, l := range network.Links {
		db.connect(routing.NodeID(l.A+1), routing.NodeID(l.B+1))
		db[len(db)-1].Km, db[len(db)-2].Km = l.Km, l.Km
	}
	return db
}

// load gives each link so many channels, and takes each with a chance. One link in 25 is full.
func (db database) load(channels int, busy float64, r *rand.Rand) database {
	for i := 0; i < len(db); i += 2 {
		free := spectrum.Full(channels)
		for w := range spectrum.Channel(channels) {
			if r.Float64() < busy || i%50 == 24 {
				free.Remove(w)
			}
		}
		for j := i; j < i+2; j++ {
			db[j].Capacity, db[j].Free, db[j].Wavelengths = channels, free.Len(), free
		}
	}
	return db
}

// Some 10^15 shortest paths join the corners, so whatever listed them would never end.
func TestEveryPolicyCrossesALargeGrid(t *testing.T) {
	const side = 28
	view := grid(side).load(80, 0.1, seeded(1)).view()
	for _, policy := range routing.Policies() {
		s := routing.Settings{Policy: policy}
		if parameters := routing.Parameters(policy); len(parameters) > 0 && parameters[0].Name == "pairs" {
			s.Parameters = map[string]float64{"pairs": 20}
		}
		planner := newPlanner(t, view, s)
		for _, continuous := range []bool{false, true} {
			var route routing.Route
			verdict := planner.Route(&routing.Demand{From: 1, Continuous: continuous}, side*side, seeded(1), &route)
			if _, lists := listing[policy]; verdict == routing.Unreachable || !lists && len(route.Links) < 2*(side-1) {
				t.Errorf("%s: verdict %d with %d hops", policy, verdict, len(route.Links))
			}
		}
	}
}

// requests routes between random pairs.
func requests(p *routing.Planner, d routing.Demand, nodes int) func() {
	var route routing.Route
	r := seeded(1)
	return func() {
		from := r.IntN(nodes)
		d.From = routing.NodeID(1 + from)
		p.Route(&d, routing.NodeID(1+(from+1+r.IntN(nodes-1))%nodes), r, &route)
		p.Pick(route.Free, r)
	}
}

func TestRoutingAllocatesNothingOnceWarm(t *testing.T) {
	view := grid(3).load(80, 0.6, seeded(1)).view()
	for _, policy := range routing.Policies() {
		if policy == "rfr" || policy == "rfrw" {
			continue // they list paths, which is little beside their flows
		}
		for _, continuous := range []bool{false, true} {
			route := requests(newPlanner(t, view, routing.Settings{Policy: policy}), routing.Demand{Continuous: continuous}, 9)
			many := func() {
				for range 400 {
					route()
				}
			}
			many()
			if testing.AllocsPerRun(1, many) > 0 {
				t.Errorf("%s allocates", policy)
			}
		}
	}
}

func BenchmarkRoute(b *testing.B) {
	for _, c := range []struct {
		name   string
		db     database
		nodes  int
		demand routing.Demand
	}{
		{"arpanet", builtIn("arpanet").load(120, 0.9, seeded(1)), 20, routing.Demand{Bidirectional: true}},
		{"nsfnet-transparent", builtIn("nsfnet").load(80, 0.5, seeded(1)), 14, routing.Demand{Continuous: true}},
		{"grid28", grid(28).load(80, 0.5, seeded(1)), 28 * 28, routing.Demand{Bidirectional: true}},
		{"grid28-transparent", grid(28).load(80, 0.2, seeded(1)), 28 * 28, routing.Demand{Continuous: true}},
	} {
		for _, policy := range routing.Policies() {
			b.Run(c.name+"/"+policy, func(b *testing.B) {
				route := requests(newPlanner(b, c.db.view(), routing.Settings{Policy: policy}), c.demand, c.nodes)
				route()
				for b.Loop() {
					route()
				}
			})
		}
	}
}

func BenchmarkPick(b *testing.B) {
	db := builtIn("nsfnet").load(80, 0.5, seeded(1))
	for _, choice := range routing.WavelengthChoices() {
		b.Run(choice, func(b *testing.B) {
			planner, r := newPlanner(b, db.view(), routing.Settings{Wavelength: choice}), seeded(1)
			for b.Loop() {
				planner.Pick(db[0].Wavelengths, r)
			}
		})
	}
}

func BenchmarkSearch(b *testing.B) {
	view := builtIn("arpanet").load(80, 0.5, seeded(1)).view()
	for name, continuous := range map[string]bool{"opaque": false, "transparent": true} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				view.Search(routing.Demand{From: 1, Bidirectional: true, Continuous: continuous}).Hops(20)
			}
		})
	}
}
