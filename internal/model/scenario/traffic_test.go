package scenario

import (
	"bytes"
	"encoding/gob"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/model/dimension"
)

// chain has nodes A to D in a row. Even traffic loads its links 6, 8 and 6.
const chain = "domains: [{name: d, network: {links: [[A, B], [B, C], [C, D]]}}]\n"

// saved writes a file, and returns its name as a scenario would give it.
func saved(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "t.csv")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return fmt.Sprintf("%q", path)
}

func offered(s *Scenario) dimension.Matrix {
	shares := s.Traffic.Shares
	if n := len(s.Network.Nodes); shares == nil {
		shares = dimension.Even(n).Times(1 / float64(n*(n-1)))
	}
	return shares.Times(s.Traffic.Erlangs)
}

func alike(t *testing.T, what string, got, want any) {
	t.Helper()
	if got, want := fmt.Sprintf("%.6f", got), fmt.Sprintf("%.6f", want); got != want {
		t.Errorf("%s\n got %s\nwant %s", what, got, want)
	}
}

func TestEveryShapeOfMatrix(t *testing.T) {
	want := dimension.Matrix{{0, 1.5, 0, 0}, {0, 0, 0, 0}, {0, 0, 0, 0}, {2, 0, 3, 0}}
	matrices := []string{
		"[[A, B, 1.5], [D, A, 2], [d/D, C, 3]]",
		"[[0, 1.5, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0], [2, 0, 3, 0]]",
		"[['', A, B, C], [A, 0, 1.5, 0], [D, 2, 0, 3]]",
	}
	for _, text := range []string{
		"A,B,1.5\nD,A,2\nD,C,3",
		"0,1,1.5\n3,0,2\n3,2,3",
		"von;nach;Wert\nA;B;1,5\nD;A;2\nD;C;3",
		"Busy hour\nMade,2024\nnote,Load (Erl),Destination node,Source node\n,1.5,B,A\nx,2,A,D\n,3,C,D\n,9,C,C",
		"0,1.5,0,0\n0,0,0,0\n0,0,0,0\n2,0,3,0",
		"0,1,2,3\n0,1.5,0,0\n0,0,0,0\n0,0,0,0\n2,0,3,0",
		",0,1,2,3\n0,0,1.5,0,0\n1,0,0,0,0\n2,0,0,0,0\n3,2,0,3,0",
		"Busy hour;;;;\nfrom/to;D;C;B;A\nD;-;3;;2\nA;;;1,5;-",
		"A,B,C,D\n0,1.5,0,0\n0,0,0,0\n0,0,0,0\n2,0,3,0",
		"A B C D\nA 0 1.5 0 0\nD 2 0 3 0",
	} {
		matrices = append(matrices, saved(t, text)+" # "+fmt.Sprintf("%q", text))
	}
	for _, matrix := range matrices {
		alike(t, matrix, offered(parse(t, chain+"traffic:\n  matrix: "+matrix)), want)
	}
	alike(t, "scaled", offered(parse(t, chain+"traffic: {erlangs: 13, matrix: "+matrices[0]+"}")), want.Times(2))
}

func TestThreeRowsOfThreeAreASquareOnlyWithAZeroDiagonal(t *testing.T) {
	const three = "domains: [{name: d, network: {links: [[0, 1], [1, 2]]}}]\n"
	for matrix, want := range map[string]dimension.Matrix{
		"[[0, 1, 5], [1, 0, 2], [2, 1, 0]]": {{0, 1, 5}, {1, 0, 2}, {2, 1, 0}},
		"[[0, 1, 5], [1, 0, 2], [2, 1, 3]]": {{0, 5, 0}, {2, 0, 0}, {0, 3, 0}},
	} {
		alike(t, matrix, offered(parse(t, three+"traffic: {matrix: "+matrix+"}")), want)
	}
}

func TestPopulations(t *testing.T) {
	want := dimension.Matrix{{0, 2, 3, 0}, {2, 0, 6, 0}, {3, 6, 0, 0}, {0, 0, 0, 0}}
	for _, table := range []string{
		"{A: 1, B: 2, C: 3, D: 0}",
		saved(t, "Country;City;Population (2020)\nx;D;0\nx;A;1.000.000\nx;B;2.000.000\nx;C;3.000.000"),
	} {
		alike(t, table, offered(parse(t, chain+"traffic: {erlangs: 22, matrix: {population: "+table+"}}")), want)
	}
}

func TestLoadRatio(t *testing.T) {
	// An Erlang a pair takes 20 channels of 120, or half as many one way. A to D takes 3.
	for traffic, want := range map[string]float64{
		"load: 0.5": 36, "load: 0.5, direction: unidirectional": 72, "load: 0.5, matrix: [[A, D, 7]]": 20, "load: 0": 0,
	} {
		alike(t, traffic, parse(t, chain+"traffic: {"+traffic+"}").Traffic.Erlangs, want)
	}
}

func TestInternalAndExternalLoads(t *testing.T) {
	s := parse(t, base+"traffic: {erlangs: {internal: 16, external: 6}}")
	alike(t, "erlangs", offered(s)[0], []float64{0, 2, 2, 0.5, 0.5})
	s = parse(t, base+"capacity: {erlangs: 160, load: 0.8}\ntraffic: {load: {internal: 1, external: 0.4}}")
	alike(t, "ratios", offered(s)[0], []float64{0, 10, 10, 4, 4})
}

func TestEvolution(t *testing.T) {
	const from = chain + "traffic: {matrix: [[A, B, 8]], evolve: {to: [[B, A, 4]], by: 0.25}}"
	m := offered(parse(t, from))
	alike(t, "as they stand", []float64{m[0][1], m[1][0]}, []float64{6, 1})
	m = offered(parse(t, from, "traffic.erlangs=16"))
	alike(t, "at one load", []float64{m[0][1], m[1][0]}, []float64{12, 4})

	// A bimodal future keeps its own two rates, whatever they add up to.
	m = offered(parse(t, chain+"traffic: {erlangs: 66, evolve: {to: bimodal, by: 1}}"))
	for _, erlangs := range m[0][1:] {
		alike(t, "a rate", math.Abs(erlangs-5.5), 2.6)
	}
}

func TestRandomMatricesFollowTheSeedUnlessTheyHaveTheirOwn(t *testing.T) {
	draw := func(set ...string) string {
		s := parse(t, chain+"traffic: {erlangs: 10, matrix: normal}", set...)
		alike(t, "the total", s.Traffic.Erlangs, 10.0)
		return fmt.Sprint(s.Traffic.Shares)
	}
	if draw("seed=2") == draw() || draw("seed=2", "traffic.matrix_seed=1") != draw() {
		t.Error("the wrong seed decides")
	}
}

func TestEveryShapeOfTrace(t *testing.T) {
	const ms = time.Millisecond
	want := []Call{{At: 0, For: 1500 * ms, From: 0, To: 3}, {At: 2000 * ms, For: 500 * ms, From: 2, To: 1}}
	for _, trace := range []string{
		"[[arrival, holding, from, to], [0, 1.5s, A, D], [2, 500ms, C, B]]",
		saved(t, "arrival,holding,src,dst,rank\n0,1.5,0,3,1\n2,0.5,2,1,"),
		saved(t, "Calls\n#;Target;Source;Duration [ms];Start time\n1;D;A;1500;0\n2;B;C;500;2,0"),
		saved(t, "time\tdeparture\tfrom\tto\n0\t1.5\tA\tD\n2\t2.5\tC\tB"),
	} {
		got := parse(t, chain+"traffic: {warmup: 1, trace: "+trace+"}").Traffic
		equal(t, got.Trace, want)
		equal(t, []any{got.Requests, got.Holding, got.Erlangs, got.Shares[0][3]}, []any{1, time.Second, 1.0, 0.75})
	}
}

func TestALongTraceStaysInItsFile(t *testing.T) {
	text := "arrival,holding,from,to\n" + strings.Repeat("1,2,A,B\n", 1000)
	name := saved(t, text)
	s := parse(t, chain+"traffic: {trace: "+name+"}")
	if size := len(s.YAML()); size > 2000 {
		t.Errorf("the resolved scenario has %d bytes", size)
	}
	if err := os.Rename(strings.Trim(saved(t, text+"1,2,B,A\n"), `"`), strings.Trim(name, `"`)); err != nil {
		t.Fatal(err)
	}
	checkMistake(t, string(s.YAML()), nil, "s.yaml:", "has changed")
}

func TestMistakesInTablesNameTheLine(t *testing.T) {
	const trace = "arrival,holding,from,to\n0,1,A,B\n"
	for _, test := range []struct{ key, text, want string }{
		{"matrix", "", "t.csv: the file has no table"},
		{"matrix", "A,B,1\nA,E,1", `t.csv:2: no node is called "E"`},
		{"matrix", "E,B,1\nA,B,1", `t.csv:1: no node is called "E"`},
		{"matrix", "A,E,x\nA,C,1", `t.csv:1: no node is called "E"`},
		{"matrix", "A,B,1\nA,C,x", `t.csv:2: expected a number`},
		{"matrix", "1,2,1\n1,4,1", "t.csv:2: there is no node 4"},
		{"matrix", "from,to,load\nA,B,1,5", "t.csv:2: the row has 4 cells"},
		{"matrix", "A,B,1\n\nA,B,2", "t.csv:3: the load from \"d/A\" to \"d/B\" is on line 1"},
		{"matrix", "A,B,-1", "t.csv:1: \"-1\" is out of range"},
		{"matrix", "A,B,0", "no traffic"},
		{"matrix", "A,B,\"1\n", "t.csv:1: extraneous or missing"},
		{"matrix", ",A,B,C,E\nA,0,1,1,1", `t.csv:1: no node is called "E"`},
		{"matrix", "0,1,1,1\n1,0,1,1\n1,1,0,1", "t.csv:1: this is no traffic matrix"},
		{"matrix", "0,1,1,1\n1,0,1\n1,1,0,1\n1,1,1,0", "t.csv:2: the row has 3 cells"},
		{"matrix", "Dd,Cc,Bb,Aa\n0,1,1,1\n1,0,1,1\n1,1,0,1\n1,1,1,0", `t.csv:1: no node is called`},
		{"matrix", ",A,B,C,D\nE,0,1,1,1", `t.csv:2: no node is called "E"`},
		{"trace", "0,1,A,B", "t.csv:1: this is no trace"},
		{"trace", trace + "1,1,B,B", "t.csv:3: the request starts and ends"},
		{"trace", trace + "2,1,A,B\n1,1,A,B", "t.csv:4: the request arrives before"},
		{"trace", trace + "1700000000,1,A,B", "t.csv:3: \"1700000000\" is out of range"},
		{"trace", trace + "1,-1s,A,B", "t.csv:3: \"-1s\" is out of range"},
		{"trace", trace + "1,1,A", "t.csv:3: expected a node"},
		{"trace", "arrival (days),holding,from,to\n0,1,A,B", `t.csv:1: "days" is no unit`},
	} {
		checkMistake(t, chain+"traffic: {"+test.key+": "+saved(t, test.text)+"}", nil, "", test.want)
	}
}

func TestMistakesInTraffic(t *testing.T) {
	const trace = "trace: [[at, for, from, to], [0, 1, A, B]]"
	for text, want := range map[string]string{
		"{erlangs: 1, load: ^1}":                         "do not go together",
		"{" + trace + ", holding: ^1s}":                  "do not go together",
		"^{" + trace + ", requests: 2}":                  "only 1 request",
		"{trace: ^gone.csv}":                             "relative to the scenario",
		"^{matrix: uniform}":                             `no "erlangs"`,
		"{load: ^90}":                                    "a load ratio from 0 to 10",
		"{load: ^{internal: 1}}":                         `"external" is missing`,
		"{load: ^{internal: 0, external: 1}}":            "no pair of nodes has any",
		"{erlangs: ^{internal: 1, external: 1}}":         "has no pair",
		"{load: 1, matrix: ^unifrom}":                    "uniform, normal, bimodal",
		"{load: 1, matrix: {^populaton: x}}":             `did you mean "population"?`,
		"{load: 1, matrix: {population: ^{A: 1, B: 1}}}": `no population is given for "d/C"`,
		"{matrix: [^{from: A}]}":                         "expected a row",
		"{matrix: ^[[A, B, 1e20]]}":                      "adds up to 1e+20",
		"{load: 1, evolve: {to: uniform, by: ^2}}":       "a share",
	} {
		checkMarkedMistake(t, chain+"traffic: "+text, want)
	}
}

func TestSetReplacesAKeyThatSaysTheSame(t *testing.T) {
	const stated = chain + "capacity: {channels: 8}\ntraffic: {erlangs: 5, holding: 1s}"
	s := parse(t, stated, "traffic.load=0.5", "capacity.mean_channels=40")
	alike(t, "load", s.Traffic.Erlangs, 36.0)
	s = parse(t, string(s.YAML()), "traffic.trace=[[at, for, from, to], [0, 1, A, B]]", "traffic.requests=null", "capacity.channels=2")
	equal(t, channelsOf(s), []int{2, 2, 2})
}

// Workers get their scenario as a gob.
func TestTrafficSurvivesGob(t *testing.T) {
	for _, traffic := range []string{"{load: 1, matrix: uniform}", "{trace: [[at, for, from, to], [0, 1, A, B]]}"} {
		s := parse(t, chain+"capacity: {dimension: sd}\ntraffic: "+traffic)
		var (
			wire bytes.Buffer
			got  Scenario
		)
		if err := errors.Join(gob.NewEncoder(&wire).Encode(s), gob.NewDecoder(&wire).Decode(&got)); err != nil {
			t.Fatal(err)
		}
		s.Traffic.stated = statedTraffic{}
		equal(t, got.Traffic, s.Traffic)
		equal(t, got.Network.Links, s.Network.Links)
	}
}

// Whatever is in a table, the reader names the file, or gives a scenario that survives being written.
func FuzzTables(f *testing.F) {
	for _, text := range []string{"A,B,1\nB,C,2", ";A;B\nA;-;1,5\nB;2;-", "0 1 1 1\n1 0 1 1\n1 1 0 1\n1 1 1 0", "t,for,a,b\n0,1,A,B\n1ms,0,3,2", "A,1\nB,2\nC,0\nD,4"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		name := saved(t, text)
		for _, traffic := range []string{"{matrix: %s}", "{trace: %s}", "{load: 1, matrix: {population: %s}}"} {
			s, err := Parse("s.yaml", []byte(chain+"capacity: {load: 0.5}\ntraffic: "+fmt.Sprintf(traffic, name)), Options{})
			if err == nil {
				checkResolved(t, s)
			} else if e, ok := errors.AsType[*input.Error](err); !ok || e.File == "" || e.Remedy == "" {
				t.Fatalf("an error with no place or remedy: %v", err)
			}
		}
	})
}
