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

	"github.com/roadmlab/roadmlab/internal/result"
)

var update = flag.Bool("update", false, "rewrite the expected summaries")

func blocking(offered, blocked int) result.Blocking {
	return result.Blocking{Offered: offered, Accepted: offered - blocked, Blocked: blocked, Blocking: float64(blocked) / float64(offered)}
}

// sample has made-up figures in every part of a result.
func sample() *result.Result {
	return &result.Result{
		Scenario: "sample", Engine: "live", Seed: 7, DurationS: 10,
		Network: result.Network{Nodes: 34, Links: 56, Domains: 2},
		Requests: result.Requests{
			Blocking: blocking(2000, 61), Crankbacks: 1,
			ByCause: map[string]int{"admission": 0, "contention": 11, "no_route": 50},
			ByClass: map[string]result.Blocking{"inter": blocking(1000, 60), "intra": blocking(1000, 1)},
		},
		SetupMs:     result.Spread{P50: 41.26, P99: 99.96, Max: 1234.5},
		Restoration: result.Restoration{Affected: 23, Restored: 22, Lost: 1, Departed: 2, OutageMs: result.Spread{P50: 0.01234, P99: 2, Max: 3}},
		Domains:     []result.Domain{{Name: "nsf", Internal: blocking(1000, 1), Penalty: 12.345}, {Name: "arpa"}},
		Overhead: result.Overhead{
			Volume: result.Volume{Messages: 30007, Bytes: 5000800}, Startup: result.Volume{Messages: 7, Bytes: 800},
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

func TestSummaries(t *testing.T) {
	failed := sample()
	failed.Expectations = append(failed.Expectations,
		result.Expectation{Expect: "restoration.affected > 0", Actual: 0}, result.Expectation{Expect: "connections.c2.route.0 == a"})
	for i := range 10 {
		failed.Violations = append(failed.Violations, result.Violation{Invariant: "leak", AtS: 10, Detail: fmt.Sprint("channel ", i)})
	}
	interrupted := &result.Result{Scenario: "idle", Engine: "live", Interrupted: true, Wall: result.Wall{Dropped: 3}}

	for name, r := range map[string]*result.Result{"passed": sample(), "failed": failed, "interrupted": interrupted} {
		got, file := Run(r), "testdata/"+name+".txt"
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
		for line := range strings.SplitSeq(Run(r), "\n") {
			if uniseg.StringWidth(line) > width || strings.ContainsFunc(line, func(r rune) bool { return !unicode.IsGraphic(r) }) {
				t.Fatalf("bad line %q", line)
			}
		}
	})
}
