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
// junction at its head end, with an ingress of its own, for the backup.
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
)

// Config connects a speaker to the rest of its node.
type Config struct {
	Interfaces  []machine.Interface // Interfaces[i].Port is i+1
	Transparent bool                // or translucent
	Pool        *scenario.Pool      // nil unless it is the latter
	Planned     bool                // connections take the routes of a service's plan
	Control     scenario.Control
	Recovery    scenario.Recovery
	Rerouting   scenario.Rerouting
	Seed        uint64
	// Restarts counts the node's earlier lives. Graceful says that the switch has kept their cross-connects.
	Restarts int
	Graceful bool

	Switch    *fabric.Switch
	Router    Router
	LinkState LinkState
	PCC       PCC // nil if the domain has no PCE
	Report    func(event.Event)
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
	ports    []*port
	legs     map[legKey]*leg
	sessions map[uint32]*session // by tunnel, which is the connection's number
	heads    map[uint32]*headEnd // the connections that start here

	equipped equipment // that the sessions have
	handles  uint32    // given to downstream legs so far
	courier
	notices                        notices
	preserved                      preservedState
	publishing, greeting, repaired *machine.Timer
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
	s.courier = courier{epoch: s.newEpoch(), unacked: map[uint32]*transmission{}, distant: map[ipv4.Addr]*peer{}}
	for _, i := range cfg.Interfaces {
		s.ports = append(s.ports, s.newPort(i))
	}
	s.publishing = env.NewTimer(s.publish)
	s.notices.timer = env.NewTimer(s.sendNotices)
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
		return s.receive(s.port(from), m)
	case m.Type != rsvp.Notify && m.Type != rsvp.Ack:
		return fmt.Errorf("rsvp: %v from a node that is no neighbour", m.Type)
	}
	s.takeAcks(s.distantPeer(src), m)
	s.onNotify(m)
	return nil
}

func (s *Speaker) receive(p *port, m *rsvp.Message) (err error) {
	if p.predates(m.ID) {
		return nil
	}
	s.takeAcks(p.peer, m)
	s.endHoldDowns(p, m.Acks)
	s.onNacks(p, m.Nacks)
	switch m.Type {
	case rsvp.Path:
		s.onPath(p, m)
	case rsvp.Resv:
		s.onResv(p, m)
	case rsvp.PathErr:
		s.onPathErr(p, m)
	case rsvp.ResvErr:
		s.onResvErr(p, m)
	case rsvp.PathTear:
		s.onPathTear(p, m)
	case rsvp.ResvTear:
		s.onResvTear(p, m)
	case rsvp.Notify:
		s.onNotify(m)
	case rsvp.Srefresh:
		s.onSummary(p, m.Refreshed)
	case rsvp.Hello:
		s.onHello(p, m.HelloBody)
	case rsvp.RecoveryPath:
		s.onRecoveryPath(p, m)
	case rsvp.Bundle:
		for i := range m.Bundled {
			err = errors.Join(err, s.receive(p, &m.Bundled[i]))
		}
	case rsvp.Ack:
	default:
		err = fmt.Errorf("rsvp: unexpected %v", m.Type)
	}
	return err
}
