package topology

import (
	"bytes"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// YAML writes the network in roadmlab's own format, which Parse reads back to
// the same network, without its warnings: assumed lengths are written as given.
// The format has no domains, so nodes are written under their labels.
func (n *Network) YAML() []byte {
	var b bytes.Buffer
	fmt.Fprintf(&b, "version: %d\n", formatVersion)
	for _, field := range [][2]string{{"name", n.Name}, {"source", n.Source}, {"licence", n.Licence}} {
		if key, text := field[0], field[1]; text != "" {
			fmt.Fprintf(&b, "%s: %s\n", key, yamlText(text))
		}
	}
	b.WriteString("nodes:\n")
	for node := range n.Nodes {
		fmt.Fprintf(&b, "  - %s\n", n.nodeYAML(node))
	}
	risks := make([][]string, len(n.Links))
	for _, group := range n.RiskGroups {
		for _, link := range group.Links {
			risks[link] = append(risks[link], yamlText(group.Name))
		}
	}
	b.WriteString("links:\n")
	for i, l := range n.Links {
		fmt.Fprintf(&b, "  - {between: [%s, %s], km: %s", yamlText(n.Label(l.A)), yamlText(n.Label(l.B)), yamlNumber(l.Km))
		if l.Channels != 0 {
			fmt.Fprintf(&b, ", channels: %d", l.Channels)
		}
		if risks[i] != nil {
			fmt.Fprintf(&b, ", risk_groups: [%s]", strings.Join(risks[i], ", "))
		}
		b.WriteString("}\n")
	}
	if len(n.Demands) > 0 {
		b.WriteString("demands:\n")
	}
	for _, d := range n.Demands {
		fmt.Fprintf(&b, "  - [%s, %s, %s]\n", yamlText(n.Label(d.From)), yamlText(n.Label(d.To)), yamlNumber(d.Amount))
	}
	return b.Bytes()
}

func (n *Network) nodeYAML(node int) string {
	name, facts := yamlText(n.Label(node)), ""
	if p := n.Nodes[node].Position; p != nil {
		facts = fmt.Sprintf(", lat: %s, lon: %s", yamlNumber(p.Lat), yamlNumber(p.Lon))
	}
	if n.Attributes != nil && len(n.Attributes[node]) > 0 {
		var pairs []string
		for _, key := range slices.Sorted(maps.Keys(n.Attributes[node])) {
			pairs = append(pairs, yamlText(key)+": "+yamlText(n.Attributes[node][key]))
		}
		facts += ", attributes: {" + strings.Join(pairs, ", ") + "}"
	}
	if facts == "" {
		return name
	}
	return "{name: " + name + facts + "}"
}

var (
	plainWords = regexp.MustCompile(`^\pL[\pL\pN_./-]*( [\pL\pN][\pL\pN_./-]*)*$`)
	yamlWord   = regexp.MustCompile(`^(?i:null|true|false|yes|no|on|off|y|n)$`)
)

// yamlText quotes whatever any YAML reader might take for something other than text.
func yamlText(text string) string {
	if plainWords.MatchString(text) && !yamlWord.MatchString(text) {
		return text
	}
	return strconv.Quote(text) // Go's escapes are all YAML's too
}

func yamlNumber(x float64) string {
	return strconv.FormatFloat(x, 'f', -1, 64)
}
