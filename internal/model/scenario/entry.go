package scenario

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/network/partition"
	"github.com/roadmlab/roadmlab/topology"
)

// maxLinks bounds the links of all domains together, which copies of a network could otherwise multiply.
const maxLinks = 400_000

// entry is an item of "domains": one domain, a network that is split into several, or copies of one.
type entry struct {
	domain
	split splitting
	count int // the number of copies; 0 for one domain whose name has no number
	join  joining
}

// splitting says how to split a network: into a number of parts, or by an attribute of its nodes. The zero value
// leaves it whole.
type splitting struct {
	parts int
	by    string
}

func (f *file) entry() codec[entry] {
	stated := record(func(e *entry) []key {
		return []key{
			sparse("name", &e.name, identifier),
			sparse("channels", &e.channels, channels),
			sparse("mean_channels", &e.mean, meanChannels),
			sparse("scale", &e.scale, factor),
			sparse("split", &e.split, splits),
			sparse("count", &e.count, integer(1, idBlocks)),
			sparse("join", &e.join, joins),
			required("network", &e.network, f.source(), "nsfnet"),
		}
	})
	return convert(stated, resolveEntry, identity)
}

var splits = codec[splitting]{
	read: func(v *input.Value) (s splitting, err error) {
		switch {
		case v.Kind != input.Scalar:
			err = v.Expected("a way to split", "give a number of parts, or the name of an attribute of the nodes")
		case input.IsNumber(cleanName(v.Text)):
			s.parts, err = integer(1, idBlocks).read(v)
		default:
			s.by, err = identifier.read(v)
		}
		return s, err
	},
	write: func(s splitting) string {
		if s.by != "" {
			return identifier.write(s.by)
		}
		return strconv.Itoa(s.parts)
	},
}

func resolveEntry(e entry, v *input.Value) (_ entry, err error) {
	if e.name == "" && e.split.by == "" { // a split by attribute names its domains by the values
		e.name, err = readIdentifier(strings.ReplaceAll(e.network.Name, "/", "-"), v)
		if err != nil {
			return e, v.Errorf("give it a name", "a domain cannot be called %s", input.Quote(e.network.Name))
		}
	}
	switch nodes := len(e.network.Nodes); {
	case strings.Contains(e.name, "/"):
		return e, v.Get("name").Errorf(`give it a name with no "/", which separates a domain from its nodes`, "a domain cannot be called %s", input.Quote(e.name))
	case e.count > 0 && e.split != splitting{}:
		return e, v.Get("count").Errorf("keep one of them", `"split" and "count" do not go together`)
	case e.count == 0 && e.join != joining{}:
		return e, v.Get("join").Errorf("add the number of domains, as in count: 10", `"join" needs "count"`)
	case e.split.parts > nodes:
		return e, v.Get("split").Errorf("ask for fewer", "%d nodes cannot make %d parts", nodes, e.split.parts)
	case e.count > 0 && e.join == joining{}:
		e.join, err = joins.read(blank(input.Mapping, v))
	}
	return e, err
}

// title is the name by which warnings refer to the entry.
func (e entry) title() string { return cmp.Or(e.name, e.network.Name) }

// nameOf names one of the entry's several domains.
func (e entry) nameOf(part string) string {
	if e.name == "" {
		return part
	}
	return e.name + "-" + part
}

// assembly lays the entries' networks out as domains, one after another.
type assembly struct {
	*file
	nodes, links int // the totals so far
	blocks       int // the blocks of router IDs taken so far
	taken        map[string]bool
	demands      []topology.Demand
	warnings     []string
	risks        []inheritedGroup
	split        []int // the nodes of the networks that were split
}

func (a *assembly) add(e entry, v *input.Value) error {
	a.warn(e, e.network.Warnings)
	first := a.nodes
	if e.count == 0 {
		return a.addSplit(e, v)
	}
	for i := range e.count {
		n := e.network.Network
		if i > 0 && e.network.generator.form == mesh {
			n = e.network.generator.network(uint64(i))
		}
		if err := a.addWhole(e, e.nameOf(strconv.Itoa(i+1)), n, v); err != nil {
			return err
		}
	}
	for _, b := range e.join.draw(e.count, len(e.network.Nodes)) {
		a.stated.generated = append(a.stated.generated, border{[2]int{first + b.ends[0], first + b.ends[1]}, b.km, e.channels})
	}
	return nil
}

func (a *assembly) warn(e entry, warnings []string) {
	for _, warning := range warnings {
		a.warnings = append(a.warnings, e.title()+": "+warning)
	}
}

func (a *assembly) addWhole(e entry, name string, n *topology.Network, v *input.Value) error {
	places := make([]int, len(n.Nodes))
	for i := range places {
		places[i] = a.nodes + i
	}
	a.inherit(name, n, places)
	return a.addDomain(e, name, n, v)
}

func (a *assembly) addSplit(e entry, v *input.Value) (err error) {
	var d partition.Division
	switch n := e.network.Network; {
	case e.split.parts > 0:
		d = partition.Balanced(n, e.split.parts)
	case e.split.by == "":
		return a.addWhole(e, e.name, n, v)
	default:
		d, err = partition.ByAttribute(n, e.split.by)
		if err != nil {
			return errorAt(err, v.Get("split"))
		}
	}
	a.warn(e, d.Warnings)
	parts, local := subnetworks(e.network.Network, d)
	firsts := make([]int, len(parts))
	for i, part := range parts {
		firsts[i] = a.nodes
		if err := a.addDomain(e, e.nameOf(d.Names[i]), part, v); err != nil {
			return err
		}
	}
	places := make([]int, len(local))
	for node := range places {
		places[node] = firsts[d.Of[node]] + local[node]
	}
	for _, l := range e.network.Links {
		if d.Of[l.A] != d.Of[l.B] {
			a.stated.generated = append(a.stated.generated, border{[2]int{places[l.A], places[l.B]}, l.Km, cmp.Or(l.Channels, e.channels)})
		}
	}
	a.inherit(e.title(), e.network.Network, places)
	a.split = append(a.split, places...)
	return nil
}

// subnetworks returns the parts without the links between them, and each node's index in its part.
func subnetworks(n *topology.Network, d partition.Division) (parts []*topology.Network, local []int) {
	for _, name := range d.Names {
		parts = append(parts, &topology.Network{Name: n.Name + "-" + name, Source: n.Source, Licence: n.Licence, Domains: []string{""}})
	}
	for i, node := range n.Nodes {
		part := parts[d.Of[i]]
		local = append(local, len(part.Nodes))
		part.Nodes = append(part.Nodes, node)
	}
	for _, l := range n.Links {
		if part := parts[d.Of[l.A]]; d.Of[l.A] == d.Of[l.B] {
			l.A, l.B = local[l.A], local[l.B]
			part.Links = append(part.Links, l)
		}
	}
	for i, part := range parts {
		dropPrefix(part.Nodes, d.Names[i]+"/")
	}
	return parts, local
}

// dropPrefix removes a prefix if every node's name has it. In a converted scenario, the nodes are already called
// domain/name.
func dropPrefix(nodes []topology.Node, prefix string) {
	if slices.ContainsFunc(nodes, func(n topology.Node) bool { return !strings.HasPrefix(n.Name, prefix) || n.Name == prefix }) {
		return
	}
	for i := range nodes {
		nodes[i].Name = strings.TrimPrefix(nodes[i].Name, prefix)
	}
}

func (a *assembly) addDomain(e entry, name string, n *topology.Network, v *input.Value) error {
	a.nodes += len(n.Nodes)
	a.links += len(n.Links)
	a.blocks = a.blocks + len(n.Nodes)/idBlockSize + 1
	switch _, err := readIdentifier(name, v); {
	case err != nil:
		return v.Errorf("give it a shorter name", "a domain cannot be called %s", input.Quote(name))
	case a.taken[name]:
		return v.Errorf("give each a name of its own", "two domains are called %s", input.Quote(name))
	case a.blocks > idBlocks:
		return v.Errorf(fmt.Sprintf("use fewer domains or nodes: there are %d blocks of %d addresses, and a domain takes whole blocks", idBlocks, idBlockSize),
			"the router IDs run out at domain %s", input.Quote(name))
	case a.links > maxLinks:
		return v.Errorf("use fewer domains, or smaller ones", "the domains have more than %d links", maxLinks)
	}
	quiet := *n
	quiet.Warnings = nil // The entry has already given the warnings, once for all its domains.
	d := e.domain
	d.name, d.network = name, source{Network: &quiet}
	a.taken[name] = true
	a.stated.domains = append(a.stated.domains, d)
	return nil
}
