package input

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
)

// jsonReader builds a tree from valid JSON. JSON is YAML too, but exported
// files are large, and this is many times faster and leaner.
type jsonReader struct {
	file    string
	decoder *json.Decoder
	cursor  *cursor
	budget  budget
}

func parseJSON(file string, text []byte) (*Value, error) {
	r := jsonReader{file: file, decoder: json.NewDecoder(bytes.NewReader(text)), cursor: newCursor(text)}
	r.decoder.UseNumber()
	return r.value(0)
}

func (r *jsonReader) value(depth int) (*Value, error) {
	v := r.nextPlace()
	if err := r.budget.admit(v, depth); err != nil {
		return nil, err
	}
	tk, err := r.decoder.Token()
	if err != nil {
		return nil, v.Errorf(checkJSON, "%v", err)
	}
	switch tk {
	case nil:
	case json.Delim('['):
		v.Kind = List
		v.Items, err = r.members(depth + 1)
	case json.Delim('{'):
		v.Kind = Mapping
		err = r.fields(v, depth+1)
	default:
		v.Kind, v.Text = Scalar, fmt.Sprint(tk)
	}
	return v, err
}

// nextPlace returns a null at the start of the next token.
func (r *jsonReader) nextPlace() *Value {
	text := r.cursor.text
	rest := bytes.TrimLeft(text[r.decoder.InputOffset():], " \t\r\n,:")
	line, column := r.cursor.seek(len(text) - len(rest))
	return &Value{File: r.file, Line: line, Column: column}
}

// members reads values up to and including the closing bracket.
func (r *jsonReader) members(depth int) ([]*Value, error) {
	var members []*Value
	for r.decoder.More() {
		member, err := r.value(depth)
		if err != nil {
			return nil, err
		}
		members = append(members, member)
	}
	_, err := r.decoder.Token()
	return members, err
}

func (r *jsonReader) fields(mapping *Value, depth int) error {
	members, err := r.members(depth)
	if err != nil {
		return err
	}
	for i := 0; i < len(members); i += 2 {
		mapping.Fields = append(mapping.Fields, Field{Key: members[i], Value: members[i+1]})
	}
	return mapping.checkUnique()
}

const checkJSON = "check the commas, quotes and brackets up to here"

// meantAsJSON reports whether the text opens as a JSON object does.
func meantAsJSON(text []byte) bool {
	rest, braced := bytes.CutPrefix(bytes.TrimSpace(text), []byte("{"))
	return braced && bytes.HasPrefix(bytes.TrimSpace(rest), []byte(`"`))
}

// jsonError says why the text is not valid JSON.
func jsonError(file string, text []byte) error {
	err := json.Unmarshal(text, new(json.RawMessage))
	offset := len(text)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		offset = int(syntax.Offset) - 1
	}
	remedy := checkJSON
	if strings.HasPrefix(err.Error(), "unexpected end") {
		remedy = "check that the file is complete"
	}
	return errorAt(file, text, offset, "not valid JSON: "+err.Error(), remedy)
}
