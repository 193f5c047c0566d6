package migration

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/graph"
)

// FewestInAll interrupts a minimum feedback vertex set (MFVS), found by reduction and branch and bound as in Lin and
// Jou (1999). The first branch is the greedy one. Each further branch costs the budget as much as it has vertices.
func FewestInAll(g Graph, budget int) Order {
	p, left := start(g), budget
	for _, component := range g.Components() {
		if !p.released[component[0]] || len(component) > 1 {
			b := branchAndBound{left: left}
			b.solve(g.induce(component), nil)
			for _, i := range b.best {
				p.interruptAll(component[i : i+1])
			}
			left = b.left
		}
	}
	return p.order(left >= 0)
}

// digraph is a part of a graph, as reductions have left it.
type digraph struct {
	in, out [][]int
	alive   []int
}

// induce numbers the vertices by their places in the list.
func (g Graph) induce(vertices []int) *digraph {
	d, place := &digraph{in: make([][]int, len(vertices)), out: make([][]int, len(vertices))}, map[int]int{}
	for i, v := range vertices {
		d.alive, place[v] = append(d.alive, i), i
	}
	for i, u := range vertices {
		for _, v := range g[u] {
			if j, inside := place[v]; inside {
				d.join(i, j)
			}
		}
	}
	return d
}

// clone can be shallow, as no list of arcs is changed in place.
func (d *digraph) clone() *digraph {
	return &digraph{slices.Clone(d.in), slices.Clone(d.out), slices.Clone(d.alive)}
}

func (d *digraph) join(u, v int) {
	if !slices.Contains(d.out[u], v) {
		d.out[u], d.in[v] = append(slices.Clip(d.out[u]), v), append(slices.Clip(d.in[v]), u)
	}
}

func without(list []int, v int) []int {
	i := slices.Index(list, v)
	return slices.Concat(list[:i], list[i+1:])
}

func (d *digraph) remove(v int) {
	for _, u := range d.in[v] {
		d.out[u] = without(d.out[u], v)
	}
	for _, w := range d.out[v] {
		d.in[w] = without(d.in[w], v)
	}
	i := slices.Index(d.alive, v)
	d.alive = slices.Delete(d.alive, i, i+1)
}

// bypass removes a vertex without a loop, and keeps the cycles through it.
func (d *digraph) bypass(v int) {
	d.remove(v)
	for _, u := range d.in[v] {
		for _, w := range d.out[v] {
			d.join(u, w)
		}
	}
}

// reduce takes each vertex with a loop, and bypasses each that a single neighbour could stand in for.
func (d *digraph) reduce(taken []int) []int {
	for again := true; again; {
		again = false
		for _, v := range slices.Clone(d.alive) {
			switch {
			case slices.Contains(d.out[v], v):
				taken, again = append(slices.Clip(taken), v), true
				d.remove(v)
			case len(d.in[v]) <= 1 || len(d.out[v]) <= 1:
				again = true
				d.bypass(v)
			}
		}
	}
	return taken
}

// disjointCycles packs short cycles that share no vertex, and counts them.
// A feedback vertex set needs a vertex from each, so the count is a lower bound.
func (d *digraph) disjointCycles() (n int) {
	used, via := make([]bool, len(d.out)), make([]int, len(d.out))
	search := graph.NewBreadthFirst(len(d.out))
	for _, longest := range []int{2, 3, len(d.alive)} {
		for _, v := range d.alive {
			if used[v] || !d.findCycle(search, v, longest, used, via) {
				continue
			}
			n++
			for ; !used[v]; v = via[v] {
				used[v] = true
			}
		}
	}
	return n
}

// findCycle reports whether a cycle of unused vertices, no longer than longest, passes through a vertex.
// It leaves in via the predecessor of each vertex on the shortest such cycle.
func (d *digraph) findCycle(search *graph.BreadthFirst, through, longest int, used []bool, via []int) bool {
	for u := range search.From(through) {
		if int(search.Hops[u]) >= longest {
			break
		}
		for _, v := range d.out[u] {
			if v == through {
				via[v] = u
				return true
			}
			if !used[v] && search.Reach(v) {
				via[v] = u
			}
		}
	}
	return false
}

type branchAndBound struct {
	best  []int
	found bool
	left  int
}

func (b *branchAndBound) solve(d *digraph, taken []int) {
	taken = d.reduce(taken)
	if b.found {
		b.left -= len(d.alive)
		if len(taken)+d.disjointCycles() >= len(b.best) || b.left < 0 && len(d.alive) > 0 {
			return
		}
	}
	if len(d.alive) == 0 {
		b.best, b.found = taken, true
		return
	}
	v := slices.MaxFunc(d.alive, func(u, v int) int { return len(d.in[u])*len(d.out[u]) - len(d.in[v])*len(d.out[v]) })
	with := d.clone()
	with.remove(v)
	b.solve(with, append(slices.Clip(taken), v))
	if b.left >= 0 {
		d.bypass(v)
		b.solve(d, taken)
	}
}
