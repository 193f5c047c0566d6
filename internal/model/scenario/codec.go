package scenario

import (
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
)

// A codec reads a T from a document and writes it back as YAML: one line with
// no newline, or a block of whole lines.
type codec[T any] struct {
	read   func(*input.Value) (T, error)
	write  func(T) string
	schema func() schema // A nil schema allows any value.
}

func newCodec[T any](read func(*input.Value) (T, error), write func(T) string) codec[T] {
	return codec[T]{read: read, write: write}
}

// where adds a check to a codec. The rule is given the decoded value and the document's value, for its position.
func (c codec[T]) where(rule func(T, *input.Value) error) codec[T] {
	return convert(c, func(x T, v *input.Value) (T, error) { return x, rule(x, v) }, identity)
}

func identity[T any](x T) T { return x }

// convert derives the codec of a resolved value, such as a node's index, from that of the stated one, such as its
// name.
func convert[Stated, Resolved any](c codec[Stated], resolve func(Stated, *input.Value) (Resolved, error), unresolve func(Resolved) Stated) codec[Resolved] {
	return codec[Resolved]{
		read: func(v *input.Value) (resolved Resolved, err error) {
			stated, err := c.read(v)
			if err != nil {
				return resolved, err
			}
			return resolve(stated, v)
		},
		write:  func(resolved Resolved) string { return c.write(unresolve(resolved)) },
		schema: c.schema,
	}
}

// A key binds a name in a mapping to a variable. A null value counts as leaving the key out.
type key struct {
	name     string
	read     func(mapping *input.Value) error
	write    func() string // "" leaves the key out
	schema   func() schema
	required bool
	inner    []key // the keys of a section
}

// bind makes a key that calls absent when it is left out. The other kinds of key are built on it.
func bind[T any](name string, p *T, c codec[T], absent func(mapping *input.Value) error) key {
	read := func(mapping *input.Value) (err error) {
		v := mapping.Get(name)
		if v.IsNull() {
			return absent(mapping)
		}
		*p, err = c.read(v)
		return err
	}
	return key{name: name, read: read, write: func() string { return c.write(*p) }, schema: c.schema}
}

func required[T any](name string, p *T, c codec[T], example string) key {
	k := bind(name, p, c, func(mapping *input.Value) error {
		return mapping.Errorf("add it, as in "+name+": "+example, "the key %q is missing", name)
	})
	k.required = true
	return k
}

func optional[T any](name string, p *T, c codec[T], fallback T) key {
	k := derived(name, p, c, func() T { return fallback })
	k.schema = func() schema { return withDefault(c, fallback) }
	return k
}

// derived is a key whose default follows from the keys before it.
func derived[T any](name string, p *T, c codec[T], fallback func() T) key {
	return bind(name, p, c, func(*input.Value) error {
		*p = fallback()
		return nil
	})
}

// sparse is a key with no default. It is written only if it was given.
func sparse[T comparable](name string, p *T, c codec[T]) key {
	var zero T
	return derived(name, p, c, func() T { return zero }).writtenIf(*p != zero)
}

// writtenIf leaves a key out of the resolved file unless wanted is true.
func (k key) writtenIf(wanted bool) key {
	if !wanted {
		k.write = func() string { return "" }
	}
	return k
}

// section is a mapping that may be left out, as may any of its keys.
func section(name string, keys ...key) key {
	read := func(parent *input.Value) error { return readKeys(sectionOf(parent, name), keys) }
	return key{name: name, inner: keys, read: read, write: func() string { return writeKeys(keys) }, schema: func() schema { return mappingOf(keys) }}
}

// orSectionOf lets a section be written as the value of one of its keys alone.
func orSectionOf(name string, section key) key {
	read := section.read
	section.read = func(parent *input.Value) error {
		if v := parent.Get(section.name); !v.IsNull() && v.Kind != input.Mapping {
			parent = withField(blank(input.Mapping, parent), section.name, withField(blank(input.Mapping, v), name, v))
		}
		return read(parent)
	}
	section.schema = orSchemaOf(name, section.schema)
	return section
}

// sectionOf returns a section's mapping, or an empty one if it is left out.
func sectionOf(parent *input.Value, name string) *input.Value {
	if v := parent.Get(name); !v.IsNull() {
		return v
	}
	return &input.Value{Kind: input.Mapping, File: parent.File}
}

// then adds a step that runs after the key is read, whether or not it was given. The step gets the enclosing mapping.
func (k key) then(step func(mapping *input.Value) error) key {
	read := k.read
	k.read = func(mapping *input.Value) error {
		if err := read(mapping); err != nil {
			return err
		}
		return step(mapping)
	}
	return k
}

// where adds a rule that applies if the key is given.
func (k key) where(rule func(*input.Value) error) key {
	return k.then(func(mapping *input.Value) error {
		if v := mapping.Get(k.name); !v.IsNull() {
			return rule(v)
		}
		return nil
	})
}

// onlyIf leaves a key out unless it applies, and then refuses it for the given reason.
func (k key) onlyIf(applies bool, reason string) key {
	if applies {
		return k
	}
	read := func(mapping *input.Value) error {
		if v := mapping.Get(k.name); !v.IsNull() {
			return v.Errorf("remove it", "%q %s", k.name, reason)
		}
		return nil
	}
	return key{name: k.name, read: read, write: func() string { return "" }, schema: k.schema}
}

// record is the codec of a mapping that fills a T.
func record[T any](keys func(*T) []key) codec[T] {
	return codec[T]{
		read: func(v *input.Value) (x T, err error) {
			err = readKeys(v, keys(&x))
			return x, err
		},
		write:  func(x T) string { return writeKeys(keys(&x)) },
		schema: func() schema { return mappingOf(keys(new(T))) },
	}
}

// readKeys reads the keys in the order of the table, not of the file, so a key may rely on those before it.
func readKeys(mapping *input.Value, keys []key) error {
	if err := checkKeys(mapping, keys); err != nil {
		return err
	}
	for _, k := range keys {
		if err := k.read(mapping); err != nil {
			return err
		}
	}
	return nil
}

func checkKeys(mapping *input.Value, keys []key) error {
	names := make([]string, len(keys))
	for i, k := range keys {
		names[i] = k.name
	}
	return mapping.CheckKeys(names...)
}

// writeKeys writes a mapping: on one line if it is short, and otherwise as a block.
func writeKeys(keys []key) string {
	const longest = 110
	pairs := writePairs(keys)
	if line := braced(pairs); len(line) <= longest && !isBlock(line) {
		return line
	}
	return strings.Join(pairs, "\n") + "\n"
}

// writeLine writes a mapping on one line, however long. None of its values may be a block.
func writeLine(keys []key) string { return braced(writePairs(keys)) }

func braced(pairs []string) string { return "{" + strings.Join(pairs, ", ") + "}" }

func writePairs(keys []key) (pairs []string) {
	for _, k := range keys {
		switch text := k.write(); {
		case isBlock(text):
			pairs = append(pairs, k.name+":\n  "+indent(text))
		case text != "":
			pairs = append(pairs, k.name+": "+text)
		}
	}
	return pairs
}

func listOf[T any](item codec[T]) codec[[]T] {
	read := func(v *input.Value) (list []T, err error) {
		values, err := v.AsList()
		if err != nil {
			return nil, err
		}
		for _, value := range values {
			x, err := item.read(value)
			if err != nil {
				return nil, err
			}
			list = append(list, x)
		}
		return list, nil
	}
	write := func(list []T) string {
		if len(list) == 0 {
			return "[]"
		}
		var b strings.Builder
		for _, x := range list {
			b.WriteString("- " + indent(item.write(x)) + "\n")
		}
		return b.String()
	}
	return codec[[]T]{read, write, func() schema { return schema{"type": "array", "items": schemaOf(item.schema)} }}
}

// oneOrMore is a list of scalars on one line. A lone item needs no brackets.
func oneOrMore[T any](item codec[T]) codec[[]T] {
	read := func(v *input.Value) ([]T, error) {
		switch {
		case v.Kind != input.List:
			v = &input.Value{Kind: input.List, Items: []*input.Value{v}}
		case len(v.Items) == 0:
			return nil, v.Errorf("name at least one", "the list is empty")
		}
		return listOf(item).read(v)
	}
	write := func(list []T) string {
		texts := make([]string, len(list))
		for i, x := range list {
			texts[i] = item.write(x)
		}
		if len(list) <= 1 {
			return strings.Join(texts, "")
		}
		return "[" + strings.Join(texts, ", ") + "]"
	}
	return codec[[]T]{read, write, func() schema { return schema{"anyOf": []schema{schemaOf(item.schema), listOf(item).schema()}} }}
}

// orPair lets a mapping with the key "between" be written as that key's value alone.
func orPair[T any](c codec[T]) codec[T] { return orValueOf("between", c) }

// orValueOf lets a mapping be written as the value of one key alone.
func orValueOf[T any](name string, c codec[T]) codec[T] {
	read := func(v *input.Value) (T, error) {
		if v.Kind != input.Mapping {
			v = withField(blank(input.Mapping, v), name, v)
		}
		return c.read(v)
	}
	return codec[T]{read, c.write, orSchemaOf(name, c.schema)}
}

func isBlock(yaml string) bool { return strings.Contains(yaml, "\n") }

// indent moves all lines but the first one level in, and drops the last newline.
func indent(yaml string) string {
	return strings.ReplaceAll(strings.TrimSuffix(yaml, "\n"), "\n", "\n  ")
}
