package scenario

import (
	"fmt"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/topology"
)

var (
	period = duration(time.Millisecond, MaxTime)
	radius = number("a radius", 0, 20_000) // half way round the Earth
)

// FaultText writes a fault as a file states it, on one line.
func (s *Scenario) FaultText(fault Fault) string {
	f := file{Scenario: s}
	return writeLine(f.faultKeys(&fault))
}

func (f *file) fault() codec[Fault] {
	read := func(v *input.Value) (x Fault, err error) {
		if err := checkKeys(v, f.faultKeys(&x)); err != nil {
			return x, err
		}
		x.Kind, err = kindOf(v)
		if err != nil {
			return x, err
		}
		err = readKeys(v, f.faultKeys(&x))
		return x, err
	}
	return codec[Fault]{read, f.FaultText, record(f.faultKeys).schema}
}

// kindOf finds the one key of a fault that names a kind.
func kindOf(v *input.Value) (kind FaultKind, err error) {
	for _, field := range v.Fields {
		switch k := FaultKind(field.Key.Text); {
		case !slices.Contains(statedKinds, k) || field.Value.IsNull():
		case kind != "":
			return kind, field.Key.Errorf("make two faults of it, with the same time", "the fault has both %q and %q", kind, k)
		default:
			kind = k
		}
	}
	if kind == "" {
		return kind, v.Errorf("add one of "+oneOrMore(faultKind).write(statedKinds)+", as in cut: [A, B]", "the fault does not say what breaks")
	}
	return kind, nil
}

func (f *file) faultKeys(x *Fault) []key {
	reason := fmt.Sprintf("does not go with %q", x.Kind)
	keys := []key{required("at", &x.At, f.start(), "3s")}
	for _, kind := range statedKinds {
		keys = append(keys, f.targetKey(kind, x).onlyIf(kind == x.Kind, reason))
	}
	keys = append(keys, deviationKeys(x, reason)...)
	return append(keys,
		f.linkKey(&x.Span).onlyIf(x.Kind.OnLink(), reason),
		sparse("one_way", &x.OneWay, boolean).onlyIf(x.Kind.Directed(), reason),
		required("radius_km", &x.RadiusKm, radius, "200").onlyIf(x.Kind == Disaster, reason),
		sparse("for", &x.For, moment).onlyIf(!x.Kind.Deviates(), reason),
		required("every", &x.Every, period, "200ms").where(func(v *input.Value) error { return f.checkFlaps(*x, v) }).onlyIf(x.Kind == Flap, reason),
	)
}

// targetKey is the key that gives a fault its kind, and says what it strikes.
func (f *file) targetKey(kind FaultKind, x *Fault) key {
	name := string(kind)
	switch kind {
	case Cut, Flap, ControlCut, Drain:
		return optional(name, &x.Span.Ends, f.ends().where(f.checkJoined), [2]int{})
	case GroupCut:
		return optional(name, &x.Group, identifier.where(f.checkGroupName), "")
	case Disaster:
		return optional(name, &x.Centre, f.place(), Place{})
	case DomainDown:
		return optional(name, &x.Domain, f.domainName(), 0)
	case Messages:
		return optional(name, &x.Impairment, f.impairment(), Impairment{})
	case Drop, Hold, Duplicate:
		return sparse(name, &x.Packet, f.packet(kind))
	case KillWorker, Restart:
		one := convert(f.node(), func(node int, _ *input.Value) ([]int, error) { return []int{node}, nil }, func(nodes []int) int { return nodes[0] })
		return optional(name, &x.Nodes, one, nil)
	case Partition:
		return optional(name, &x.Nodes, f.nodeSet().where(f.checkPartition), nil)
	default:
		return optional(name, &x.Nodes, f.nodeSet(), nil)
	}
}

func (f *file) checkFlaps(x Fault, every *input.Value) error {
	lasts := x.For
	if lasts == 0 {
		lasts = f.Duration - x.At
	}
	switch {
	case x.For == 0 && f.Duration == 0:
		return every.Errorf(`give the fault a "for", or the scenario a duration`, "the link would flap for ever")
	case (lasts-1)/x.Every >= MaxFlaps:
		return every.Errorf(`lengthen it, or shorten "for"`, "the link would go down more than %d times", MaxFlaps)
	}
	return nil
}

func (f *file) checkPartition(nodes []int, v *input.Value) error {
	if len(nodes) == len(f.Network.Nodes) {
		return v.Errorf("name the nodes on one side only", "the partition leaves no node on the other side")
	}
	return nil
}

func (f *file) checkJoined(ends [2]int, v *input.Value) error {
	if len(f.Network.LinksBetween(ends[0], ends[1])) > 0 {
		return nil
	}
	return v.Errorf(f.neighbours(ends[0]), "no link joins %s", f.quoteEnds(ends))
}

func (f *file) quoteEnds(ends [2]int) string {
	return input.Quote(f.Network.Label(ends[0])) + " and " + input.Quote(f.Network.Label(ends[1]))
}

// neighbours returns the remedy for naming a link that does not exist: a list of the node's neighbours.
func (f *file) neighbours(node int) string {
	const few = 8
	var labels []string
	for _, l := range f.Network.Links {
		if l.A == node || l.B == node {
			labels = append(labels, f.Network.Label(l.A+l.B-node))
		}
	}
	slices.Sort(labels)
	labels = slices.Compact(labels)
	if len(labels) == 0 || len(labels) > few {
		return `"orchestrator inspect" lists a network's links`
	}
	return fmt.Sprintf("the links of the first lead to %q", labels)
}

// linkKey is the key that picks one of several parallel links. The span's ends must have been read first.
func (f *file) linkKey(s *Span) key {
	return sparse("link", &s.Link, integer(1, len(f.Network.Links))).where(func(v *input.Value) error {
		if n := len(f.Network.LinksBetween(s.Ends[0], s.Ends[1])); s.Link > n {
			return v.Errorf(fmt.Sprintf("give a number from 1 to %d, or none for them all", n), "there is no link %d between %s", s.Link, f.quoteEnds(s.Ends))
		}
		return nil
	})
}

func (f *file) riskGroup() codec[RiskGroup] {
	link := orPair(record(func(s *Span) []key {
		return []key{required("between", &s.Ends, f.ends().where(f.checkJoined), "[A, B]"), f.linkKey(s)}
	}))
	links := listOf(link).where(func(spans []Span, v *input.Value) error {
		if len(spans) == 0 {
			return v.Errorf("list them, as in [[A, B], [A, C]]", "the risk group has no links")
		}
		return nil
	})
	return record(func(g *RiskGroup) []key {
		return []key{required("name", &g.Name, identifier, "duct"), required("links", &g.Spans, links, "[[A, B], [A, C]]")}
	})
}

func (f *file) groupNames() []string {
	names := make([]string, len(f.RiskGroups))
	for i, g := range f.RiskGroups {
		names[i] = g.Name
	}
	return names
}

func (f *file) checkGroupName(name string, v *input.Value) error {
	_, err := find("risk group", name, f.groupNames(), v, "define it under risk_groups")
	return err
}

func (f *file) domainName() codec[int] {
	read := func(name string, v *input.Value) (int, error) {
		return find("domain", name, f.Network.Domains, v, fmt.Sprintf("the domains are %q", f.Network.Domains))
	}
	return convert(identifier, read, func(domain int) string { return f.Network.Domains[domain] })
}

// find returns the index of a name. For an unknown name, the error suggests a similar one, or else gives the remedy.
func find(what, name string, names []string, v *input.Value, remedy string) (int, error) {
	if i := slices.Index(names, name); i >= 0 {
		return i, nil
	}
	if near := input.Suggest(name, names); near != "" {
		remedy = fmt.Sprintf("did you mean %q?", near)
	}
	return 0, v.Errorf(remedy, "no %s is called %s", what, input.Quote(name))
}

// nodeSet is the codec of a list of nodes and whole domains. A name that could be either means the domain, since the
// node can be written as domain/name.
func (f *file) nodeSet() codec[[]int] {
	member := convert(text, f.readMember, func(nodes []int) string {
		if len(nodes) == 1 {
			return f.nodeName(nodes[0])
		}
		return f.Network.Domains[f.Network.Nodes[nodes[0]].Domain]
	})
	join := func(members [][]int, _ *input.Value) ([]int, error) {
		return slices.Compact(slices.Sorted(slices.Values(slices.Concat(members...)))), nil
	}
	return convert(oneOrMore(member), join, f.members)
}

func (f *file) readMember(name string, v *input.Value) ([]int, error) {
	if domain := slices.Index(f.Network.Domains, cleanName(name)); domain >= 0 {
		return f.NodesOf(domain), nil
	}
	node, err := f.node().read(v)
	if near := input.Suggest(name, f.Network.Domains); err != nil && near != "" {
		err = v.Errorf(fmt.Sprintf("did you mean the domain %q?", near), "no node or domain is called %s", input.Quote(name))
	}
	return []int{node}, err
}

// members splits ascending nodes into whole domains and single nodes.
func (f *file) members(nodes []int) (members [][]int) {
	for len(nodes) > 0 {
		size := 1
		if whole := f.NodesOf(f.Network.Nodes[nodes[0]].Domain); len(whole) <= len(nodes) && slices.Equal(whole, nodes[:len(whole)]) {
			size = len(whole)
		}
		members = append(members, nodes[:size])
		nodes = nodes[size:]
	}
	return members
}

// place is the codec of a node that has a position, or of a position.
func (f *file) place() codec[Place] {
	position := record(func(p *topology.Position) []key {
		return []key{
			required("lat", &p.Lat, number("a latitude", -90, 90), "48.86"),
			required("lon", &p.Lon, number("a longitude", -180, 180), "2.35"),
		}
	})
	read := func(v *input.Value) (p Place, err error) {
		if err := f.checkKind(Disaster, v); err != nil {
			return p, err
		}
		if v.Kind != input.Scalar {
			at, err := position.read(v)
			return Place{Position: &at}, err
		}
		p.Node, err = f.node().read(v)
		if err == nil && f.Network.Nodes[p.Node].Position == nil {
			err = v.Errorf("give it lat and lon in its network, or write {lat: 48.86, lon: 2.35} here", "%s has no coordinates", input.Quote(f.Network.Label(p.Node)))
		}
		return p, err
	}
	write := func(p Place) string {
		if p.Position != nil {
			return position.write(*p.Position)
		}
		return f.node().write(p.Node)
	}
	return newCodec(read, write)
}

func (f *file) impairment() codec[Impairment] {
	keys := func(m *Impairment) []key {
		return []key{
			optional("loss", &m.Loss, share, 0),
			sparse("duplicate", &m.Duplicate, share),
			sparse("reorder", &m.Reorder, share),
			sparse("delay", &m.Delay, delay),
			optional("jitter", &m.Jitter, delay, DefaultJitter),
			optional("nodes", &m.Nodes, f.nodeSet(), nil),
		}
	}
	stated := record(keys).where(func(_ Impairment, v *input.Value) error {
		// A zero that is written out is fine: it is where a series of runs starts.
		if v.Get("loss").IsNull() && v.Get("duplicate").IsNull() && v.Get("reorder").IsNull() && v.Get("delay").IsNull() {
			return v.Errorf("add loss, duplicate, reorder or delay, as in {loss: 0.1}", "nothing happens to the messages")
		}
		return nil
	})
	return newCodec(stated.read, func(m Impairment) string { return writeLine(keys(&m)) })
}
