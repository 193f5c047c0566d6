package chaos

import (
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/roadmlab/roadmlab/faults"
	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/engine/catalog"
	"github.com/roadmlab/roadmlab/internal/engine/runner"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

const busy = "traffic={erlangs: 6, holding: 500ms}"

func load(t testing.TB, name string, changes ...string) *scenario.Scenario {
	t.Helper()
	sc, err := catalog.Scenario(name, changes)
	if err != nil {
		t.Fatal(err)
	}
	return sc
}

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}

func playOnce(t *testing.T, sc *scenario.Scenario) *result.Result {
	return must(runner.Run(t.Context(), sc, runner.Options{Engine: runner.Virtual}))
}

func TestAnImpossibleExpectIsShrunkAndReplayed(t *testing.T) {
	const line = "connections.c1.outage_ms == 0"
	sc := load(t, "tiny", busy, "faults=null", "chaos.faults=20", "expect=[availability >= 0, "+line+"]")
	report := must(Run(t.Context(), sc, Options{Runs: 10, Shrink: 10}))
	report.Failures = slices.DeleteFunc(report.Failures, func(f Failure) bool { return f.Kind != Expect })
	if len(report.Failures) < 3 {
		t.Fatalf("only %d runs failed", len(report.Failures))
	}
	for _, f := range report.Failures {
		if !f.Shrunk || f.FaultsDrawn != 20 || len(f.Faults) < 1 || len(f.Faults) > 2 || f.Check != line {
			t.Errorf("%s: from %d faults to %q", f.Name, f.FaultsDrawn, f.Faults)
		}
		replay := must(catalog.Parse("replay.yaml", f.Replay, nil))
		// The outage is given to the nanosecond, so this is the very same run.
		got := playOnce(t, replay).Expectations
		if len(got) != 1 || got[0].Met || !strings.HasSuffix(f.Violation, fmt.Sprintf("(found %v)", got[0].Actual)) || replay.Engine != runner.Virtual {
			t.Errorf("%s: %s was replayed as %+v", f.Name, f.Violation, got)
		}
	}
}

func TestAWrittenMixReplaysTheWholeResult(t *testing.T) {
	mixer := faults.NewMixer(load(t, "tiny", busy, "random_faults=[{kinds: [crash, messages], count: 3, mttr: 1s}]"))
	for seed := range uint64(10) {
		sc := mixer.Scenario(seed)
		first, again := playOnce(t, sc), playOnce(t, must(catalog.Parse("replay.yaml", sc.YAML(), nil)))
		first.Wall = again.Wall
		if !reflect.DeepEqual(first, again) || first.FaultsInjected != 1+3+10 {
			t.Errorf("seed %d:\n%+v\n%+v", seed, first, again)
		}
	}
}

func TestALineThatCountsOnTheScenariosOwnFaultKeepsIt(t *testing.T) {
	sc := load(t, "tiny", "expect=[connections.c1.route.2 == west/C]", "chaos={kinds: cut, faults: 3}")
	report := must(Run(t.Context(), sc, Options{Runs: 6}))
	if f := report.Failures[0]; len(f.Faults) < 2 || f.Faults[0] != sc.FaultText(sc.Faults[0]) {
		t.Errorf("shrunk to %q", f.Faults)
	}
	report = must(Run(t.Context(), load(t, "tiny", "expect=[network.nodes == 0]"), Options{Runs: 1}))
	if f := report.Failures[0]; len(f.Faults) != 0 || !f.Shrunk {
		t.Errorf("a line that never holds needs no fault, but has %q", f.Faults)
	}
}

func TestTheReportIsTheSameOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	campaigns := []Options{{Runs: 12, Shrink: 2}, {Exhaustive: double, Shrink: 2}}
	for _, opt := range testenv.Size(campaigns[:1], campaigns) {
		var reports []*Report
		for _, cores := range []int{1, 7} {
			runtime.GOMAXPROCS(cores)
			reports = append(reports, must(Run(t.Context(), load(t, "tiny", busy), opt)))
		}
		if reports[0].Failed == 0 || !reflect.DeepEqual(reports[0], reports[1]) {
			t.Errorf("%+v:\n%+v\n%+v", opt, reports[0], reports[1])
		}
	}
}

func TestMeasuresArePooledOverTheRuns(t *testing.T) {
	const runs = 5
	sc := load(t, "tiny", busy, "seed=40")
	report := must(Run(t.Context(), sc, Options{Runs: runs, InvariantsOnly: true}))
	var availability float64
	var affected, rerouted, offered, blocked int
	for i := range uint64(runs) {
		r := playOnce(t, faults.NewMixer(sc).Scenario(40+i))
		availability += r.Availability / runs
		affected, rerouted = affected+r.Restoration.Affected, rerouted+r.Restoration.Rerouted
		offered, blocked = offered+r.Nodes[1].AfterCut.Offered, blocked+r.Nodes[1].AfterCut.Blocked
	}
	if math.Abs(report.Availability-availability) > 1e-9 || report.Reroutability != float64(rerouted)/float64(affected) ||
		report.Nodes[1].AfterCut.Blocking != float64(blocked)/float64(offered) || report.FaultsInjected != 11*runs {
		t.Errorf("want availability %v, %d of %d rerouted and %d of %d blocked in %+v", availability, rerouted, affected, blocked, offered, report)
	}
}

// In tiny, west/A hangs by link 0, and no other link is the only way to anywhere.
func TestExhaustiveCutsFindTheBridges(t *testing.T) {
	sc := load(t, "tiny", "expect=[restoration.lost == 0]")
	report := must(Run(t.Context(), sc, Options{Exhaustive: double, Shrink: 21}))
	if report.Runs != 21 || len(report.Cuts) != 21 || report.FaultsInjected != 42 {
		t.Fatalf("7 links have 21 pairs: %+v", report)
	}
	splits := 0
	for _, cut := range report.Cuts {
		rest := *sc.Network
		rest.Links = slices.Delete(slices.Delete(slices.Clone(rest.Links), cut.Links[1], cut.Links[1]+1), cut.Links[0], cut.Links[0]+1)
		want := 1
		if slices.Contains(rest.Components()[0], sc.Connections[0].To) {
			want = 0
		}
		splits += want
		if cut.Harm != want || cut.Lost != want {
			t.Errorf("%s: harm %d, want %d", cut.Name, cut.Harm, want)
		}
	}
	if report.Failed != splits || report.Cuts[splits-1].Harm != 1 || len(report.Failures[0].Faults) != 1 {
		t.Errorf("the %d cuts that part c1's ends should fail and come first, and the first shrink to the bridge: %+v", splits, report)
	}
}

func TestHarmLeavesOutWhatIsBlockedAnyway(t *testing.T) {
	sc := load(t, "tiny", "traffic={erlangs: 40, holding: 500ms}", "faults=null")
	report := must(Run(t.Context(), sc, Options{Exhaustive: single, InvariantsOnly: true}))
	anyway := playOnce(t, sc).Requests.Blocked
	for _, cut := range report.Cuts {
		if want := cut.Lost + cut.BeforeCut.Blocked + cut.AfterCut.Blocked - anyway; anyway == 0 || cut.Harm != want {
			t.Errorf("%s: harm %d, want %d", cut.Name, cut.Harm, want)
		}
	}
	if got, want := *report.Nodes[0].WorstCut, (Worst{"west/A to west/B", 1}); got != want {
		t.Errorf("the worst for west/A is %v, want %v", got, want)
	}
}

func hasKind(sc *scenario.Scenario, kind scenario.FaultKind) bool {
	return slices.ContainsFunc(sc.Faults, func(f scenario.Fault) bool { return f.Kind == kind })
}

// faultyEngine panics at a crash, gives up at a partition, and breaks one invariant at a flap and another at a cut.
func faultyEngine(_ context.Context, sc *scenario.Scenario) (*result.Result, error) {
	r := &result.Result{}
	switch {
	case hasKind(sc, scenario.Crash):
		panic("a bug\nand its stack")
	case hasKind(sc, scenario.Partition):
		return nil, errors.New("no way")
	case hasKind(sc, scenario.Flap) && sc.Traffic.Requests >= 20:
		r.Violations = append(r.Violations, result.Violation{Invariant: "flapped", Detail: "<&\x00>"})
	case hasKind(sc, scenario.Cut):
		r.Violations = append(r.Violations, result.Violation{Invariant: "other"})
	}
	return r, nil
}

func TestFailuresKeepTheirCause(t *testing.T) {
	c := campaign{Options: Options{Runs: 300, Shrink: 3}, base: load(t, "tiny", busy, "traffic.requests=200"), play: faultyEngine}
	report := must(c.run(t.Context()))
	shrunk, replays := map[string]string{}, 0
	for _, f := range report.Failures {
		if f.Replay != nil {
			replays++
		}
		if f.Shrunk {
			replay := must(catalog.Parse("replay.yaml", f.Replay, nil))
			shrunk[f.Kind+" "+f.Check] = fmt.Sprint(len(replay.Faults), hasKind(replay, scenario.Flap), replay.Traffic.Requests, replay.Expect)
		}
		if strings.Contains(f.Violation, "stack") {
			t.Errorf("more than a line: %q", f.Violation)
		}
	}
	want := map[string]string{"error ": "1 false 0 []", "invariant flapped": "1 true 25 []", "invariant other": "1 false 0 []"}
	if report.Failed != 300 || replays != maxReplays || !reflect.DeepEqual(shrunk, want) {
		t.Errorf("%d failed and %d have a replay; shrunk to %q, want %q", report.Failed, replays, shrunk, want)
	}
}

func TestAnInterruptedCampaignReportsWhatHadEnded(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	var calls atomic.Int64
	c := campaign{Options: Options{Runs: 1000}, base: load(t, "tiny"), play: func(ctx context.Context, sc *scenario.Scenario) (*result.Result, error) {
		if calls.Add(1) > 20 {
			cancel()
			return &result.Result{Interrupted: true}, nil
		}
		return faultyEngine(ctx, sc)
	}}
	report := must(c.run(ctx))
	if !report.Interrupted || report.Runs == 0 || report.Runs > 20 || report.Failures[0].Shrunk || report.Failures[0].Replay == nil {
		t.Errorf("%+v", report)
	}
	if suite := readJUnit(t, report); suite.Errors != 1 {
		t.Errorf("the JUnit file does not show it: %+v", suite)
	}
}

type readSuite struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Errors   int `xml:"errors,attr"`
	Cases    []struct {
		Name    string `xml:"name,attr"`
		Failure string `xml:"failure"`
	} `xml:"testcase"`
}

func readJUnit(t *testing.T, report *Report) readSuite {
	t.Helper()
	var text bytes.Buffer
	var doc struct {
		Suite readSuite `xml:"testsuite"`
	}
	if err := errors.Join(report.WriteJUnit(&text), xml.Unmarshal(text.Bytes(), &doc)); err != nil {
		t.Fatalf("%v in:\n%s", err, &text)
	}
	return doc.Suite
}

func TestJUnitHasACaseForEachRun(t *testing.T) {
	c := campaign{Options: Options{Runs: 30}, base: load(t, "tiny", busy, "traffic.requests=99", "faults=null", "chaos={faults: 1, kinds: [flap, messages]}"), play: faultyEngine}
	report := must(c.run(t.Context()))
	suite := readJUnit(t, report)
	names, failed := map[string]bool{}, 0
	for _, c := range suite.Cases {
		names[c.Name] = true
		if strings.Contains(c.Failure, "flapped at 0.000 s: <&") {
			failed++
		}
	}
	if suite.Tests != 30 || len(names) != 30 || failed == 0 || failed == 30 || failed != report.Failed || failed != suite.Failures {
		t.Errorf("%d runs failed, and the suite is %+v", report.Failed, suite)
	}
}

// BenchmarkCampaign runs two-domain with 200 requests and 10 faults a run, on all cores.
func BenchmarkCampaign(b *testing.B) {
	const runs = 20
	sc := load(b, "two-domain", "traffic.requests=200", "duration=null", "faults=null", "chaos.faults=10")
	for b.Loop() {
		must(Run(b.Context(), sc, Options{Runs: runs, Shrink: -1}))
		sc.Seed += runs
	}
	b.ReportMetric(float64(b.N*runs)/b.Elapsed().Seconds(), "runs/s")
}
