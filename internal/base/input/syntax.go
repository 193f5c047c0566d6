package input

import (
	"bytes"
	"regexp"
)

// Syntax is the way that a file is written, whatever it is about.
type Syntax int

// Syntaxes.
const (
	Document Syntax = iota // YAML or JSON
	Rows                   // CSV, or columns of text
	XML
	GML
	SNDlib // SNDlib's native format, not its XML
	DOT
)

var (
	opensAsXML    = regexp.MustCompile(`\A\s*<[?!\pL]`)
	opensAsDOT    = regexp.MustCompile(`(?i)\A(\s|(#|//).*\n|/\*(?s:.*?)\*/)*(strict\s+)?(di)?graph(\s+("[^"]*"|[\pL\pN_.]+))?\s*\{`)
	opensAsGML    = regexp.MustCompile(`(?i)\A(\s|#.*\n|\w+[ \t]+("[^"]*"|[\w.]+)\s)*graph\s*\[`)
	opensAsSNDlib = regexp.MustCompile(`(?i)\A(\s|#.*\n)*(\?SNDlib|(META|NODES)[ \t]*\([ \t]*\n)`)
	opensAsFlow   = regexp.MustCompile(`\A(\s|(#|//|\x60).*\n)*(\{|\[\s*[{["]|---\s|%YAML)`)
	yamlLine      = regexp.MustCompile(`^\s*([-?]\s|[][{}&!]|("[^"]*"|[^\s,;"]+)\s*:(\s|$))`)
)

// SyntaxOf judges text, as Text returns it, by its beginning.
func SyntaxOf(text []byte) Syntax {
	const beginning = 64 << 10
	head := text[:min(len(text), beginning)]
	switch {
	case opensAsXML.Match(head):
		return XML
	case opensAsDOT.Match(head):
		return DOT
	case opensAsGML.Match(head):
		return GML
	case opensAsSNDlib.Match(head):
		return SNDlib
	case opensAsFlow.Match(head), isMostlyYAML(head):
		return Document
	}
	return Rows
}

// isMostlyYAML looks past the first line, since a table's title may have a colon too.
func isMostlyYAML(head []byte) bool {
	var lines, likeYAML int
	for line := range bytes.Lines(head) {
		if words := bytes.TrimSpace(line); len(words) == 0 || words[0] == '#' {
			continue
		}
		lines++
		if indented := line[0] == ' '; yamlLine.Match(line) || indented && likeYAML > 0 {
			likeYAML++
		}
	}
	return lines == 0 || 2*likeYAML > lines
}
