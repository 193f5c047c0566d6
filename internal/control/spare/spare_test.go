package spare

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/risk"
)

// network has two fibres for each link, which is given as its ends and its capacity.
func network(nodes int, links ...[3]int) *Network {
	var fibres []Fibre
	for i, l := range links {
		cuts := []risk.Risk{risk.Risk(i + 1)}
		fibres = append(fibres,
			Fibre{From: l[0], To: l[1], Reverse: 2*i + 1, Cuts: cuts, Capacity: l[2]},
			Fibre{From: l[1], To: l[0], Reverse: 2 * i, Cuts: cuts, Capacity: l[2]})
	}
	return New(nodes, fibres)
}

func (n *Network) through(nodes ...int) (route []int) {
	for i := range nodes[1:] {
		route = append(route, slices.IndexFunc(n.Fibres, func(f Fibre) bool { return f.From == nodes[i] && f.To == nodes[i+1] }))
	}
	return route
}

// The text gives five nodes, seven links, and three sub-connections of 15, 6 and 1 whose working
// routes are disjoint and whose backups all take C to D. The routes are ours, chosen to fit.
func TestFigure1(t *testing.T) {
	const a, b, c, d, e = 0, 1, 2, 3, 4
	n := network(5, [3]int{a, b, 48}, [3]int{b, d, 48}, [3]int{a, e, 48}, [3]int{e, d, 48}, [3]int{a, c, 48}, [3]int{c, d, 48}, [3]int{c, e, 48})
	gigabit := []*Sub{
		{Units: 15, Working: n.through(a, b, d), Backup: n.through(a, c, d)},
		{Units: 6, Working: n.through(a, e, d), Backup: n.through(a, c, d)},
	}
	for _, s := range append(gigabit, &Sub{Units: 1, Working: n.through(c, e), Backup: n.through(c, d, e)}) {
		n.Allocate(s)
	}
	cd := n.through(c, d)[0]
	for want, cut := range map[int][]int{15: n.through(b, d), 6: n.through(a, e), 1: n.through(c, e), 0: n.through(a, c)} {
		if got := n.FailOther(cd, cut[0]); got != want {
			t.Errorf("the cut of fibre %d needs %d on C to D, want %d", cut[0], got, want)
		}
	}
	if got := n.Fibres[cd].Spare; got != 15 {
		t.Errorf("C to D keeps %d spare, want 15", got)
	}
	n.Release(gigabit[0])
	if n.Fibres[cd].Spare != 6 {
		t.Errorf("without the 15 it keeps %d, want 6", n.Fibres[cd].Spare)
	}
}

// The text gives both vectors, the totals of 10 and 12, and the pair from 1 to 4 that only the second
// has room for. The capacities and loads are ours, chosen to fit. Its links count once, our fibres twice.
func TestFigure2(t *testing.T) {
	var vectors []Vector
	for _, g := range []struct {
		used   []int
		vector Vector
		fits   bool
	}{
		{[]int{4, 1, 2, 1, 2}, Vector{0, 4, 2, 0, 4}, false},
		{[]int{3, 3, 3, 2, 1}, Vector{0, 0, 4, 6, 0}, true},
	} {
		n := network(5, [3]int{1, 2, 4}, [3]int{2, 4, 4}, [3]int{1, 3, 4}, [3]int{3, 4, 4}, [3]int{2, 3, 2})
		for i := range n.Fibres {
			n.Fibres[i].Working = g.used[i/2]
		}
		vectors = append(vectors, n.Vector())
		if !slices.Equal(n.Vector(), g.vector) {
			t.Errorf("the vector is %v, want %v", n.Vector(), g.vector)
		}
		if fits := n.Provision(1, 4, 1) != nil; fits != g.fits {
			t.Errorf("with %v used, a pair from 1 to 4 fits: %v", g.used, fits)
		}
	}
	if !vectors[1].Less(vectors[0]) || vectors[0].Less(vectors[1]) || vectors[0].Less(vectors[0]) {
		t.Error("only the second is less than the other")
	}
}

// filled is a ring with chords of uneven capacity, which has been offered more than it can take.
func filled(t *testing.T, seed uint64) (n *Network, subs []*Sub) {
	t.Helper()
	const nodes = 9
	draw := rand.New(rand.NewPCG(seed, 0))
	var links [][3]int
	for i := range nodes + 6 {
		to := (i + 1 + i/nodes*(1+draw.IntN(nodes-3))) % nodes
		links = append(links, [3]int{i % nodes, to, 12 << draw.IntN(3)})
	}
	n = network(nodes, links...)
	for range 30 {
		ends, want, units := draw.Perm(nodes), 1+draw.IntN(9), 0
		parts := n.Provision(ends[0], ends[1], want)
		for _, s := range parts {
			units += s.Units
		}
		if parts != nil && units != want {
			t.Fatalf("seed %d: %d units of %d", seed, units, want)
		}
		subs = append(subs, parts...)
	}
	return n, subs
}

// spareByBruteForce cuts each link in turn, and checks each fibre against what it must then carry.
func spareByBruteForce(t *testing.T, n *Network, subs []*Sub) (total int) {
	t.Helper()
	for i, f := range n.Fibres {
		worst := 0
		for cut := 0; cut < len(n.Fibres); cut += 2 {
			need := 0
			for _, s := range subs {
				if slices.Contains(s.Backup, i) && (slices.Contains(s.Working, cut) || slices.Contains(s.Working, cut+1)) {
					need += s.Units
				}
			}
			worst = max(worst, need)
			if n.FailOther(i, cut) != need || i/2 == cut/2 && need > 0 {
				t.Fatalf("the cut of %d needs %d on %d, whose table says %d", cut, need, i, n.FailOther(i, cut))
			}
		}
		total += worst
		if f.Spare != worst || f.Free() < 0 {
			t.Fatalf("fibre %d needs %d spare: %+v", i, worst, f)
		}
	}
	return total
}

// The moves are replayed one at a time on a twin, as head ends would carry them out.
func TestEachMoveIsASafeGain(t *testing.T) {
	for _, method := range []scenario.Reallocator{scenario.GLBSCR, scenario.SSR} {
		count := 0
		for seed := range uint64(60) {
			planned, plans := filled(t, seed)
			n, subs := filled(t, seed)
			for _, m := range planned.Reallocate(method, plans) {
				vector, spare := n.Vector(), spareByBruteForce(t, n, subs)
				n.move(subs[slices.Index(plans, m.Sub)], m.Backup)
				after := spareByBruteForce(t, n, subs)
				count++
				if method == scenario.GLBSCR && !n.Vector().Less(vector) || method == scenario.SSR && after >= spare {
					t.Fatalf("%s, seed %d: from %v and %d spare to %v and %d", method, seed, vector, spare, n.Vector(), after)
				}
			}
			if again := planned.Reallocate(method, plans); len(again) > 0 || !slices.Equal(planned.Vector(), n.Vector()) {
				t.Fatalf("%s, seed %d: %d more moves, or the twin differs", method, seed, len(again))
			}
		}
		if count < 60 {
			t.Errorf("%s made only %d moves", method, count)
		}
	}
}
