package opportunity

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// absorption solves the paper's Markov chain, equations 4.5 to 4.7, as a linear system.
func absorption(t *testing.T, channels int, erlangs float64) *mat.VecDense {
	t.Helper()
	a, b := mat.NewDense(channels, channels, nil), mat.NewVecDense(channels, nil)
	for i := range channels {
		a.Set(i, i, erlangs+float64(i+1))
		if i > 0 {
			a.Set(i, i-1, -float64(i))
			a.Set(i-1, i, -erlangs)
		}
	}
	b.SetVec(channels-1, erlangs)
	var d mat.VecDense
	if err := d.SolveVec(a, b); err != nil {
		t.Fatal(err)
	}
	return &d
}

func TestCostSolvesTheMarkovChain(t *testing.T) {
	for _, channels := range []int{1, 2, 7, 100, 300} {
		for _, load := range []float64{0, 0.01, 0.5, 0.9, 1, 3} {
			erlangs := load * float64(channels)
			want, all := absorption(t, channels, erlangs), Costs(nil, channels, erlangs)
			for used := range channels {
				got := Cost(channels, used, erlangs)
				if !(math.Abs(got-want.AtVec(used)) < 1e-9 && math.Abs(all[used]-got) < 1e-12) {
					t.Fatalf("%d of %d at load %v: Cost %v and Costs %v, want %v", used, channels, load, got, all[used], want.AtVec(used))
				}
			}
		}
	}
}

// Here Erlang B itself is far below the smallest float.
func TestCostOfALargeQuietLink(t *testing.T) {
	if got, want := Cost(4000, 3999, 40), 40.0/4000; !(math.Abs(got-want) < 1e-12) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestOfferedGivesTheMeanOfTheTruncatedPoisson(t *testing.T) {
	for _, channels := range []int{1, 5, 120, 4095} {
		for _, carried := range []float64{0, 0.01, 0.5 * float64(channels), 0.95 * float64(channels), float64(channels) - 0.5/10000} {
			erlangs := Offered(channels, carried)
			// A state's weight, relative to the likeliest.
			top := min(float64(channels), math.Floor(erlangs))
			logWeight := func(n float64) float64 {
				logFactorial, _ := math.Lgamma(n + 1)
				return n*math.Log(max(erlangs, 1e-300)) - logFactorial
			}
			var sum, mean float64
			for n := range channels + 1 {
				weight := math.Exp(logWeight(float64(n)) - logWeight(top))
				sum, mean = sum+weight, mean+float64(n)*weight
			}
			if !(math.Abs(mean/sum-carried) < 1e-4) {
				t.Errorf("%d channels under %v Erlangs carry %v, want %v", channels, erlangs, mean/sum, carried)
			}
		}
	}
}

func TestThresholdIsThePapers(t *testing.T) {
	for load, want := range map[float64]float64{0.8: 0.97, 0.95: 0.92} {
		if got := Threshold(100, load); math.Round(100*got) != 100*want {
			t.Errorf("at load %v: got %v, want %v", load, got, want)
		}
	}
}

func TestThresholdIsWhereTwoLinksBreakEven(t *testing.T) {
	for _, channels := range []int{1, 2, 50, 200, 4095} {
		for _, load := range []float64{0.001, 0.5, 0.9, 1, 5} {
			used, erlangs := Threshold(channels, load)*float64(channels), load*float64(channels)
			below, above := Cost(channels, int(used), erlangs), Cost(channels, int(used)+1, erlangs)
			if used > 0 && 2*below > 1+1e-9 || 2*above < 1 || math.IsNaN(used) {
				t.Errorf("%d channels at load %v: %v in use, between costs of %v and %v", channels, load, used, below, above)
			}
		}
	}
}
