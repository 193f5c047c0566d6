package topology

import (
	"slices"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
)

// No format for graphs fixes the names of attributes. These are the usual ones, in order of preference.
var (
	nameKeys      = []string{"name", "label"}
	latitudeKeys  = []string{"lat", "latitude"}
	longitudeKeys = []string{"lon", "longitude", "lng", "long"}
	channelKeys   = []string{"channels", "wavelengths"}
	riskKeys      = []string{"risk_groups", "risk_group", "srlgs", "srlg", "srgs", "srg"}
	// lengthKeys end in their unit, or are in kilometres.
	lengthKeys = []string{
		"km", "length_km", "distance_km", "dist_km", "lengthkm", "lengthinkm",
		"length_m", "distance_m", "dist_m", "length_mi", "distance_mi", "length_miles", "distance_miles",
		"dist", "distance", "length",
	}

	// reservedKeys are not kept among a node's other attributes.
	reservedKeys = slices.Concat(nameKeys, latitudeKeys, longitudeKeys, []string{"", "id", "pos", "x", "y"})
)

// attribute returns the value of the first of the keys that has one, in any case, or nil.
func attribute(entry *input.Value, keys ...string) *input.Value {
	v, _ := attributeAndKey(entry, keys...)
	return v
}

func attributeAndKey(entry *input.Value, keys ...string) (*input.Value, string) {
	if entry == nil {
		return nil, ""
	}
	for _, key := range keys {
		for _, f := range entry.Fields {
			if strings.EqualFold(f.Key.Text, key) && !f.Value.IsNull() {
				return f.Value, key
			}
		}
	}
	return nil, ""
}

// textOf is a scalar's text, or "" for anything else.
func textOf(v *input.Value) string {
	if v == nil {
		return ""
	}
	return v.Text
}

// scalarAt returns text at another value's place.
func scalarAt(at *input.Value, text string) *input.Value {
	return &input.Value{Kind: input.Scalar, Text: text, File: at.File, Line: at.Line, Column: at.Column}
}

// mappingAt returns an empty mapping at another value's place.
func mappingAt(at *input.Value) *input.Value {
	return &input.Value{Kind: input.Mapping, File: at.File, Line: at.Line, Column: at.Column}
}

// put adds a field to a mapping, unless the value is nil.
func put(mapping *input.Value, key string, v *input.Value) {
	if v != nil {
		mapping.Fields = append(mapping.Fields, input.Field{Key: scalarAt(v, key), Value: v})
	}
}

// addAttribute keeps a fact about the latest node if it is a short text, and reports whether it did.
func (d *draft) addAttribute(key string, v *input.Value) bool {
	key, text := cleanName(key), cleanName(textOf(v))
	if text == "" || max(len(key), len(text)) > maxNameBytes || slices.Contains(reservedKeys, strings.ToLower(key)) {
		return false
	}
	d.padAttributes()
	node := len(d.Nodes) - 1
	if d.Attributes[node] == nil {
		d.Attributes[node] = map[string]string{}
	}
	d.Attributes[node][key] = text
	return true
}

func (d *draft) padAttributes() {
	d.Attributes = append(d.Attributes, make([]map[string]string, len(d.Nodes)-len(d.Attributes))...)
}
