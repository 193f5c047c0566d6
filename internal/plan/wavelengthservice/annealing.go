package wavelengthservice

import (
	"github.com/roadmlab/roadmlab/internal/base/rng"
)

// annealingSteps is the setting of section 8.4.3.
const annealingSteps = 240_000

// anneal is SaOptimize.
func (r *run) anneal(fixed bool) {
	s := r.newSpace(fixed)
	if s == nil {
		return
	}
	a, draw, allocation := s.newAssigner(), rng.New(r.Seed, rng.Search), make([]int, s.genes())
	r.offer(a.assign(allocation, infinite, draw))
	cost, steps := r.best.cost, r.steps(annealingSteps)
	for k, start := 0, 10*cost; k < steps && !r.over(); k++ {
		gene := draw.IntN(len(allocation))
		old := allocation[gene]
		allocation[gene] = (old + 1 + draw.IntN(max(s.choices(gene)-1, 1))) % s.choices(gene)
		next := a.assign(allocation, r.best.cost, draw)
		r.offer(next)
		if accepts(next.cost-cost, start, k, steps, draw) {
			cost = next.cost
		} else {
			allocation[gene] = old
		}
		if k%1000 == 0 {
			r.report(float64(k) / float64(steps))
		}
	}
}
