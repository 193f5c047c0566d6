package sweep

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/engine/catalog"
	"github.com/roadmlab/roadmlab/internal/engine/runner"
	"github.com/roadmlab/roadmlab/internal/experiment/journal"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

const link = `
engine: ideal
domains: [{name: d, network: {links: [[A, B]]}}]
capacity: {channels: 5}
traffic: {erlangs: 4, requests: 600, warmup: 50}`

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}

func specOf(r Replication, vary ...string) Spec {
	spec := Spec{Replication: r, Load: func(changes []string) (*scenario.Scenario, error) {
		return catalog.Parse("link", []byte(link), changes)
	}}
	for _, text := range vary {
		spec.Axes = append(spec.Axes, must(ParseAxis(text)))
	}
	return spec
}

func quiet(string, float64) {}

// sweepInto does all that the command does.
func sweepInto(ctx context.Context, spec Spec, dir string, progress Progress) (*Report, error) {
	p, err := NewPlan(spec)
	if err != nil {
		return nil, err
	}
	journal, err := p.Open(dir, false)
	if err != nil {
		return nil, err
	}
	r, err := p.Run(ctx, journal, progress)
	err = errors.Join(err, journal.Close())
	if err == nil && dir != "" {
		err = Save(dir, r.Files())
	}
	return r, err
}

func contents(dir string) map[string]string {
	files := map[string]string{}
	for _, entry := range must(os.ReadDir(dir)) {
		files[entry.Name()] = string(must(os.ReadFile(filepath.Join(dir, entry.Name()))))
	}
	return files
}

func TestIntervalsCoverErlangB(t *testing.T) {
	t.Parallel()
	testenv.Long(t)
	const trials = 200
	want := 1.0
	for c := 1.0; c <= 5; c++ {
		want = 4 * want / (c + 4*want)
	}
	var seeds []string
	for i := range trials {
		seeds = append(seeds, fmt.Sprint(1000*i))
	}
	p := must(NewPlan(specOf(Replication{}, "seed="+strings.Join(seeds, ","))))
	journal := must(p.Open("", false))
	for _, p.Replication = range []Replication{{Runs: 4}, {Precision: 0.1, MaxRuns: 100}} {
		covered := 0
		for _, c := range must(p.Run(t.Context(), journal, quiet)).Cells {
			if e := c.Metrics["requests.blocking"]; math.Abs(e.Mean-want) <= *e.HalfWidth {
				covered++
			}
		}
		// True 95% intervals miss from 3 to 19 times in 200, but for one time in 200.
		t.Logf("%+v: %d of %d", p.Replication, covered, trials)
		if covered < 181 || covered > 197 {
			t.Fail()
		}
	}
}

func TestEachRunIsThatOfItsVariantAndSeed(t *testing.T) {
	spec := specOf(Replication{Runs: 2}, "capacity={channels: 3},{channels: 4}", "engine=ideal,virtual", "seed=7")
	spec.Metrics = []Metric{MetricAt("requests.blocked"), MetricAt("overhead.bytes")}
	r := must(sweepInto(t.Context(), spec, "", quiet))
	for i, channels := range []int{3, 4} {
		for k, engine := range []string{"ideal", "virtual"} {
			sc := must(spec.Load([]string{fmt.Sprint("capacity.channels=", channels), "seed=8"}))
			alone := must(runner.Run(t.Context(), sc, runner.Options{Engine: engine}))
			got := r.At([]int{i, k, 0}).Metrics
			if got["requests.blocked"].Values[1] != float64(alone.Requests.Blocked) || got["overhead.bytes"].Values[1] != float64(alone.Overhead.Bytes) {
				t.Errorf("%d channels, %s: %v, but alone %d and %d", channels, engine, got, alone.Requests.Blocked, alone.Overhead.Bytes)
			}
		}
	}
}

// counted has a formula in place of a run, and counts how often.
func counted(calls *atomic.Int64, r Replication) Spec {
	spec := specOf(r, "capacity.channels=1,20,1000")
	spec.Metrics = []Metric{MetricAt("x")}
	spec.Measure = func(sc *scenario.Scenario) (any, error) {
		calls.Add(1)
		return struct {
			X float64 `json:"x"`
		}{float64(sc.Network.Links[0].Channels) + 5*math.Sin(float64(sc.Seed))}, nil
	}
	return spec
}

func TestNeitherCoresNorInterruptionsLeaveATrace(t *testing.T) {
	var calls atomic.Int64
	spec, whole := counted(&calls, Replication{MaxRuns: 70}), t.TempDir()
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	want := must(sweepInto(t.Context(), spec, whole, quiet))
	if got := []Stop{want.Cells[0].Stopped, want.Cells[1].Stopped, want.Cells[2].Stopped}; !slices.Equal(got, []Stop{Capped, Precise, Precise}) ||
		want.Cells[1].Runs <= minRuns {
		t.Fatalf("the cells should differ in their runs:\n%s", want.Text())
	}

	runtime.GOMAXPROCS(5)
	pieces, sittings := t.TempDir(), 0
	calls.Store(0)
	for interrupted := true; interrupted; sittings++ {
		ctx, cancel := context.WithCancel(t.Context())
		steps := 0
		interrupted = must(sweepInto(ctx, spec, pieces, func(string, float64) {
			steps++
			if steps == 25 {
				cancel()
			}
		})).Interrupted
		cancel()
	}
	if runs := int(calls.Load()) - sittings*len(want.Cells); sittings < 2 || runs != want.Runs { // less those that check the metrics
		t.Errorf("%d runs in %d sittings, want %d", runs, sittings, want.Runs)
	}
	if !maps.Equal(contents(whole), contents(pieces)) {
		t.Error("the folders differ")
	}
}

const journalName = journal.FileName

func TestAJournalTornAnywhereResumes(t *testing.T) {
	var calls atomic.Int64
	spec, dir := counted(&calls, Replication{Runs: 2}), t.TempDir()
	must(sweepInto(t.Context(), spec, dir, quiet))
	whole := contents(dir)[journalName]
	p, path := must(NewPlan(spec)), filepath.Join(dir, journalName)
	for end := strings.Index(whole, "\n") + 1; end <= len(whole); end += 7 {
		if err := os.WriteFile(path, []byte(whole[:end]), 0o600); err != nil {
			t.Fatal(err)
		}
		journal := must(p.Open(dir, false))
		if kept := strings.Count(whole[:end], "\n") - 1; journal.Len() != kept {
			t.Fatalf("kept %d runs of %q", journal.Len(), whole[:end])
		}
		must(p.Run(t.Context(), journal, quiet))
		afterKill := t.TempDir()
		if err := os.CopyFS(afterKill, os.DirFS(dir)); err != nil {
			t.Fatal(err)
		}
		killed := must(p.Open(afterKill, false))
		if err := killed.Close(); err != nil || killed.Len() != 6 {
			t.Fatalf("a second kill would keep %d runs: %v", killed.Len(), err)
		}
		if err := journal.Close(); err != nil || contents(dir)[journalName] != whole {
			t.Fatalf("%v, and the journal differs after a tear at %d", err, end)
		}
	}
}

func TestFewerRunsThanTheJournalHasAreAsIfAlone(t *testing.T) {
	var calls atomic.Int64
	dir := t.TempDir()
	must(sweepInto(t.Context(), counted(&calls, Replication{Runs: 90}), dir, quiet))
	spec := counted(&calls, Replication{MaxRuns: 80})
	if got, want := must(sweepInto(t.Context(), spec, dir, quiet)).Text(), must(sweepInto(t.Context(), spec, "", quiet)).Text(); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestAStrangeJournalIsRefusedAndLeftAlone(t *testing.T) {
	spec, dir := specOf(Replication{Runs: 2}, "traffic.erlangs=3,4"), t.TempDir()
	must(sweepInto(t.Context(), spec, dir, quiet))
	whole := contents(dir)[journalName]
	for _, c := range [][3]string{
		{`"version":1`, `"version":2`, "another version"},
		{`"build":"`, `"build":"v9`, "another version"},
		{`"sweep":"`, `"sweep":"0`, "another sweep"},
		{`"cell":1`, `"cell":2`, "damaged at line 4"},
		{`"values":[`, `"values":[1,`, "damaged at line 2"},
		{whole, "", "not the journal"},
	} {
		strange := strings.Replace(whole, c[0], c[1], 1)
		if err := os.WriteFile(filepath.Join(dir, journalName), []byte(strange), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := sweepInto(t.Context(), spec, dir, quiet); !strings.Contains(fmt.Sprint(err), c[2]) || contents(dir)[journalName] != strange {
			t.Errorf("with %s: %v", c[1], err)
		}
	}
}

func TestARunThatPanicsIsNamedAndTheOthersAreKept(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	spec, dir := counted(new(atomic.Int64), Replication{Runs: 3}), t.TempDir()
	measure := spec.Measure
	spec.Measure = func(sc *scenario.Scenario) (any, error) {
		if sc.Seed == 2 && sc.Network.Links[0].Channels == 20 {
			panic("oops")
		}
		return measure(sc)
	}
	_, err := sweepInto(t.Context(), spec, dir, quiet)
	if kept := strings.Count(contents(dir)[journalName], "\n") - 1; fmt.Sprint(err) != "seed 2: oops\nin the variant capacity.channels=20" || kept != 4 {
		t.Errorf("kept %d runs after: %v", kept, err)
	}
}

func TestValuesSplitAtTheOutermostCommas(t *testing.T) {
	for list, want := range map[string][]string{
		"1, 2,3":                   {"1", "2", "3"},
		"[a, b],[],null":           {"[a, b]", "[]", "null"},
		"{a: [1, 2], b: 3},{a: 1}": {"{a: [1, 2], b: 3}", "{a: 1}"},
		`"a,\"]",'b'',c',["}"]`:    {`"a,\"]"`, `'b'',c'`, `["}"]`},
		"L'Aquila,x=1":             {"L'Aquila", "x=1"},
		"":                         nil, "1,,2": nil, "[1,2": nil, "1],2": nil, `"a`: nil, "1,1": nil,
	} {
		axis, err := ParseAxis("key=" + list)
		var got []string
		for _, v := range axis.Values {
			got = append(got, v.Name)
		}
		if !slices.Equal(got, want) || (err == nil) != (want != nil) {
			t.Errorf("%s gives %q, %v", list, got, err)
		}
	}
}

func TestEveryCellHasItsPlaceInTheCharts(t *testing.T) {
	r := must(sweepInto(t.Context(), specOf(Replication{Runs: 2}, "capacity.channels=2,3", "traffic.direction=bidirectional,unidirectional",
		"traffic.holding=1ms,20ms,300ms"), "", quiet))
	figures := r.Figures()
	if len(figures) != 2 || figures[1].Name != "requests.blocking-2" || figures[1].X != "Mean holding time (ms)" || figures[1].Y != "Blocking probability" {
		t.Fatalf("%+v", figures)
	}
	for _, c := range r.Cells {
		point := figures[c.place[1]].Series[c.place[0]].Points[c.place[2]]
		low, high := c.Metrics["requests.blocking"].Bounds()
		if fmt.Sprint(point.X, "ms") != c.At["traffic.holding"] || point.Low != low || point.High != high {
			t.Errorf("%v is drawn as %v", c.At, point)
		}
	}
}

func TestEachSeedDrawsItsOwnMatrixUnlessTheScenarioFixesOne(t *testing.T) {
	spec := specOf(Replication{Runs: 2}, "domains.0.network=nsfnet", "traffic.matrix=uniform", "traffic.matrix_seed=null,5")
	spec.Metrics = []Metric{MetricAt("0")}
	spec.Measure = func(sc *scenario.Scenario) (any, error) { return sc.Traffic.Shares[1], nil }
	for i, c := range must(sweepInto(t.Context(), spec, "", quiet)).Cells {
		if values := c.Metrics["0"].Values; (values[0] == values[1]) != (i == 1) {
			t.Errorf("%v: %v", c.At, values)
		}
	}
}

func TestEditingFilesNeverMixesTwoSweeps(t *testing.T) {
	dir := t.TempDir()
	write := func(name, text string) {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	// The trace is too long to be written into the resolved scenario.
	trace := "at,for,from,to\n" + strings.Repeat("0,1,A,B\n", 20_000)
	write("trace.csv", trace)
	write("s.yaml", "engine: ideal\ndomains: [{name: d, network: {links: [[A, B]]}}]\ntraffic: {trace: trace.csv}")
	p := must(NewPlan(Spec{Load: Named(filepath.Join(dir, "s.yaml")), Replication: Replication{Runs: 1}}))
	journal := must(p.Open("", false))
	write("s.yaml", "half edited")
	must(p.Run(t.Context(), journal, quiet))
	write("trace.csv", strings.Replace(trace, "A,B", "B,A", 1))
	p.Runs = 2
	if _, err := p.Run(t.Context(), journal, quiet); !strings.Contains(fmt.Sprint(err), "has changed") || journal.Len() != 1 {
		t.Errorf("%d runs after: %v", journal.Len(), err)
	}
}
