package migration

import (
	"cmp"
	"slices"
)

// FewestAtOnce minimises the number of lightpaths that are out of service together. That is the graph's process
// number, which the paper calls MMD. The budget limits the interruptions that it tries beyond those of a greedy order.
func FewestAtOnce(g Graph, budget int) Order {
	s := atOnceSearch{process: start(g), left: budget}
	peak := 1 // No order of the components so far can do better, and any cycle needs 1.
	for _, s.component = range g.Components() {
		before := len(s.steps)
		s.failed = map[uint64]bool{}
		best, most := s.within(len(g))
		for most > peak {
			s.undoTo(before)
			better, fewer := s.within(most - 1)
			if better == nil {
				s.interruptAll(best)
				break
			}
			best, most = better, fewer
		}
		peak = max(peak, most)
	}
	return s.order(s.left >= 0)
}

// atOnceSearch searches one component, depth first.
type atOnceSearch struct {
	*process
	component []int
	left      int
	// failed holds the states that cannot be finished within the limit. They stay failed, since the limit only falls.
	failed map[uint64]bool
}

func (p *process) interruptAll(lightpaths []int) {
	for _, v := range lightpaths {
		if !p.released[v] {
			p.interrupt(v)
		}
	}
}

// within finishes the component with no more than limit lightpaths down at once. It returns those that
// it interrupted and the most that were down. If it fails, it returns nil and leaves the process as it was.
func (s *atOnceSearch) within(limit int) (interrupted []int, most int) {
	greedy := limit == len(s.released)
	if !slices.ContainsFunc(s.component, func(v int) bool { return !s.released[v] }) {
		return []int{}, 0
	}
	if s.down >= limit || s.failed[s.hash] || !greedy && s.left < 0 {
		return nil, 0
	}
	before, down, choices := len(s.steps), s.down, s.choices()
	if !greedy {
		s.left -= len(choices)
	}
	for _, c := range choices {
		s.interrupt(c.lightpath)
		if rest, most := s.within(limit); rest != nil {
			return append([]int{c.lightpath}, rest...), max(most, down+1)
		}
		s.undoTo(before)
	}
	s.failed[s.hash] = true
	return nil, 0
}

type choice struct{ lightpath, down, steps int }

// choices puts first the interruptions that leave the fewest down, and let the most move.
func (s *atOnceSearch) choices() (choices []choice) {
	before := len(s.steps)
	for _, v := range s.component {
		if !s.released[v] {
			s.interrupt(v)
			choices = append(choices, choice{v, s.down, len(s.steps)})
			s.undoTo(before)
		}
	}
	slices.SortStableFunc(choices, func(a, b choice) int {
		return cmp.Or(cmp.Compare(a.down, b.down), cmp.Compare(b.steps, a.steps), cmp.Compare(len(s.neededBy[b.lightpath]), len(s.neededBy[a.lightpath])))
	})
	return choices
}
