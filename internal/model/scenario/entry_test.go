package scenario

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/internal/network/generate"
	"github.com/roadmlab/roadmlab/topology"
)

// barbell has its two sides' nodes in turn, so that a split reorders them. Its second and third links are parallel.
const barbell = `domains:
  - split: 2
    network:
      name: bar
      nodes:
        - {name: A, attributes: {side: w}}
        - {name: X, attributes: {side: e}}
        - {name: B, attributes: {side: w}}
        - {name: Z, attributes: {side: e}}
      links:
        - {between: [A, B], km: 1, risk_groups: duct}
        - {between: [B, X], km: 2, channels: 8}
        - {between: [X, B], km: 3, risk_groups: duct}
        - {between: [X, Z], km: 4}
      demands: [[A, X, 3], [B, A, 1]]
`

func linksOf(n *topology.Network, links ...int) (texts []string) {
	for i, l := range n.Links {
		if links == nil || slices.Contains(links, i) {
			texts = append(texts, fmt.Sprintf("%s %s %g x%d", n.Label(l.A), n.Label(l.B), l.Km, l.Channels))
		}
	}
	return texts
}

func TestSplitLinksBecomeBorders(t *testing.T) {
	equal(t, linksOf(parse(t, barbell).Network), []string{"bar-1/A bar-1/B 1 x40", "bar-2/X bar-2/Z 4 x40", "bar-1/B bar-2/X 2 x8", "bar-2/X bar-1/B 3 x40"})
	s := parse(t, barbell+"borders: [{between: [A, Z], km: 5}]", "domains.0.split=side", "domains.0.channels=6")
	equal(t, linksOf(s.Network), []string{"w/A w/B 1 x6", "e/X e/Z 4 x6", "w/B e/X 2 x8", "e/X w/B 3 x6", "w/A e/Z 5 x40"})
	equal(t, parse(t, barbell, "domains.0.split=side", "domains.0.name=eu").Network.Domains, []string{"eu-w", "eu-e"})
	equal(t, len(parse(t, string(s.YAML()), "domains.0.split=4").Network.Domains), 4)
}

// loads lists the Erlangs between nodes by their own names, which a split leaves alone.
func loads(s *Scenario) (texts []string) {
	for from, row := range s.Traffic.Shares {
		for to, share := range row {
			if share > 0 {
				texts = append(texts, fmt.Sprintf("%s%s %.3g", s.Network.Nodes[from].Name, s.Network.Nodes[to].Name, share*s.Traffic.Erlangs))
			}
		}
	}
	slices.Sort(texts)
	return texts
}

func inFolderWith(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, text := range files {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func TestTrafficStaysWithItsNodesHoweverTheyAreSplit(t *testing.T) {
	inFolderWith(t, map[string]string{
		"day.txt": "NODES (\nB\nX\nA\n)\nLINKS ( )\nDEMANDS (\nD1 ( A X ) 1 3 UNLIMITED\nD2 ( B A ) 1 1 UNLIMITED\n)",
	})
	for _, matrix := range []string{"demands", "day.txt", "[[0, 1, 3], [2, 0, 1]]", `[["", a, x], [a, 0, 3], [B, 1, 0]]`, "[[0, 3, 0, 0], [0, 0, 0, 0], [1, 0, 0, 0], [0, 0, 0, 0]]"} {
		for _, split := range []string{"null", "1", "2", "3", "side"} {
			s := parse(t, barbell, "traffic.matrix="+matrix, "domains.0.split="+split)
			equal(t, loads(s), []string{"AX 3", "BA 1"})
			equal(t, loads(parse(t, string(s.Built().YAML()))), loads(s))
		}
	}
	equal(t, loads(parse(t, barbell+"traffic: {matrix: demands, erlangs: 40}")), []string{"AX 30", "BA 10"})
}

func TestAFullMatrixIsWrittenInTheOrderItIsRead(t *testing.T) {
	var rows []string
	for from := range 9 {
		rows = append(rows, fmt.Sprintf("[%d, 1, 2, 3, 4, 5, 6, 7, 8]", 10*from))
	}
	text := "domains: [{network: {grid: 3x3}}]\ntraffic: {matrix: [" + strings.Join(rows, ", ") + "]}"
	split := parse(t, text, "domains.0.split=3")
	if slices.IsSorted(split.stated.nodeByPosition) {
		t.Fatal("the split has not reordered the nodes")
	}
	equal(t, loads(split), loads(parse(t, text)))
}

func TestRiskGroupsComeWithTheirNetwork(t *testing.T) {
	const fault = "faults: [{at: 1s, risk_group: duct}]\nrisk_groups: [{name: own, links: [[X, Z]]}]"
	for _, split := range []string{"null", "2", "4"} {
		s := parse(t, barbell+fault, "domains.0.split="+split)
		for _, n := range []*topology.Network{s.FullNetwork(), parse(t, string(s.Built().YAML())).FullNetwork()} {
			var km []float64
			for _, link := range n.RiskGroups[0].Links {
				km = append(km, n.Links[link].Km)
			}
			equal(t, km, []float64{1, 3})
			equal(t, len(n.RiskGroups), 2)
		}
	}
	copies := parse(t, barbell, "domains.0.split=null", "domains.0.count=2").FullNetwork()
	equal(t, copies.RiskGroups, []topology.RiskGroup{{Name: "bar-1/duct", Links: []int{0, 2}}, {Name: "bar-2/duct", Links: []int{4, 6}}})
}

func TestGeneratedNetworks(t *testing.T) {
	for network, want := range map[string][2]int{
		"{ring: 5}": {5, 5}, "{grid: 2x3, km: 7}": {6, 7}, "{grid: 9}": {9, 12}, "{mesh: 20}": {20, 30}, "{mesh: 20, degree: 4, seed: 9}": {20, 40},
	} {
		n := parse(t, "domains: [{network: "+network+"}]").Network
		equal(t, [2]int{len(n.Nodes), len(n.Links)}, want)
	}
	const text = "domains: [{network: {mesh: 20}}]"
	equal(t, parse(t, text, "seed=2").Network, parse(t, text).Network)
	if slices.Equal(parse(t, text, "domains.0.network.seed=2").Network.Links, parse(t, text).Network.Links) {
		t.Error("the mesh's seed makes no difference")
	}
}

func TestManyDomains(t *testing.T) {
	const text = "domains: [{network: pair}, {name: as, count: 9, network: {mesh: 10}}]\nborders: [[pair/A, as-9/n1]]"
	for join, adjacencies := range map[string]int{"null": 14, "ring": 9, "grid": 12, "{degree: 4, seed: 5}": 18} {
		s := parse(t, text, "domains.1.join="+join)
		n, between := s.Network, map[[2]int][]topology.Link{}
		for _, l := range n.Links[1+9*15 : len(n.Links)-1] {
			domains := ascending(n.Nodes[l.A].Domain, n.Nodes[l.B].Domain)
			between[domains] = append(between[domains], l)
		}
		equal(t, [3]int{len(n.Domains), len(n.Components()), len(between)}, [3]int{10, 1, adjacencies})
		for _, links := range between {
			if len(links) != 2 || links[0].A == links[1].A || links[0].B == links[1].B || !n.IsBorder(links[0]) {
				t.Errorf("%s: want two borders with no end in common, got %v", join, links)
			}
		}
		if slices.Equal(s.Domain(1).Links, s.Domain(2).Links) {
			t.Error("two random domains are alike")
		}
	}
	s := parse(t, "domains: [{count: 200, network: {mesh: 50}}]")
	equal(t, [2]int{len(s.Network.Nodes), len(s.Network.Components())}, [2]int{10_000, 1})
	equal(t, len(parse(t, string(s.YAML()), "domains.0.count=1").Network.Nodes), 50)
}

func TestALargeNetworkIsNamedWithItsChecksum(t *testing.T) {
	var list strings.Builder
	for _, l := range generate.Ring(2000, 1).Links {
		fmt.Fprintf(&list, "n%0199d n%0199d 5\n", l.A, l.B)
	}
	inFolderWith(t, map[string]string{"large.txt": list.String()})
	resolved := string(parse(t, "domains: [{network: large.txt}]").YAML())
	if err := os.WriteFile("large.txt", []byte("a b 6"), 0o600); err != nil {
		t.Fatal(err)
	}
	checkMistake(t, resolved, nil, "s.yaml:", "has changed")
}

func TestMistakesInEntries(t *testing.T) {
	for text, want := range map[string]string{
		"domains: [{network: pair, split: ^3}]":                                 "2 nodes cannot make 3 parts",
		"domains: [{network: pair, split: ^0}]":                                 "out of range",
		"domains: [{network: pair, split: ^land}]":                              "the nodes have no attributes",
		"domains: [{network: pair, split: ^[1]}]":                               "a number of parts",
		"domains: [{network: pair, split: 2, count: ^2}]":                       "do not go together",
		"domains: [{network: pair, join: ^ring}]":                               `needs "count"`,
		"domains: [{network: pair, count: 2, join: ^star}]":                     "ring, grid, mesh",
		"domains: [{network: pair, count: 2, join: {shape: ring, degree: ^3}}]": "is for a mesh",
		"domains: [{network: pair, count: 2}, ^{network: pair, split: 2}]":      `two domains are called "pair-1"`,
		"domains: [^{network: {ring: 256}, count: 300}]":                        "router IDs run out",
		"domains: [{network: {ring: 3, mesh: ^3}}]":                             `does not go with "ring"`,
		"domains: [{network: {ring: 3, seed: ^3}}]":                             "is for a mesh",
		"domains: [{network: {grid: ^300x300}}]":                                "more than 50000 nodes",
		"domains: [{network: {grid: ^[3, 3]}}]":                                 "as in 4x5",
		base + "traffic: {matrix: ^demands}":                                    "have no demands",
		barbell + "risk_groups: [^{name: duct, links: [[A, B]]}]":               "two risk groups",
	} {
		checkMarkedMistake(t, text, want)
	}
}
