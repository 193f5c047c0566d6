package export

import (
	"bytes"
	"fmt"
	"math"
	"strings"

	"github.com/roadmlab/roadmlab/topology"
)

// DOT writes a network for Graphviz to draw, with a cluster for each domain and borders dashed.
func DOT(n *topology.Network) []byte {
	var b bytes.Buffer
	fmt.Fprintf(&b, "graph %s {\n", quoteDOT(n.Name))
	clustered := len(n.Domains) > 1
	for i, node := range n.Nodes { // The nodes are grouped by domain.
		indent := "  "
		if clustered {
			indent += "  "
			if i == 0 || n.Nodes[i-1].Domain != node.Domain {
				fmt.Fprintf(&b, "  subgraph cluster_%d {\n    label=%s;\n", node.Domain, quoteDOT(n.Domains[node.Domain]))
			}
		}
		fmt.Fprintf(&b, "%s%s [label=%s", indent, nodeID(i), quoteDOT(node.Name))
		if p := node.Position; p != nil {
			fmt.Fprintf(&b, `, pos="%s,%s!"`, number(p.Lon), number(p.Lat)) // The neato layout draws one degree as one inch.
		}
		b.WriteString("];\n")
		if clustered && (i == len(n.Nodes)-1 || n.Nodes[i+1].Domain != node.Domain) {
			b.WriteString("  }\n")
		}
	}
	for _, l := range n.Links {
		fmt.Fprintf(&b, `  %s -- %s [label="%s km", km=%s`, nodeID(l.A), nodeID(l.B), number(math.Round(l.Km)), number(l.Km))
		if l.Channels > 0 {
			fmt.Fprintf(&b, ", channels=%d", l.Channels)
		}
		if n.IsBorder(l) {
			b.WriteString(", style=dashed")
		}
		b.WriteString("];\n")
	}
	b.WriteString("}\n")
	return b.Bytes()
}

// dotEscapes escapes a label, in which Graphviz would interpret backslashes and character entities.
var dotEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;", "\n", " ", "\r", " ")

func quoteDOT(text string) string { return `"` + dotEscapes.Replace(text) + `"` }
