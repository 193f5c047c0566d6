package input

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Kind is the shape of a Value.
type Kind int

// Kinds of value.
const (
	Null Kind = iota
	Scalar
	List
	Mapping
)

// Value is a part of a document, with its place in the file. No value appears
// twice in a tree, so changing one changes nothing else.
type Value struct {
	Kind Kind
	// Text is a scalar as it was written, quotes and escapes aside. Its type is
	// left to the reader, so a node may be called 007, NO or 1e3.
	Text   string
	Items  []*Value // Only a list has items.
	Fields []Field  // Only a mapping has fields. They are in file order.

	File         string
	Line, Column int
}

// Field is an entry of a mapping. Its key is a scalar.
type Field struct {
	Key, Value *Value
}

// Errorf returns an *Error at the value's place.
func (v *Value) Errorf(remedy, problem string, args ...any) error {
	return &Error{File: v.File, Line: v.Line, Column: v.Column, Problem: fmt.Sprintf(problem, args...), Remedy: remedy}
}

// Get returns the value of a key, or nil if v is nil, is no mapping or lacks the key.
func (v *Value) Get(key string) *Value {
	if v == nil {
		return nil
	}
	for _, f := range v.Fields {
		if f.Key.Text == key {
			return f.Value
		}
	}
	return nil
}

// IsNull reports whether the value is absent (nil) or null.
func (v *Value) IsNull() bool {
	return v == nil || v.Kind == Null
}

// CheckKeys checks that the value is a mapping with none but the known keys.
func (v *Value) CheckKeys(known ...string) error {
	choices := "the keys here are " + strings.Join(known, ", ")
	if v.Kind != Mapping {
		return v.Expected("a mapping", choices)
	}
	for _, f := range v.Fields {
		key := f.Key.Text
		if slices.Contains(known, key) {
			continue
		}
		remedy := choices
		if near := Suggest(key, known); near != "" {
			remedy = fmt.Sprintf("did you mean %q?", near)
		} else if f.Value.IsNull() && decimal.MatchString(key) { // A decimal comma, as in {km: 1,5}, makes a key of the decimals.
			remedy = numberRemedy
		}
		return f.Key.Errorf(remedy, "unknown key %s", Quote(key))
	}
	return nil
}

// AsList returns the items of a list.
func (v *Value) AsList() ([]*Value, error) {
	if v.Kind != List {
		return nil, v.Expected("a list", `write [a, b], or start each item's line with "- "`)
	}
	return v.Items, nil
}

// AsString returns any scalar as it was written.
func (v *Value) AsString() (string, error) {
	if v.Kind != Scalar {
		return "", v.Expected("text", "write it in double quotes")
	}
	return v.Text, nil
}

// AsBool reads true or false, or yes, no, on or off, in any case.
func (v *Value) AsBool() (bool, error) {
	switch strings.ToLower(v.Text) {
	case "true", "yes", "on":
		return true, nil
	case "false", "no", "off":
		return false, nil
	}
	return false, v.Expected("true or false", "write one of the two")
}

// decimal is narrower than what strconv reads: it has no NaN, infinity or hexadecimal.
var decimal = regexp.MustCompile(`^[-+]?(\d+(_\d+)*\.?\d*|\.\d+)([eE][-+]?\d+)?$`)

const numberRemedy = "write numbers like 1250 or 12.5, with no comma or unit"

// AsFloat reads a finite decimal number.
func (v *Value) AsFloat() (float64, error) {
	if !decimal.MatchString(v.Text) {
		return 0, v.Expected("a number", numberRemedy)
	}
	f, err := strconv.ParseFloat(v.Text, 64)
	if err != nil {
		return 0, v.tooLarge()
	}
	return f, nil
}

// AsInt reads a whole decimal number, which may be written as 1e6 or 1_000_000.
func (v *Value) AsInt() (int, error) {
	if i, err := strconv.Atoi(v.Text); err == nil {
		return i, nil
	}
	f, err := v.AsFloat()
	switch {
	case err != nil:
		return 0, err
	case f != math.Trunc(f):
		return 0, v.Expected("a whole number", "round it")
	case math.Abs(f) >= min(1<<53, math.MaxInt): // Beyond 2^53, a float skips whole numbers.
		return 0, v.tooLarge()
	}
	return int(f), nil
}

func (v *Value) tooLarge() error {
	return v.Errorf("use a smaller one", "the number %s is too large", Quote(v.Text))
}

// Expected returns an *Error that says what was wanted in the value's place, and what is there.
func (v *Value) Expected(wanted, remedy string) error {
	found := Quote(v.Text)
	switch v.Kind {
	case Null:
		found = "no value"
	case List:
		found = "a list"
	case Mapping:
		found = "a mapping"
	}
	return v.Errorf(remedy, "expected %s, found %s", wanted, found)
}

// checkUnique refuses a mapping that has a key twice, since one value would be lost.
func (v *Value) checkUnique() error {
	lines := make(map[string]int, len(v.Fields))
	for _, f := range v.Fields {
		if line, seen := lines[f.Key.Text]; seen {
			return f.Key.Errorf("keep one of them", "the key %s is already set on line %d", Quote(f.Key.Text), line)
		}
		lines[f.Key.Text] = f.Key.Line
	}
	return nil
}

// ParseWithin reads the YAML or JSON that a scalar holds. All of it, and any mistake, has the scalar's place.
func ParseWithin(at *Value) (*Value, error) {
	v, err := ParseYAML(at.File, []byte(at.Text))
	if e, ok := errors.AsType[*Error](err); ok {
		return nil, at.Errorf(e.Remedy, "%s", e.Problem)
	}
	v.MoveTo(at.Line, at.Column)
	return v, nil
}

// MoveTo gives a value, and all that is in it, one place.
func (v *Value) MoveTo(line, column int) {
	v.Line, v.Column = line, column
	for _, item := range v.Items {
		item.MoveTo(line, column)
	}
	for _, f := range v.Fields {
		f.Key.MoveTo(line, column)
		f.Value.MoveTo(line, column)
	}
}
