package testbeds

import (
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/internal/testenv"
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
		if ok && want.Name == "eon19" {
			moveAthens(want, got)
		}
		if !ok || !reflect.DeepEqual(got.Nodes, want.Nodes) || !slices.Equal(got.Links, want.Links) {
			t.Errorf("%s is missing, or differs from its source", want.Name)
		}
	}
}

// moveAthens excuses the one correction to a source, which the next test checks.
func moveAthens(source, ours *topology.Network) {
	athens := slices.IndexFunc(source.Nodes, func(n topology.Node) bool { return n.Name == "Athens" })
	source.Nodes[athens].Position = ours.Nodes[athens].Position
	for i, l := range source.Links {
		if l.A == athens || l.B == athens {
			source.Links[i].Km = ours.Links[i].Km
		}
	}
}

func TestEON19IsInEuropeAndItsLengthsFollowOneRule(t *testing.T) {
	n, _ := Network("eon19")
	for _, node := range n.Nodes {
		if p := node.Position; p.Lat < 35 || p.Lon < -10 || p.Lon > 40 {
			t.Errorf("%s is at %v", node.Name, *p)
		}
	}
	for _, l := range slices.Clone(n.Links) {
		direct := n.AddLink(l.A, l.B).Km
		if want := max(min(1.5*direct, 1500), 1.25*direct); math.Abs(l.Km-want) > 0.005*want {
			t.Errorf("%s to %s is %v km, want %.0f", n.Label(l.A), n.Label(l.B), l.Km, want)
		}
	}
}
