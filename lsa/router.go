// Package lsa keeps a node's view of its domain up to date by flooding link-state advertisements (LSAs). It
// speaks OSPF-TE (RFC 2328, 3630, 4203) over unnumbered point-to-point links.
//
// A Router is a pure state machine. An input only changes its state and marks
// what is to be sent; a timer of no delay then packs that into datagrams.
package lsa

import (
	"fmt"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/ospf"
	"github.com/roadmlab/roadmlab/routing"
)

// backbone is the one area of every domain.
const backbone ipv4.Addr = 0

// Config is what a router is told about itself.
type Config struct {
	Interfaces  []machine.Interface // Interfaces[i].Port == i+1
	Wavelengths bool                // advertise which channels are free, not only how many
	// RiskGroups is indexed by port minus 1. It is nil if no group is to be advertised.
	RiskGroups [][]uint32
	Timers     scenario.LSA // Hello, Dead and Retransmit must be positive
	Restarts   int          // how often the router has booted before
}

// Router is the OSPF-TE speaker of one node.
type Router struct {
	env  *machine.Env
	cfg  Config
	view *routing.View

	links []link // by port, from 1
	// neighbours holds the neighbour on each interior link.
	neighbours []*neighbour
	db         database
	origins    []origin // the router's own LSAs: see routerOrigin
	// changed says that one of the router's own LSAs may need a new instance.
	changed    bool
	nextExpiry time.Duration // no LSA reaches MaxAge before this
	// expired holds the LSAs at MaxAge, which are kept until every neighbour knows.
	expired []slot

	flushTimer, helloTimer, ackTimer, originTimer, ageTimer *machine.Timer

	// in, out and buf are reused, so that flooding allocates nothing but datagrams.
	in, out ospf.Packet
	buf     []byte
}

// New starts a router with every channel free and every link lit. From then
// on it owns the links in view.
func New(env *machine.Env, cfg Config, view *routing.View) *Router {
	if t := cfg.Timers; min(t.Hello, t.Dead, t.Retransmit) <= 0 {
		panic("lsa: the Hello, Dead and Retransmit intervals must be positive")
	}
	r := &Router{env: env, cfg: cfg, view: view, db: newDatabase(), nextExpiry: machine.Never}
	r.out = ospf.Packet{Router: env.Self, Area: backbone}
	r.flushTimer = env.NewTimer(r.flush)
	r.helloTimer = env.NewTimer(r.queueHellos)
	r.ackTimer = env.NewTimer(r.sendDelayedAcks)
	r.originTimer = env.NewTimer(r.scheduleOrigination)
	r.ageTimer = env.NewTimer(r.age)

	r.links = make([]link, len(cfg.Interfaces))
	for i, iface := range cfg.Interfaces {
		l := &r.links[i]
		*l = link{Interface: iface, usable: true, free: spectrum.Full(iface.Channels)}
		if cfg.RiskGroups != nil {
			l.groups = cfg.RiskGroups[i]
		}
		if !iface.Border() {
			l.neighbour = newNeighbour(r, l)
			r.neighbours = append(r.neighbours, l.neighbour)
		}
		r.linkChanged(l)
	}
	r.addOrigins()
	r.queueHellos()
	return r
}

// Receive handles the OSPF packet that came from src on a port. The router
// may keep parts of payload, which must never change. An error means that the
// packet was malformed or misdirected, and has been dropped whole.
func (r *Router) Receive(port machine.Port, src ipv4.Addr, payload []byte) error {
	if port == 0 || int(port) > len(r.links) || r.links[port-1].Border() {
		return fmt.Errorf("lsa: port %d is not a link inside the domain", port)
	}
	n, p := r.links[port-1].neighbour, &r.in
	if err := p.Decode(payload); err != nil {
		return err
	}
	if peer := n.link.Peer; src != peer || p.Router != peer || p.Area != backbone {
		return fmt.Errorf("lsa: port %d leads to %v in area %v, not to %v (at %v) in area %v", port, peer, backbone, p.Router, src, p.Area)
	}
	if err := n.receive(p, len(payload)); err != nil {
		return fmt.Errorf("lsa: port %d: %w", port, err)
	}
	return nil
}

// SetFree says which outgoing channels of a port are free now. The set stays the caller's.
func (r *Router) SetFree(port machine.Port, free spectrum.Set) {
	if l := &r.links[port-1]; !l.free.Equal(free) {
		l.free = free.Clone()
		r.linkChanged(l)
	}
}

// SetSpare says which outgoing channels of a port are reserved for backups. The caller must not change it afterwards.
func (r *Router) SetSpare(port machine.Port, spare risk.Spare) {
	if l := &r.links[port-1]; l.spare.Difference(&spare) > 0 {
		l.spare = spare
		r.linkChanged(l)
	}
}

// SetEquipment says which equipment the router has free. It is advertised with the first link, and paced like
// a change of channels.
func (r *Router) SetEquipment(free routing.Equipment) {
	e := ospf.Equipment{Present: true, Sited: free.Sited, Transponders: uint16(max(free.Transponders, 0)), Regenerators: uint16(max(free.Regenerators, 0))}
	if len(r.links) > 0 && r.links[0].equipment != e {
		r.links[0].equipment = e
		r.linkChanged(&r.links[0])
	}
}

// SetUsable says whether a port can carry connections. Its adjacency does not
// depend on this, as the control channel is out of band.
func (r *Router) SetUsable(port machine.Port, usable bool) {
	if l := &r.links[port-1]; l.usable != usable {
		l.usable = usable
		r.linkChanged(l)
	}
}

// Settled reports whether nothing is held back, unacknowledged or in
// mid-exchange. A neighbour that is silent, or cannot hear this router, does
// not count: nothing can be done about it.
func (r *Router) Settled() bool {
	return !r.flushTimer.Running() && len(r.expired) == 0 &&
		!slices.ContainsFunc(r.origins, origin.waiting) &&
		!slices.ContainsFunc(r.neighbours, (*neighbour).busy)
}

// Flooding lists the links whose advertisements this router holds back, or has yet to get acknowledged.
func (r *Router) Flooding() (links []routing.LinkID) {
	for i := range r.db.entries {
		s, key := slot(i), r.db.entries[i].Key
		instance, isTE := key.TE()
		heldBack := r.originates(s) && (r.changed || r.origins[s].waiting())
		if isTE && (heldBack || slices.ContainsFunc(r.neighbours, func(n *neighbour) bool { return n.unacked.has(s) })) {
			links = append(links, routing.LinkID{Node: key.Router, Port: machine.Port(instance)})
		}
	}
	return links
}

// scheduleFlush has flush called once the current input has been handled.
func (r *Router) scheduleFlush() { r.flushTimer.StartIfIdle(0) }

func (r *Router) flush() {
	if len(r.expired) > 0 {
		r.purge()
	}
	if r.changed {
		r.changed = false
		r.originate()
	}
	for _, n := range r.neighbours {
		n.flush()
	}
}

// send encodes r.out as a packet of the given type.
func (r *Router) send(port machine.Port, kind ospf.Type) {
	const ttl = 1
	r.out.Type = kind
	r.out.Generation = r.links[port-1].neighbour.ourGeneration
	r.buf = r.out.Append(r.buf[:0])
	r.env.Send(port, ospf.AllSPFRouters, ipv4.OSPF, ttl, r.buf)
}

// NeighbourState names the state of the neighbour on a port (RFC 2328 §10.1).
// It is empty for a border link, over which OSPF does not run.
func (r *Router) NeighbourState(port machine.Port) string {
	if n := r.links[port-1].neighbour; n != nil {
		return n.state.String()
	}
	return ""
}
