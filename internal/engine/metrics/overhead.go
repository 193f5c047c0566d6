package metrics

import (
	"strings"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire"
)

type byPurpose [machine.Purposes]result.Volume

// overhead counts each message once in every breakdown.
type overhead struct {
	plant   *plant.Plant
	started bool
	start   time.Duration

	startup       result.Volume
	overTime      series[byPurpose]
	byKind        [wire.Kinds]result.Volume
	byNode        []result.Volume
	byLink        []result.Volume
	routed, inter result.Volume

	// A request's messages are counted in unanswered until it is known whether it was accepted or blocked.
	unanswered map[uint32]*result.Volume
	// wasAccepted outlasts a request's release, since its last messages come later.
	wasAccepted       numberSet
	accepted, blocked result.Volume
	acceptedCount     int
}

// purposes gives the purpose of the kinds of message that have only one, and Startup for the rest.
var purposes = func() (table [wire.Kinds]machine.Purpose) {
	for kind := range table {
		switch name := wire.Kind(kind).String(); {
		case strings.HasSuffix(name, ".hello"):
			table[kind] = machine.KeepAlive
		case strings.HasPrefix(name, "ospf."):
			table[kind] = machine.Flooding
		case name == "pcep.pcrpt" || name == "pcep.pcupd":
			table[kind] = machine.Reporting
		case strings.HasPrefix(name, "pcep."):
			table[kind] = machine.Query
		default:
			table[kind] = machine.Startup
		}
	}
	return table
}()

func newOverhead(p *plant.Plant) *overhead {
	o := &overhead{
		plant: p, byNode: make([]result.Volume, len(p.Nodes)), byLink: make([]result.Volume, len(p.Links)),
		unanswered: map[uint32]*result.Volume{},
	}
	o.overTime.merge = func(a, b byPurpose) byPurpose {
		for i := range a {
			a[i].Add(b[i])
		}
		return a
	}
	return o
}

// count returns the request that the message served, or 0.
func (o *overhead) count(e *event.Event) (connection uint32) {
	kind := wire.Classify(e.Datagram)
	o.byKind[kind].Count(e.Datagram)
	o.byNode[e.Node].Count(e.Datagram)
	o.countLinkAndScope(e)
	purpose := purposes[kind]
	if purpose == machine.Startup || e.Purpose == machine.KeepAlive { // PCEP's keepalives are told apart by their tag
		purpose = e.Purpose
	}
	if !o.started {
		o.startup.Count(e.Datagram)
		return 0
	}
	o.overTime.at(e.At - o.start)[purpose].Count(e.Datagram)
	if e.Connection == 0 || purpose == machine.Flooding || purpose == machine.KeepAlive {
		// An advertisement covers all changes since the last, so it serves no one request.
		return 0
	}
	o.owner(e.Connection).Count(e.Datagram)
	return e.Connection
}

func (o *overhead) countLinkAndScope(e *event.Event) {
	var crosses bool
	if e.Port == machine.Routed {
		o.routed.Count(e.Datagram)
		h, _, _ := ipv4.Parse(e.Datagram) // a node's own packets are well formed
		to, _ := o.plant.NodeAt(h.Dst)
		crosses = to < len(o.plant.Nodes) && o.plant.Nodes[to].Domain != o.plant.Nodes[e.Node].Domain
	} else {
		o.byLink[o.plant.Leaving(e.Node, e.Port).Link()].Count(e.Datagram)
		crosses = o.plant.Interfaces[e.Node][e.Port-1].Border()
	}
	if crosses {
		o.inter.Count(e.Datagram)
	}
}

func (o *overhead) owner(connection uint32) *result.Volume {
	if v := o.unanswered[connection]; v != nil {
		return v
	}
	if o.wasAccepted.has(connection) {
		return &o.accepted
	}
	return &o.blocked
}

func (o *overhead) offer(connection uint32) { o.unanswered[connection] = &result.Volume{} }

func (o *overhead) answer(connection uint32, accepted bool) {
	soFar := o.owner(connection)
	delete(o.unanswered, connection)
	if accepted {
		o.wasAccepted.add(connection)
		o.acceptedCount++
	}
	o.owner(connection).Add(*soFar)
}

// breakdown holds volumes by name, and leaves out those that are 0.
type breakdown map[string]result.Volume

func (b breakdown) add(key string, v result.Volume) {
	if v.Messages > 0 {
		v.Add(b[key])
		b[key] = v
	}
}

// rest adds under a key whatever of the total is not there yet.
func (b breakdown) rest(key string, total result.Volume) breakdown {
	for _, v := range b {
		total.Add(result.Volume{Messages: -v.Messages, Bytes: -v.Bytes})
	}
	b.add(key, total)
	return b
}

func (o *overhead) result(linkNames []string) result.Overhead {
	r := result.Overhead{Startup: o.startup}
	protocols, types, domains, nodes, links := breakdown{}, breakdown{}, breakdown{}, breakdown{}, breakdown{}
	for kind, v := range o.byKind {
		protocol, _, _ := strings.Cut(wire.Kind(kind).String(), ".")
		protocols.add(protocol, v)
		types.add(wire.Kind(kind).String(), v)
		r.Add(v)
	}
	for node, v := range o.byNode {
		nodes.add(o.plant.Label(node), v)
		domains.add(o.plant.Domains[o.plant.Nodes[node].Domain], v)
	}
	for link, v := range o.byLink {
		links.add(linkNames[link], v)
	}
	links.add("routed", o.routed)
	scopes, owners := breakdown{}, breakdown{}
	scopes.add("inter", o.inter)
	owners.add("accepted", o.accepted)
	owners.add("blocked", o.blocked)
	r.ByProtocol = protocols
	r.ByType = types
	r.ByDomain = domains
	r.ByNode = nodes
	r.ByLink = links
	r.ByScope, r.ByOwner = scopes.rest("intra", r.Volume), owners.rest("none", r.Volume)
	r.ByCause, r.OverTime = o.byCause()
	if n := float64(o.acceptedCount); n > 0 {
		r.PerAccepted = result.Rate{Messages: float64(r.Messages-o.startup.Messages) / n, Bytes: float64(r.Bytes-o.startup.Bytes) / n}
	}
	return r
}

func (o *overhead) byCause() (breakdown, []result.OverheadStep) {
	var steps []result.OverheadStep
	all := breakdown{}
	add := func(when result.Step, volumes byPurpose) {
		step, causes := result.OverheadStep{Step: when}, breakdown{}
		for purpose, v := range volumes {
			step.Add(v)
			causes.add(machine.Purpose(purpose).String(), v)
			all.add(machine.Purpose(purpose).String(), v)
		}
		step.ByCause = causes
		steps = append(steps, step)
	}
	add(result.Step{FromS: (-o.start).Seconds()}, byPurpose{machine.Startup: o.startup})
	for i, volumes := range o.overTime.steps {
		add(o.overTime.step(i), volumes)
	}
	return all, steps
}
