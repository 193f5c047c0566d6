package wavelengthservice

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/parallel"
	"github.com/roadmlab/roadmlab/internal/base/rng"
	"github.com/roadmlab/roadmlab/internal/model/serviceplan"
)

// These are the settings of section 8.7.
const (
	generations, population = 80, 2_000
	crossover, mutation     = 0.6, 0.001
)

// runGenetic is GaOptimize, or for GAF2 Algorithm 8.2. The effort is shared evenly between generations and population.
func (r *run) runGenetic(method serviceplan.Method) {
	scale, share := math.Sqrt(r.Effort), 1.0
	if method == serviceplan.GAF2 {
		share = 0.75 // The second stage takes the remaining quarter of the effort.
	}
	k, size := max(int(generations*scale*math.Sqrt(share)), 1), max(int(population*scale*math.Sqrt(share)), 2)
	r.evolve(r.newSpace(method != serviceplan.GA), k, size, 0, share)
	if method != serviceplan.GAF2 || r.over() || r.best.cost == infinite {
		return
	}
	used := map[int]bool{}
	for _, g := range slices.Concat(r.best.routes...) {
		for _, link := range g.links {
			used[link] = true
		}
	}
	smaller := *r.model
	smaller.findVirtualLinks(func(link int) bool { return used[link] })
	r.evolve(smaller.newSpace(true), max(2*k/3, 1), max(size/2, 2), share, 1)
}

type chromosome struct {
	genes []int
	solution
}

// evolve reports its progress as going from one share of the whole to another.
func (r *run) evolve(s *space, generations, size int, from, to float64) {
	var parents []chromosome
	var wheel []float64
	for k := 0; s != nil && k <= generations && !r.over(); k++ {
		children := slices.Repeat([]chromosome{{solution: solution{cost: infinite}}}, size)
		parallel.Each(r.ctx, chains, r.Cores, func(part int) {
			a, draw := s.newAssigner(), rng.New(r.Seed, rng.Search, uint64(size), uint64(k), uint64(part))
			for i := part; i < size && r.ctx.Err() == nil; i += chains {
				children[i].genes = s.mate(parents, wheel, draw)
				children[i].solution = a.assign(children[i].genes, r.best.cost, draw)
			}
		}, nil)
		parents, wheel = children, wheel[:0]
		total := 0.0
		for _, c := range children {
			r.offer(c.solution)
			total += 1 / max(c.cost, epsilon)
			wheel = append(wheel, total)
		}
		r.report(from + (to-from)*float64(k)/float64(generations))
	}
}

// mate picks parents by RouletteWheelPick. The first generation has none, and is random.
func (s *space) mate(parents []chromosome, wheel []float64, draw *rand.Rand) []int {
	genes := make([]int, s.genes())
	pick := func() []int {
		i, _ := slices.BinarySearch(wheel, draw.Float64()*wheel[len(wheel)-1])
		return parents[i].genes
	}
	if parents != nil {
		copy(genes, pick())
		if draw.Float64() < crossover {
			cut := draw.IntN(len(genes))
			copy(genes[cut:], pick()[cut:])
		}
	}
	for i := range genes {
		if parents == nil || draw.Float64() < mutation {
			genes[i] = draw.IntN(s.choices(i))
		}
	}
	return genes
}
