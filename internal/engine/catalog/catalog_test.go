package catalog

import (
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/testbeds"
)

func TestBuiltInScenarios(t *testing.T) {
	for _, name := range testbeds.ScenarioNames() {
		s, err := Scenario(name, nil)
		if err != nil {
			t.Fatal(err)
		}
		if s.Name != name || s.Description == "" || len(s.Network.Components()) != 1 {
			t.Errorf("%s: want that name, a description and a connected network", name)
		}
		if slices.Contains(testbeds.NetworkNames(), name) {
			t.Errorf("%s is also the name of a network", name)
		}
		again, err := Parse("resolved.yaml", s.YAML(), nil)
		if err != nil {
			t.Fatal(err)
		}
		// The private fields hold how the scenario was stated, which its YAML shows, and the way to read it again.
		for field, value := range reflect.ValueOf(*s).Fields() {
			if field.IsExported() && !reflect.DeepEqual(value.Interface(), reflect.ValueOf(*again).FieldByIndex(field.Index).Interface()) {
				t.Errorf("the %s of %s changed when resolved and read again", field.Name, name)
			}
		}
		if !slices.Equal(s.YAML(), again.YAML()) {
			t.Errorf("%s is stated otherwise when resolved and read again", name)
		}
	}
}

func inFolderWith(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, text := range files {
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

func TestNetworksAndScenariosAreToldApartByContent(t *testing.T) {
	inFolderWith(t, map[string]string{
		"tiny":   "version: 1\nlinks: [[a, b]]\n",
		"a.json": `{"domains": [{"network": "nsfnet"}]}`,
		"b.yaml": `{"nodes": [{"id": 1}, {"id": 2}, {"id": 3}], "edges": []}`,
		"c.yaml": "Nodes: 3\nLinks: 2\na b\nb c\n",
		"d.csv":  "graph [ node [ id 0 ] ]",
		"e.txt":  `{"elements": [{"uid": "a", "type": "Roadm"}], "connections": []}`,
	})
	for name, nodes := range map[string]int{"c.yaml": 3, "d.csv": 1, "e.txt": 1, "tiny": 6, "./tiny": 2, "a.json": 14, "b.yaml": 3, "arpanet": 20, "two-domain": 34} {
		if n, err := Network(name); err != nil || len(n.Nodes) != nodes {
			t.Errorf("%s: got %v, want %d nodes", name, err, nodes)
		}
	}
}

func TestWrongNamesGetARemedy(t *testing.T) {
	inFolderWith(t, map[string]string{"net.yaml": "version: 1\nlinks: [[a, b]]\n", "mine.yaml": "", "scenario.yaml": ""})
	for name, want := range map[string]string{
		"nsfnet":      "is a network, not a scenario",
		"net.yaml":    "is a network, not a scenario",
		"two_domains": `did you mean "two-domain"?`,
		"europe.yaml": `did you mean "europe"?`,
		"mine":        `did you mean "mine.yaml"?`,
		".":           `did you mean "scenario.yaml"?`,
		"elsewhere":   "orchestrator testbeds",
		"mine.yaml":   "mine.yaml:1:1: expected a scenario",
	} {
		if _, err := Scenario(name, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
}
