package expect

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire"
)

// vocabulary lists, by field, the keys that a map can have and the values that a string can take. Without it a
// misspelt counter would read as 0, and its line could always pass.
var vocabulary = map[string][]string{
	"by_cause":    result.Causes,
	"by_class":    {"intra", "inter"},
	"by_motive":   result.Motives,
	"by_owner":    {"accepted", "blocked", "none"},
	"by_protocol": {"rsvp", "ospf", "pcep"},
	"by_reason":   {result.ForCapacity, result.ForStaleState, result.ForContention, result.ForPolicy, result.ForControl},
	"by_scope":    {"intra", "inter"},
	"by_type":     messageTypes(),
	"cause":       result.Causes,
	"schemes":     {"none", "restore", "dpp", "spp", "dir"},
	"state":       {string(result.Pending), string(result.Up), string(result.Blocked), string(result.Lost), string(result.Released)},
}

// mapKeys lists the keys that the map in a term can have.
func (t term) mapKeys() (names []string) {
	switch {
	case t.field == "by_cause" && t.value.Type() == reflect.TypeFor[map[string]result.Volume]():
		for p := range machine.Purposes {
			names = append(names, p.String())
		}
	case t.field == "by_domain" && t.root != nil:
		for _, d := range t.root.Domains {
			names = append(names, d.Name)
		}
	default:
		return vocabulary[t.field]
	}
	return names
}

func messageTypes() []string {
	var names []string
	for kind := range wire.Kind(wire.Kinds) {
		names = append(names, kind.String())
	}
	return names
}

// term is one side of a comparison.
type term struct {
	root  *result.Result // nil if the document is not a result
	path  string
	field string // the last field on the path
	value reflect.Value
	// missing marks an index past the end of a list. The field value then gives only the type.
	missing bool
}

type kind string

const (
	number kind = "a number"
	word   kind = "text"
	truth  kind = "true or false"
)

func (t term) kind() kind {
	switch t.value.Kind() {
	case reflect.String:
		return word
	case reflect.Bool:
		return truth
	}
	return number
}

func (t term) float() float64 { return t.value.Convert(reflect.TypeFor[float64]()).Float() }

// entry is a named part of a struct, a map or a list.
type entry struct {
	key   string
	value reflect.Value
}

// isKey reports whether text is a path into the result, as opposed to a bare word such as "up".
func isKey(text string) bool {
	first, _, _ := strings.Cut(text, ".")
	return slices.Contains(keys(fields(reflect.ValueOf(result.Result{}))), first)
}

// lookUp follows a dotted path of JSON keys to a single value. A list stands for its length.
func lookUp(doc any, path string) (term, error) {
	t := term{value: reflect.Indirect(reflect.ValueOf(doc))}
	t.root, _ = doc.(*result.Result)
	for rest := path; rest != ""; {
		next, err := t.step(rest)
		if err != nil {
			return t, err
		}
		if t.value.Kind() == reflect.Struct {
			t.field = next.key
		}
		t.value = next.value
		rest = strings.TrimPrefix(rest[len(next.key):], ".")
		t.path = strings.TrimSuffix(strings.TrimSuffix(path, rest), ".")
	}
	switch t.value.Kind() {
	case reflect.Slice:
		t.value = reflect.ValueOf(t.value.Len())
	case reflect.Struct, reflect.Map:
		return t, mistake("add one of: "+strings.Join(keys(t.entries()), ", "), "%s holds several values", t.path)
	}
	return t, nil
}

// step finds the entry that the rest of a path begins with. Keys may hold dots, so the longest wins.
func (t *term) step(rest string) (entry, error) {
	var best entry
	entries := t.entries()
	for _, e := range entries {
		if strings.HasPrefix(rest+".", e.key+".") && len(e.key) > len(best.key) {
			best = e
		}
	}
	if best.key != "" {
		return best, nil
	}
	key, _, _ := strings.Cut(rest, ".")
	switch t.value.Kind() {
	case reflect.Struct:
		return best, unknown("key", key, keys(entries))
	case reflect.Map:
		if t.value.Type().Elem().Kind() == reflect.Struct && strings.Count(rest, ".") > 1 {
			key = rest[:strings.LastIndex(rest, ".")]
		}
		return best, unknown(t.field+" key", key, keys(entries))
	case reflect.Slice:
		return t.item(key, keys(entries))
	}
	return best, mistake("remove ."+rest, "%s is a single value", t.path)
}

// item returns the item of a list at the index that key gives.
func (t *term) item(key string, names []string) (entry, error) {
	i, err := strconv.ParseUint(key, 10, 31)
	element := t.value.Type().Elem()
	switch {
	case err == nil && int(i) < t.value.Len():
		return entry{key, t.value.Index(int(i))}, nil
	case isNamed(element): // the scenario fixes these lists, so the item will never exist
		return entry{}, unknown(strings.TrimSuffix(t.field, "s"), key, names)
	case err != nil:
		return entry{}, mistake("give an index from 0, or nothing for its length", "%s is a list", t.path)
	}
	t.missing = true
	return entry{key, reflect.Zero(element)}, nil
}

// isNamed reports whether a list's items are looked up by their first field, an ID or a name.
func isNamed(element reflect.Type) bool {
	return element.Kind() == reflect.Struct && slices.Contains([]string{"ID", "Name"}, element.Field(0).Name)
}

func (t term) entries() []entry {
	var entries []entry
	switch v := t.value; {
	case v.Kind() == reflect.Struct:
		return fields(v)
	case v.Kind() == reflect.Map:
		for _, key := range t.mapKeys() {
			value := v.MapIndex(reflect.ValueOf(key))
			if !value.IsValid() {
				value = reflect.Zero(v.Type().Elem()) // nothing was counted
			}
			entries = append(entries, entry{key, value})
		}
	case v.Kind() == reflect.Slice && isNamed(v.Type().Elem()):
		for _, item := range v.Seq2() {
			entries = append(entries, entry{item.Field(0).String(), item})
		}
	}
	return entries
}

// fields lists a struct's fields as encoding/json would. It leaves out the expectations, which are still being judged.
func fields(v reflect.Value) []entry {
	var entries []entry
	for field, value := range v.Fields() {
		key, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		switch {
		case field.Anonymous:
			entries = append(entries, fields(value)...)
		case key != "expectations":
			entries = append(entries, entry{key, value})
		}
	}
	return entries
}

func keys(entries []entry) []string {
	names := make([]string, len(entries))
	for i, e := range entries {
		names[i] = e.key
	}
	return names
}

func unknown(what, name string, known []string) error {
	const few = 20
	remedy := "the choices are: " + strings.Join(known[:min(len(known), few)], ", ")
	if near := input.Suggest(name, known); near != "" {
		remedy = fmt.Sprintf("did you mean %q?", near)
	} else if len(known) == 0 {
		remedy = "the scenario names none"
	}
	return mistake(remedy, "unknown %s %s", what, input.Quote(name))
}

// mistake returns an input error without a position, which the caller adds.
func mistake(remedy, problem string, args ...any) error {
	return &input.Error{Problem: fmt.Sprintf(problem, args...), Remedy: remedy}
}
