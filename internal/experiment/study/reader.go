package study

import (
	"cmp"
	"encoding/json"
	"regexp"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
)

// reader reads a study file. It keeps the first mistake, and reads anything absent or wrong as zero.
type reader struct {
	err     error
	origins map[string]*input.Value
}

func (r *reader) keepError(err error) { r.err = cmp.Or(r.err, err) }

func (r *reader) fail(at *input.Value, remedy, problem string, args ...any) {
	if r.err == nil {
		r.err = at.Errorf(remedy, problem, args...)
	}
}

func read[T any](r *reader, v *input.Value, as func(*input.Value) (T, error)) (x T) {
	if !v.IsNull() {
		var err error
		x, err = as(v)
		r.keepError(err)
	}
	return x
}

func (r *reader) keys(mapping *input.Value, known ...string) {
	r.keepError(mapping.CheckKeys(known...))
}

func (r *reader) require(mapping *input.Value, key string) *input.Value {
	v := mapping.Get(key)
	if v.IsNull() {
		r.fail(mapping, "add it", "the key %q is missing", key)
	}
	return v
}

// atMostOne returns whichever of the keys a mapping has. Having more than one is a mistake.
func (r *reader) atMostOne(mapping *input.Value, keys ...string) (key string, v *input.Value) {
	for _, k := range keys {
		if found := mapping.Get(k); !found.IsNull() {
			if v != nil {
				r.fail(found, "keep one of them", "%q cannot go with %q", k, key)
			}
			key, v = k, found
		}
	}
	return key, v
}

func (r *reader) text(v *input.Value) string {
	return strings.TrimSpace(read(r, v, (*input.Value).AsString))
}

func (r *reader) count(v *input.Value) int {
	n := read(r, v, (*input.Value).AsInt)
	if !v.IsNull() && n < 1 {
		r.keepError(v.Expected("a number from 1", "raise it"))
	}
	return n
}

// number reads a number or a percentage.
func (r *reader) number(v *input.Value) float64 {
	return read(r, v, func(v *input.Value) (float64, error) {
		plain := *v
		if digits, percent := strings.CutSuffix(v.Text, "%"); percent {
			plain.Text = digits + "e-2"
		}
		return plain.AsFloat()
	})
}

// list takes a lone item as a list of one.
func (r *reader) list(v *input.Value) []*input.Value {
	switch {
	case v.IsNull():
		return nil
	case v.Kind != input.List:
		return []*input.Value{v}
	case len(v.Items) == 0:
		r.fail(v, "add to it", "the list is empty")
	}
	return v.Items
}

func (r *reader) fields(v *input.Value) []input.Field {
	return read(r, v, func(v *input.Value) ([]input.Field, error) {
		if v.Kind != input.Mapping {
			return nil, v.Expected("a mapping", "write {key: value}")
		}
		return v.Fields, nil
	})
}

// changes reads a mapping from a scenario's keys to their values.
func (r *reader) changes(v *input.Value) (changes []string) {
	for _, f := range r.fields(v) {
		changes = append(changes, r.change(f.Key.Text, f.Value))
	}
	return changes
}

func (r *reader) change(key string, v *input.Value) string {
	change := key + "=" + flowYAML(v)
	r.origins[change] = cmp.Or(r.origins[change], v)
	return change
}

// flowYAML writes a value as YAML on one line.
func flowYAML(v *input.Value) string {
	var parts []string
	switch v.Kind {
	case input.Null:
		return "null"
	case input.List:
		for _, item := range v.Items {
			parts = append(parts, flowYAML(item))
		}
		return "[" + strings.Join(parts, ", ") + "]"
	case input.Mapping:
		for _, f := range v.Fields {
			parts = append(parts, flowYAML(f.Key)+": "+flowYAML(f.Value))
		}
		return "{" + strings.Join(parts, ", ") + "}"
	}
	if plainScalar.MatchString(v.Text) && !strings.EqualFold(v.Text, "null") {
		return v.Text
	}
	quoted, _ := json.Marshal(v.Text) // Encoding a string cannot fail.
	return string(quoted)
}

var plainScalar = regexp.MustCompile(`^\w[\w./-]*$`)
