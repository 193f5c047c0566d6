package scenario

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/topology"
)

// FaultKind is what breaks. It is also the key that states the fault in a file.
type FaultKind string

// Kinds of fault.
const (
	Cut        FaultKind = "cut"
	Flap       FaultKind = "flap"
	GroupCut   FaultKind = "risk_group"
	Disaster   FaultKind = "disaster"
	PowerOff   FaultKind = "power_off"
	DomainDown FaultKind = "domain_down"
	Crash      FaultKind = "crash"
	Partition  FaultKind = "partition"
	ControlCut FaultKind = "control_cut"
	Messages   FaultKind = "messages"
	Drain      FaultKind = "drain"
	DrainNode  FaultKind = "drain_node"
	KillWorker FaultKind = "kill_worker"
)

// FaultKinds lists the kinds that may be drawn at random. Reordering it would change the faults that a seed gives.
var FaultKinds = []FaultKind{Cut, Flap, GroupCut, Disaster, PowerOff, DomainDown, Crash, Partition, ControlCut, Messages, Drain, DrainNode}

// statedKinds lists the kinds that a file may state.
var statedKinds = append(slices.Clip(FaultKinds), KillWorker, Drop, Hold, Duplicate, Restart)

// OnLink reports whether faults of the kind have a Span.
func (k FaultKind) OnLink() bool { return k == Cut || k == Flap || k == ControlCut || k == Drain }

// Drains reports whether the kind is maintenance, which breaks nothing but keeps connections off some links.
func (k FaultKind) Drains() bool { return k == Drain || k == DrainNode }

// Directed reports whether faults of the kind can be OneWay.
func (k FaultKind) Directed() bool { return k.OnLink() && k != Drain || k == Partition }

// MaxFlaps bounds the times that one flapping link goes down.
const MaxFlaps = 1000

// Fault is something that breaks at a set time. The fields that its kind does not use are zero.
type Fault struct {
	Kind FaultKind
	At   time.Duration
	For  time.Duration // 0 means that it is never repaired

	Span Span // for Cut, Flap, ControlCut and Drain
	// OneWay breaks only one direction: from the first end of Span, or out of a Partition's Nodes.
	OneWay     bool
	Every      time.Duration // the period of a Flap, which is down for the first half of each
	Group      string        // for GroupCut, the name of one of the scenario's RiskGroups
	Centre     Place         // for Disaster
	RadiusKm   float64       // for Disaster
	Nodes      []int         // ascending; for PowerOff, Crash, Partition, DrainNode and (one node) KillWorker and Restart
	Domain     int           // for DomainDown
	Impairment Impairment    // for Messages

	Packet Packet        // for Drop, Hold and Duplicate
	Delay  time.Duration // how late the packet of a Hold, or the copy of a Duplicate, arrives
	Steps  int           // the steps that the controller of a Restart takes first, from At on
}

// Span is one or all of the links between two nodes.
type Span struct {
	Ends [2]int
	// Link picks one of several parallel links, counting from 1. 0 means all of them.
	Link int
}

// SpanOf returns the span that holds a link and no other.
func SpanOf(n *topology.Network, link int) Span {
	s := Span{Ends: [2]int{n.Links[link].A, n.Links[link].B}}
	if parallel := s.Links(n); len(parallel) > 1 {
		s.Link = slices.Index(parallel, link) + 1
	}
	return s
}

// Links returns the indices of the span's links.
func (s Span) Links(n *topology.Network) []int {
	return s.among(n.LinksBetween(s.Ends[0], s.Ends[1]))
}

func (s Span) among(parallel []int) []int {
	if s.Link > 0 {
		return parallel[s.Link-1 : s.Link]
	}
	return parallel
}

// Text names the span, as in "A to B".
func (s Span) Text(n *topology.Network) string {
	text := n.Label(s.Ends[0]) + " to " + n.Label(s.Ends[1])
	if s.Link > 0 {
		text += fmt.Sprintf(" (link %d)", s.Link)
	}
	return text
}

// Place is a position or, if Position is nil, the position of a node.
type Place struct {
	Position *topology.Position
	Node     int
}

// In returns where the place is in a network.
func (p Place) In(n *topology.Network) topology.Position {
	return *cmp.Or(p.Position, n.Nodes[p.Node].Position)
}

// RiskGroup is a set of links that fail together, as those in one duct do.
type RiskGroup struct {
	Name  string
	Spans []Span
}

// DefaultJitter is an Impairment's Jitter where a file gives none.
const DefaultJitter = 20 * time.Millisecond

// Impairment is what happens to control packets. Shares are of the packets sent.
type Impairment struct {
	Loss, Duplicate, Reorder float64
	Delay                    time.Duration // added to every packet
	// Jitter is the most that a reordered packet, or a duplicate, is held back.
	Jitter time.Duration
	// Nodes, unless empty, limits the impairment to the packets that these nodes send or receive.
	Nodes []int
}

// RandomFaults is a source of faults: a rate for each element of one kind, or a count.
type RandomFaults struct {
	Kinds []FaultKind
	MTBF  time.Duration // an element's mean time from repair to failure; 0 if there is a Count
	// PerKm, unless 0, is the length of link to which MTBF applies.
	PerKm float64
	Count int
	MTTR  time.Duration // 0 means that it is never repaired

	// The fields below are copied to each drawn fault whose kind uses them.
	OneWay     bool
	Every      time.Duration
	RadiusKm   float64
	Impairment Impairment
}

// Chaos tunes the faults that a campaign adds to each run.
type Chaos struct {
	Faults            int
	Kinds             []FaultKind // empty means all that the network allows
	Shortest, Longest time.Duration
	Unrepaired        float64 // the share of the faults that are never repaired
	Search            Search
}

// Targets returns a fault of the kind for each element that can suffer one:
// a link, a risk group, a node, a domain or the control network as a whole.
// They have no time, and none of the details that RandomFaults passes on.
func (s *Scenario) Targets(kind FaultKind) []Fault {
	n := s.Network
	var targets []Fault
	add := func(count int, fault func(i int) Fault) {
		for i := range count {
			f := fault(i)
			f.Kind = kind
			if kind != Disaster || n.Nodes[i].Position != nil {
				targets = append(targets, f)
			}
		}
	}
	switch {
	case kind.OnLink():
		add(len(n.Links), func(i int) Fault { return Fault{Span: SpanOf(n, i)} })
	case kind == GroupCut:
		add(len(s.RiskGroups), func(i int) Fault { return Fault{Group: s.RiskGroups[i].Name} })
	case kind == Disaster:
		add(len(n.Nodes), func(i int) Fault { return Fault{Centre: Place{Node: i}} })
	case kind == DomainDown:
		add(len(n.Domains), func(i int) Fault { return Fault{Domain: i} })
	case kind == Messages:
		add(1, func(int) Fault { return Fault{} })
	case kind == Partition && len(n.Domains) > 1:
		add(len(n.Domains), func(i int) Fault { return Fault{Nodes: s.NodesOf(i)} })
	case kind != Partition || len(n.Nodes) > 1:
		add(len(n.Nodes), func(i int) Fault { return Fault{Nodes: []int{i}} })
	}
	return targets
}

// NodesOf returns the nodes of a domain, ascending.
func (s *Scenario) NodesOf(domain int) []int {
	var nodes []int
	for i, node := range s.Network.Nodes {
		if node.Domain == domain {
			nodes = append(nodes, i)
		}
	}
	return nodes
}

// MeanUptime is the mean time, in nanoseconds, that one of Targets lasts between failures. With PerKm, it is infinite
// for a link of no length.
func (r RandomFaults) MeanUptime(n *topology.Network, target int) float64 {
	if r.PerKm == 0 {
		return float64(r.MTBF)
	}
	return float64(r.MTBF) * r.PerKm / n.Links[target].Km
}
