package protection

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/routing"
)

const head, tail routing.NodeID = 1, 2

// networkWithTraps is a sparse network whose links are partly full and partly in risk groups, so that it has traps.
func networkWithTraps(draw *rand.Rand, continuous bool) (links []routing.Link) {
	nodes, ports := 6+draw.IntN(4), map[routing.NodeID]machine.Port{}
	end := func(node int) routing.LinkID {
		id := routing.NodeID(node + 1)
		ports[id]++
		return routing.LinkID{Node: id, Port: ports[id]}
	}
	for range nodes + 3 + draw.IntN(5) {
		ends := draw.Perm(nodes)
		l := routing.Link{ID: end(ends[0]), Reverse: end(ends[1]), Up: true, Km: 1, Capacity: 2, Free: min(draw.IntN(12), 1)}
		if continuous {
			l.Wavelengths = spectrum.Set{[]uint64{1, 2, 3, 3}[draw.IntN(4)]}
			l.Free = l.Wavelengths.Len()
		}
		if draw.IntN(2) == 0 {
			l.Protection = &risk.Advert{Groups: []uint32{1 + draw.Uint32N(4)}}
		}
		back := l
		back.ID, back.Reverse = l.Reverse, l.ID
		links = append(links, l, back)
	}
	return links
}

// everyRoute extends a route to the tail in every way that has a channel.
func everyRoute(links, route []routing.Link, at routing.NodeID, wavelengths uint64) (routes [][]routing.Link) {
	if at == tail {
		return [][]routing.Link{route}
	}
	for _, l := range links {
		left := wavelengths
		if l.Wavelengths != nil {
			left &= l.Wavelengths[0]
		}
		visited := slices.ContainsFunc(route, func(m routing.Link) bool { return m.ID.Node == l.Reverse.Node })
		if l.ID.Node == at && l.Free > 0 && left != 0 && !visited {
			routes = append(routes, everyRoute(links, append(slices.Clip(route), l), l.Reverse.Node, left)...)
		}
	}
	return routes
}

func disjoint(a, b []routing.Link, kinds risk.Kinds) bool {
	for _, l := range a {
		for _, m := range b {
			node := l.ID.Node == m.ID.Node && l.ID.Node != head
			group := l.Protection != nil && m.Protection != nil && l.Protection.Groups[0] == m.Protection.Groups[0]
			if l.ID == m.ID || l.ID == m.Reverse || kinds&risk.Nodes != 0 && node || kinds&risk.Groups != 0 && group {
				return false
			}
		}
	}
	return true
}

func TestAPairIsFoundWheneverThereIsOne(t *testing.T) {
	traps := map[risk.Kinds]int{}
	for seed := range uint64(12_000) {
		draw := rand.New(rand.NewPCG(seed, 0))
		continuous, kinds := seed%2 == 0, risk.Kinds(seed/2%4)
		links, view := networkWithTraps(draw, continuous), &routing.View{}
		for _, l := range links {
			view.Set(l)
		}
		routes, err := routing.NewPlanner(view, routing.Settings{Policy: "aspf", Wavelength: "first-fit"}, nil)
		if err != nil {
			t.Fatal(err)
		}
		all := everyRoute(links, nil, head, 3)
		mates := func(a []routing.Link) (mates [][]routing.Link) {
			return slices.DeleteFunc(slices.Clone(all), func(b []routing.Link) bool { return !disjoint(a, b, kinds) })
		}
		exists := slices.ContainsFunc(all, func(a []routing.Link) bool { return len(mates(a)) > 0 })

		r := Request{
			Service: &scenario.Service{Scheme: scenario.DPP, Disjoint: kinds}, Head: head, Tail: tail, To: tail,
			Demand: &routing.Demand{From: head, Continuous: continuous}, Ties: rand.New(rand.NewPCG(seed, 1)),
		}
		var first, working routing.Route
		routes.Route(r.Demand, tail, rand.New(rand.NewPCG(seed, 1)), &first)
		backup, cause := NewPlanner(Config{}, routes).Pair(&r, nil, Span{head, tail}, &working)
		if exists != (cause == "") {
			t.Fatalf("seed %d: cause %q, though brute force says %v", seed, cause, exists)
		}
		if !exists {
			continue
		}
		among := func(routes [][]routing.Link, r routing.Route) bool {
			return slices.ContainsFunc(routes, func(links []routing.Link) bool { return r.SameLinks(routing.Route{Links: links}) })
		}
		shorter := func(b []routing.Link) bool { return len(b) < len(backup.Links) }
		if others := mates(working.Links); !among(all, working) || !among(others, backup.Route) || slices.ContainsFunc(others, shorter) {
			t.Fatalf("seed %d: %v is not the shortest backup for %v", seed, backup.Links, working.Links)
		}
		if len(mates(first.Links)) == 0 {
			traps[kinds]++
		}
	}
	if len(traps) < 4 {
		t.Errorf("some kinds of disjointness met no trap: %v", traps)
	}
}

func TestAllowanceIsAtMostTheMCFP(t *testing.T) {
	for links := 1; links < 200; links++ {
		for n := range links {
			if exact := float64(n+1) / float64(links); Allowance(exact, links) != n+1 || Allowance(exact-1e-6, links) != n {
				t.Fatalf("%d of %d links: %d at it, and %d just below", n+1, links, Allowance(exact, links), Allowance(exact-1e-6, links))
			}
		}
	}
}
