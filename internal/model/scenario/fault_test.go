package scenario

import (
	"strings"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/topology"
)

// mapped is base with coordinates for all but w/C and the domain e.
const mapped = `domains:
  - name: w
    network: {nodes: [{name: A, lat: 1, lon: 2}, {name: B, lat: 3, lon: 4}, C], links: [[A, B], [B, A], [B, C]]}
  - {name: e, network: pair}
borders: [[w/C, e/A]]
risk_groups: [{name: duct, links: [[B, C], {between: [w/A, B], link: 2}]}]
duration: 9s
`

const everyFault = `faults:
  - {at: 0, cut: [B, w/A]}
  - {at: 1s, cut: [w/A, B], link: 2, one_way: true, for: 1m}
  - {at: 0, flap: [B, C], every: 1s}
  - {at: 0, risk_group: duct}
  - {at: 0, disaster: B, radius_km: 5}
  - {at: 0, disaster: {lat: 0, lon: -1.5}, radius_km: 0}
  - {at: 0, power_off: Z}
  - {at: 0, domain_down: w}
  - {at: 0, crash: [Z, B, Z]}
  - {at: 0, partition: [e, C], one_way: yes}
  - {at: 0, control_cut: [C, e/A], cut: null}
  - {at: 0, messages: {loss: 0}}
  - {at: 0, messages: {duplicate: 0.1, reorder: 1, delay: 1s, jitter: 0, nodes: w}}
`

const everyRandomFault = `random_faults:
  - {kind: cut, mtbf: 1h, mttr: 1s, per_km: true}
  - {kind: [flap, control_cut], mtbf: 1h, per_km: 1000, every: 1s, one_way: true}
  - {kinds: [disaster, messages, risk_group], count: 3}
  - {kind: crash, count: 0}
`

func TestFaults(t *testing.T) {
	equal(t, parse(t, mapped+everyFault).Faults, []Fault{
		{Kind: Cut, Span: Span{Ends: [2]int{1, 0}}},
		{Kind: Cut, At: time.Second, For: time.Minute, Span: Span{[2]int{0, 1}, 2}, OneWay: true},
		{Kind: Flap, Span: Span{Ends: [2]int{1, 2}}, Every: time.Second},
		{Kind: GroupCut, Group: "duct"},
		{Kind: Disaster, Centre: Place{Node: 1}, RadiusKm: 5},
		{Kind: Disaster, Centre: Place{Position: &topology.Position{Lon: -1.5}}},
		{Kind: PowerOff, Nodes: []int{4}},
		{Kind: DomainDown},
		{Kind: Crash, Nodes: []int{1, 4}},
		{Kind: Partition, Nodes: []int{2, 3, 4}, OneWay: true},
		{Kind: ControlCut, Span: Span{Ends: [2]int{2, 3}}},
		{Kind: Messages, Impairment: Impairment{Jitter: 20 * time.Millisecond}},
		{Kind: Messages, Impairment: Impairment{Duplicate: 0.1, Reorder: 1, Delay: time.Second, Nodes: []int{0, 1, 2}}},
	})
}

func TestRandomFaults(t *testing.T) {
	equal(t, parse(t, mapped+everyRandomFault).RandomFaults, []RandomFaults{
		{Kinds: []FaultKind{Cut}, MTBF: time.Hour, MTTR: time.Second, PerKm: 1},
		{Kinds: []FaultKind{Flap, ControlCut}, MTBF: time.Hour, PerKm: 1000, Every: time.Second, OneWay: true},
		{Kinds: []FaultKind{Disaster, Messages, GroupCut}, Count: 3, RadiusKm: 100, Impairment: Impairment{Loss: 0.1, Jitter: DefaultJitter}},
		{Kinds: []FaultKind{Crash}},
	})
}

func TestADomainsNameWinsOverANodes(t *testing.T) {
	s := parse(t, "domains: [{name: A, network: pair}]\nfaults: [{at: 0, crash: A}, {at: 0, crash: A/A}]")
	equal(t, [][]int{s.Faults[0].Nodes, s.Faults[1].Nodes}, [][]int{{0, 1}, {0}})
}

func TestWarningsLeaveOutBuiltInNetworks(t *testing.T) {
	opt := Options{Builtin: func(string) (*topology.Network, bool) {
		n, err := topology.Parse("bare", []byte("version: 1\nlinks: [[A, Z]]"))
		return n, err == nil
	}}
	s, err := Parse("s.yaml", []byte("domains: [{network: bare}, {name: own, network: {links: [[A, Z]]}}]"), opt)
	if err != nil {
		t.Fatal(err)
	}
	if got := s.Warnings(); len(s.Network.Warnings) != 2 || len(got) != 1 || !strings.HasPrefix(got[0], "own: ") {
		t.Errorf("kept %q of %q", got, s.Network.Warnings)
	}
}

func TestMistakesInFaults(t *testing.T) {
	for fault, want := range map[string]string{
		"^{at: 0}":                                      "what breaks",
		"^cut":                                          "expected a mapping",
		"{at: 0, ^crahs: B}":                            `did you mean "crash"?`,
		"{at: 0, crash: B, ^cut: [B, C]}":               `both "crash" and "cut"`,
		"{at: 0, crash: B, one_way: ^true}":             `does not go with "crash"`,
		"{at: 0, cut: [B, C], every: ^1s}":              `does not go with "cut"`,
		"^{at: 0, flap: [B, C]}":                        `"every" is missing`,
		"{at: 0, flap: [B, C], every: ^8ms}":            "more than 1000 times",
		"{at: 0, risk_group: ^dust}":                    `did you mean "duct"?`,
		"^{at: 0, disaster: B}":                         `"radius_km" is missing`,
		"{at: 0, disaster: ^C, radius_km: 1}":           `"w/C" has no coordinates`,
		"{at: 0, disaster: {lat: ^91}, radius_km: 1}":   "a latitude",
		"{at: 0, disaster: ^[1, 2], radius_km: 1}":      "lat, lon",
		"{at: 0, domain_down: ^north}":                  `the domains are ["w" "e"]`,
		"{at: 0, power_off: ^[]}":                       "at least one",
		"{at: 0, power_off: [B, ^A]}":                   "2 nodes are called",
		"{at: 0, partition: ^[w, e]}":                   "no node on the other side",
		"{at: 0, messages: ^{jitter: 1s}}":              "nothing happens",
		"{at: 0, messages: {loss: ^10}}":                "a share from 0 to 1",
		"{at: 0, control_cut: ^[B, Z], one_way: false}": "no link joins",
	} {
		checkMarkedMistake(t, mapped+"faults: ["+fault+"]", want)
	}
	for random, want := range map[string]string{
		"^{kind: cut}":                                       "how often",
		"^{count: 1}":                                        `"kind" is missing`,
		"{kind: ^fire, count: 1}":                            "cut, flap",
		"{kind: cut, mtbf: 1s, count: ^1}":                   `does not go with "mtbf"`,
		"{kind: crash, mtbf: 1s, per_km: ^true}":             "only for the mtbf of cut",
		"{kind: cut, count: 1, radius_km: ^1}":               "this kind of fault",
		"^{kind: cut, mtbf: 1ms, mttr: 1ms}":                 "about 22500 faults",
		"{kind: cut, count: 9999}, ^{kind: crash, count: 2}": "about 10001 faults",
	} {
		checkMarkedMistake(t, mapped+"random_faults: ["+random+"]", want)
	}
	for text, want := range map[string]string{
		"faults: [{at: 0, flap: [B, C], every: ^1s}]":                            "for ever",
		"faults: [{at: 0, disaster: ^{lat: 0, lon: 0}, radius_km: 1}]":           "needs coordinates",
		"chaos: {kinds: [cut, ^disaster]}":                                       "needs coordinates",
		"chaos: {shortest: 2s, longest: ^1s}":                                    "less than shortest",
		"random_faults: [^{kind: cut, count: 1}]":                                "a duration, or traffic",
		"random_faults: [{kind: ^risk_group, count: 1}]":                         "no risk groups",
		"risk_groups: [{name: a, links: ^[]}]":                                   "no links",
		"risk_groups: [{name: a, links: [[B, C]]}, ^{name: a, links: [[B, C]]}]": "two risk groups",
		"engine: ^fast": "live, virtual",
		"control: {rsvp: {acks: false, retransmission: ^true}}": "retransmission needs acks",
		"control: {rsvp: {hello: 0, restart_time: ^1s}}":        "needs Hellos",
	} {
		checkMarkedMistake(t, base+text, want)
	}
}
