package topology

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
)

// readRisks puts a record in the risk groups that a list or a text names.
func (d *draft) readRisks(record int, v *input.Value) error {
	switch {
	case v.IsNull():
		return nil
	case v.Kind == input.Scalar:
		return each(splitNames(v.Text), func(name string) error { return d.addRisk(v, record, name) })
	}
	return forEach(v, func(item *input.Value) error {
		name, err := item.AsString()
		if err != nil {
			return err
		}
		return d.addRisk(item, record, name)
	})
}

// splitNames reads a list from a format that has only text: JSON, or names with marks between them, or numbers with spaces.
func splitNames(text string) (names []string) {
	if json.Unmarshal([]byte(text), &names) == nil {
		return names
	}
	text = strings.Trim(text, "[]")
	marks := ",;|"
	if strings.Trim(text, "0123456789 ") == "" {
		marks = " "
	}
	return strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(marks, r) })
}

func (d *draft) addRisk(at *input.Value, record int, name string) error {
	name = cleanName(name)
	d.risks++
	switch {
	case d.risks > maxRisks:
		return at.Errorf("use fewer or smaller groups", "the risk groups have more than %d links in all", maxRisks)
	case len(name) > maxNameBytes:
		return at.Errorf(fmt.Sprintf("shorten it to %d bytes", maxNameBytes), "the name %s is too long", input.Quote(name))
	case name != "":
		d.records[record].risks = append(d.records[record].risks, name)
	}
	return nil
}

// gatherRiskGroups builds the network's risk groups. Each record must have become the link of the same index.
func (d *draft) gatherRiskGroups() {
	byName := map[string]int{}
	for link, r := range d.records {
		slices.Sort(r.risks)
		for _, name := range slices.Compact(r.risks) {
			group, known := byName[name]
			if !known {
				group, byName[name] = len(d.RiskGroups), len(d.RiskGroups)
				d.RiskGroups = append(d.RiskGroups, RiskGroup{Name: name})
			}
			d.RiskGroups[group].Links = append(d.RiskGroups[group].Links, link)
		}
	}
}
