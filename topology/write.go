package topology

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"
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
	for i, node := range n.Nodes {
		name := yamlText(n.Label(i))
		if p := node.Position; p != nil {
			fmt.Fprintf(&b, "  - {name: %s, lat: %s, lon: %s}\n", name, yamlNumber(p.Lat), yamlNumber(p.Lon))
		} else {
			fmt.Fprintf(&b, "  - %s\n", name)
		}
	}
	b.WriteString("links:\n")
	for _, l := range n.Links {
		fmt.Fprintf(&b, "  - {between: [%s, %s], km: %s", yamlText(n.Label(l.A)), yamlText(n.Label(l.B)), yamlNumber(l.Km))
		if l.Channels != 0 {
			fmt.Fprintf(&b, ", channels: %d", l.Channels)
		}
		b.WriteString("}\n")
	}
	return b.Bytes()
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
