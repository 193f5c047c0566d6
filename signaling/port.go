package signaling

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/node/resource"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
	"github.com/roadmlab/roadmlab/signaling/internal/delivery"
	"github.com/roadmlab/roadmlab/signaling/internal/hello"
)

// port is one link, and the neighbour at its far end.
type port struct {
	machine.Interface
	s         *Speaker
	books     resource.Books
	peer      *delivery.Peer
	adjacency *hello.Adjacency

	// legs holds those on the link, oldest first.
	legs []*leg
	// askedToLeave holds the legs that have been asked to relieve congestion.
	askedToLeave []*leg

	tombstones tombstones
	// releases holds those that are open, oldest first.
	releases []*openRelease
	yielded  []yieldedChannel

	// dark says that no light comes in, and drained that the link is out of use for maintenance.
	dark, drained                          bool
	summaryTimer, releaseTimer, drainTimer *machine.Timer
}

func (s *Speaker) newPort(i machine.Interface, local *hello.Local) *port {
	p := &port{Interface: i, s: s}
	p.books = resource.NewChannels(i.Channels, s.publishSoon)
	p.adjacency = hello.New(s.env, local, p)
	p.peer = s.delivery.Neighbour(i.Port, i.Peer, p.adjacency.Instance)
	p.releaseTimer = s.env.NewTimer(p.onReleaseTimer)
	p.summaryTimer = s.env.NewTimer(p.sendSummary)
	return p
}

// near and far name the two ends of the port's link.
func (p *port) near() rsvp.Interface { return rsvp.Interface{Router: p.s.env.Self, ID: uint32(p.Port)} }

func (p *port) far() rsvp.Interface { return rsvp.Interface{Router: p.Peer, ID: uint32(p.PeerPort)} }

// usable reports whether a new LSP may take the link.
func (p *port) usable() bool { return !p.dark && !p.drained && p.adjacency.Up() }

func (p *port) publishUsable() { p.s.cfg.LinkState.SetUsable(p.Port, p.usable()) }

// send gives the neighbour news that is no leg's state.
func (p *port) send(m *rsvp.Message) { p.peer.Trigger(*m, nil) }

// eachLeg visits the port's legs, of which any may be dropped meanwhile.
func (p *port) eachLeg(visit func(*leg)) {
	for _, l := range slices.Clone(p.legs) {
		if l.exists() {
			visit(l)
		}
	}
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

// publishSoon waits until the input in hand has been dealt with, so that a channel taken and given straight back is never advertised.
func (s *Speaker) publishSoon() { s.publishTimer.StartIfIdle(0) }

// publish tells the link-state protocol what has changed.
func (s *Speaker) publish() {
	if s.cfg.Pool != nil {
		s.cfg.LinkState.SetEquipment(s.equipmentLeft())
	}
	for _, p := range s.ports {
		if a, changed := p.books.Advertise(); changed {
			s.cfg.LinkState.SetFree(p.Port, a.Free)
			s.cfg.LinkState.SetSpare(p.Port, a.Spare)
		}
	}
}
