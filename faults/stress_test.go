package faults_test

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/engine/catalog"
	"github.com/roadmlab/roadmlab/internal/engine/runner"
)

var (
	firstSeed    = flag.Uint64("first", 0, "first seed of TestStress")
	seedCount    = flag.Uint64("seeds", 0, "number of seeds of TestStress (default 40, or 1,000 in the full suite)")
	features     = flag.String("features", "", "features that every seed of TestStress has, or with no- lacks, of "+strings.Join(optionalFeatures, ", "))
	mostFailures = flag.Int("failures", 3, "failures after which each worker of TestStress stops")
	keepIn       = flag.String("keep", "", "folder in which TestStress saves the failures that it has shrunk")
)

// TestStress runs the generator of random scenarios, which draws the network and every setting as well as the faults. Its
// networks are tiny and crowded and its events close together, so it reaches in
// hundreds of runs the races that a campaign on a testbed needs thousands for.
func TestStress(t *testing.T) {
	seeds := cmp.Or(*seedCount, testenv.Size[uint64](40, 1000))
	workers := uint64(runtime.GOMAXPROCS(0))
	for worker := range workers {
		t.Run(fmt.Sprint(worker), func(t *testing.T) {
			t.Parallel()
			failures := 0
			for seed := *firstSeed + worker; seed < *firstSeed+seeds && failures < *mostFailures; seed += workers {
				if c := drawCase(seed, strings.Split(*features, ",")); c.problem() != "" {
					c = c.shrunk()
					t.Errorf("seed %d: %s\n%s", seed, c.problem(), c)
					failures++
					c.keep(t, seed)
				}
			}
		})
	}
}

// TestRegressions replays the shrunk scenario of each protocol bug that chaos has found.
func TestRegressions(t *testing.T) {
	files, err := filepath.Glob("testdata/regressions/*.yaml")
	if err != nil || len(files) == 0 {
		t.Fatalf("no scenarios: %v", err)
	}
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		if p := problem(string(text)); p != "" {
			t.Errorf("%s: %s", file, p)
		}
	}
}

// stressCase is a scenario, with the lines that can be left out kept apart.
type stressCase struct {
	fixed string
	lists [3][]string // settings, connections, faults
}

func (c stressCase) String() string {
	return fmt.Sprintf("%s%s\nconnections: [\n%s]\nfaults: [\n%s]\n",
		c.fixed, strings.Join(c.lists[0], "\n"), strings.Join(c.lists[1], ",\n"), strings.Join(c.lists[2], ",\n"))
}

func (c stressCase) keep(t *testing.T, seed uint64) {
	if *keepIn == "" {
		return
	}
	if err := os.WriteFile(filepath.Join(*keepIn, fmt.Sprint(seed, ".yaml")), []byte(c.String()), 0o644); err != nil {
		t.Error(err)
	}
}

func (c stressCase) problem() string { return problem(c.String()) }

// problem returns what is wrong with a run of a scenario, if anything.
func problem(text string) string {
	sc, err := catalog.Parse("stress.yaml", []byte(text), nil)
	if err != nil {
		panic(fmt.Sprint(err, "\n", text))
	}
	r, err := runner.Run(context.Background(), sc, runner.Options{Engine: runner.Virtual})
	switch {
	case err != nil:
		return err.Error()
	case len(r.Violations) > 0:
		v := r.Violations[0]
		return fmt.Sprintf("%s at %.3f s: %s", v.Invariant, v.AtS, v.Detail)
	}
	return ""
}

func (c stressCase) shrunk() stressCase {
	kind, _, _ := strings.Cut(c.problem(), " ")
	for smaller := true; smaller; {
		smaller = false
		for list := range c.lists {
			for i := len(c.lists[list]) - 1; i >= 0; i-- {
				less := c
				less.lists[list] = slices.Delete(slices.Clone(c.lists[list]), i, i+1)
				if strings.HasPrefix(less.problem(), kind) {
					c, smaller = less, true
				}
			}
		}
	}
	return c
}
