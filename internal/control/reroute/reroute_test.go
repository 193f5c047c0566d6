package reroute

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/routing"
	"github.com/roadmlab/roadmlab/topology"
)

// bench is a small domain, with the books that a test keeps for itself.
type bench struct {
	*rand.Rand
	sc    *scenario.Scenario
	view  routing.View
	links []routing.Link
	nodes int
	paths []Lightpath
}

// newBench fills a ring with chords by random routes, which need not be short.
func newBench(seed uint64, layer scenario.Layer) *bench {
	b := &bench{Rand: rand.New(rand.NewPCG(seed, 0)), sc: &scenario.Scenario{Seed: seed, Layer: layer, Network: &topology.Network{Domains: []string{"d"}}}}
	b.nodes, b.sc.Recovery.Units = 6+b.IntN(3), 1
	b.sc.Rerouting = scenario.Rerouting{HopSlug: b.IntN(4), Routes: 1, Budget: 1e6}
	ports, channels := map[int]machine.Port{}, 2+b.IntN(3)
	end := func(node int) routing.LinkID {
		ports[node]++
		return routing.LinkID{Node: routing.NodeID(node + 1), Port: ports[node]}
	}
	for i := range b.nodes + 4 {
		from, to := end(i%b.nodes), end((i+1+i/b.nodes*(1+b.IntN(b.nodes-3)))%b.nodes)
		b.links = append(b.links, routing.Link{ID: from, Reverse: to, Up: true, Capacity: channels}, routing.Link{ID: to, Reverse: from, Up: true, Capacity: channels})
	}
	for _, l := range b.links {
		b.view.Set(l)
	}
	for i := range uint32(8 * channels) {
		ends := b.Perm(b.nodes)
		routes := slices.DeleteFunc(b.routes(nil, routing.NodeID(ends[0]+1), routing.NodeID(ends[1]+1)), func(r []routing.LinkID) bool { return len(r) > 3 })
		l := Lightpath{Connection: i + 1, Bidirectional: seed%2 == 0, Wavelength: spectrum.None, Until: time.Duration(1+b.IntN(1000)) * time.Second}
		if layer == scenario.Transparent {
			l.Wavelength = spectrum.Channel(b.IntN(channels))
		}
		if len(routes) > 0 {
			l.Links = routes[b.IntN(len(routes))]
			if b.fits(append(b.paths, l)) {
				b.paths = append(b.paths, l)
			}
		}
	}
	return b
}

func (b *bench) link(id routing.LinkID) routing.Link {
	l, _ := b.view.Link(id)
	return l
}

func (b *bench) routes(route []routing.LinkID, at, to routing.NodeID) (all [][]routing.LinkID) {
	if at == to {
		return [][]routing.LinkID{route}
	}
	for _, l := range b.links {
		if l.ID.Node == at && !slices.ContainsFunc(route, func(id routing.LinkID) bool { return id.Node == l.Reverse.Node }) {
			all = append(all, b.routes(append(slices.Clip(route), l.ID), l.Reverse.Node, to)...)
		}
	}
	return all
}

func (b *bench) ends(l Lightpath) [2]routing.NodeID {
	return [2]routing.NodeID{l.Links[0].Node, b.link(l.Links[len(l.Links)-1]).Reverse.Node}
}

// fits lets the two routes of one connection share a channel where they go the same way.
func (b *bench) fits(paths []Lightpath) bool {
	type use struct {
		connection uint32
		hop        routing.Hop
	}
	seen, load := map[use]bool{}, map[routing.Hop]int{}
	for _, p := range paths {
		for _, id := range p.Links {
			hop, room := routing.Hop{Link: id, Channel: p.Wavelength}, 1
			if seen[use{p.Connection, hop}] {
				continue
			}
			seen[use{p.Connection, hop}] = true
			if p.Wavelength == spectrum.None {
				room = b.link(id).Capacity
			}
			load[hop]++
			if p.Bidirectional {
				load[routing.Hop{Link: b.link(id).Reverse, Channel: p.Wavelength}]++
			}
			if load[hop] > room {
				return false
			}
		}
	}
	return true
}

// scheduleMoves makes the moves one by one, each new route before its old one goes, and returns the lightpaths after them.
func (b *bench) scheduleMoves(t *testing.T, moves []Move) []Lightpath {
	t.Helper()
	paths := slices.Clone(b.paths)
	for _, m := range moves {
		i := slices.IndexFunc(paths, func(l Lightpath) bool { return l.Connection == m.Connection })
		if m.Interrupt {
			paths[i].Links = nil
			continue
		}
		ends := b.ends(b.paths[i])
		if !b.fits(append(slices.Clip(paths), m.Lightpath)) || !slices.ContainsFunc(b.routes(nil, ends[0], ends[1]), func(r []routing.LinkID) bool { return slices.Equal(r, m.Links) }) {
			t.Fatalf("seed %d: %+v cannot be made, in %+v", b.sc.Seed, m, moves)
		}
		paths[i] = m.Lightpath
	}
	return paths
}

func (b *bench) planner() *Planner {
	return NewPlanner(b.sc, &b.view, func() time.Duration { return 0 })
}

func (b *bench) request() Request {
	ends := b.Perm(b.nodes)
	return Request{Connection: 1000, From: routing.NodeID(ends[0] + 1), To: routing.NodeID(ends[1] + 1), Bidirectional: b.sc.Seed%2 == 0}
}

func shortest(routes [][]routing.LinkID) int {
	return len(slices.MinFunc(routes, func(a, b []routing.LinkID) int { return len(a) - len(b) }))
}

var layers = []scenario.Layer{scenario.Opaque, scenario.Transparent}

func TestRoomThatIsMadeIsThere(t *testing.T) {
	saved := map[scenario.RoomMaker]int{}
	for seed := range uint64(800) {
		b := newBench(seed, layers[seed/2%2])
		r := b.request()
		for _, b.sc.Rerouting.OnBlock = range []scenario.RoomMaker{scenario.RMBBR, scenario.LMBBR, scenario.GMBBR} {
			moves, route, plan := b.planner().MakeRoom(r, slices.Clone(b.paths))
			if !plan.Found {
				continue
			}
			saved[b.sc.Rerouting.OnBlock] += min(len(moves), 1)
			if !b.fits(append(b.scheduleMoves(t, moves), route)) || len(route.Links) != shortest(b.routes(nil, r.From, r.To)) {
				t.Fatalf("seed %d: %+v does not fit after %+v", seed, route, moves)
			}
			for _, m := range moves {
				if ends := b.ends(m.Lightpath); m.Interrupt || len(m.Links) > shortest(b.routes(nil, ends[0], ends[1]))+b.sc.Rerouting.HopSlug {
					t.Fatalf("seed %d: %+v", seed, m)
				}
			}
		}
	}
	if saved[scenario.RMBBR] == 0 || saved[scenario.GMBBR] <= max(saved[scenario.LMBBR], saved[scenario.RMBBR]) {
		t.Errorf("saved %v", saved)
	}
}

// cost is G-MBBR's: the moves, their hops, and their release times.
type cost [3]int

func costOf(moved []Lightpath) (c cost) {
	for _, l := range moved {
		c = cost{c[0] + 1, c[1] + len(l.Links), c[2] + int(l.Until)}
	}
	return c
}

// cheapest tries every path on the first full link, with every one of its shortest routes. Those tie, and the
// choice can decide what fits later, so it returns the cost with the luckiest of the ties and with the unluckiest.
func (b *bench) cheapest(paths []Lightpath, route Lightpath, moved []Lightpath) (lucky, unlucky cost) {
	held, full := route, []routing.LinkID(nil)
	held.Links = nil
	for _, id := range route.Links {
		if b.fits(append(slices.Clip(paths), Lightpath{Connection: 1000, Bidirectional: route.Bidirectional, Links: []routing.LinkID{id}, Wavelength: spectrum.None})) {
			held.Links = append(held.Links, id)
		} else {
			full = append(full, id)
		}
	}
	if full == nil {
		return costOf(moved), costOf(moved)
	}
	on := func(links, some []routing.LinkID) bool {
		return slices.ContainsFunc(links, func(id routing.LinkID) bool {
			return slices.Contains(some, id) || route.Bidirectional && slices.Contains(some, b.link(id).Reverse)
		})
	}
	compare, none := func(x, y cost) int { return slices.Compare(x[:], y[:]) }, cost{math.MaxInt}
	luckiest, surest := []cost{none}, []cost{none}
	for i, p := range paths {
		if !on(p.Links, full[:1]) {
			continue
		}
		all := b.routes(nil, b.ends(p)[0], b.ends(p)[1])
		limit := shortest(all) + b.sc.Rerouting.HopSlug
		open := slices.DeleteFunc(all, func(r []routing.LinkID) bool {
			p.Links = r
			return len(r) > limit || on(r, full) || !b.fits(append(slices.Clip(paths), held, p))
		})
		var ties []cost
		for _, p.Links = range open {
			if len(p.Links) == shortest(open) {
				lucky, unlucky := b.cheapest(slices.Replace(slices.Clone(paths), i, i+1, p), route, append(slices.Clip(moved), p))
				luckiest, ties = append(luckiest, lucky), append(ties, unlucky)
			}
		}
		if ties != nil {
			surest = append(surest, slices.MaxFunc(ties, compare))
		}
	}
	return slices.MinFunc(luckiest, compare), slices.MinFunc(surest, compare)
}

func TestGMBBRAgreesWithBruteForce(t *testing.T) {
	several, cut := 0, 0
	for seed := range testenv.Size[uint64](500, 2500) {
		b := newBench(seed, scenario.Opaque)
		r := b.request()
		all := b.routes(nil, r.From, r.To)
		least := shortest(all)
		all = slices.DeleteFunc(all, func(route []routing.LinkID) bool { return len(route) > least })
		if len(all) > 1 {
			continue // which of them is drawn is no part of the choice
		}
		b.sc.Rerouting.OnBlock = scenario.GMBBR
		moves, _, plan := b.planner().MakeRoom(r, slices.Clone(b.paths))
		got := cost{math.MaxInt}
		if plan.Found {
			var moved []Lightpath
			for _, m := range moves {
				moved = append(moved, m.Lightpath)
			}
			got, several = costOf(moved), several+len(moves)/2
		}
		lucky, unlucky := b.cheapest(b.paths, Lightpath{Connection: 1000, Bidirectional: r.Bidirectional, Links: all[0], Wavelength: spectrum.None}, nil)
		if plan.OverBudget || slices.Compare(got[:], lucky[:]) < 0 || slices.Compare(got[:], unlucky[:]) > 0 {
			t.Fatalf("seed %d: %+v costs %v, and brute force says %v to %v", seed, moves, got, lucky, unlucky)
		}
		b.sc.Rerouting.Budget = 1
		if _, _, plan := b.planner().MakeRoom(r, slices.Clone(b.paths)); plan.OverBudget {
			cut++
		} else if len(moves) > 1 {
			t.Fatalf("seed %d: %d moves need more than one search, yet the budget held", seed, len(moves))
		}
	}
	if several < testenv.Size(1, 10) || cut == 0 {
		t.Errorf("only %d cases needed several moves, and %d ran out of budget", several, cut)
	}
}

func hopsOf(paths []Lightpath) (hops int) {
	for _, p := range paths {
		hops += len(p.Links)
	}
	return hops
}

func TestEveryPhaseCanBeCarriedOutAndIsAGain(t *testing.T) {
	disrupted, hitlessMoves := 0.0, 0
	for seed := range uint64(400) {
		b := newBench(seed, layers[seed/2%2])
		b.sc.Rerouting.Reoptimise = scenario.Reoptimisation{
			What:  []scenario.Selection{scenario.All, scenario.Last, scenario.CongestedLinks, scenario.MostCongestion}[b.IntN(4)],
			Share: 0.6, Patience: 200, Migration: []scenario.Migration{scenario.FewestInAll, scenario.FewestAtOnce}[b.IntN(2)], Hitless: b.IntN(3) == 0, Budget: 1e5,
		}
		moves, plan := b.planner().Phase(slices.Clone(b.paths))
		after := b.scheduleMoves(t, moves)
		interrupted := slices.ContainsFunc(after, func(l Lightpath) bool { return l.Links == nil })
		if gain := hopsOf(b.paths) - hopsOf(after); interrupted || plan.Phase.HopsSaved != float64(gain) || (gain > 0) != (moves != nil) || len(moves) != int(plan.Phase.Moved+plan.Phase.Disrupted) {
			t.Fatalf("seed %d: a gain of %d by %+v, and %+v", seed, gain, moves, plan.Phase)
		}
		disrupted += plan.Phase.Disrupted
		if b.sc.Rerouting.Reoptimise.Hitless {
			hitlessMoves += len(moves)
			if plan.Phase.Disrupted > 0 {
				t.Fatalf("seed %d: %+v is not hitless", seed, moves)
			}
		}
	}
	if disrupted < 50 || hitlessMoves < 50 {
		t.Errorf("only %v disrupted, and %d hitless moves", disrupted, hitlessMoves)
	}
}

func TestAbandonBringsBackOnlyWhatIsDark(t *testing.T) {
	step := func(connection uint32, interrupt, resumes bool) Move {
		return Move{Lightpath{Connection: connection}, interrupt, resumes}
	}
	if left := Abandon([]Move{step(1, false, false), step(2, true, false), step(3, false, true), step(2, false, true)}); len(left) != 1 || left[0].Connection != 3 {
		t.Errorf("got %+v", left)
	}
}

// A triangle's two lightpaths each take the long way round, on the one wavelength: neither can move until the other has.
func TestTheFiguresOfAPhase(t *testing.T) {
	b := &bench{sc: &scenario.Scenario{Layer: scenario.Transparent, Network: &topology.Network{Domains: []string{"d"}}}}
	b.sc.Recovery.Units, b.sc.Rerouting.Reoptimise = 1, scenario.Reoptimisation{What: scenario.All, Patience: 50, Switch: 50 * time.Millisecond}
	id := func(from, to routing.NodeID) routing.LinkID {
		return routing.LinkID{Node: from, Port: machine.Port(to)}
	}
	for _, ends := range [][2]routing.NodeID{{1, 2}, {2, 1}, {1, 3}, {3, 1}, {2, 3}, {3, 2}} {
		b.view.Set(routing.Link{ID: id(ends[0], ends[1]), Reverse: id(ends[1], ends[0]), Up: true, Capacity: 1})
	}
	_, plan := b.planner().Phase([]Lightpath{{Connection: 1, Links: []routing.LinkID{id(1, 3), id(3, 2)}}, {Connection: 2, Links: []routing.LinkID{id(1, 2), id(2, 3)}}})
	// Three switches are cleared, two set, three cleared and two set, and the first lightpath is dark for all ten.
	want := result.Phase{Active: 2, Selected: 2, Moved: 2, HopsSaved: 2, Disrupted: 1, DisruptedShare: 0.5, AtOnce: 1, DisruptionMs: 500, ReconfigurationMs: 500, Complexity: 1}
	if *plan.Phase != want {
		t.Errorf("got %+v", plan.Phase)
	}
}
