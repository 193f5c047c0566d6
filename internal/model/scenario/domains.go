package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/model/dimension"
	"github.com/roadmlab/roadmlab/topology"
)

// Router IDs come from 198.18.0.0/15, in blocks of one /24. No block serves two domains.
const (
	idBlocks    = 512
	idBlockSize = 256
)

// statedNetwork is the network as the scenario states it. It is kept so that in the resolved file, too, one key
// changes the capacity of every link.
type statedNetwork struct {
	entries  []entry
	borders  []border
	capacity capacity
	sized    *dimension.Plan // nil unless the network is dimensioned

	// The fields below are derived from the entries.
	domains   []domain
	generated []border // the borders that "split" and "join" create
	// nodeByPosition maps a node's position in the network files to its index. It is nil if the two are the same.
	nodeByPosition []int
	inherited      []RiskGroup
	// bare marks the nodes that are written without their domain, because another split would change the domain.
	bare map[int]bool
}

type domain struct {
	name     string
	network  source
	channels int     // 0 leaves it to the section "capacity"
	mean     float64 // mean channels a link for dimensioning; 0 leaves it to the section "capacity"
	scale    float64 // 0 leaves the channels unscaled
}

type border struct {
	ends     [2]int
	km       float64
	channels int // 0 leaves it to the section "capacity"
}

// joinDomains builds the network, so that later keys can name its nodes. The stated borders are added later, by
// addBorders.
func (f *file) joinDomains(list *input.Value) error {
	if len(f.stated.entries) == 0 {
		return list.Errorf("add one, such as {name: us, network: nsfnet}", "the scenario has no domain")
	}
	a := assembly{file: f, taken: map[string]bool{}}
	for i, e := range f.stated.entries {
		if err := a.add(e, list.Items[i]); err != nil {
			return err
		}
	}
	a.nameRiskGroups()
	var parts []topology.Domain
	for _, d := range f.stated.domains {
		parts = append(parts, topology.Domain{Name: d.name, Network: d.network.Network})
	}
	f.Network = topology.Join(parts)
	f.Network.Warnings = a.warnings
	if len(f.Network.Nodes) <= maxMatrixNodes {
		slices.SortFunc(a.demands, func(p, q topology.Demand) int { return cmp.Or(p.From-q.From, p.To-q.To) })
		f.Network.Demands = a.demands
	}
	f.link(f.stated.generated)
	f.nodes, f.stated.bare = f.Network.Index(), map[int]bool{}
	for _, node := range a.split {
		name := f.Network.Nodes[node].Name
		found, err := f.nodes.Find(name)
		f.stated.bare[node] = err == nil && found == node && !a.taken[name]
	}
	return nil
}

func (f *file) nodeName(node int) string {
	if f.stated.bare[node] {
		return f.Network.Nodes[node].Name
	}
	return f.Network.Label(node)
}

// node is the codec of a node's name.
func (f *file) node() codec[int] {
	find := func(name string, v *input.Value) (int, error) {
		node, err := f.nodes.Find(name)
		return node, errorAt(err, v)
	}
	return convert(text, find, f.nodeName)
}

// ends is the codec of the two nodes of a link.
func (f *file) ends() codec[[2]int] {
	node := f.node()
	read := func(v *input.Value) (ends [2]int, err error) {
		if len(v.Items) != len(ends) {
			return ends, v.Errorf("write [a, b], and quote a name that has a comma", "expected the two ends of a link")
		}
		for i, item := range v.Items {
			ends[i], err = node.read(item)
			if err != nil {
				break
			}
		}
		return ends, err
	}
	return newCodec(read, func(ends [2]int) string { return "[" + node.write(ends[0]) + ", " + node.write(ends[1]) + "]" })
}

func (f *file) border() codec[border] {
	return orPair(record(func(b *border) []key {
		return []key{
			required("between", &b.ends, f.ends().where(f.checkBorder), "[west/B, east/X]"),
			derived("km", &b.km, linkKm, func() float64 { return f.distance(b.ends) }),
			sparse("channels", &b.channels, channels),
		}
	}))
}

func (f *file) checkBorder(ends [2]int, v *input.Value) error {
	if f.Network.IsBorder(topology.Link{A: ends[0], B: ends[1]}) {
		return nil
	}
	return v.Errorf("join two domains, or add the link to the domain's network",
		"both ends of the border are in %s", input.Quote(f.Network.Domains[f.Network.Nodes[ends[0]].Domain]))
}

// distance is the length that a link has by default.
func (f *file) distance(ends [2]int) float64 {
	scratch := topology.Network{Nodes: f.Network.Nodes}
	if scratch.Nodes[ends[0]].Position == nil || scratch.Nodes[ends[1]].Position == nil {
		f.warnf("no length is given for the border from %s to %s, and an end has no position: assumed %d km",
			f.Network.Label(ends[0]), f.Network.Label(ends[1]), topology.DefaultKm)
	}
	return scratch.AddLink(ends[0], ends[1]).Km
}

// addBorders completes the links, so that faults can name them.
func (f *file) addBorders(*input.Value) error {
	f.link(f.stated.borders)
	return nil
}

func (f *file) link(borders []border) {
	for _, b := range borders {
		f.Network.Links = append(f.Network.Links, topology.Link{A: b.ends[0], B: b.ends[1], Km: b.km, Channels: b.channels})
	}
}

// innerLinks counts the links inside domains. They precede the borders in Network.Links.
func (s *Scenario) innerLinks() int {
	return len(s.Network.Links) - len(s.stated.generated) - len(s.stated.borders)
}

// warnOfOwnChannels tells a user who sets capacity.channels that network files overrule it.
func (f *file) warnOfOwnChannels(*input.Value) error {
	own := 0
	for _, l := range f.Network.Links {
		if l.Channels != 0 && l.Channels != f.stated.capacity.channels && !f.Network.IsBorder(l) {
			own++
		}
	}
	if own > 0 {
		f.warnf("capacity.channels does not apply to links that have their own number of channels: %d of %d", own, len(f.Network.Links))
	}
	return nil
}

// Warnings returns the network's warnings that the user can act on. It leaves out those about built-in networks.
func (s *Scenario) Warnings() []string {
	builtin := map[string]bool{}
	for _, e := range s.stated.entries {
		for _, warning := range e.network.Warnings {
			builtin[e.title()+": "+warning] = e.network.builtin != ""
		}
	}
	return slices.DeleteFunc(slices.Clone(s.Network.Warnings), func(warning string) bool { return builtin[warning] })
}

func (f *file) warnf(format string, args ...any) {
	f.Network.Warnings = append(f.Network.Warnings, fmt.Sprintf(format, args...))
}

// errorAt gives an input error the position of v. It returns any other error, or nil, as it is.
func errorAt(err error, v *input.Value) error {
	if e, ok := errors.AsType[*input.Error](err); ok {
		return v.Errorf(e.Remedy, "%s", e.Problem)
	}
	return err
}
