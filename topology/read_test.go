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
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/roadmlab/roadmlab/internal/base/input"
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
// Attributes, demands and risk groups follow where there are any.
func outline(n *Network) string {
	var nodes, links, demands, groups []string
	for i := range n.Nodes {
		nodes = append(nodes, n.Label(i))
		if n.Attributes != nil && n.Attributes[i] != nil {
			nodes[i] += "{" + strings.Trim(strings.TrimPrefix(fmt.Sprint(n.Attributes[i]), "map"), "[]") + "}"
		}
	}
	for _, l := range n.Links {
		link := fmt.Sprintf("%s~%s %g", n.Label(l.A), n.Label(l.B), l.Km)
		if l.Channels != 0 {
			link += fmt.Sprintf(" x%d", l.Channels)
		}
		links = append(links, link)
	}
	for _, d := range n.Demands {
		demands = append(demands, fmt.Sprintf("%s>%s %g", n.Label(d.From), n.Label(d.To), d.Amount))
	}
	for _, g := range n.RiskGroups {
		groups = append(groups, fmt.Sprintf("%s%d", g.Name, g.Links))
	}
	text := strings.Join(nodes, " ") + " | " + strings.Join(links, ", ")
	for _, more := range []string{strings.Join(demands, ", "), strings.Join(groups, " ")} {
		if more != "" {
			text += " | " + more
		}
	}
	return text
}

// reading is a file, its network's outline, and a part of each of its warnings.
type reading struct {
	name, text, want string
	warnings         []string
}

// refusal is a file and the start of its error.
type refusal struct{ text, want string }

var readings = slices.Concat(nativeReadings, nodeLinkReadings, gmlReadings, graphMLReadings, sndlibReadings, gnpyReadings, net2PlanReadings, edgeListReadings)

func TestParse(t *testing.T) {
	for _, r := range readings {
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
	for _, r := range slices.Concat(nativeRefusals, nodeLinkRefusals, gmlRefusals, graphMLRefusals, sndlibRefusals, gnpyRefusals, net2PlanRefusals, edgeListRefusals) {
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
		"over 1000000 lines":     strings.Repeat("a b\n", 10*maxLinks+1),
		"nested more than 64":    strings.Repeat("graph [ ", 100),
		"more than 64 deep":      strings.Repeat("<graphml>", 100),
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

func TestFormatsGiveTheSameNetwork(t *testing.T) {
	want := &Network{
		Name: "n", Source: "s", Licence: "l", Domains: []string{""},
		Nodes: []Node{{Name: "a", Position: &Position{Lat: 10, Lon: -20}}, {Name: "b"}},
		Links: []Link{{A: 1, B: 0, Km: 2.5, Channels: 8}},
	}
	for _, text := range []string{
		"{version: 1, name: n, source: s, licence: l, nodes: [{name: a, lat: 10, lon: -20}, b], links: [{between: [b, a], km: 2.5, channels: 8}]}",
		`{"graph": {"name": "n", "source": "s", "license": "l"}, "nodes": [{"id": "a", "lat": 10, "lon": -20}, {"id": "b"}],
		  "links": [{"source": "b", "target": "a", "km": 2.5, "channels": 8}]}`,
		`graph [ name "n" Source "s" licence "l" node [ id 0 label "a" Latitude 10 Longitude -20 ] node [ id 1 label "b" ] edge [ source 1 target 0 km 2.5 channels 8 ] ]`,
		`<graphml><graph><data key="name">n</data><data key="source">s</data><data key="licence">l</data>
		  <node id="a"><data key="lat">10</data><data key="lon">-20</data></node><node id="b"/>
		  <edge source="b" target="a"><data key="km">2.5</data><data key="channels">8</data></edge></graph></graphml>`,
	} {
		got := mustParse(t, text)
		got.Warnings = nil
		if !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v from %s", got, text)
		}
	}
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	utf16, windows := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder(), charmap.Windows1252.NewEncoder()
	for _, r := range readings {
		if !utf8.ValidString(r.text) {
			continue // it has an encoding of its own
		}
		saved := []string{"\uFEFF" + r.text, strings.ReplaceAll(r.text, "\n", "\r\n"), "\n\n" + r.text + "\n\n"}
		for _, e := range []*encoding.Encoder{utf16, windows} {
			if text, err := e.String(r.text); err == nil {
				saved = append(saved, text)
			}
		}
		for _, text := range saved {
			if got := outline(mustParse(t, text)); got != r.want {
				t.Errorf("%q\ngot  %s\nwant %s", text, got, r.want)
			}
		}
	}
}

// A file that is cut short must not pass for a smaller network, in any format that has an end.
func TestTruncatedFilesAreRefused(t *testing.T) {
	for _, r := range []reading{gmlReadings[0], graphMLReadings[0], sndlibReadings[1], gnpyReadings[0], net2PlanReadings[0]} {
		for end := 20; end < len(strings.TrimSpace(r.text)); end++ {
			if n, err := Parse("f", []byte(r.text[:end])); err == nil {
				t.Fatalf("%q is read as %s", r.text[:end], outline(n))
			}
		}
	}
}

func FuzzParse(f *testing.F)    { fuzz(f, slices.Concat(nativeReadings, nodeLinkReadings)) }
func FuzzGML(f *testing.F)      { fuzz(f, gmlReadings) }
func FuzzGraphML(f *testing.F)  { fuzz(f, graphMLReadings) }
func FuzzSNDlib(f *testing.F)   { fuzz(f, sndlibReadings) }
func FuzzGNPy(f *testing.F)     { fuzz(f, gnpyReadings) }
func FuzzNet2Plan(f *testing.F) { fuzz(f, net2PlanReadings) }
func FuzzEdgeList(f *testing.F) { fuzz(f, edgeListReadings) }

// fuzz checks that whatever is read is sound, and survives being written.
func fuzz(f *testing.F, seeds []reading) {
	for _, r := range seeds {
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
