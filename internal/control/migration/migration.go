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
	// Interrupted counts the lightpaths that go dark, and AtOnce the most that are dark together.
	Interrupted, AtOnce int
	// Exact is false if the search ran out of its budget. The order is then the best that it found.
	Exact bool
}

// Hitless moves every lightpath that can move while none is interrupted. That is all of them if there is no cycle.
func Hitless(g Graph) Order { return start(g).order(true) }

// process is a migration under way, in which whatever can move has moved.
type process struct {
	neededBy [][]int
	waiting  []int  // for how many old routes
	released []bool // the old route is gone
	dark     []bool // or has been
	steps    []Step
	down     int
	hash     uint64 // of released
	ready    []int
}

func start(g Graph) *process {
	n := len(g)
	p := &process{neededBy: make([][]int, n), waiting: make([]int, n), released: make([]bool, n), dark: make([]bool, n)}
	for u, needs := range g {
		for _, v := range needs {
			p.neededBy[v] = append(p.neededBy[v], u)
		}
		p.waiting[u] = len(needs)
		if len(needs) == 0 {
			p.ready = append(p.ready, u)
		}
	}
	p.settle()
	return p
}

func (p *process) interrupt(v int) {
	p.steps, p.dark[v], p.down = append(p.steps, Step{v, true}), true, p.down+1
	p.release(v)
	p.settle()
}

func (p *process) release(v int) {
	p.released[v], p.hash = true, p.hash^rng.Mix(uint64(v))
	for _, u := range p.neededBy[v] {
		p.waiting[u]--
		if p.waiting[u] == 0 {
			p.ready = append(p.ready, u)
		}
	}
}

// settle moves those that are dark first, to keep their outages short.
func (p *process) settle() {
	for len(p.ready) > 0 {
		i := slices.IndexFunc(p.ready, func(v int) bool { return p.dark[v] })
		if i < 0 {
			i = len(p.ready) - 1
		}
		v := p.ready[i]
		p.ready, p.steps = slices.Delete(p.ready, i, i+1), append(p.steps, Step{Lightpath: v})
		if p.dark[v] {
			p.down--
		} else {
			p.release(v)
		}
	}
}

// rewind takes back all but the first n steps.
func (p *process) rewind(n int) {
	for _, s := range slices.Backward(p.steps[n:]) {
		v := s.Lightpath
		switch {
		case s.Interrupt:
			p.dark[v], p.down = false, p.down-1
		case p.dark[v]:
			p.down++
			continue
		}
		p.released[v], p.hash = false, p.hash^rng.Mix(uint64(v))
		for _, u := range p.neededBy[v] {
			p.waiting[u]++
		}
	}
	p.steps = p.steps[:n]
}

func (p *process) order(exact bool) Order {
	o, down := Order{Steps: p.steps, Exact: exact}, 0
	for _, s := range p.steps {
		if s.Interrupt {
			down, o.Interrupted, o.AtOnce = down+1, o.Interrupted+1, max(o.AtOnce, down+1)
		} else if p.dark[s.Lightpath] {
			down--
		}
	}
	return o
}

// Components returns the strongly connected ones, each after all that it depends on (Tarjan's algorithm).
func (g Graph) Components() (components [][]int) {
	const done = 1 << 30
	var stack []int
	low := make([]int, len(g)) // the least place on the stack that each reaches, from 1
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
