package scenario

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
)

// set applies KEY=VALUE to a document. The values that it adds have the flag as their position, so that a mistake
// found later is blamed on the flag and not on the file.
func set(doc *input.Value, change string) error {
	flag := &input.Value{File: "--set " + change}
	key, text, _ := strings.Cut(change, "=")
	path := strings.Split(strings.TrimSpace(key), ".")
	if slices.Contains(path, "") || strings.TrimSpace(text) == "" {
		return flag.Errorf("write it like traffic.erlangs=200, or faults=null to remove a key", "expected KEY=VALUE")
	}
	value, err := parseDocument(flag.File, []byte(text))
	if err != nil {
		return errorAt(err, flag)
	}
	value.MoveTo(0, 0) // lines and columns mean nothing in a flag
	if len(path) > 1 && !value.IsNull() {
		dropExclusiveKeys(doc, path[0], path[1])
	}

	parent := doc
	for i, step := range path {
		child, err := descend(parent, step, flag)
		switch {
		case err != nil:
			return err
		case i < len(path)-1:
			parent = child
		case value.IsNull() && parent.Kind == input.List:
			parent.Items = slices.DeleteFunc(parent.Items, func(item *input.Value) bool { return item == child })
		default: // a null key stays, to be checked for spelling and then taken as absent
			*child = *value
		}
	}
	return nil
}

// descend returns the part of v that one step of a key names, and adds it as a null if it is missing.
func descend(v *input.Value, step string, flag *input.Value) (*input.Value, error) {
	index, err := strconv.Atoi(step)
	isIndex := err == nil
	if v.Kind == input.Null {
		*v = *blank(input.Mapping, flag)
		if isIndex {
			v.Kind = input.List
		}
	}
	switch {
	case v.Kind == input.Scalar:
		return nil, flag.Errorf("set the whole value instead", "%s is a single value, with no %s in it", input.Quote(v.Text), input.Quote(step))
	case v.Kind == input.Mapping:
		if v.Get(step) == nil {
			withField(v, step, blank(input.Null, flag))
		}
		return v.Get(step), nil
	case !isIndex || index < 0 || index > len(v.Items):
		return nil, flag.Errorf(fmt.Sprintf("items are numbered from 0, and %d adds one", len(v.Items)), "the list has no item %s", input.Quote(step))
	case index == len(v.Items):
		v.Items = append(v.Items, blank(input.Null, flag))
	}
	return v.Items[index], nil
}

// blank returns an empty value with the position of another.
func blank(kind input.Kind, at *input.Value) *input.Value {
	return &input.Value{Kind: kind, File: at.File, Line: at.Line, Column: at.Column}
}

// withField adds a key to a mapping. The key gets the position of its value.
func withField(mapping *input.Value, name string, value *input.Value) *input.Value {
	key := blank(input.Scalar, value)
	key.Text = name
	mapping.Fields = append(mapping.Fields, input.Field{Key: key, Value: value})
	return mapping
}
