package scenario

import (
	"encoding/json"
	"maps"

	"github.com/roadmlab/roadmlab/topology"
)

// schema is a JSON Schema. An empty one allows anything.
type schema map[string]any

// Schema describes scenario files to an editor. It comes from the table that reads them. It has the usual
// spelling of each choice, and leaves to the reader what depends on the network, and the forms of tables and networks.
func Schema() []byte {
	f := file{Scenario: &Scenario{Network: &topology.Network{}}}
	s := mappingOf(f.keys()).with(schema{"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "roadmlab scenario"})
	text, _ := json.MarshalIndent(s, "", "  ") // it holds nothing but JSON's own types
	return append(text, '\n')
}

func (s schema) with(more schema) schema {
	both := schema{}
	maps.Copy(both, s)
	maps.Copy(both, more)
	return both
}

func (c codec[T]) shaped(s schema) codec[T] {
	c.shape = func() schema { return s }
	return c
}

// shapeOf takes a missing description as none.
func shapeOf(describe func() schema) schema {
	if describe == nil {
		return schema{}
	}
	return describe()
}

func mappingOf(keys []key) schema {
	properties, needed := map[string]schema{}, []string{}
	for _, k := range keys {
		properties[k.name] = shapeOf(k.shape)
		if k.needed {
			needed = append(needed, k.name)
		}
	}
	return schema{"type": "object", "properties": properties, "required": needed, "additionalProperties": false}
}

// orShapeOf allows, in place of a mapping, the value of one of its keys.
func orShapeOf(name string, mapping func() schema) func() schema {
	return func() schema {
		s := shapeOf(mapping)
		if properties, ok := s["properties"].(map[string]schema); ok {
			return schema{"anyOf": []schema{s, properties[name].with(schema{"not": schema{"type": "object"}})}}
		}
		return s
	}
}

// withDefault states the default of a number, a switch, a choice or a time.
func withDefault[T any](c codec[T], fallback T) schema {
	switch s := shapeOf(c.shape); {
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
