package dimension

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/roadmlab/roadmlab/internal/base/rng"
)

// Round makes capacities whole and no smaller than least, and keeps their total if it can.
func Round(exact []float64, least int) []int {
	return adjust(exact, int(math.Round(floats.Sum(exact))), least)
}

// adjust is Algorithm 3.3: it rounds down, and then makes up the total a channel a
// link, adding where most was cut off, or taking from where least was.
func adjust(exact []float64, total, least int) []int {
	whole, order := make([]int, len(exact)), make([]int, len(exact))
	shortfall := max(total, least*len(exact))
	for i, x := range exact {
		whole[i], order[i] = max(int(denoise(x)), least), i
		shortfall -= whole[i]
	}
	cut := func(i int) float64 { return denoise(exact[i] - float64(whole[i])) }
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(cut(b), cut(a)) })
	step := 1
	if shortfall < 0 {
		step = -1
		slices.Reverse(order)
	}
	for turn := 0; shortfall != 0 && len(order) > 0; turn++ {
		if i := order[turn%len(order)]; whole[i]+step >= least {
			whole[i], shortfall = whole[i]+step, shortfall-step
		}
	}
	return whole
}

// denoise drops the noise of floating point, which differs between machines and must not move a channel.
func denoise(x float64) float64 { return math.Round(x*1e6) / 1e6 }

// Misdimension draws each link of a domain anew, evenly within a share alpha
// of its channels, and then restores their total (section 3.4.5).
func Misdimension(channels []int, alpha float64, seed uint64, domain int) []int {
	r := rng.New(seed, rng.Misdimension, uint64(domain))
	// Among whole numbers adjust favours the first, so it takes them in a random order.
	order, drawn, total := r.Perm(len(channels)), make([]float64, len(channels)), 0
	for i, c := range gather(channels, order) {
		low, high := math.Floor(denoise(float64(c)*(1-alpha))), math.Ceil(denoise(float64(c)*(1+alpha)))
		drawn[i], total = low+math.Floor(r.Float64()*(high-low+1)), total+c
	}
	changed := make([]int, len(channels))
	scatter(changed, order, adjust(drawn, total, 1))
	return changed
}
