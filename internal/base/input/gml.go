package input

import (
	"bytes"
	"html"
	"regexp"
	"strings"
	"unicode"
)

// gmlReader reads the Graph Modelling Language: keys, each followed by a word, a string, or more keys in brackets.
type gmlReader struct {
	file   string
	rest   []byte
	cursor *cursor
	budget budget
}

// ParseGML reads text, as Text returns it, as a mapping. Keys repeat in GML, and so may those of its mappings.
func ParseGML(file string, text []byte) (*Value, error) {
	r := gmlReader{file: file, rest: text, cursor: newCursor(text)}
	doc := r.nextPlace()
	return doc, r.fields(doc, 0)
}

// nextPlace skips spaces and comments, and returns a null at the next token.
func (r *gmlReader) nextPlace() *Value {
	for r.skipSpace(); r.take("#"); r.skipSpace() {
		_, r.rest, _ = bytes.Cut(r.rest, []byte("\n"))
	}
	line, column := r.cursor.seek(len(r.cursor.text) - len(r.rest))
	return &Value{File: r.file, Line: line, Column: column}
}

func (r *gmlReader) skipSpace() { r.rest = bytes.TrimLeftFunc(r.rest, unicode.IsSpace) }

func (r *gmlReader) take(mark string) (found bool) {
	r.rest, found = bytes.CutPrefix(r.rest, []byte(mark))
	return found
}

func (r *gmlReader) word() string {
	end := bytes.IndexFunc(r.rest, func(c rune) bool { return unicode.IsSpace(c) || strings.ContainsRune(`[]"`, c) })
	if end < 0 {
		end = len(r.rest)
	}
	word := string(r.rest[:end])
	r.rest = r.rest[end:]
	return word
}

var gmlKey = regexp.MustCompile(`^[\pL_][\pL\pN_.:-]*$`)

// fields reads up to and including the closing bracket, or at depth 0 to the end.
func (r *gmlReader) fields(mapping *Value, depth int) error {
	mapping.Kind = Mapping
	for {
		key := r.nextPlace()
		switch {
		case len(r.rest) == 0 && depth > 0:
			return mapping.Errorf("check that the file is complete", "this [ is never closed")
		case len(r.rest) == 0, depth > 0 && r.take("]"):
			return nil
		}
		line, _, _ := bytes.Cut(r.rest[:min(len(r.rest), 80)], []byte("\n"))
		key.Kind, key.Text = Scalar, r.word()
		if !gmlKey.MatchString(key.Text) {
			return key.Errorf("check the brackets, put text in double quotes, and write a quote inside it as &quot;", "expected a key, found %s", Quote(string(line)))
		}
		value, err := r.value(key, depth+1)
		if err != nil {
			return err
		}
		mapping.Fields = append(mapping.Fields, Field{key, value})
	}
}

func (r *gmlReader) value(key *Value, depth int) (*Value, error) {
	v := r.nextPlace()
	if err := r.budget.admit(v, depth); err != nil {
		return nil, err
	}
	v.Kind = Scalar
	switch {
	case r.take("["):
		return v, r.fields(v, depth)
	case r.take(`"`):
		text, rest, closed := bytes.Cut(r.rest, []byte(`"`))
		if !closed {
			return nil, v.Errorf("check that the file is complete", "this quote is never closed")
		}
		v.Text, r.rest = unescape(string(text)), rest
		return v, nil
	}
	// A bare word on a later line is the next key. Taken for a value, it would shift all that follow.
	v.Text = r.word()
	if v.Text == "" || v.Line > key.Line && gmlKey.MatchString(v.Text) {
		return nil, key.Errorf("give it one, and put text that has spaces in double quotes", "%s has no value", Quote(key.Text))
	}
	return v, nil
}

var entity = regexp.MustCompile(`&#?\w+;`)

// unescape decodes character entities. Unlike HTML it requires their semicolon, so that "R&regional" stays as it is.
func unescape(text string) string {
	if !strings.Contains(text, "&") {
		return text
	}
	return entity.ReplaceAllStringFunc(text, html.UnescapeString)
}
