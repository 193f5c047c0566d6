package acceptance

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
)

func erlangB(channels int, erlangs float64) float64 {
	b := 1.0
	for c := 1; c <= channels; c++ {
		b = erlangs * b / (float64(c) + erlangs*b)
	}
	return b
}

// replicate returns the mean blocking of independent runs, and the half-width of its 99.9% confidence interval.
func replicate(t *testing.T, scenario string, changes ...string) (mean, margin float64) {
	t.Helper()
	blocking := make([]float64, 12)
	for seed := range blocking {
		blocking[seed] = virtual(t, scenario, append(slices.Clip(changes), fmt.Sprint("seed=", seed))...).Requests.Blocking.Blocking
	}
	n := float64(len(blocking))
	mean, deviation := stat.MeanStdDev(blocking, nil)
	return mean, distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.9995) * deviation / math.Sqrt(n)
}

// The delays keep their defaults, which are small beside the holding time.
func TestOneLinkBlocksAsErlangB(t *testing.T) {
	t.Parallel()
	const channels, erlangs = 5, 4.0
	scenario := tempFile(t, "link.yaml", fmt.Sprintf(`
domains: [{name: d, network: {links: [[A, B]]}}]
capacity: {channels: %d}
traffic: {holding: 2s, requests: 2000, warmup: 50}`, channels))
	// Unidirectional traffic is shared between two fibres.
	for direction, offered := range map[string]float64{"bidirectional": erlangs, "unidirectional": 2 * erlangs} {
		for _, layer := range layers {
			t.Run(direction+"/"+layer, func(t *testing.T) {
				t.Parallel()
				testenv.LongUnless(t, direction == "bidirectional" && layer == "opaque")
				got, margin := replicate(t, scenario, "layer="+layer, "traffic.direction="+direction, fmt.Sprint("traffic.erlangs=", offered))
				want := erlangB(channels, erlangs)
				t.Logf("blocking %.4f ± %.4f; Erlang B gives %.4f", got, margin, want)
				if math.Abs(got-want) > margin {
					t.Error("Erlang B lies outside the interval")
				}
				if margin > (want-erlangB(channels+1, erlangs))/3 {
					t.Error("the interval is too wide to show up a miscounted channel")
				}
			})
		}
	}
}
