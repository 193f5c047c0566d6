package reroute

import (
	"math/rand/v2"
	"slices"

	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// choose picks up to x paths to re-optimise, by one of the strategies in Ahmed's section III.B.
func (n *network) choose(what scenario.Selection, x int, random *rand.Rand) (chosen []*path) {
	x = min(x, len(n.paths))
	switch what {
	case scenario.All:
		return n.paths
	case scenario.Last:
		return n.paths[len(n.paths)-x:]
	}
	c := congestion{network: n, load: make([]int, len(n.fibres)), movable: make([]int, len(n.fibres))}
	for i, f := range n.fibres {
		c.load[i] = f.capacity - f.free.Len()
	}
	left := slices.Clone(n.paths)
	random.Shuffle(len(left), func(i, j int) { left[i], left[j] = left[j], left[i] }) // The shuffle breaks ties at random.
	for _, p := range left {
		n.eachChannel(p.hops, p.Bidirectional, func(h hop) { c.movable[h.fibre]++ })
	}
	for range x {
		worst := c.worst()
		score := func(p *path) int { return c.count(p, worst) }
		if what == scenario.CongestedLinks {
			link := []int{worst[random.IntN(len(worst))]}
			score = func(p *path) int { return min(c.count(p, link), 1) * c.sum(p) }
		}
		best, most := 0, 0
		for i, p := range left {
			if s := score(p); s > most {
				best, most = i, s
			}
		}
		p := left[best]
		chosen, left = append(chosen, p), slices.Delete(left, best, best+1)
		n.eachChannel(p.hops, p.Bidirectional, func(h hop) { c.load[h.fibre], c.movable[h.fibre] = c.load[h.fibre]-1, c.movable[h.fibre]-1 })
	}
	return chosen
}

// congestion is the load of each fibre, less the paths that have been chosen.
type congestion struct {
	*network
	load, movable []int
}

// worst lists the most loaded of the fibres that still have a path to choose.
func (c *congestion) worst() (fibres []int) {
	for i, load := range c.load {
		switch {
		case c.movable[i] == 0:
		case fibres == nil || load > c.load[fibres[0]]:
			fibres = []int{i}
		case load == c.load[fibres[0]]:
			fibres = append(fibres, i)
		}
	}
	return fibres
}

// count is how many of some fibres a path takes: equation 1.
func (c *congestion) count(p *path, fibres []int) (n int) {
	c.eachChannel(p.hops, p.Bidirectional, func(h hop) {
		if _, among := slices.BinarySearch(fibres, h.fibre); among {
			n++
		}
	})
	return n
}

func (c *congestion) sum(p *path) (load int) {
	for _, h := range p.hops {
		load += c.load[h.fibre]
	}
	return load
}
