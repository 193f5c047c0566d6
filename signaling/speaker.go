// Package signaling is the RSVP-TE state machine of one node, with the GMPLS
// extensions (RFC 3209, RFC 3473). It is pure: see package machine.
//
// The state has three levels. A leg is one LSP on one link. A junction joins
// the legs that come from upstream to those that go on downstream: one to one
// at a transit node, one to several where a route is being replaced, several
// to one where the replacement merges back. A session holds the junctions of
// one connection, which may share channels, and derives its cross-connects
// from them.
//
// Head ends and entry borders choose routes, and so also crank back, restore
// and reroute. Both do it through an ingress. A protected connection has a second
// junction at its head end, with an ingress of its own, for the backup. What they decide
// is in package headend.
//
// Legs and ingresses have named states: see legstate.go and phase.go.
package signaling

import (
	"errors"
	"fmt"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/fabric"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
	"github.com/roadmlab/roadmlab/routing"
	"github.com/roadmlab/roadmlab/signaling/internal/delivery"
	"github.com/roadmlab/roadmlab/signaling/internal/hello"
)

// Config connects a speaker to the rest of its node.
type Config struct {
	// Interfaces holds the node's links, in the order of their ports.
	Interfaces []machine.Interface
	// Transparent requires wavelength continuity. It is also set on the translucent layer.
	Transparent bool
	// Pool is the node's transponders and regenerators. It is nil unless the layer is translucent.
	Pool *scenario.Pool
	// Planned says that connections take the routes of a service's plan.
	Planned   bool
	Control   scenario.Control
	Recovery  scenario.Recovery
	Rerouting scenario.Rerouting
	Seed      uint64
	// Restarts counts the node's earlier lives. Graceful says that the switch has kept their cross-connects.
	Restarts int
	Graceful bool

	Switch    *fabric.Switch
	Router    Router
	LinkState LinkState
	// PCC is nil if the domain has no PCE.
	PCC    PCC
	Report func(event.Event)
}

// LinkState is told what the node should advertise about its links.
type LinkState interface {
	SetFree(port machine.Port, free spectrum.Set)
	SetSpare(port machine.Port, spare risk.Spare)
	SetEquipment(free routing.Equipment)
	SetUsable(port machine.Port, usable bool)
}

// Speaker is the RSVP-TE process of one node.
type Speaker struct {
	env      *machine.Env
	cfg      Config
	delivery *delivery.Endpoint
	ports    []*port
	legs     map[legKey]*leg
	// sessions and heads are keyed by tunnel, which is the connection's number. The heads are those that start here.
	sessions map[uint32]*session
	heads    map[uint32]*headEnd

	// equipped sums the equipment of the sessions.
	equipped equipment
	// handles counts the proposals that this life of the node has made to its neighbours.
	handles uint32
	// segments counts those that it has named as an entry border.
	segments  uint16
	notifier  notifier
	preserved preservedState

	publishTimer, helloTimer, repairTimer *machine.Timer
}

// New starts a speaker with light on every port, and no connections but what its switch may hold.
func New(env *machine.Env, cfg Config) *Speaker {
	s := &Speaker{
		env:      env,
		cfg:      cfg,
		legs:     map[legKey]*leg{},
		sessions: map[uint32]*session{},
		heads:    map[uint32]*headEnd{},
	}
	local := &hello.Local{RSVP: cfg.Control.RSVP, Instance: uint32(cfg.Restarts) + 1, Graceful: cfg.Graceful}
	s.delivery = delivery.New(env, cfg.Control.RSVP, local.Instance)
	for _, i := range cfg.Interfaces {
		s.ports = append(s.ports, s.newPort(i, local))
	}
	s.publishTimer = env.NewTimer(s.publish)
	s.notifier = notifier{delivery: s.delivery, timer: env.NewTimer(s.notifier.flush)}
	if cfg.Graceful {
		s.readSwitch()
	}
	if cfg.Pool != nil {
		cfg.LinkState.SetEquipment(s.equipmentLeft())
	}
	s.startHellos()
	s.startRerouteTriggers()
	return s
}

// Receive acts on an RSVP message from a neighbour's port, or from afar by
// machine.Routed. An error means that it was malformed, and dropped.
func (s *Speaker) Receive(from machine.Port, src ipv4.Addr, payload []byte) error {
	m, err := rsvp.Decode(payload)
	switch {
	case err != nil:
		return err
	case from != machine.Routed:
		return s.port(from).receive(m)
	case m.Type != rsvp.Notify && m.Type != rsvp.Ack:
		return fmt.Errorf("rsvp: %v from a node that is no neighbour", m.Type)
	}
	s.delivery.Distant(src).Receive(m)
	s.onNotify(m)
	return nil
}

func (p *port) receive(m *rsvp.Message) (err error) {
	if !p.peer.Current(m) {
		return nil
	}
	p.peer.Receive(m)
	p.closeReleases(m.Acks)
	p.onNacks(m.Nacks)
	switch m.Type {
	case rsvp.Path:
		p.onPath(m)
	case rsvp.Resv:
		p.onResv(m)
	case rsvp.PathErr:
		p.onPathErr(m)
	case rsvp.ResvErr:
		p.onResvErr(m)
	case rsvp.PathTear:
		p.onPathTear(m)
	case rsvp.ResvTear:
		p.onResvTear(m)
	case rsvp.Notify:
		p.s.onNotify(m)
	case rsvp.Srefresh:
		p.onSummary(m.Refreshed)
	case rsvp.Hello:
		p.s.tagPurpose(machine.Restoration) // The Hellos themselves are counted by their type.
		p.adjacency.Receive(m.HelloBody)
		p.peer.SendHeld()
	case rsvp.RecoveryPath:
		p.onRecoveryPath(m)
	case rsvp.Bundle:
		for i := range m.Bundled {
			err = errors.Join(err, p.receive(&m.Bundled[i]))
		}
	case rsvp.Ack:
	default:
		err = fmt.Errorf("rsvp: unexpected %v", m.Type)
	}
	return err
}
