package scenario

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/input"
)

// exclusiveKeys lists the keys that say one thing in different ways. A section may have keys from only one side.
var exclusiveKeys = []struct {
	section string
	sides   [2][]string
}{
	{"capacity", [2][]string{{"channels"}, dimensioningKeys}},
	{"traffic", [2][]string{{"erlangs"}, {"load"}}},
	{"traffic", [2][]string{{"trace"}, {"erlangs", "load", "matrix", "evolve", "holding"}}},
}

func checkExclusiveKeys(doc *input.Value) error {
	for _, r := range exclusiveKeys {
		v := doc.Get(r.section)
		one := r.sides[0][0]
		for _, other := range r.sides[1] {
			if !v.Get(one).IsNull() && !v.Get(other).IsNull() {
				return v.Get(other).Errorf("keep one of them", "%q and %q do not go together", one, other)
			}
		}
	}
	return nil
}

// dropExclusiveKeys removes from a document the keys that conflict with one that --set gives.
func dropExclusiveKeys(doc *input.Value, section, name string) {
	for _, r := range exclusiveKeys {
		for i, side := range r.sides {
			if v := doc.Get(section); v != nil && r.section == section && slices.Contains(side, name) {
				v.Fields = slices.DeleteFunc(v.Fields, func(f input.Field) bool { return slices.Contains(r.sides[1-i], f.Key.Text) })
			}
		}
	}
}
