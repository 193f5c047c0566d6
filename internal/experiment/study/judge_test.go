package study

import (
	"math"
	"testing"
)

func TestReachInterpolatesOnALogarithmicScale(t *testing.T) {
	x := []float64{1, 2, 3, 4}
	for level, want := range map[float64]float64{5e-5: 1.5, 1e-3: 2.5, 1e-2: 3, 1: 4} {
		if got := reach(x, []float64{0, 1e-4, 1e-2, 0.5}, level); math.Abs(got-want) > 1e-9 {
			t.Errorf("it reaches %v at %v, want %v", level, got, want)
		}
	}
}
