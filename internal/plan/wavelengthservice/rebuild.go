package wavelengthservice

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/parallel"
	"github.com/roadmlab/roadmlab/internal/base/rng"
)

// This method is our own. The dissertation's methods draw routes blindly, and so seldom hit on one that shares. This
// one takes away routes that have something in common, and lets the greedy router put them back: ruin
// and recreate, under simulated annealing. After each round the worse half of the chains start from the better.
const (
	chains, rounds = 8, 10
	movesPerRound  = 500
	// The temperature falls between these shares of the lower bound.
	hottest, coldest = 0.01, 0.001
	mostRuined       = 30
)

func (r *run) rebuild() {
	r.offer(r.greedy())
	population := slices.Repeat([]solution{r.best}, chains)
	for round := 0; round < rounds && !r.over() && r.best.cost < infinite; round++ {
		temperature := r.bound * hottest * math.Pow(coldest/hottest, float64(round)/(rounds-1))
		parallel.Each(r.ctx, chains, r.Cores, func(i int) {
			c := chain{router: r.newRouter(), Rand: rng.New(r.Seed, rng.Search, uint64(round), uint64(i))}
			population[i] = c.anneal(r, population[i], temperature)
		}, nil)
		slices.SortStableFunc(population, func(a, b solution) int { return cmp.Compare(a.cost, b.cost) })
		r.offer(population[0])
		if round >= rounds/3 {
			copy(population[chains/2:], population)
		}
		r.report(float64(round+1) / rounds)
	}
}

type chain struct {
	*router
	*rand.Rand
	routes [][]segment
}

// anneal returns the best solution that it has come across, other than where it started.
func (c *chain) anneal(r *run, start solution, temperature float64) solution {
	c.load(start)
	c.routes = slices.Clone(start.routes)
	best := solution{cost: infinite}
	for i := r.steps(movesPerRound); i > 0 && r.ctx.Err() == nil; i-- {
		c.move(c.cost - temperature*math.Log(c.Float64()))
		if c.cost < best.cost-epsilon {
			best = solution{slices.Clone(c.routes), c.cost}
		}
	}
	if best.routes == nil {
		return start
	}
	return best
}

// move keeps its change only if that costs no more than a limit.
func (c *chain) move(limit float64) {
	noise := c.Float64() * 0.5
	for _, prices := range [][]float64{c.linkFactor, c.nodeFactor} {
		for i := range prices {
			prices[i] = 1 + noise*(2*c.Float64()-1)
		}
	}
	ruined := c.ruin()
	old := make([][]segment, len(ruined))
	for k, i := range ruined {
		old[k] = c.routes[i]
		c.set(i, nil)
	}
	whole := true
	for k := 0; k < len(ruined) && whole; k++ {
		c.set(ruined[k], c.cheapest(&c.slots[ruined[k]]))
		whole = c.routes[ruined[k]] != nil && c.cost <= limit
	}
	if whole {
		return
	}
	for _, i := range ruined {
		c.set(i, nil)
	}
	for k, i := range ruined {
		c.set(i, old[k])
	}
}

func (c *chain) set(i int, route []segment) {
	c.addRoute(&c.slots[i], c.routes[i], -1)
	c.routes[i] = route
	c.addRoute(&c.slots[i], route, 1)
}

// ruin picks a route, and returns in random order the slots that have something in common with it.
func (c *chain) ruin() (ruined []int) {
	chosen := c.IntN(len(c.slots))
	s, g := &c.slots[chosen], c.routes[chosen][c.IntN(len(c.routes[chosen]))]
	link, site, kind := g.links[c.IntN(len(g.links))], c.pairs[s.pair][c.IntN(2)], c.IntN(7)
	if c.IntN(2) == 0 && kind <= 2 { // Higher prices keep the same routes from coming back.
		c.linkFactor[link], c.nodeFactor[g.nodes[0]] = 10, 10
	}
	alike := func(i int) bool {
		switch other := &c.slots[i]; kind {
		case 0:
			return slices.ContainsFunc(c.routes[i], func(h segment) bool { return slices.Contains(h.links, link) })
		case 1:
			return slices.ContainsFunc(c.routes[i], func(h segment) bool { return h.wavelength == g.wavelength && slices.Contains(h.links, link) })
		case 2:
			return slices.ContainsFunc(c.routes[i], func(h segment) bool { return h.nodes[0] == g.nodes[0] })
		case 3:
			return other.pair == s.pair
		case 4:
			return slices.Contains(c.pairs[other.pair][:], site)
		case 5:
			return slices.Contains(other.matrices, s.matrices[0])
		}
		return i == chosen || c.IntN(len(c.slots)) < 3
	}
	for i := range c.slots {
		if alike(i) {
			ruined = append(ruined, i)
		}
	}
	c.Shuffle(len(ruined), func(i, j int) { ruined[i], ruined[j] = ruined[j], ruined[i] })
	return ruined[:min(len(ruined), mostRuined)]
}
