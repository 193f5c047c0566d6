package input

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/goccy/go-yaml/token"
)

// slips are common typing mistakes that the YAML parser would report without their cause.
var slips = []struct {
	pattern         *regexp.Regexp
	problem, remedy string
}{
	{regexp.MustCompile(`(?m)^ *\t[ \t]*[^\s#]`), "the line is indented with a tab", "YAML needs spaces"},
	{regexp.MustCompile(`(?m)^ *(-|(- +)?\w+:)?\x{A0}`), "the line has a no-break space", "retype it as an ordinary space"},
	{regexp.MustCompile("(?m)^```"), "the file has a Markdown code fence", "remove the lines that start with ```"},
	{regexp.MustCompile(`(?m)^ *(//|/\*) `), "this is not a comment in YAML or JSON", `remove it, or start it with "#"`},
}

// screenText refuses text that is too long for the YAML parser, or has a known slip.
func screenText(file string, text []byte) error {
	if len(text) > maxYAMLBytes {
		return &Error{File: file, Problem: fmt.Sprintf("YAML is limited to %d MiB", maxYAMLBytes>>20), Remedy: writeJSON}
	}
	for _, slip := range slips {
		if at := slip.pattern.FindIndex(text); at != nil {
			return errorAt(file, text, at[0], slip.problem, slip.remedy)
		}
	}
	return nil
}

const writeJSON = "write the file as JSON"

// screen refuses the tokens that the YAML parser would misread, or take too long over.
type screen struct {
	file string
	// tokens leaves out the comments.
	tokens  token.Tokens
	current int
	// blocks holds the indented collections that are open, outermost first.
	blocks []block
	// brackets holds the bracketed collections that are open.
	brackets []token.Type
	// empty counts the empty values so far.
	empty int
	// These say whether the document's "---", its first value and its end have been seen.
	opened, begun, ended bool
}

type block struct {
	column, keys int
}

func screenTokens(file string, tokens token.Tokens) error {
	if len(tokens) > maxValues {
		return &Error{File: file, Problem: fmt.Sprintf("YAML is limited to %d words and signs", maxValues), Remedy: writeJSON}
	}
	s := screen{file: file}
	s.tokens = slices.DeleteFunc(slices.Clone(tokens), func(tk *token.Token) bool { return tk.Type == token.CommentType })
	for i, tk := range s.tokens {
		s.current = i
		if s.inSecondDocument(tk) {
			return s.at(0).Errorf(`keep one, or remove the "---" between them`, "the file has a second document")
		}
		if err := s.check(tk); err != nil {
			return err
		}
		switch {
		case len(s.blocks)+len(s.brackets) > maxDepth:
			return tooDeep(s.at(0))
		case s.empty > maxYAMLEmpty:
			return s.at(0).Errorf("fill them in or leave them out", "the file has more than %d empty values", maxYAMLEmpty)
		}
	}
	return nil
}

// near returns a token by its distance from the current one. Past either end
// of the file it is a blank, left of every column.
func (s *screen) near(offset int) *token.Token {
	if i := s.current + offset; i >= 0 && i < len(s.tokens) {
		return s.tokens[i]
	}
	return &token.Token{Position: &token.Position{}}
}

func (s *screen) at(offset int) *Value {
	return place(s.file, s.near(offset))
}

func (s *screen) is(offset int, types ...token.Type) bool {
	return slices.Contains(types, s.near(offset).Type)
}

// outdented reports whether a token starts a line no further right than a column.
func (s *screen) outdented(offset, column int) bool {
	p := s.near(offset).Position
	return p.Line != s.near(offset-1).Position.Line && p.Column <= column
}

// inSecondDocument follows the markers, since the parser loses whatever comes after an empty document.
func (s *screen) inSecondDocument(tk *token.Token) bool {
	switch {
	case tk.Type == token.DocumentHeaderType:
		s.ended = s.ended || s.opened || s.begun
		s.opened = true
	case tk.Type == token.DocumentEndType:
		s.ended = true
	case s.opened || s.tokens[0].Type != token.DirectiveType: // "%YAML 1.2" comes before the document
		s.begun = true
		return s.ended
	}
	return false
}

func (s *screen) check(tk *token.Token) error {
	switch tk.Type {
	case token.SequenceStartType, token.MappingStartType:
		s.brackets = append(s.brackets, tk.Type)
	case token.SequenceEndType, token.MappingEndType, token.CollectEntryType:
		s.endEntry()
	case token.SequenceEntryType:
		return s.dash()
	case token.MappingValueType:
		return s.colon()
	case token.AnchorType:
		// The parser takes whatever follows an empty anchor for its value.
		if n := len(s.blocks); n > 0 && s.outdented(2, s.blocks[n-1].column) && !s.is(2, token.SequenceEntryType) {
			return s.at(0).Errorf("indent its value, or quote the text", "the anchor has no value")
		}
	case token.TagType, token.MappingKeyType:
		return s.at(0).Errorf("remove it, or quote the text", "YAML's %s is not supported", Quote(tk.Value))
	case token.StringType:
		if len(s.brackets) > 0 && (strings.Contains(tk.Value, ": ") || strings.ContainsAny(tk.Value, "[]{}")) {
			return s.at(0).Errorf("add the missing comma or bracket, or quote the text", "%s runs on past its end", Quote(tk.Value))
		}
	}
	return nil
}

// endEntry handles a comma or a closing bracket.
func (s *screen) endEntry() {
	open := len(s.brackets)
	if open == 0 {
		return
	}
	hasValue := s.is(-2, token.MappingValueType) || s.is(-1, token.SequenceEndType, token.MappingEndType)
	if s.brackets[open-1] == token.MappingStartType && !hasValue {
		s.empty++
	}
	if !s.is(0, token.CollectEntryType) {
		s.brackets = s.brackets[:open-1]
	}
}

func (s *screen) dash() error {
	column := s.near(0).Position.Column
	switch {
	case len(s.brackets) > 0:
		return s.at(0).Errorf("remove the dash or close the bracket", `"- " cannot start an item within brackets`)
	case s.outdented(1, column): // the parser would take the next key for its content
		return s.at(0).Errorf("fill it in, or remove the dash", "the list item is empty")
	}
	s.enter(column)
	return nil
}

func (s *screen) colon() error {
	key := s.near(-1)
	switch {
	case len(key.Value) > maxYAMLKeyLen:
		return s.at(-1).Errorf("shorten it", "a key is longer than %d bytes", maxYAMLKeyLen)
	case len(s.brackets) > 0:
		return nil
	case s.is(-2, token.AliasType), s.is(-3, token.AnchorType) && s.near(-3).Position.Line == key.Position.Line:
		return s.at(-1).Errorf("start the key on a line of its own", "an anchor or alias on a key is not supported")
	}
	column := key.Position.Column
	if s.outdented(1, column-1) || s.outdented(1, column) && !s.is(1, token.SequenceEntryType) {
		s.empty++
	}
	b := s.enter(column)
	b.keys++
	if b.keys > maxYAMLKeys {
		return s.at(-1).Errorf(writeJSON, "a mapping has more than %d keys", maxYAMLKeys)
	}
	return nil
}

// enter returns the indented collection at a column, and closes those within it.
func (s *screen) enter(column int) *block {
	for len(s.blocks) > 0 && s.blocks[len(s.blocks)-1].column > column {
		s.blocks = s.blocks[:len(s.blocks)-1]
	}
	if len(s.blocks) == 0 || s.blocks[len(s.blocks)-1].column < column {
		s.blocks = append(s.blocks, block{column: column})
	}
	return &s.blocks[len(s.blocks)-1]
}
