package testbeds

import (
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/topology"
)

func TestNetworksAreConnectedCreditedAndNeedNoRepair(t *testing.T) {
	names := NetworkNames()
	if !slices.Contains(names, "nsfnet") || !slices.IsSorted(names) {
		t.Fatalf("got names %v", names)
	}
	for _, name := range names {
		n, ok := Network(name)
		if !ok {
			t.Fatalf("%s is listed but missing", name)
		}
		if n.Name != name || n.Source == "" || n.Licence == "" {
			t.Errorf("%s: name %q, source %q, licence %q", name, n.Name, n.Source, n.Licence)
		}
		if parts := len(n.Components()); parts != 1 {
			t.Errorf("%s is in %d parts", name, parts)
		}
		for _, warning := range n.Warnings {
			if !strings.HasPrefix(warning, "no length is given") {
				t.Errorf("%s: %s", name, warning)
			}
		}
	}
}

func TestOtherNamesAreNotNetworks(t *testing.T) {
	for _, name := range []string{"", "atlantis", "nsfnet.yaml", "./nsfnet", "../networks/nsfnet"} {
		if _, ok := Network(name); ok {
			t.Errorf("%q is a network", name)
		}
	}
}

// Published tables number nodes and links, so the order must be the source's too.
func TestNetworksMatchTheirSources(t *testing.T) {
	files, err := filepath.Glob(filepath.Join(testenv.Shared(t, "networks"), "*.json"))
	if err != nil || len(files) == 0 {
		t.Fatalf("no source files: %v", err)
	}
	for _, file := range files {
		want, err := topology.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		got, ok := Network(want.Name)
		if city, corrected := misplaced[want.Name]; ok && corrected {
			move(city, want, got)
		}
		if !ok || !reflect.DeepEqual(got.Nodes, want.Nodes) || !slices.Equal(got.Links, want.Links) {
			t.Errorf("%s is missing, or differs from its source", want.Name)
		}
	}
}

// misplaced names the cities that a source puts on the wrong continent. The tests below check the corrections.
var misplaced = map[string]string{"eon19": "Athens", "arpanet": "Columbia"}

func move(city string, source, ours *topology.Network) {
	i := slices.IndexFunc(source.Nodes, func(n topology.Node) bool { return n.Name == city })
	source.Nodes[i].Position = ours.Nodes[i].Position
	for j, l := range source.Links {
		if l.A == i || l.B == i {
			source.Links[j].Km = ours.Links[j].Km
		}
	}
}

func TestCorrectedLengthsFollowTheRuleOfTheRest(t *testing.T) {
	for name := range misplaced {
		n, _ := Network(name)
		for _, l := range slices.Clone(n.Links) {
			direct := n.AddLink(l.A, l.B).Km
			if want := max(min(1.5*direct, 1500), 1.25*direct); math.Abs(l.Km-want) > 0.005*want {
				t.Errorf("%s: %s to %s is %v km, want %.0f", name, n.Label(l.A), n.Label(l.B), l.Km, want)
			}
		}
	}
}

// The most remote real place is Reykjavik, some 1,500 km from Dublin.
func TestNoNodeIsOnAnotherContinent(t *testing.T) {
	for _, name := range NetworkNames() {
		n, _ := Network(name)
		for i, node := range n.Nodes {
			nearest := math.Inf(1)
			for j, other := range n.Nodes {
				if i != j && node.Position != nil && other.Position != nil {
					nearest = min(nearest, n.AddLink(i, j).Km)
				}
			}
			if nearest > 2000 && !math.IsInf(nearest, 1) {
				t.Errorf("%s: %s is %.0f km from the nearest node", name, node.Name, nearest)
			}
		}
	}
}
