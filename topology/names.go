package topology

import (
	"cmp"
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/roadmlab/roadmlab/internal/base/input"
)

// cleanName gives names that look alike one spelling, and makes them safe to
// print: accents are composed, control characters and odd spaces become plain
// spaces, and the ends are trimmed.
func cleanName(name string) string {
	return strings.TrimSpace(norm.NFC.String(strings.Map(func(r rune) rune {
		switch {
		case unicode.IsControl(r), unicode.IsSpace(r):
			return ' '
		case r == '\u200B', r == '\uFEFF', r == '\uFFFE', r == '\uFFFF', unicode.Is(unicode.Bidi_Control, r): // These are invisible.
			return -1
		}
		return r
	}, name)))
}

// renameClashes numbers repeated names ("Paris", "Paris-2") and empty ones
// ("node-1"), never taking a name that the file uses. It returns the new names.
func renameClashes(nodes []Node) (renamed []string) {
	taken := make(map[string]bool, len(nodes))
	for _, node := range nodes {
		taken[node.Name] = true
	}
	count := make(map[string]int, len(nodes))
	for i, node := range nodes {
		if node.Name != "" && count[node.Name] == 0 {
			count[node.Name] = 1
			continue
		}
		name := node.Name
		for taken[name] {
			count[node.Name]++
			name = fmt.Sprintf("%s-%d", cmp.Or(node.Name, "node"), count[node.Name])
		}
		taken[name] = true
		nodes[i].Name = name
		renamed = append(renamed, name)
	}
	return renamed
}

// warnOfCase points out names that may be typing mistakes, since each makes a node of its own.
func (d *draft) warnOfCase() {
	var alike []string
	seen := map[string]bool{}
	for _, node := range d.Nodes {
		folded := strings.TrimRight(strings.ToLower(norm.NFKC.String(node.Name)), ".,;:")
		if seen[folded] {
			alike = append(alike, node.Name)
		}
		seen[folded] = true
	}
	if alike != nil {
		d.warnf("names that differ from another only in case or punctuation are separate nodes: %s", quoteSome(alike))
	}
}

// quoteSome lists the first few names, and counts the rest.
func quoteSome(names []string) string {
	const few = 5
	var quoted []string
	for _, name := range names[:min(len(names), few)] {
		quoted = append(quoted, input.Quote(name))
	}
	list := strings.Join(quoted, ", ")
	if len(names) > few {
		list += fmt.Sprintf(" and %d more", len(names)-few)
	}
	return list
}
