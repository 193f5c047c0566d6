package input

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
)

func mustParse(t *testing.T, text string) *Value {
	t.Helper()
	v, err := ParseYAML("f", []byte(text))
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	return v
}

// outline writes a tree on one line, with its scalars in angle brackets.
func outline(v *Value) string {
	var parts []string
	for _, item := range v.Items {
		parts = append(parts, outline(item))
	}
	for _, f := range v.Fields {
		parts = append(parts, f.Key.Text+"="+outline(f.Value))
	}
	inner := strings.Join(parts, " ")
	return [...]string{Null: "~", Scalar: "<" + v.Text + ">", List: "[" + inner + "]", Mapping: "{" + inner + "}"}[v.Kind]
}

var documents = []struct{ text, want string }{
	{"", "~"},
	{"# only a comment", "~"},
	{"b: 1\na:\nc:\n- x\n- y: 2", "{b=<1> a=~ c=[<x> {y=<2>}]}"},
	{`[007, NO, 1e3, 1.50, 0x1F, "null", '~', null, ~, 12:30]`, "[<007> <NO> <1e3> <1.50> <0x1F> <null> <~> ~ ~ <12:30>]"},
	{"a: >\n  x\n  y\nb: 'it''s'", "{a=<x y\n> b=<it's>}"},
	{"%YAML 1.2\n---\na: 1\n...\n", "{a=<1>}"},
	{"# title\n---\na: 1\n---\n", "{a=<1>}"},
	{"a:\t1\t2\t# tabs are spaces\nb: {c: \"x\ty\",\td: 1}", "{a=<1 2> b={c=<x y> d=<1>}}"},
	{"a: &x [1]\nb: *x", "{a=[<1>] b=[<1>]}"},
	{"a: &x\n- 1\nb: *x", "{a=[<1>] b=[<1>]}"},
	{"- &x\n  p: 1\n- &y {p: 2, q: 2}\n- {<<: [*x, *y], r: 3}\n- <<: *y\n  q: 4", "[{p=<1>} {p=<2> q=<2>} {r=<3> p=<1> q=<2>} {q=<4> p=<2>}]"},
	{"{\n\t\"b\": [1.0, true, null, {}],\n\t\"a\": \"\\ud83d\\ude00\\/\"\n}", "{b=[<1.0> <true> ~ {}] a=<😀/>}"},
	{`{"a": NaN, "b": [1,],}`, "{a=<NaN> b=[<1>]}"},
}

func TestParseYAML(t *testing.T) {
	for _, doc := range documents {
		if got := outline(mustParse(t, doc.text)); got != doc.want {
			t.Errorf("%q:\n got %s\nwant %s", doc.text, got, doc.want)
		}
	}
}

func TestValuesKnowTheirPlace(t *testing.T) {
	for text, want := range map[string][]string{
		"# c\né:\n  - k: v":              {"2:1", "2:1", "3:3", "3:5", "3:8"},
		"\n{\"é\": [\n  {\"k\" :  7 }]}": {"2:1", "2:2", "2:7", "3:3", "3:11"},
	} {
		doc := mustParse(t, text)
		list := doc.Get("é")
		var got []string
		for _, v := range []*Value{doc, doc.Fields[0].Key, list, list.Items[0], list.Items[0].Get("k")} {
			got = append(got, fmt.Sprintf("%d:%d", v.Line, v.Column))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q: got %v, want %v", text, got, want)
		}
	}
}

func TestAnAliasIsACopy(t *testing.T) {
	doc := mustParse(t, "a: &x {k: [1]}\nb: *x")
	doc.Get("b").Get("k").Items[0].Text = "2"
	if got := outline(doc); got != "{a={k=[<1>]} b={k=[<2>]}}" {
		t.Error(got)
	}
}

var mistakes = []struct{ text, want string }{
	{"a: 1\nb: 2\na: 3", `f:3:1: the key "a" is already set on line 1`},
	{`{"a": 1, "a": 2}`, `f:1:10: the key "a" is already set on line 1`},
	{"a:\n\tb: 1", "f:2:1: the line is indented with a tab"},
	{"a:\u00a01", "f:1:1: the line has a no-break space"},
	{"```yaml\na: 1\n```", "f:1:1: the file has a Markdown code fence"},
	{"// exported\n{\"a\": 1}", "f:1:1: this is not a comment"},
	{"a: 1\n---\nb: 2", "f:3:1: the file has a second document"},
	{"a: 1\n...\nb: 2", "f:3:1: the file has a second document"},
	{"a: 1\n---\n---\nb: 2", "f:4:1: the file has a second document"},
	{"---\n---\nb: 2", "f:3:1: the file has a second document"},
	{"a: *x", `f:1:4: no anchor "&x"`},
	{"a: &x [*x]", `f:1:8: no anchor "&x"`},
	{"a: &x\nb: 1", "f:1:4: the anchor has no value"},
	{"&x a: 1", "f:1:4: an anchor or alias on a key"},
	{"<<: 1", "f:1:5: expected a mapping to merge"},
	{"a: !!str 1", `f:1:4: YAML's "!!str" is not supported`},
	{"? a", `f:1:1: YAML's "?" is not supported`},
	{"null: 1", "f:1:1: expected a key"},
	{"a:\n- # later\nb: 1", "f:2:1: the list item is empty"},
	{"[a, - b]", `f:1:5: "- " cannot start an item`},
	{"{name: a lat: 3}", `f:1:8: "a lat: 3" runs on`},
	{"a: [1, 2", "f:1:4: not valid YAML"},
	{"{\"a\": 1\n \"b\": 2}", "f:2:2: not valid JSON"},
	{`{"a": [1,`, "f:1:9: not valid JSON: unexpected end"},
}

func TestParseYAMLRefuses(t *testing.T) {
	for _, m := range mistakes {
		_, err := ParseYAML("f", []byte(m.text))
		wantError(t, err, m.want)
	}
}

func TestLimits(t *testing.T) {
	numbered := func(n int, format string) string {
		var b strings.Builder
		for i := range n {
			fmt.Fprintf(&b, format, i+1, i)
		}
		return b.String()
	}
	for _, c := range []struct{ text, want string }{
		{strings.Repeat("[", 1000), "nested more than 64 deep"},
		{strings.Repeat("[", 1000) + strings.Repeat("]", 1000), "nested more than 64 deep"},
		{strings.Repeat("- ", 1000) + "a", "nested more than 64 deep"},
		{"- &a0 x\n" + numbered(100, "- &a%d [*a%d]\n"), "nested more than 64 deep"},
		{"- &a0 x\n" + numbered(40, "- &a%d [*a%d, *a%[2]d]\n"), "aliases expand to more than"},
		{numbered(maxYAMLKeys+1, "k%d: %d\n"), "more than 5000 keys"},
		{strings.Repeat("- a:\n", maxYAMLEmpty+1), "empty values"},
		{"[" + strings.Repeat("{a},", maxYAMLEmpty+1) + "]", "empty values"},
		{strings.Repeat("k", 1000) + ": 1", "a key is longer"},
		{strings.Repeat("#", maxYAMLBytes+1), "limited to 4 MiB"},
	} {
		if _, err := ParseYAML("f", []byte(c.text)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.30q: got %v, want %q", c.text, err, c.want)
		}
	}
	// The limits are on single mappings and on empty values, not on long lists.
	const items = maxYAMLKeys + maxYAMLEmpty
	if got := len(mustParse(t, strings.Repeat("- a:\n  - {b: [1], c: 2}\n", items)).Items); got != items {
		t.Errorf("got %d items, want %d", got, items)
	}
}

func FuzzParseYAML(f *testing.F) {
	for _, doc := range slices.Concat(documents, mistakes) {
		f.Add([]byte(doc.text))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		text, err := Text("f", raw)
		if err != nil {
			return
		}
		v, err := ParseYAML("f", text)
		if err != nil {
			wantError(t, err, "f:")
			return
		}
		// A comment sends JSON through the YAML reader, which may refuse it but must not read it otherwise.
		if json.Valid(text) {
			if asYAML, err := ParseYAML("f", append([]byte("#\n"), text...)); err == nil && outline(asYAML) != outline(v) && !strings.Contains(string(text), `\u`) {
				t.Errorf("as JSON %s, as YAML %s", outline(v), outline(asYAML))
			}
		}
	})
}
