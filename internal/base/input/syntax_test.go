package input

import (
	"strings"
	"testing"
)

func TestSyntaxOf(t *testing.T) {
	for want, texts := range map[Syntax][]string{
		Document: {"", "# nothing", "a: 1", "# c\n{a: 1}", "---\na: 1", `[{"a": 1}]`, "links: [\n[a, b],\n[b, c]]", "text: |\n  one\n  two\n  three", "links:\n- [a, b]\n- [b, c]"},
		Rows:     {"a,b", "Nodes: 3\nLinks: 2\na b\nb c", "graph,node\na,b", "[draft] links\na b\nb c", "  a b\n  b c", "<5 km,b\nc,d", "a b {'w': 1}"},
		XML:      {"<?xml version='1.0'?><a/>", "\n<graphml/>", "<!-- c --><a/>"},
		GML:      {"graph [ ]", "# c\nCreator \"a\nb\"\nVersion 2.2\nGraph\n[ ]"},
		SNDlib:   {"?SNDlib native format", "# c\nNODES (\n"},
		DOT:      {"graph {", "// c\nstrict digraph \"a b\" {\ngraph [a=b]"},
	} {
		for _, text := range texts {
			if got := SyntaxOf([]byte(text)); got != want {
				t.Errorf("%q: got %d, want %d", text, got, want)
			}
		}
	}
}

func TestATableThatIsTooLongIsRefused(t *testing.T) {
	for _, text := range []string{"a,b" + strings.Repeat("\n", maxRows+1), strings.Repeat("a,b"+strings.Repeat(",", 10_000)+"\n", maxCells/10_000), strings.Repeat("a,", maxRowBytes)} {
		if _, err := ParseCSV("t.csv", []byte(text)); err == nil || !strings.Contains(err.Error(), " than ") {
			t.Errorf("got %v", err)
		}
	}
}
