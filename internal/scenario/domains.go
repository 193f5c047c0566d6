package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/roadmlab/roadmlab/internal/dimension"
	"github.com/roadmlab/roadmlab/internal/input"
	"github.com/roadmlab/roadmlab/topology"
)

// Router IDs come from 198.18.0.0/15, in blocks of one /24. No block serves two domains.
const (
	idBlocks    = 512
	idBlockSize = 256
)

// plan is the network as the scenario states it. It is kept so that in the
// resolved file, too, one key changes the capacity of every link.
type plan struct {
	domains  []domain
	borders  []border
	capacity capacity
	sized    *dimension.Plan // nil unless it is dimensioned
}

type domain struct {
	name     string
	network  source
	channels int     // 0: as capacity says
	mean     float64 // channels a link, to dimension with; 0: as capacity says
	scale    float64 // 0: none
}

type border struct {
	ends     [2]int
	km       float64
	channels int // 0: as capacity says
}

func (f *file) domain() codec[domain] {
	said := record(func(d *domain) []key {
		return []key{
			sparse("name", &d.name, identifier),
			sparse("channels", &d.channels, channels),
			sparse("mean_channels", &d.mean, meanChannels),
			sparse("scale", &d.scale, factor),
			required("network", &d.network, f.source(), "nsfnet"),
		}
	})
	return convert(said, f.resolveDomain, itself)
}

func (f *file) resolveDomain(d domain, v *input.Value) (domain, error) {
	d.name = cmp.Or(d.name, d.network.Name)
	if d.name == "" || strings.Contains(d.name, "/") {
		return d, cmp.Or(v.Get("name"), v).Errorf(`give it a name with no "/", which separates a domain from its nodes`,
			"a domain cannot be called %s", input.Quote(d.name))
	}
	if f.blocks += len(d.network.Nodes)/idBlockSize + 1; f.blocks > idBlocks {
		return d, v.Errorf(fmt.Sprintf("use fewer domains or nodes: there are %d blocks of %d addresses, and a domain takes whole blocks", idBlocks, idBlockSize),
			"the router IDs run out at domain %s", input.Quote(d.name))
	}
	return d, nil
}

// joinDomains makes the network, as yet without borders, so that later keys can name its nodes.
func (f *file) joinDomains(list *input.Value) error {
	if len(f.plan.domains) == 0 {
		return list.Errorf("add one, such as {name: us, network: nsfnet}", "the scenario has no domain")
	}
	var parts []topology.Domain
	taken := map[string]bool{}
	for i, d := range f.plan.domains {
		if taken[d.name] {
			return list.Items[i].Errorf("give each a name of its own", "two domains are called %s", input.Quote(d.name))
		}
		taken[d.name] = true
		parts = append(parts, topology.Domain{Name: d.name, Network: d.network.Network})
	}
	f.Network = topology.Join(parts)
	f.nodes = f.Network.Index()
	return nil
}

// node is the codec of a node's name.
func (f *file) node() codec[int] {
	find := func(name string, v *input.Value) (int, error) {
		node, err := f.nodes.Find(name)
		return node, placed(err, v)
	}
	return convert(text, find, func(node int) string { return f.Network.Label(node) })
}

// ends is the codec of the two nodes of a link.
func (f *file) ends() codec[[2]int] {
	node := f.node()
	read := func(v *input.Value) (ends [2]int, err error) {
		if len(v.Items) != len(ends) {
			return ends, v.Errorf("write [a, b], and quote a name that has a comma", "expected the two ends of a link")
		}
		for i, item := range v.Items {
			if ends[i], err = node.read(item); err != nil {
				break
			}
		}
		return ends, err
	}
	return codec[[2]int]{read, func(ends [2]int) string { return "[" + node.write(ends[0]) + ", " + node.write(ends[1]) + "]" }}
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
	for _, b := range f.plan.borders {
		f.Network.Links = append(f.Network.Links, topology.Link{A: b.ends[0], B: b.ends[1], Km: b.km, Channels: b.channels})
	}
	return nil
}

// warnOfOwnChannels tells a user who sets capacity.channels that network files overrule it.
func (f *file) warnOfOwnChannels(*input.Value) error {
	own := 0
	for _, l := range f.Network.Links {
		if l.Channels != 0 && l.Channels != f.plan.capacity.channels && !f.Network.IsBorder(l) {
			own++
		}
	}
	if own > 0 {
		f.warnf("capacity.channels does not apply to links that have their own number of channels: %d of %d", own, len(f.Network.Links))
	}
	return nil
}

// Warnings returns those of the network that the user can act on: all but those of built-in networks.
func (s *Scenario) Warnings() []string {
	builtin := map[string]bool{}
	for _, d := range s.plan.domains {
		for _, warning := range d.network.Warnings {
			builtin[d.name+": "+warning] = d.network.builtin != ""
		}
	}
	return slices.DeleteFunc(slices.Clone(s.Network.Warnings), func(warning string) bool { return builtin[warning] })
}

func (f *file) warnf(format string, args ...any) {
	f.Network.Warnings = append(f.Network.Warnings, fmt.Sprintf(format, args...))
}

// placed moves an error, if there is one, to a value's place.
func placed(err error, v *input.Value) error {
	if e, ok := errors.AsType[*input.Error](err); ok {
		return v.Errorf(e.Remedy, "%s", e.Problem)
	}
	return err
}
