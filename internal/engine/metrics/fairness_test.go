package metrics

import (
	"math"
	"testing"

	"github.com/roadmlab/roadmlab/internal/model/result"
)

func TestFairnessIsJainsIndex(t *testing.T) {
	for _, c := range []struct {
		penalties []float64
		want      float64
	}{
		{[]float64{0, 0}, 1},
		{[]float64{7, 7, 7}, 1},
		{[]float64{0, 5, 0, 0}, 0.25},
		{[]float64{1, 3}, 0.8},
	} {
		var domains []result.Domain
		for _, p := range c.penalties {
			domains = append(domains, result.Domain{Penalty: p})
		}
		if got := fairness(domains); math.Abs(got-c.want) > 1e-12 {
			t.Errorf("penalties %v: %v, want %v", c.penalties, got, c.want)
		}
	}
}
