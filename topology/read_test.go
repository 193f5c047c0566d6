package topology

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/internal/input"
)

func mustParse(t *testing.T, text string) *Network {
	t.Helper()
	n, err := Parse("f", []byte(text))
	if err != nil {
		t.Fatalf("%s\n%v", text, err)
	}
	return n
}

// outline writes a network as "a b | a~b 100", with "x8" after a link of 8 channels.
func outline(n *Network) string {
	var nodes, links []string
	for i := range n.Nodes {
		nodes = append(nodes, n.Label(i))
	}
	for _, l := range n.Links {
		link := fmt.Sprintf("%s~%s %g", n.Label(l.A), n.Label(l.B), l.Km)
		if l.Channels != 0 {
			link += fmt.Sprintf(" x%d", l.Channels)
		}
		links = append(links, link)
	}
	return strings.Join(nodes, " ") + " | " + strings.Join(links, ", ")
}

// reading is a file, its network's outline, and a part of each of its warnings.
type reading struct {
	name, text, want string
	warnings         []string
}

// refusal is a file and the start of its error.
type refusal struct{ text, want string }

func TestParse(t *testing.T) {
	for _, r := range slices.Concat(nativeReadings, nodeLinkReadings) {
		t.Run(r.name, func(t *testing.T) {
			n := mustParse(t, r.text)
			if got := outline(n); got != r.want {
				t.Errorf("got  %s\nwant %s", got, r.want)
			}
			if !slices.EqualFunc(n.Warnings, r.warnings, strings.Contains) {
				t.Errorf("got warnings %q, want %q", n.Warnings, r.warnings)
			}
		})
	}
}

func TestParseRefuses(t *testing.T) {
	for _, r := range slices.Concat(nativeRefusals, nodeLinkRefusals) {
		_, err := Parse("f", []byte(r.text))
		if e, ok := errors.AsType[*input.Error](err); !ok || e.Remedy == "" || !strings.HasPrefix(e.Error(), r.want) {
			t.Errorf("%.200s\n got %v\nwant %s", r.text, err, r.want)
		}
	}
}

func TestSizeLimits(t *testing.T) {
	for want, text := range map[string]string{
		"more than 50000 nodes":  `{"version": 1, "nodes": [` + strings.Repeat(`"a",`, maxNodes) + `"a"]}`,
		"more than 100000 links": `{"version": 1, "links": [` + strings.Repeat(`[1,2],`, maxLinks) + `[1,2]]}`,
	} {
		if _, err := Parse("f", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestReadFileGoesByContentAndNamesTheNetwork(t *testing.T) {
	path := filepath.Join(t.TempDir(), "alps.json")
	if err := os.WriteFile(path, []byte("version: 1\r\nlinks: [[Z\xfcrich, Bern]]\r\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	n, err := ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if got := outline(n); n.Name != "alps" || got != "Zürich Bern | Zürich~Bern 100" {
		t.Errorf("got %s: %s", n.Name, got)
	}
}

func TestBothFormatsGiveTheSameNetwork(t *testing.T) {
	want := &Network{
		Name: "n", Source: "s", Licence: "l", Domains: []string{""},
		Nodes: []Node{{Name: "a", Position: &Position{Lat: 10, Lon: -20}}, {Name: "b"}},
		Links: []Link{{A: 1, B: 0, Km: 2.5, Channels: 8}},
	}
	for _, text := range []string{
		"{version: 1, name: n, source: s, licence: l, nodes: [{name: a, lat: 10, lon: -20}, b], links: [{between: [b, a], km: 2.5, channels: 8}]}",
		`{"graph": {"name": "n", "source": "s", "license": "l"}, "nodes": [{"id": "a", "lat": 10, "lon": -20}, {"id": "b"}],
		  "links": [{"source": "b", "target": "a", "km": 2.5, "channels": 8}]}`,
	} {
		if got := mustParse(t, text); !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v from %s", got, text)
		}
	}
}

// FuzzParse checks that whatever is read is sound, and survives being written.
func FuzzParse(f *testing.F) {
	for _, r := range slices.Concat(nativeReadings, nodeLinkReadings) {
		f.Add([]byte(r.text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		n, err := Parse("f", data)
		if err != nil {
			if _, ok := errors.AsType[*input.Error](err); !ok {
				t.Fatalf("%v is not an *input.Error", err)
			}
			return
		}
		index := n.Index()
		for i, node := range n.Nodes {
			if found, err := index.Find(node.Name); err != nil || found != i || node.Name == "" {
				t.Fatalf("node %d, %q, is found as %d, %v", i, node.Name, found, err)
			}
		}
		for _, l := range n.Links {
			if inRange := l.Km >= 0 && l.Km <= maxKm; l.A == l.B || !inRange {
				t.Fatalf("unsound link %+v", l)
			}
		}
		if err := roundTrip(n); err != nil {
			t.Fatal(err)
		}
	})
}
