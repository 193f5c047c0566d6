package scenario

import (
	"encoding/json"
	"maps"

	"github.com/roadmlab/roadmlab/topology"
)

// schema is a JSON Schema. An empty one allows anything.
type schema map[string]any

// Schema returns a JSON Schema of scenario files, for editors. It is derived from the table of keys that reads them.
// It lists only the usual spelling of each choice, and does not check tables, networks, or anything that depends on
// the network.
func Schema() []byte {
	f := file{Scenario: &Scenario{Network: &topology.Network{}}}
	s := mappingOf(f.keys()).with(schema{"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "roadmlab scenario"})
	text, _ := json.MarshalIndent(s, "", "  ") // The schema holds only JSON's own types, so this cannot fail.
	return append(text, '\n')
}

func (s schema) with(more schema) schema {
	both := schema{}
	maps.Copy(both, s)
	maps.Copy(both, more)
	return both
}

func (c codec[T]) withSchema(s schema) codec[T] {
	c.schema = func() schema { return s }
	return c
}

// schemaOf calls describe or, if that is nil, returns a schema that allows anything.
func schemaOf(describe func() schema) schema {
	if describe == nil {
		return schema{}
	}
	return describe()
}

func mappingOf(keys []key) schema {
	properties, needed := map[string]schema{}, []string{}
	for _, k := range keys {
		properties[k.name] = schemaOf(k.schema)
		if k.required {
			needed = append(needed, k.name)
		}
	}
	return schema{"type": "object", "properties": properties, "required": needed, "additionalProperties": false}
}

// orSchemaOf allows, in place of a mapping, the value of one of its keys.
func orSchemaOf(name string, mapping func() schema) func() schema {
	return func() schema {
		s := schemaOf(mapping)
		if properties, ok := s["properties"].(map[string]schema); ok {
			return schema{"anyOf": []schema{s, properties[name].with(schema{"not": schema{"type": "object"}})}}
		}
		return s
	}
}

// withDefault states the default of a number, a switch, a choice or a time.
func withDefault[T any](c codec[T], fallback T) schema {
	switch s := schemaOf(c.schema); {
	case s["type"] == "integer" || s["type"] == "number" || s["type"] == "boolean":
		if text := []byte(c.write(fallback)); json.Valid(text) {
			return s.with(schema{"default": json.RawMessage(text)})
		}
		return s
	case (s["enum"] != nil || s["pattern"] != nil) && c.write(fallback) != "":
		return s.with(schema{"default": c.write(fallback)})
	default:
		return s
	}
}
