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
// and revert. Both do it through an ingress.
package signaling

import (
	"fmt"

	"github.com/roadmlab/roadmlab/internal/event"
	"github.com/roadmlab/roadmlab/internal/fabric"
	"github.com/roadmlab/roadmlab/internal/machine"
	"github.com/roadmlab/roadmlab/internal/scenario"
	"github.com/roadmlab/roadmlab/internal/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/ipv4"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// Config connects a speaker to the rest of its node.
type Config struct {
	Interfaces  []machine.Interface // Interfaces[i].Port is i+1
	Transparent bool
	Control     scenario.Control
	Recovery    scenario.Recovery

	Switch    *fabric.Switch
	Router    Router
	LinkState LinkState
	Report    func(event.Event)
}

// LinkState is told what the node should advertise about its links.
type LinkState interface {
	SetFree(port machine.Port, free spectrum.Set)
	SetUsable(port machine.Port, usable bool)
}

// Speaker is the RSVP-TE process of one node.
type Speaker struct {
	env      *machine.Env
	cfg      Config
	ports    []*port
	legs     map[legKey]*leg
	sessions map[rsvp.Session]*session
	heads    map[uint32]*headEnd // the connections that start here

	publishing *machine.Timer
	notices    notices
	scratch    []byte
}

// New returns a speaker with no connections and light on every port.
func New(env *machine.Env, cfg Config) *Speaker {
	s := &Speaker{
		env:      env,
		cfg:      cfg,
		legs:     map[legKey]*leg{},
		sessions: map[rsvp.Session]*session{},
		heads:    map[uint32]*headEnd{},
	}
	for _, i := range cfg.Interfaces {
		s.ports = append(s.ports, newPort(i))
	}
	s.publishing = env.NewTimer(s.publish)
	s.notices.timer = env.NewTimer(s.sendNotices)
	return s
}

// Receive acts on an RSVP message from a neighbour's port, or from afar by
// machine.Routed. An error means that it was malformed, and dropped.
func (s *Speaker) Receive(from machine.Port, payload []byte) error {
	m, err := rsvp.Decode(payload)
	if err != nil {
		return err
	}
	if m.Type == rsvp.Notify {
		s.onNotify(m)
		return nil
	}
	if from == machine.Routed {
		return fmt.Errorf("rsvp: %v from a node that is no neighbour", m.Type)
	}
	p := s.port(from)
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
	default:
		return fmt.Errorf("rsvp: unexpected %v", m.Type)
	}
	return nil
}

// Holdings counts what a speaker still has: both are 0 once all is released.
type Holdings struct {
	Sessions int
	Channels int // booked, each direction apart
}

// Holdings reports the state that the speaker keeps for connections.
func (s *Speaker) Holdings() Holdings {
	h := Holdings{Sessions: len(s.sessions)}
	for _, p := range s.ports {
		h.Channels += 2*p.Channels - p.freeOut.Len() - p.freeIn.Len()
	}
	return h
}

// Busy reports whether a set-up, a round of restoration or a reversion is under way from this node.
func (s *Speaker) Busy() bool {
	for _, sess := range s.sessions { // any order gives the same answer
		for _, j := range sess.junctions {
			if j.ingress != nil && j.ingress.phase != carrying && j.ingress.phase != stranded {
				return true
			}
		}
	}
	return false
}

func (s *Speaker) port(id machine.Port) *port { return s.ports[id-1] }

// portTo returns the port whose far end is the given interface, or nil.
func (s *Speaker) portTo(peer ipv4.Addr, peerPort uint32) *port {
	for _, p := range s.ports {
		if p.Peer == peer && uint32(p.PeerPort) == peerPort {
			return p
		}
	}
	return nil
}

// publish tells the link-state protocol of changed ports. It runs once an input
// has been dealt with, so a channel taken and given straight back is never advertised.
func (s *Speaker) publish() {
	for _, p := range s.ports {
		if p.changed {
			p.changed = false
			s.cfg.LinkState.SetFree(p.Port, p.freeOut)
		}
	}
}
