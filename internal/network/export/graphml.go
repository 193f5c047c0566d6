// Package export writes networks for other programs.
package export

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/roadmlab/roadmlab/topology"
)

// graphML collects a document's body, and declares each attribute key on first use.
type graphML struct {
	keys, body bytes.Buffer
	// ids holds each key's ID, by kind of element and attribute name.
	ids map[[2]string]string
}

// GraphML writes all that a network holds, so that it reads back the same. Domains become an attribute of the nodes.
func GraphML(n *topology.Network) []byte {
	g := graphML{ids: map[[2]string]string{}}
	g.text("graph", "name", n.Name)
	g.text("graph", "source", n.Source)
	g.text("graph", "licence", n.Licence)
	g.text("graph", "demands", demandsJSON(n))
	for node := range n.Nodes {
		g.node(n, node)
	}
	risks := make([][]string, len(n.Links))
	for _, group := range n.RiskGroups {
		for _, link := range group.Links {
			risks[link] = append(risks[link], group.Name)
		}
	}
	for i, l := range n.Links {
		g.link(l, risks[i])
	}
	return fmt.Appendf(nil, `%s<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
%s  <graph edgedefault="undirected">
%s  </graph>
</graphml>
`, xml.Header, &g.keys, &g.body)
}

func nodeID(node int) string { return "n" + strconv.Itoa(node) }

func (g *graphML) node(n *topology.Network, node int) {
	fmt.Fprintf(&g.body, "    <node id=%q>\n", nodeID(node))
	g.text("node", "label", n.Label(node))
	if p := n.Nodes[node].Position; p != nil {
		g.data("node", "lat", "double", number(p.Lat))
		g.data("node", "lon", "double", number(p.Lon))
	}
	g.text("node", "domain", n.Domains[n.Nodes[node].Domain])
	if n.Attributes != nil {
		for _, name := range slices.Sorted(maps.Keys(n.Attributes[node])) {
			g.text("node", name, n.Attributes[node][name])
		}
	}
	g.body.WriteString("    </node>\n")
}

func (g *graphML) link(l topology.Link, risks []string) {
	fmt.Fprintf(&g.body, "    <edge source=%q target=%q>\n", nodeID(l.A), nodeID(l.B))
	g.data("edge", "km", "double", number(l.Km))
	if l.Channels > 0 {
		g.data("edge", "channels", "int", strconv.Itoa(l.Channels))
	}
	if risks != nil {
		g.text("edge", "risk_groups", toJSON(risks))
	}
	g.body.WriteString("    </edge>\n")
}

func (g *graphML) text(element, name, text string) {
	if text != "" {
		g.data(element, name, "string", text)
	}
}

func (g *graphML) data(element, name, kind, text string) {
	id, declared := g.ids[[2]string{element, name}]
	if !declared {
		id = "d" + strconv.Itoa(len(g.ids))
		g.ids[[2]string{element, name}] = id
		fmt.Fprintf(&g.keys, "  <key id=%q for=%q attr.name=\"%s\" attr.type=%q/>\n", id, element, escapeXML(name), kind)
	}
	if element != "graph" {
		g.body.WriteString("  ")
	}
	fmt.Fprintf(&g.body, "    <data key=%q>%s</data>\n", id, escapeXML(text))
}

// demandsJSON encodes the demands by source and then by target, since GraphML has no place for a table.
func demandsJSON(n *topology.Network) string {
	if len(n.Demands) == 0 {
		return ""
	}
	bySource := map[string]map[string]float64{}
	for _, d := range n.Demands {
		if bySource[nodeID(d.From)] == nil {
			bySource[nodeID(d.From)] = map[string]float64{}
		}
		bySource[nodeID(d.From)][nodeID(d.To)] = d.Amount
	}
	return toJSON(bySource)
}

func toJSON(v any) string {
	text, _ := json.Marshal(v) // Encoding strings and finite numbers cannot fail.
	return string(text)
}

func escapeXML(text string) []byte {
	var b bytes.Buffer
	_ = xml.EscapeText(&b, []byte(text)) // Writing to a buffer cannot fail.
	return b.Bytes()
}

func number(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
