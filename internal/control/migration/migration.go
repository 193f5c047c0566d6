// Package migration orders the moves from one configuration of lightpaths to another, as in
// section II of Ahmed, Solano, Monti and Wosinska, "Traffic Re-Optimization Strategies
// for Dynamically Provisioned WDM Networks". It is pure.
package migration

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/rng"
)

// Graph is a dependency graph. For each lightpath it lists, without repeats, those whose old
// routes hold something that its new one needs. One that cannot share with itself lists itself.
type Graph [][]int

// Step gives a lightpath its new route or, if Interrupt is set, only takes its old one away.
type Step struct {
	Lightpath int
	Interrupt bool
}

// Order is a way to migrate.
type Order struct {
	Steps []Step
	// Interrupted counts the lightpaths that are interrupted, and AtOnce the most that are out of service together.
	Interrupted, AtOnce int
	// Exact is false if the search ran out of its budget. The order is then the best that it found.
	Exact bool
}

// Hitless moves every lightpath that can move while none is interrupted. That is all of them if there is no cycle.
func Hitless(g Graph) Order { return start(g).order(true) }

// process is a migration under way, in which whatever can move has moved.
type process struct {
	neededBy [][]int
	// blockers counts, by lightpath, the old routes that it waits for.
	blockers []int
	// released says, by lightpath, that the old route is gone.
	released []bool
	// wasInterrupted says, by lightpath, that the old route went before the new one came.
	wasInterrupted []bool
	steps          []Step
	// down counts the lightpaths that are out of service.
	down int
	// hash is a Zobrist hash of released.
	hash  uint64
	ready []int
}

func start(g Graph) *process {
	n := len(g)
	p := &process{neededBy: make([][]int, n), blockers: make([]int, n), released: make([]bool, n), wasInterrupted: make([]bool, n)}
	for u, needs := range g {
		for _, v := range needs {
			p.neededBy[v] = append(p.neededBy[v], u)
		}
		p.blockers[u] = len(needs)
		if len(needs) == 0 {
			p.ready = append(p.ready, u)
		}
	}
	p.moveReady()
	return p
}

func (p *process) interrupt(v int) {
	p.steps = append(p.steps, Step{v, true})
	p.wasInterrupted[v] = true
	p.down++
	p.release(v)
	p.moveReady()
}

func (p *process) release(v int) {
	p.released[v], p.hash = true, p.hash^rng.Mix(uint64(v))
	for _, u := range p.neededBy[v] {
		p.blockers[u]--
		if p.blockers[u] == 0 {
			p.ready = append(p.ready, u)
		}
	}
}

// moveReady moves every lightpath that can move. The interrupted ones go first, to keep their outages short.
func (p *process) moveReady() {
	for len(p.ready) > 0 {
		i := slices.IndexFunc(p.ready, func(v int) bool { return p.wasInterrupted[v] })
		if i < 0 {
			i = len(p.ready) - 1
		}
		v := p.ready[i]
		p.ready = slices.Delete(p.ready, i, i+1)
		p.steps = append(p.steps, Step{Lightpath: v})
		if p.wasInterrupted[v] {
			p.down--
		} else {
			p.release(v)
		}
	}
}

// undoTo takes back all but the first n steps.
func (p *process) undoTo(n int) {
	for _, s := range slices.Backward(p.steps[n:]) {
		v := s.Lightpath
		switch {
		case s.Interrupt:
			p.wasInterrupted[v], p.down = false, p.down-1
		case p.wasInterrupted[v]:
			p.down++
			continue
		}
		p.released[v], p.hash = false, p.hash^rng.Mix(uint64(v))
		for _, u := range p.neededBy[v] {
			p.blockers[u]++
		}
	}
	p.steps = p.steps[:n]
}

func (p *process) order(exact bool) Order {
	o, down := Order{Steps: p.steps, Exact: exact}, 0
	for _, s := range p.steps {
		if s.Interrupt {
			down++
			o.Interrupted++
			o.AtOnce = max(o.AtOnce, down)
		} else if p.wasInterrupted[s.Lightpath] {
			down--
		}
	}
	return o
}

// Components returns the strongly connected components, each after all that it depends on (Tarjan's algorithm).
func (g Graph) Components() (components [][]int) {
	const done = 1 << 30
	var stack []int
	// low holds the lowest position on the stack that each vertex reaches, counting from 1.
	low := make([]int, len(g))
	var visit func(u int)
	visit = func(u int) {
		stack = append(stack, u)
		place := len(stack)
		low[u] = place
		for _, v := range g[u] {
			if low[v] == 0 {
				visit(v)
			}
			low[u] = min(low[u], low[v])
		}
		if low[u] == place {
			components, stack = append(components, slices.Clone(stack[place-1:])), stack[:place-1]
			for _, v := range components[len(components)-1] {
				low[v] = done
			}
		}
	}
	for u := range g {
		if low[u] == 0 {
			visit(u)
		}
	}
	return components
}
