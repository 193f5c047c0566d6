package scenario

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/routing"
	"github.com/roadmlab/roadmlab/topology"
)

// base has nodes 0 to 2 in w and 3 and 4 in e. Links 0 and 1 are parallel, and link 4 is the border.
const base = `domains:
  - {name: w, network: {links: [[A, B], [B, A], [B, C]]}}
  - {name: e, network: pair}
borders: [[w/C, e/A]]
`

func options(set ...string) Options {
	builtin := func(name string) (*topology.Network, bool) {
		n, err := topology.Parse("pair", []byte("version: 1\nlinks: [{between: [A, Z], km: 7}]"))
		return n, err == nil && name == "pair"
	}
	return Options{Builtin: builtin, BuiltinNames: []string{"pair"}, Set: set}
}

func parse(t *testing.T, text string, set ...string) *Scenario {
	t.Helper()
	s, err := Parse("s.yaml", []byte(text), options(set...))
	if err != nil {
		t.Fatal(err)
	}
	checkResolved(t, s)
	return s
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

// checkResolved checks that the resolved file, read from elsewhere, is the same scenario.
func checkResolved(t *testing.T, s *Scenario) {
	t.Helper()
	again, err := Parse("elsewhere/resolved.yaml", s.YAML(), options())
	if err != nil {
		t.Fatalf("%v in:\n%s", err, s.YAML())
	}
	again.Network.Warnings = s.Network.Warnings
	for i, e := range again.stated.entries {
		e.network.Warnings = s.stated.entries[i].network.Warnings
	}
	s = new(*s)
	again.reread, s.reread = nil, nil // functions are never equal
	if !reflect.DeepEqual(again, s) {
		t.Fatalf("reading\n%s\ngave\n%s", s.YAML(), again.YAML())
	}
}

func TestDefaults(t *testing.T) {
	const ms = time.Millisecond
	s := parse(t, "domains: [{network: pair}]")
	equal(t, s.Network.Domains, []string{"pair"})
	equal(t, s.Network.Links, []topology.Link{{A: 0, B: 1, Km: 7, Channels: 40}})
	s.Network, s.stated = nil, statedNetwork{}
	equal(t, *s, Scenario{
		Name: "s", Seed: 1, Layer: Opaque,
		Routing: Routing{Settings: routing.Settings{Policy: "aspf", Wavelength: "first-fit", Holding: 5000 * ms}, Interdomain: NE2E, Slack: 1},
		Recovery: Recovery{
			Service: Service{Scheme: Restore, MCFP: 0.03, Units: 1}, Backoff: 100 * ms, MaxBackoff: 2000 * ms, WaitToRestore: 1000 * ms,
			Backup: Cheapest, Candidates: 50, Anneal: true, Reallocate: Reallocation{Method: NoReallocation, OnBlock: true, Links: 1, Rest: 1000 * ms},
		},
		Rerouting: Rerouting{
			Congestion: Congestion{Every: 200 * ms}, OnBlock: "none", HopSlug: 4, Routes: 1, Budget: 10_000,
			Reoptimise: Reoptimisation{When: "none", Every: 100, What: "congested-links", Share: 0.25, Patience: 500, Migration: "mfvs", Budget: 100_000, Switch: 50 * ms},
		},
		Optics: Optics{
			Optics: routing.Optics{ReachKm: 1500, PerKm: 0.0435, PerRegenerator: 150}, PerTransponder: 100,
			Transponders: Stock{Default: Unlimited}, Regenerators: Stock{Default: Unlimited}, Trial: Trial{Mode: "bound", Load: 0.7, Requests: 20_000},
		},
		Customer: Customer{Method: "rebuild", Effort: 1, Changes: 100, Every: 1000 * ms, Mode: "individual"},
		Traffic:  Traffic{Holding: 5000 * ms, Direction: Bidirectional},
		Control: Control{
			DelayPerKm: 5 * time.Microsecond, QueueLimit: 10_000, Processing: 50 * time.Microsecond, Switching: 2 * ms, Detection: 10 * ms,
			Crankback: 3, SetupTimeout: 2000 * ms,
			LSA: LSA{MinInterval: 1000 * ms, Hello: 10_000 * ms, Dead: 40_000 * ms, Retransmit: 5000 * ms, AckDelay: 1000 * ms},
			RSVP: RSVP{
				Refresh: 30_000 * ms, MessageIDs: true, Acks: true, Retransmission: true, SummaryRefresh: true,
				RetransmitAfter: 100 * ms, Transmissions: 8, BundleDelay: ms,
				Hello: 1000 * ms, RestartTime: 10_000 * ms, RecoveryTime: 20_000 * ms,
			},
			PCEP: PCEP{Timeout: 1000 * ms, Keepalive: 5000 * ms},
		},
		Chaos: Chaos{Faults: 10, Shortest: ms, Longest: 20_000 * ms, Unrepaired: 0.1},
	})
}

func TestDefaultsThatFollowOtherKeys(t *testing.T) {
	s := parse(t, base+`
connections: [{from: w/A, to: Z}, {id: x, from: B, to: C, at: 1s, for: 2s, direction: bidirectional}, {from: Z, to: B}]
traffic: {erlangs: 3, direction: Unidirectional}
recovery: {backoff: 5s}
control: {lsa: {hello: 2s}}`)
	equal(t, s.Connections, []Connection{
		{ID: "c1", From: 0, To: 4, Direction: Unidirectional, Service: s.Recovery.Service},
		{ID: "x", From: 1, To: 2, At: time.Second, For: 2 * time.Second, Direction: Bidirectional, Service: s.Recovery.Service},
		{ID: "c3", From: 4, To: 1, Direction: Unidirectional, Service: s.Recovery.Service},
	})
	equal(t, s.Traffic.Requests, 1000)
	equal(t, s.Recovery.MaxBackoff, 5*time.Second)
	equal(t, s.Control.LSA.Dead, 8*time.Second)
	equal(t, parse(t, base+"traffic: {erlangs: 3}\nduration: 1s").Traffic.Requests, 0)
}

func TestTheMostSpecificChannelsWin(t *testing.T) {
	s := parse(t, `
domains:
  - {name: w, channels: 2, network: {links: [{between: [A, B], channels: 1}, [B, C]]}}
  - {name: e, network: pair}
borders: [[C, Z], {between: [B, Z], channels: 5, km: 0}]
capacity: {channels: 3, border_channels: 4}`)
	equal(t, channelsOf(s), []int{1, 2, 3, 4, 5})
	equal(t, s.Network.Links[4].Km, 0)
	if !slices.ContainsFunc(s.Network.Warnings, func(w string) bool { return strings.Contains(w, "capacity.channels") }) {
		t.Errorf("no warning that a link overrules capacity.channels: %q", s.Network.Warnings)
	}
	// The resolved file has not frozen the numbers into the links.
	equal(t, channelsOf(parse(t, string(s.YAML()), "capacity={channels: 9}")), []int{1, 2, 9, 9, 5})
}

func TestTimes(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"0": 0, "0.0": 0, "1ns": 1, "4.9us": 4900, "5µs": 5000, "1.5 s": 1500 * time.Millisecond,
		"10m": 10 * time.Minute, "1h30m": 90 * time.Minute, "2h0m10s": 7210 * time.Second, "8760h": year,
	} {
		equal(t, parse(t, base+"duration: "+text).Duration, want)
	}
}

func TestSet(t *testing.T) {
	s := parse(t, base+"seed: 5\nconnections: [{id: x, from: B, to: C}, {id: y, from: C, to: B}]\nlayer: transparent",
		"seed=6", "seed=18446744073709551615", "routing.interdomain=csr", "control.lsa.threshold=0.25", "layer=null", "traffic=null",
		"faults.0={at: 1s, cut: [B, C]}", "faults.0.at=2s", "connections.0=null", "expect.0=violations == 0", "domains.1.channels=3")
	equal(t, s.Seed, 1<<64-1)
	equal(t, s.Routing.Interdomain, CSR)
	equal(t, s.Control.LSA.Threshold, 0.25)
	equal(t, s.Layer, Opaque)
	equal(t, s.Faults, []Fault{{Kind: Cut, At: 2 * time.Second, Span: Span{Ends: [2]int{1, 2}}}})
	equal(t, s.Connections, []Connection{{ID: "y", From: 2, To: 1, Direction: Bidirectional, Service: s.Recovery.Service}})
	equal(t, s.Expect, []string{"violations == 0"})
	equal(t, s.Network.Links[3].Channels, 3)
}

func TestNetworkFilesAreRelativeToTheScenario(t *testing.T) {
	dir := t.TempDir()
	const network = `{"nodes": [{"id": 0, "name": "no"}, {"id": 1, "name": "a: \"b\", #c"}], "links": [{"source": 0, "target": 1}]}`
	if err := os.WriteFile(filepath.Join(dir, "ring.json"), []byte(network), 0o666); err != nil {
		t.Fatal(err)
	}
	text := "domains: [{network: ring.json}]\nconnections: [{from: no, to: 'a: \"b\", #c'}]\ndescription: |\n  two\n  lines\n"
	s, err := Parse(filepath.Join(dir, "s.yaml"), []byte(text), Options{})
	if err != nil {
		t.Fatal(err)
	}
	equal(t, s.Network.Label(0), "ring/no")
	checkResolved(t, s)
}

func checkMistake(t *testing.T, text string, set []string, place, want string) {
	t.Helper()
	_, err := Parse("s.yaml", []byte(text), options(set...))
	e, ok := errors.AsType[*input.Error](err)
	if !ok || e.Remedy == "" || !strings.HasPrefix(e.Error(), place) || !strings.Contains(e.Error(), want) {
		t.Errorf("%.200s %s\n got: %v\nwant: %s ... %s", strings.TrimPrefix(text, base), set, err, place, want)
	}
}

// checkMarkedMistake takes a text in which ^ marks the place that the error must name.
func checkMarkedMistake(t *testing.T, text, want string) {
	t.Helper()
	before, after, _ := strings.Cut(text, "^")
	place := fmt.Sprintf("s.yaml:%d:%d: ", strings.Count(before, "\n")+1, len(before)-strings.LastIndex(before, "\n"))
	checkMistake(t, before+after, nil, place, want)
}

func TestMistakes(t *testing.T) {
	for text, want := range map[string]string{
		"^":                                            "expected a scenario",
		"^seed: 1":                                     `"domains" is missing`,
		"domains: ^[]":                                 "no domain",
		"domains: [^nsfnet]":                           "expected a mapping",
		"domains: [^{name: a}]":                        `"network" is missing`,
		"domains: [{network: ^piar}]":                  `did you mean "pair"?`,
		"domains: [{network: ^gone.json}]":             "relative to the scenario",
		"domains: [{network: ^{}}]":                    "no nodes",
		"domains: [{network: pair, name: ^a/b}]":       `no "/"`,
		"domains: [{network: pair, name: ^' '}]":       "expected a name",
		"domains: [{network: pair}, ^{network: pair}]": "two domains are called",
		"domains: [{network: {nodes: [a], links: [[a, ^b]]}}]":                          `no node is called "b"`,
		"domains: [{network: {nodes: [a]}}]\ntraffic: {erlangs: ^1}":                    "two nodes",
		"domains: [{network: pair}]\nborders: [^[A, Z]]":                                "both ends",
		"domains: [{network: pair}]\nborders: [^A, Z]":                                  "two ends",
		base + "novelty: 1\nversion: ^2":                                                "upgrade",
		base + "^trafic: {}":                                                            `did you mean "traffic"?`,
		base + "control: {lsa: {^treshold: 1}}":                                         `did you mean "threshold"?`,
		base + "seed: ^-1":                                                              "expected a seed",
		base + "layer: ^transluscent":                                                   "opaque, transparent",
		base + "routing: {policy: ^ospf}":                                               "the choices are: aspf",
		base + "recovery: {scheme: ^ring}":                                              "none, restore",
		base + "rerouting: {on_block: ^mbbr}":                                           "g-mbbr",
		base + "capacity: ^40":                                                          "expected a mapping",
		base + "capacity: {channels: ^0}":                                               "from 1 to 4095",
		base + "duration: ^10":                                                          "write 10s",
		base + "duration: ^-1s":                                                         "out of range",
		base + "duration: ^9999999999h":                                                 "up to a year",
		base + "recovery: {backoff: ^0}":                                                "from 1ms",
		base + "recovery: {max_backoff: ^10ms}":                                         "less than backoff",
		base + "control: {rsvp: {refresh: ^0}}":                                         "from 1ms",
		base + "control: {lsa: {retransmit: ^0}}":                                       "from 1ms",
		base + "control: {lsa: {hello: ^1.5s}}":                                         "whole seconds",
		base + "control: {lsa: {dead: ^10s}}":                                           "before their next hello",
		base + "control: {lsa: {threshold: ^10}}":                                       "a share from 0 to 1",
		base + "traffic: ^{requests: 10}":                                               `no "erlangs"`,
		base + "traffic: {erlangs: ^.nan}":                                              "expected a number",
		base + "traffic: {erlangs: 1, requests: ^0}":                                    "never end",
		base + "traffic: {erlangs: ^1e-300}":                                            "25 years",
		base + "traffic: {erlangs: ^1e9}":                                               "each second",
		base + "duration: 999h\ntraffic: {erlangs: ^1e6}":                               "would arrive",
		base + "duration: 1s\ntraffic: {erlangs: 1, warmup: ^9}":                        "about 45 s",
		base + "connections: [{from: ^A, to: B}]":                                       `"w/A", "e/A"`,
		base + "connections: [{from: B, to: ^w/B}]":                                     "starts and ends",
		base + "connections: [{from: B, to: C, at: ^2s}]\nduration: 1s":                 "after the run ends",
		base + "connections: [{id: c2, from: B, to: C}, ^{from: B, to: C}]":             `two connections are called "c2"`,
		base + "faults: [^{cut: [B, C]}]":                                               `"at" is missing`,
		base + "faults: [{at: 0, cut: ^[w/A, C]}]":                                      `lead to ["w/B"]`,
		base + "faults: [{at: 0, cut: [w/A, B], link: ^3}]":                             "from 1 to 2",
		base + "faults: [{at: ^2s, cut: [B, C]}]\nduration: 1s":                         "after the run ends",
		base + "expect: [^restoration.lots == 0]":                                       `did you mean "lost"?`,
		base + "expect: [^connections.c2.state == up]\nconnections: [{from: B, to: C}]": `did you mean "c1"?`,
	} {
		checkMarkedMistake(t, text, want)
	}
}

func TestMistakesInSetNameTheFlag(t *testing.T) {
	for change, want := range map[string]string{
		"seed":                  "KEY=VALUE",
		"seed=":                 "KEY=VALUE",
		"a..b=1":                "KEY=VALUE",
		"seed=[1":               "not valid YAML",
		"seed=x":                "expected a seed",
		"trafic.erlangs=1":      `did you mean "traffic"?`,
		"trafic=null":           `did you mean "traffic"?`,
		"traffic={erlang: 1}":   `did you mean "erlangs"?`,
		"traffic.requests=5":    `no "erlangs"`,
		"domains.3.name=x":      "2 adds one",
		"domains.w.channels=1":  "numbered from 0",
		"domains.0.name.x=1":    "single value",
		"faults.0.at=1s":        "what breaks",
		"domains.0.network.x=1": `unknown key "x"`,
	} {
		checkMistake(t, base, []string{change}, "--set "+change+": ", want)
	}
}

func TestRouterIDsRunOut(t *testing.T) {
	scenario := func(lastNodes int) string {
		var b strings.Builder
		b.WriteString("domains:\n")
		for i := range 511 {
			fmt.Fprintf(&b, "- {name: d%d, network: pair}\n", i)
		}
		b.WriteString("- network:\n    nodes:\n")
		for i := range lastNodes {
			fmt.Fprintf(&b, "    - n%d\n", i)
		}
		return b.String()
	}
	parse(t, scenario(255))
	checkMistake(t, scenario(256), nil, "s.yaml:513:", "router IDs run out")
}

var outsidePath = regexp.MustCompile(`(^|\W)/|\\[xuU]`)

// Whatever the input, the reader names the place of a mistake, or gives a scenario that survives being written.
func FuzzParse(f *testing.F) {
	f.Add(base, "seed=2")
	f.Add(base+"traffic: {erlangs: 5, holding: 1s}\nconnections: [{id: x, from: B, to: Z}]\nexpect: [connections.x.route.0 == a]", "duration=9s")
	f.Add(base+"faults: [{at: 1s, cut: [w/A, B], link: 2, for: 1s}]\ndescription: \"a\\tb\"", "control.lsa={hello: 1s, dead: 2s}")
	f.Add(mapped+everyFault, "chaos={kinds: [cut, disaster], faults: 3}")
	f.Add(mapped+everyRandomFault, "engine=virtual")
	f.Add(barbell, "domains.0.split=side")
	f.Add("domains: [{count: 3, join: {shape: grid, borders: 1}, network: {mesh: 5, degree: 3}}]", "domains.0.network={grid: 2x2}")
	for _, text := range mixtures {
		f.Add(text, "traffic.load=0.5")
	}
	f.Fuzz(func(t *testing.T, text, change string) {
		for _, source := range []string{text, strings.ReplaceAll(change, "=", ": ")} {
			if outsidePath.MatchString(source) {
				t.Skip("a network's file name could lead out of this folder")
			}
		}
		s, err := Parse("s.yaml", []byte(text), options(change))
		if err == nil {
			checkResolved(t, s)
		} else if e, ok := errors.AsType[*input.Error](err); !ok || e.File == "" {
			t.Fatalf("an error with no place: %v", err)
		}
	})
}
