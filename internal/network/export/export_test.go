package export

import (
	"html"
	"math/rand/v2"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/graph/formats/dot"
	"gonum.org/v1/gonum/graph/formats/dot/ast"

	"github.com/roadmlab/roadmlab/topology"
)

// awkward returns networks whose every text would mean something in one format or another.
func awkward() (networks []*topology.Network) {
	pieces := []string{"a", "é", "東", `"`, "'", `\`, `\N`, "<", ">", "&", "&amp;", "]]>", "<!--", "--", ";", ",", "{", "}", "[", "]", "%s", "1 2", "\uFFFD"}
	random := rand.New(rand.NewPCG(1, 2))
	text := func(end string) string {
		return pieces[random.IntN(len(pieces))] + pieces[random.IntN(len(pieces))] + end
	}
	for range 300 {
		networks = append(networks, &topology.Network{
			Name: text(""), Source: text(""), Licence: text(""), Domains: []string{""},
			Nodes: []topology.Node{
				{Name: text("1"), Position: &topology.Position{Lat: random.Float64() * 90, Lon: -random.Float64() * 1e-9}},
				{Name: text("")}, {Name: text("3")},
			},
			Attributes: []map[string]string{{text("k"): text("")}, nil, {"source": text("")}},
			Links:      []topology.Link{{A: 0, B: 1, Km: random.Float64()}, {A: 1, B: 0, Channels: 8}, {A: 2, B: 1, Km: 1e5}},
			Demands:    []topology.Demand{{From: 0, To: 2, Amount: 1e-9}, {From: 2, To: 1, Amount: random.Float64()}},
			RiskGroups: []topology.RiskGroup{{Name: text("g"), Links: []int{0, 2}}, {Name: text(""), Links: []int{1}}},
		})
	}
	return networks
}

func TestGraphMLAndYAMLReadBackTheSame(t *testing.T) {
	for _, n := range awkward() {
		for _, text := range [][]byte{GraphML(n), n.YAML()} {
			got, err := topology.Parse("f", text)
			if err != nil {
				t.Fatalf("%v in\n%s", err, text)
			}
			got.Warnings = nil
			if !reflect.DeepEqual(got, n) {
				t.Fatalf("wrote\n%sbut read\n%s", text, got.YAML())
			}
		}
	}
}

// shown is what Graphviz makes of a quoted label.
func shown(label string) string {
	return html.UnescapeString(strings.NewReplacer(`\\`, `\`, `\"`, `"`, `\N`, "(the node's id)").Replace(label[1 : len(label)-1]))
}

func TestGonumReadsTheSameNetworkFromDOT(t *testing.T) {
	for _, n := range awkward() {
		text := DOT(n)
		if strings.ContainsRune(string(text), '\uFFFD') {
			continue // which gonum's lexer takes for a fault
		}
		file, err := dot.ParseBytes(text)
		if err != nil {
			t.Fatalf("%v in\n%s", err, text)
		}
		var got, want []string
		for _, statement := range file.Graphs[0].Stmts {
			switch s := statement.(type) {
			case *ast.NodeStmt:
				got = append(got, shown(s.Attrs[0].Val))
			case *ast.EdgeStmt:
				got = append(got, s.From.String()+s.To.Vertex.String()+" "+s.Attrs[1].Val)
			}
		}
		for _, node := range n.Nodes {
			want = append(want, node.Name)
		}
		for _, l := range n.Links {
			want = append(want, nodeID(l.A)+nodeID(l.B)+" "+strconv.FormatFloat(l.Km, 'f', -1, 64))
		}
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("got %q, want %q, from\n%s", got, want, text)
		}
	}
}
