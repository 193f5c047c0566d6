package acceptance

import (
	"cmp"
	"encoding/csv"
	"flag"
	"fmt"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/engine/catalog"
	"github.com/roadmlab/roadmlab/internal/network/export"
	"github.com/roadmlab/roadmlab/topology"
)

var large = flag.Bool("large", false, "also emulate the public networks of 500 nodes or more, which takes a gigabyte")

// publicFile is a network file, with its row of the manifest.
type publicFile struct {
	*topology.Network
	path  string
	facts map[string]string
}

func publicFiles(t *testing.T) (all []publicFile) {
	t.Helper()
	manifest, err := os.ReadFile(testenv.Shared(t, "formats/MANIFEST.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	table := csv.NewReader(strings.NewReader(string(manifest)))
	table.Comma, table.LazyQuotes = '\t', true
	rows, err := table.ReadAll()
	if err != nil || len(rows) < 2 {
		t.Fatalf("the manifest lists no files: %v", err)
	}
	for _, row := range rows[1:] {
		s := publicFile{path: testenv.Shared(t, "formats/"+row[0]), facts: map[string]string{}}
		for i, column := range rows[0] {
			s.facts[column] = row[i]
		}
		s.Network, err = catalog.Network(s.path)
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, s)
	}
	return all
}

func (s publicFile) count(column string) int {
	n, _ := strconv.Atoi(s.facts[column])
	return n
}

// quirk returns the number that the manifest has before some words, or 0.
func (s publicFile) quirk(words string) (n int) {
	if match := regexp.MustCompile(`(\d+) ` + words).FindStringSubmatch(s.facts["quirks"]); match != nil {
		n, _ = strconv.Atoi(match[1])
	}
	return n
}

func (s publicFile) checkCounts(t *testing.T) {
	pairs, placed := map[[2]int]bool{}, 0
	for _, l := range s.Links {
		pairs[[2]int{min(l.A, l.B), max(l.A, l.B)}] = true
	}
	for _, node := range s.Nodes {
		if node.Position != nil {
			placed++
		}
	}
	loops := s.quirk("self-loops")
	got := []int{len(s.Nodes), len(s.Links), len(pairs)}
	want := []int{s.count("nodes"), s.count("links") - loops - s.quirk("pairs listed as A-B and B-A"), s.count("distinct_pairs") - loops}
	if unplaced := s.quirk("nodes (?:without coordinates|with coordinates outside)"); unplaced > 0 {
		got, want = append(got, placed), append(want, len(s.Nodes)-unplaced)
	}
	if components := s.quirk("components"); components > 0 {
		got, want = append(got, len(s.Components())), append(want, components)
	}
	if !slices.Equal(got, want) || s.quirk("demands") > 0 && s.Demands == nil {
		t.Errorf("got %v and %d demands, want %v and %s", got, len(s.Demands), want, s.facts["quirks"])
	}
}

func (s publicFile) checkRoundTrips(t *testing.T) {
	for _, text := range [][]byte{s.YAML(), export.GraphML(s.Network)} {
		again, err := topology.Parse("converted", text)
		if err != nil {
			t.Fatal(err)
		}
		again.Warnings = s.Warnings
		if !reflect.DeepEqual(again, s.Network) {
			t.Errorf("the network has changed in %.60s", text)
		}
	}
}

// checkEmulation cuts the link under a connection, amid other traffic.
func (s publicFile) checkEmulation(t *testing.T) {
	const domainSize = 15
	split := "null"
	if len(s.Nodes) > 4*domainSize {
		split = strconv.Itoa(max(len(s.Nodes)/domainSize, len(s.Components())))
	}
	a, b := s.Label(s.Links[0].A), s.Label(s.Links[0].B)
	r := virtual(t, tempFile(t, "s.yaml", fmt.Sprintf(`
domains: [{name: d, network: %q, split: %s}]
connections: [{from: %[3]q, to: %[4]q}]
faults: [{at: 100ms, cut: [%[3]q, %[4]q], for: 100ms}]
traffic: {erlangs: 2, holding: 100ms}
duration: 300ms`, s.path, split, a, b)))
	if r.Restoration.Affected == 0 {
		t.Error("the cut affected no connection")
	}
}

// content is a network but for its credit and the order of its links, in which two forms of one file differ.
func content(n *topology.Network) topology.Network {
	return topology.Network{
		Nodes: n.Nodes, Attributes: n.Attributes, Demands: n.Demands, Warnings: n.Warnings,
		Links: slices.SortedFunc(slices.Values(n.Links), func(k, l topology.Link) int { return cmp.Or(k.A-l.A, k.B-l.B) }),
	}
}

func TestPublicNetworkFiles(t *testing.T) {
	t.Parallel()
	testenv.Long(t)
	family := regexp.MustCompile(`^(?:(g)(?:ml|raphml)|(sndlib)-\w+)/(.*)\.\w+$`)
	first, twins := map[string]publicFile{}, 0
	for _, s := range publicFiles(t) {
		t.Run(s.facts["file"], func(t *testing.T) {
			t.Parallel()
			s.checkCounts(t)
			s.checkRoundTrips(t)
			if len(s.Links) > 0 && (len(s.Nodes) < 500 || *large) {
				s.checkEmulation(t)
			}
		})
		name := family.ReplaceAllString(s.facts["file"], "$1$2 $3")
		if twin, seen := first[name]; seen {
			twins++
			if !reflect.DeepEqual(content(s.Network), content(twin.Network)) {
				t.Errorf("%s differs from %s", s.path, twin.path)
			}
		}
		first[name] = s
	}
	if twins == 0 {
		t.Error("no network came in two forms")
	}
}

func TestANetworksOwnDemandsAndRisksAcrossGeneratedBorders(t *testing.T) {
	t.Parallel()
	r := virtual(t, tempFile(t, "s.yaml", `
domains:
  - name: d
    count: 4
    join: ring
    network:
      links: [{between: [a, b], risk_groups: duct}, [b, c], [c, a]]
      demands: [[a, b, 1]]
connections: [{id: near, from: d-2/a, to: d-2/b}, {id: far, from: d-1/a, to: d-3/c}]
traffic: {matrix: demands, holding: 1s}
faults: [{at: 1s, risk_group: d-2/duct}]
duration: 2s
expect: [connections.near.route == 3, connections.far.state == up, restoration.lost == 0]`))
	if r.Requests.Offered <= 2 {
		t.Errorf("the demands made no requests: %+v", r.Requests)
	}
}
