package summary

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"
	"unicode"

	"github.com/rivo/uniseg"
	"pgregory.net/rapid"

	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/experiment/chaos"
	"github.com/roadmlab/roadmlab/internal/model/result"
)

var update = flag.Bool("update", false, "rewrite the expected summaries")

func blocking(offered, blocked int) result.Blocking {
	return result.Blocking{Offered: offered, Accepted: offered - blocked, Blocked: blocked, Blocking: float64(blocked) / float64(offered)}
}

// sample has made-up figures in every part of a result.
func sample() *result.Result {
	return &result.Result{
		Scenario: "sample", Engine: "live", Seed: 7, DurationS: 10, FaultsInjected: 2, Availability: 0.999871,
		Network: result.Network{Nodes: 34, Links: 56, Domains: 2},
		Requests: result.Requests{
			Blocking: blocking(2000, 61), Crankbacks: 1,
			ByCause: map[string]int{"admission": 0, "contention": 11, "no_route": 50},
			ByClass: map[string]result.Blocking{"inter": blocking(1000, 60), "intra": blocking(1000, 1)},
		},
		SetupMs:     result.Spread{P50: 41.26, P99: 99.96, Max: 1234.5},
		Restoration: result.Restoration{Affected: 23, Restored: 22, Lost: 1, Departed: 2, Reroutability: 21.0 / 23, OutageMs: result.Spread{P50: 0.01234, P99: 2, Max: 3}},
		Domains:     []result.Domain{{Name: "nsf", Internal: blocking(1000, 1), Penalty: 12.345}, {Name: "arpa"}},
		Overhead: result.Overhead{
			Volume: result.Volume{Messages: 30007, Bytes: 5000800}, Startup: result.Volume{Messages: 7, Bytes: 800},
			ByCause: map[string]result.Volume{
				"setup": {Messages: 20000, Bytes: 4000000}, "flooding": {Messages: 10000, Bytes: 1000000}, "startup": {Messages: 7, Bytes: 800},
			},
			ByType: map[string]result.Volume{
				"rsvp.path": {Messages: 20000, Bytes: 4000000}, "ospf.lsupdate": {Messages: 10000, Bytes: 1000000},
				"ospf.hello": {Messages: 7, Bytes: 800}, "rsvp.notify": {},
			},
		},
		Connections: []result.Connection{
			{ID: "c1", State: result.Up, SetupMs: 50, OutageMs: 80, Route: []string{
				"nsf/Seattle", "nsf/Palo-Alto", "arpa/San Francisco", "arpa/Los Angeles", "arpa/Houston", "arpa/Atlanta",
			}},
			{ID: "c2", State: result.Blocked, Cause: "no_route"},
		},
		Expectations: []result.Expectation{{Expect: "violations == 0", Actual: 0, Met: true}},
		Wall:         result.Wall{Seconds: 11.2, LagMs: 1.5, MaxLagMs: 12},
	}
}

// campaign has made-up figures in every part of a report, and a name wherever the user's text can go.
func campaign(name string) *chaos.Report {
	measures := chaos.Measures{
		Availability: 0.9876, Reroutability: 0.75, Affected: 40, Rerouted: 30, Restored: 38, Lost: 2,
		BeforeCut: blocking(1000, 1), AfterCut: blocking(1000, 50),
	}
	line := "connections.c1.route.1 == " + name
	return &chaos.Report{
		Scenario: name, Seed: 7, Exhaustive: "double", Runs: 1540, Failed: 3, FaultsInjected: 3080, Measures: measures,
		Failures: []chaos.Failure{
			{Name: "seed-7", Kind: chaos.Expect, Check: line, Violation: "not met: " + line, Shrunk: true, FaultsDrawn: 2,
				Faults: []string{"{at: 1s, crash: " + name + "}"}, Scenario: "out/seed-7.yaml"},
			{Name: "seed-8", Kind: chaos.Error, Violation: "the run broke: no reason", Shrunk: true},
			{Name: "seed-9", Kind: chaos.Expect, Check: line},
		},
		Cuts: []chaos.Cut{{Name: name + " to arpa/Houston and nsf/Princeton to arpa/Washington", Harm: 51, Measures: measures}, {Name: "a to b"}},
		Nodes: []chaos.Node{
			{Node: result.Node{Name: "unharmed", AfterCut: blocking(10, 0)}},
			{Node: result.Node{Name: name, AfterCut: blocking(10, 1)}, WorstCut: &chaos.Worst{Blocking: 0.5}},
		},
	}
}

func TestAShareShortOfTheWholeNeverReadsAsTheWhole(t *testing.T) {
	for share, want := range map[float64]string{0: "0.0%", 0.5: "50.0%", 0.9876: "98.8%", 0.99996: "99.9960%", 1: "100%"} {
		if got := textfmt.Nines(share); got != want {
			t.Errorf("%v: got %s, want %s", share, got, want)
		}
	}
}

func TestSummaries(t *testing.T) {
	failed := sample()
	failed.Expectations = append(failed.Expectations,
		result.Expectation{Expect: "restoration.affected > 0", Actual: 0}, result.Expectation{Expect: "connections.c2.route.0 == a"})
	for i := range 10 {
		failed.Violations = append(failed.Violations, result.Violation{Invariant: "leak", AtS: 10, Detail: fmt.Sprint("channel ", i)})
	}
	interrupted := &result.Result{Scenario: "idle", Engine: "live", Interrupted: true, Wall: result.Wall{Dropped: 3}}

	for name, got := range map[string]string{"passed": Run(sample()), "failed": Run(failed), "interrupted": Run(interrupted), "chaos": Chaos(campaign("nsf/Houston"))} {
		file := "testdata/" + name + ".txt"
		if *update {
			if err := os.WriteFile(file, []byte(got), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		if want, _ := os.ReadFile(file); got != string(want) {
			t.Errorf("%s differs (accept it with -update):\n%s", file, got)
		}
	}
}

func TestNamesNeitherOverflowNorControlTheTerminal(t *testing.T) {
	pieces := rapid.SampledFrom([]string{"\x1b[2J", "\r", "\n", "\u202e", "\u009b", "\xff", "%s", "東京", "é", " ", "/", strings.Repeat("x", 50)})
	name := rapid.Map(rapid.SliceOfN(pieces, 0, 8), func(p []string) string { return strings.Join(p, "") })
	rapid.Check(t, func(t *rapid.T) {
		r, text := sample(), name.Draw(t, "name")
		r.Scenario, r.Domains[0].Name, r.Connections[0].ID, r.Connections[0].Route[1] = text, text, text, text
		r.Violations = []result.Violation{{Detail: text}}
		r.Expectations = []result.Expectation{{Expect: text, Actual: text}}
		for line := range strings.SplitSeq(Run(r)+Chaos(campaign(text)), "\n") {
			if uniseg.StringWidth(line) > textfmt.Width || strings.ContainsFunc(line, func(r rune) bool { return !unicode.IsGraphic(r) }) {
				t.Fatalf("bad line %q", line)
			}
		}
	})
}
