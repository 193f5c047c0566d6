package sweep

import (
	"fmt"
	"slices"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
)

// Axis is one thing that a sweep varies.
type Axis struct {
	// Name is the scenario's key, or a study's own word for it.
	Name string `json:"name"`
	// Label is for a chart, with the unit if the values have none.
	Label  string  `json:"label"`
	Values []Value `json:"values"`
}

// Value is a place on an axis, and the changes of the form KEY=VALUE that take a scenario there.
type Value struct {
	Name    string   `json:"name"`
	Changes []string `json:"changes"`
}

// ParseAxis reads KEY=A,B,C. A comma within brackets, braces or quotes is part of its value.
func ParseAxis(text string) (Axis, error) {
	flag := &input.Value{File: "--vary " + text}
	key, list, _ := strings.Cut(text, "=")
	key = strings.TrimSpace(key)
	names, closed := split(list)
	switch {
	case key == "" || slices.Contains(names, ""):
		return Axis{}, flag.Errorf("write it like traffic.erlangs=100,200,300, with null for a key that is left out", "expected KEY=A,B,C")
	case !closed:
		return Axis{}, flag.Errorf("close it, and quote the whole flag for the shell", "a bracket or a quote is unmatched")
	}
	axis := Axis{Name: key, Label: KeyLabel(key)}
	for _, name := range names {
		if axis.Index(name) >= 0 {
			return Axis{}, flag.Errorf("give each value once", "%s is repeated", input.Quote(name))
		}
		axis.Values = append(axis.Values, Value{name, []string{key + "=" + name}})
	}
	return axis, nil
}

// split cuts a list at its outermost commas, and reports whether all that was opened was closed.
func split(list string) (items []string, closed bool) {
	var quote byte
	start, depth := 0, 0
	for i := 0; i < len(list); i++ {
		switch c := list[i]; {
		case quote == '"' && c == '\\', quote == '\'' && strings.HasPrefix(list[i:], "''"):
			i++
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case (c == '"' || c == '\'') && beginsScalar(list[:i]):
			quote = c
		case c == '[' || c == '{':
			depth++
		case c == ']' || c == '}':
			depth--
		case c == ',' && depth == 0:
			items = append(items, strings.TrimSpace(list[start:i]))
			start = i + 1
		}
	}
	return append(items, strings.TrimSpace(list[start:])), depth == 0 && quote == 0
}

// beginsScalar reports whether a YAML scalar may begin after some text. Anywhere else, as in L'Aquila, a quote is an
// ordinary character.
func beginsScalar(before string) bool {
	before = strings.TrimSpace(before)
	return before == "" || strings.ContainsAny(before[len(before)-1:], ",[{:")
}

// Index returns the place of the value with a name, or -1.
func (a Axis) Index(name string) int {
	return slices.IndexFunc(a.Values, func(v Value) bool { return v.Name == name })
}

// product lists every choice of one value from each axis, the last axis changing fastest.
func product(axes []Axis) [][]int {
	all := [][]int{nil}
	for _, axis := range axes {
		var longer [][]int
		for _, place := range all {
			for i := range axis.Values {
				longer = append(longer, append(slices.Clone(place), i))
			}
		}
		all = longer
	}
	return all
}

// describe names a place on some axes, as in "routing.policy=car, traffic.load=0.9".
func describe(axes []Axis, place []int) string {
	parts := make([]string, len(axes))
	for i, axis := range axes {
		parts[i] = fmt.Sprintf("%s=%s", axis.Name, axis.Values[place[i]].Name)
	}
	return strings.Join(parts, ", ")
}
