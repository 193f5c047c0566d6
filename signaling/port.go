package signaling

import (
	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// port is one link, and the neighbour at its far end. Both ends keep the books of both fibres.
type port struct {
	machine.Interface
	// freeOut and freeIn hold the channels that no light may be on. Some of them may be spare.
	freeOut, freeIn   spectrum.Set
	spareOut, spareIn risk.Spare // never changed in place
	spares            []*leg     // that those are made from
	legs              []*leg     // oldest first
	choosing          []*leg     // those of them that have choices, and no channel yet
	dark              bool       // no light comes in
	drained           bool       // for maintenance
	draining          *machine.Timer
	changed           bool // the outgoing fibre has yet to be published

	peer    *peer
	summary *machine.Timer
	adjacency
	departedLSPs
}

func (s *Speaker) newPort(i machine.Interface) *port {
	p := &port{Interface: i, freeOut: spectrum.Full(i.Channels), freeIn: spectrum.Full(i.Channels)}
	p.tombstones = map[legKey]tombstone{}
	p.peer = s.newPeer(i.Port, i.Peer)
	p.summary = s.env.NewTimer(func() { s.sendSummary(p) })
	p.silence = s.env.NewTimer(func() { s.onNeighbourLost(p) })
	p.patience = s.env.NewTimer(func() { s.onNeighbourGone(p) })
	return p
}

// near and far name the two ends of the port's link.
func (p *port) near(self ipv4.Addr) rsvp.Interface {
	return rsvp.Interface{Router: self, ID: uint32(p.Port)}
}

func (p *port) far() rsvp.Interface { return rsvp.Interface{Router: p.Peer, ID: uint32(p.PeerPort)} }

// unlit returns a new set of the channels that no light may be on, on one fibre or both.
func (p *port) unlit(out, in bool) spectrum.Set {
	switch {
	case out && in:
		return p.freeOut.Intersect(p.freeIn)
	case out:
		return p.freeOut.Clone()
	}
	return p.freeIn.Clone()
}

// free is unlit, less the spare channels.
func (p *port) free(out, in bool) spectrum.Set {
	free := p.unlit(out, in)
	if out {
		free.Subtract(p.spareOut.Channels)
	}
	if in {
		free.Subtract(p.spareIn.Channels)
	}
	return free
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
	if s.cfg.Pool != nil {
		s.cfg.LinkState.SetEquipment(s.equipmentLeft())
	}
	for _, p := range s.ports {
		if p.changed {
			p.changed = false
			s.cfg.LinkState.SetFree(p.Port, p.free(true, false))
			s.cfg.LinkState.SetSpare(p.Port, p.spareOut)
		}
	}
}
