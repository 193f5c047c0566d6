package scenario

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/input"
)

// A connection of several units has one LSP for each unit. An LSP's number holds both the request's number and the
// unit's, which bounds them both.
const (
	MaxUnits = 32
	// MaxSubs is the most sub-connections, or different pairs of routes, that a connection's units may be split over.
	MaxSubs = 16
	// MaxConcatenated is the most requests in a run where any has several units.
	MaxConcatenated = 1<<22 - 1
)

// Class is a part of the traffic with a service of its own.
type Class struct {
	Name   string
	Weight float64
	Service
}

// ClassNames returns the names of the classes of traffic.
func (t Traffic) ClassNames() (names []string) {
	for _, c := range t.Classes {
		names = append(names, c.Name)
	}
	return names
}

// sonetMix is Table 1 of Shen, Yang and Ramamurthy, in units of STS-1.
var sonetMix = []struct {
	name          string
	weight, units int
}{
	{"ds-3", 100, 1}, {"fast-ethernet", 50, 2}, {"sts-3c", 50, 3}, {"escon", 20, 4},
	{"gbe-average", 10, 8}, {"atm", 10, 12}, {"fibre-channel", 2, 18}, {"gbe-peak", 1, 21},
}

// classes is the codec of a list of classes, or of the name "sonet", which stands for sonetMix.
func (f *file) classes() codec[[]Class] {
	list := listOf(record(func(c *Class) []key {
		return append([]key{
			required("name", &c.Name, identifier, "gold"),
			optional("weight", &c.Weight, number("a weight", 1e-9, 1e9), 1),
		}, f.serviceKeys(&c.Service)...)
	})).where(checkClasses)
	read := func(v *input.Value) (classes []Class, err error) {
		if v.Kind != input.Scalar {
			return list.read(v)
		}
		for _, c := range sonetMix {
			classes = append(classes, Class{c.name, float64(c.weight), f.Recovery.Service})
			classes[len(classes)-1].Units = c.units
		}
		_, err = choice("a list of classes, or a mix", "sonet").read(v)
		return classes, err
	}
	return codec[[]Class]{read, list.write, func() schema { return schema{"anyOf": []schema{{"type": "string"}, list.schema()}} }}
}

func checkClasses(classes []Class, list *input.Value) error {
	const most = 100
	if len(classes) > most {
		return list.Errorf("merge some", "there are more than %d classes", most)
	}
	for i, c := range classes {
		if slices.ContainsFunc(classes[:i], func(other Class) bool { return other.Name == c.Name }) {
			return list.Items[i].Errorf("give each a name of its own", "two classes are called %s", input.Quote(c.Name))
		}
	}
	return nil
}

// checkUnits refuses a run with too many requests to give each of their units an LSP number.
func (f *file) checkUnits(doc *input.Value) error {
	t := &f.Traffic
	requests := float64(t.Warmup + t.Requests)
	if t.Requests == 0 {
		requests = 1.01 * f.Duration.Seconds() * t.Erlangs / t.Holding.Seconds()
	}
	if requests+float64(len(f.Connections)) > MaxConcatenated && slices.ContainsFunc(t.Classes, func(c Class) bool { return c.Units > 1 }) {
		return doc.Get("traffic").Errorf("make the run shorter, and repeat it with sweep", "with several units, a run can have at most %d requests", MaxConcatenated)
	}
	return nil
}
