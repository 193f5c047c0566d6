package sweep

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
)

func TestStudentsInterval(t *testing.T) {
	// The deviation is √2.5, and tables give 2.776 for four degrees of freedom.
	e := Mean([]float64{1, 2, 3, 4, 5})
	if want := 2.776 * math.Sqrt(2.5/5); e.Mean != 3 || math.Abs(*e.HalfWidth-want) > 1e-3 {
		t.Errorf("%v ± %v, want 3 ± %v", e.Mean, *e.HalfWidth, want)
	}
	if e := Mean([]float64{7}); e.Mean != 7 || e.HalfWidth != nil {
		t.Errorf("one run gives %+v", e)
	}
	if e := Mean([]float64{0.1, 0.1, 0.1}); e.Mean != 0.1 || *e.HalfWidth != 0 {
		t.Errorf("equal runs give %v ± %v", e.Mean, *e.HalfWidth)
	}
}

func replicate(r Replication, draw func() float64) (values []float64, stop Stop) {
	for runs := 0; stop == ""; runs, stop = r.next(values) {
		for len(values) < runs {
			values = append(values, draw())
		}
	}
	return values, stop
}

func TestWhenReplicationStops(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	constant := func(x float64) func() float64 { return func() float64 { return x } }
	for name, c := range map[string]struct {
		Replication
		draw func() float64
		runs int
		stop Stop
	}{
		"fixed":              {Replication{Runs: 3}, random.Float64, 3, Fixed},
		"steady":             {Replication{Precision: 0.05, MaxRuns: 50}, constant(-2), minRuns, Precise},
		"always zero":        {Replication{Precision: 0.05, MaxRuns: 50}, constant(0), 50, Capped},
		"zero on average":    {Replication{Precision: 0.05, MaxRuns: 50}, random.NormFloat64, 50, Capped},
		"too few to be sure": {Replication{Precision: 0.05, MaxRuns: 3}, constant(2), 3, Capped},
	} {
		if values, stop := replicate(c.Replication, c.draw); len(values) != c.runs || stop != c.stop {
			t.Errorf("%s: stopped after %d runs at %q", name, len(values), stop)
		}
	}
}

// Stopping is most biased where the precision comes within reach soon after the first look.
func TestStoppingEarlyCostsLittleCoverage(t *testing.T) {
	const trials = 2500
	random := rand.New(rand.NewPCG(2, 2))
	for _, deviation := range testenv.Size([]float64{0.05, 0.08}, []float64{0.05, 0.08, 0.11, 0.14, 0.2}) {
		covered := 0
		for range trials {
			values, stop := replicate(Replication{Precision: 0.05, MaxRuns: 1000}, func() float64 { return 1 + deviation*random.NormFloat64() })
			e := Mean(values)
			if stop != Precise || *e.HalfWidth > 0.05*e.Mean {
				t.Fatalf("stopped at %q with %v ± %v", stop, e.Mean, *e.HalfWidth)
			}
			if math.Abs(e.Mean-1) <= *e.HalfWidth {
				covered++
			}
		}
		share := float64(covered) / trials
		t.Logf("deviation %v: %.1f%% covered", deviation, 100*share)
		if share < 0.92 || share > 0.965 {
			t.Fail()
		}
	}
}

func TestFormat(t *testing.T) {
	for want, got := range map[string]string{
		"6.03% ± 0.21": Estimate{0.060312, new(0.00214)}.Format(Share),
		"44064 ± 312":  Estimate{44064.4, new(312.2)}.Format("bytes"),
		"1234568":      Estimate{1234567.8, new(0.0)}.Format(""),
		"1.8012":       Estimate{Mean: 1.80117}.Format(""),
		"0%":           Estimate{}.Format(Share),
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
