package acceptance

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
)

// penalty is a term of Zhang's equation 7.7.
func (a *globalView) penalty(end, border int) float64 {
	hops, nearest := distance(a.interior, end, border), math.Inf(1)
	for _, c := range a.crossings {
		nearest = min(nearest, distance(a.interior, end, c.exit))
	}
	if nearest == 0 {
		return hops
	}
	return (hops - nearest) / nearest
}

// penalties returns the mean and variance of two domains' penalties, for an
// Erlang between each pair that draws lots among its cheapest borders.
func (a *globalView) penalties(price hopCosts) (mean, variance [2]float64) {
	for _, p := range a.pairs() {
		var tied [2][]float64
		here, there := a.domain(p[0]), a.domain(p[1])
		for _, c := range a.crossings {
			cost := price.inside[here]*distance(a.interior, p[0], c.exit) + price.border + price.inside[there]*distance(a.interior, c.entry, p[1])
			if cost < a.cheapest(price, p[0], p[1], 1)+1e-9 {
				tied[here], tied[there] = append(tied[here], a.penalty(p[0], c.exit)), append(tied[there], a.penalty(p[1], c.entry))
			}
		}
		for d := range tied {
			m, v := stat.PopMeanVariance(tied[d], nil)
			mean[d], variance[d] = mean[d]+m, variance[d]+v
		}
	}
	return mean, variance
}

func TestPenaltiesOfTheTwoDomains(t *testing.T) {
	t.Parallel()
	a := newGlobalView(plantOf(t, "two-domain").Network)
	for scheme, test := range map[string]struct {
		price hopCosts
		ratio float64 // the paper's 2.46 and 0.99, to one more place by a separate program
	}{"E2E": {a.hops(), 2.456}, "nE2E": {a.normalised(), 0.989}} {
		mean, variance := a.penalties(test.price)
		if math.Abs(mean[0]/mean[1]-test.ratio) > 0.0005 {
			t.Fatalf("%s: the penalties %v are not in the ratio %v", scheme, mean, test.ratio)
		}
		r := idle(t, "two-domain", a, a.pairs(), "routing.interdomain="+scheme)
		for d, got := range r.Domains {
			if math.Abs(got.Penalty-mean[d]) > 4*math.Sqrt(variance[d])+1e-9 {
				t.Errorf("%s: %s has a penalty of %.2f, want %.2f ± %.2f", scheme, got.Name, got.Penalty, mean[d], math.Sqrt(variance[d]))
			}
		}
		t.Logf("%s: expected %.2f; the run has the ratio %.3f", scheme, mean, r.Domains[0].Penalty/r.Domains[1].Penalty)
	}
}

// Tables 7.1 and 7.2 offer an Erlang for each of the 34 × 33 ordered pairs.
func TestPoissonTrafficIsChargedByTheErlang(t *testing.T) {
	t.Parallel()
	testenv.Long(t)
	a := newGlobalView(plantOf(t, "two-domain").Network)
	want, _ := a.penalties(a.normalised())
	r := virtual(t, "two-domain", slices.Concat(instant, []string{
		"routing.interdomain=nE2E", "traffic={erlangs: 1122, requests: 4000, warmup: 1000}",
		"connections=null", "faults=null", "duration=0", "capacity={channels: 1000}", "control.lsa.threshold=1",
	})...)
	for d, got := range r.Domains {
		if math.Abs(got.Penalty/want[d]-1) > 0.15 { // about three standard errors
			t.Errorf("%s has a penalty of %.2f, want about %.2f", got.Name, got.Penalty, want[d])
		}
	}
}
