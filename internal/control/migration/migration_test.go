package migration

import (
	"math/bits"
	"math/rand/v2"
	"testing"
)

func random(seed uint64, n int, degree float64) Graph {
	draw, g := rand.New(rand.NewPCG(seed, 0)), make(Graph, n)
	for u := range g {
		for v := range g {
			if chance := degree / float64(n); u != v && draw.Float64() < chance || u == v && draw.Float64() < chance/8 {
				g[u] = append(g[u], v)
			}
		}
	}
	return g
}

// carryOut fails if a step needs what is still held, and returns how many lightpaths have moved.
func carryOut(t *testing.T, g Graph, o Order) (moved int) {
	t.Helper()
	const old, outOfService, done = 0, 1, 2
	state, down, peak, interrupted := make([]int, len(g)), 0, 0, 0
	for _, s := range o.Steps {
		was := state[s.Lightpath]
		if was == done || s.Interrupt && was == outOfService {
			t.Fatalf("%v: %+v comes twice in %+v", g, s, o)
		}
		if s.Interrupt {
			state[s.Lightpath], down, peak, interrupted = outOfService, down+1, max(peak, down+1), interrupted+1
			continue
		}
		for _, v := range g[s.Lightpath] {
			if state[v] == old {
				t.Fatalf("%v: %d moves before %d in %+v", g, s.Lightpath, v, o)
			}
		}
		state[s.Lightpath], down, moved = done, down-was, moved+1
	}
	if down != 0 || peak != o.AtOnce || interrupted != o.Interrupted {
		t.Fatalf("%v: %d stay dark, %d were at once and %d in all, in %+v", g, down, peak, interrupted, o)
	}
	return moved
}

// fewestByBruteForce tries every order in which the old routes can go. A lightpath is
// dark from then until all that it needs have gone, unless those had before it.
func fewestByBruteForce(g Graph) (inAll, atOnce int) {
	needs := make([]uint, len(g))
	for u := range g {
		for _, v := range g[u] {
			needs[u] |= 1 << v
		}
	}
	all, once := make([]int, 1<<len(g)), make([]int, 1<<len(g))
	for gone := uint(1); gone < 1<<len(g); gone++ {
		all[gone], once[gone] = len(g), len(g)
		for rest := gone; rest != 0; rest &= rest - 1 {
			last := bits.TrailingZeros(rest)
			before, outOfService := gone&^(1<<last), 0
			for u := range g {
				if gone>>u&1 != 0 && needs[u]&^before != 0 {
					outOfService++
				}
			}
			all[gone] = min(all[gone], all[before]+min(bits.OnesCount(needs[last]&^before), 1))
			once[gone] = min(once[gone], max(once[before], outOfService))
		}
	}
	return all[len(all)-1], once[len(once)-1]
}

func TestBothSolversAgreeWithBruteForce(t *testing.T) {
	differ := 0
	for seed := range uint64(1500) {
		g := random(seed, 2+int(seed%11), 1+float64(seed%7)*0.7)
		inAll, atOnce := fewestByBruteForce(g)
		a, b := FewestInAll(g, 1e9), FewestAtOnce(g, 1e9)
		if carryOut(t, g, a) != len(g) || carryOut(t, g, b) != len(g) || a.Interrupted != inAll || b.AtOnce != atOnce || !a.Exact || !b.Exact {
			t.Fatalf("%v: want %d in all and %d at once; got %+v and %+v", g, inAll, atOnce, a, b)
		}
		if hitless := Hitless(g); hitless.Interrupted > 0 || (carryOut(t, g, hitless) == len(g)) != (inAll == 0) {
			t.Fatalf("%v: %+v", g, hitless)
		}
		if a.AtOnce > b.AtOnce {
			differ++
		}
	}
	if differ < 50 {
		t.Errorf("the two aims differed only %d times", differ)
	}
}

func TestPastItsBudgetASolverStillGivesAnOrder(t *testing.T) {
	for seed := range uint64(5) {
		g := random(seed, 150, 4)
		for _, o := range []Order{FewestInAll(g, 500), FewestAtOnce(g, 500)} {
			if carryOut(t, g, o) != len(g) || o.Exact {
				t.Errorf("seed %d: %d steps, exact: %v", seed, len(o.Steps), o.Exact)
			}
		}
	}
}
