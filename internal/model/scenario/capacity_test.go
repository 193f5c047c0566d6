package scenario

import (
	"slices"
	"strings"
	"testing"
)

func channelsOf(s *Scenario) (list []int) {
	for _, l := range s.Network.Links {
		list = append(list, l.Channels)
	}
	return list
}

func TestWhatFixesTheSize(t *testing.T) {
	for keys, want := range map[string][]int{
		"capacity: {dimension: mean}":                                                          {36, 48, 36},
		"capacity: {dimension: uniform, mean_channels: 7}":                                     {7, 7, 7},
		"capacity: {mean_channels: 1000, load: 1}":                                             {900, 1200, 900},
		"capacity: {dimension: mean, erlangs: 12, load: 0.5}":                                  {12, 16, 12},
		"capacity: {dimension: mean}\ntraffic: {erlangs: 54}":                                  {30, 40, 30},
		"capacity: {load: 1}\ntraffic: {erlangs: 24, direction: unidirectional}":               {6, 8, 6},
		"capacity: {load: 1}\ntraffic: {matrix: [[A, C, 5]]}":                                  {5, 5, 1},
		"capacity: {load: 1}\ntraffic: {trace: [[at, for, a, b], [0, 3, A, D], [1, 3, A, D]]}": {2, 2, 2},
		"capacity: {load: 1, matrices: [[[A, D, 10]], [[B, C, 4]]]}\ntraffic: {erlangs: 1}":    {5, 7, 5},
		// SD gives out what is left, here 12 channels by 1 to 2 to 3, at the traffic's own load ratio.
		"capacity: {mean_channels: 8.667}\ntraffic: {matrix: [[A, B, 1], [B, C, 4], [C, D, 9]]}":           {3, 8, 15},
		"capacity: {erlangs: 14}\ntraffic: {load: 0.5385, matrix: [[A, B, 1], [B, C, 4], [C, D, 9]]}":      {3, 8, 15},
		"capacity: {mean_channels: 20, load: 1}\ntraffic: {load: 1, evolve: {to: [[A, B, 1]], by: 1}}":     {18, 24, 18},
		"capacity: {mean_channels: 20, load: 1, matrices: uniform, samples: 3000}\ntraffic: {erlangs: 10}": {18, 24, 18},
		"capacity: {mean_channels: 20, load: 1, basic: simulation}":                                        {18, 24, 18},
	} {
		if got := channelsOf(parse(t, chain+keys)); !slices.Equal(got, want) {
			t.Errorf("%s\n got %v, want %v", keys, got, want)
		}
	}
}

func TestARandomMatrixIsPlannedForAsItWasDrawn(t *testing.T) {
	s := parse(t, chain+"seed: 7\ncapacity: {erlangs: 900}\ntraffic: {load: 0.8, matrix: uniform}")
	sizing, _ := s.Sizing()
	m := offered(s)
	alike(t, "the first link", sizing.Basic[0], 2*(m[0][1]+m[0][2]+m[0][3]))
}

// In base, an Erlang a pair loads the links 4, 4, 12, 8 and, at the border, 12.
const planned = base + "capacity: {erlangs: 200, load: 1, dimension: mean}\ntraffic: {load: 1}"

func TestAlterationsLeaveTheTrafficAlone(t *testing.T) {
	for change, want := range map[string][]int{
		"seed=1":                                         {40, 40, 120, 80, 120},
		"domains.0.scale=0.5":                            {20, 20, 60, 80, 120},
		"domains.0.mean_channels=20":                     {12, 12, 36, 80, 120},
		"domains.1.channels=5":                           {40, 40, 120, 5, 120},
		"capacity.border_channels=9":                     {40, 40, 120, 80, 9},
		"borders.0={between: [C, e/A], channels: 3}":     {40, 40, 120, 80, 3},
		"capacity.links=[{between: [B, w/A], scale: 2}]": {80, 80, 120, 80, 120},
	} {
		s := parse(t, planned, change)
		equal(t, channelsOf(s), want)
		alike(t, change, s.Traffic.Erlangs, 200.0)
	}
	got := channelsOf(parse(t, planned, "capacity.misdimension=0.5"))
	if got[0]+got[1]+got[2] != 200 || got[3] != 80 || got[2] == 120 && got[0] == 40 {
		t.Errorf("misdimensioned: %v", got)
	}
}

var mixtures = []string{
	planned,
	base + "capacity: {mean_channels: 30, misdimension: 0.3}\ntraffic: {load: {internal: 0.9, external: 0.5}, matrix: bimodal}",
	base + "capacity: {basic: simulation, requests: 50}\ntraffic: {erlangs: 50, matrix: {population: [[0, 1], [1, 2], [2, 3], [3, 4], [4, 5]]}}",
	base + "capacity: {matrices: [even, normal], samples: 2, external: GS}\ntraffic: {load: 0.7, evolve: {to: uniform, by: 0.5}}",
	base + "capacity: {dimension: sd}\ntraffic: {trace: [[at, for, from, to], [0, 9, B, Z], [1, 9, C, B]]}",
	base + "capacity: {dimension: sd}\ntraffic: {matrix: [[B, Z, 9]], direction: unidirectional}",
	base + "capacity: {misdimension: 0.5}\ntraffic: {load: 0.5}",
}

// Chaos campaigns change a scenario's seed and take its traffic away, and then write it for replay.
func TestTheResolvedChannelsDependOnNeitherSeedNorTraffic(t *testing.T) {
	for _, text := range mixtures {
		s := parse(t, text)
		s.Seed = 99
		checkResolved(t, s)
		s.Traffic = Traffic{Holding: s.Traffic.Holding, Direction: s.Traffic.Direction}
		checkResolved(t, s)
	}
}

func TestABuiltScenarioHasTheSameChannelsAndTraffic(t *testing.T) {
	for _, text := range mixtures {
		s := parse(t, text, "domains.0.scale=1.5")
		again := parse(t, string(s.Built().YAML()))
		equal(t, again.Network.Links, s.Network.Links)
		alike(t, text, offered(again), offered(s))
		if _, sized := again.Sizing(); sized || strings.Contains(strings.Join(again.Warnings(), ""), "channels") {
			t.Errorf("it is still dimensioned, or warns: %q", again.Warnings())
		}
	}
}

func TestMistakesInCapacity(t *testing.T) {
	for text, want := range map[string]string{
		chain + "capacity: {dimension: ^best}":                        "sd, mean, uniform",
		chain + "capacity: {channels: 4, dimension: ^sd}":             "do not go together",
		chain + "capacity: {load: ^1.1}":                              "from 0.001 to 1",
		chain + "capacity: {requests: ^5}":                            "basic: simulation",
		chain + "capacity: {samples: ^5}":                             "no random matrix",
		chain + "capacity: {matrices: ^[]}":                           "empty",
		chain + "capacity: ^{erlangs: 1e9, load: 0.001}":              "the most is 4095",
		chain + "capacity: {links: [{between: ^[A, C], scale: 2}]}":   "no link joins",
		"domains: [{network: pair, mean_channels: ^5}]":               "needs dimensioning",
		"domains: [{network: {nodes: [a, b]}}]\ncapacity: ^{load: 1}": "nothing to dimension",
		"domains: [{network: {nodes: [a, b]}}]\ntraffic: {load: ^1}":  "no load ratio",
	} {
		checkMarkedMistake(t, text, want)
	}
}
