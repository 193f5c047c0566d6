package signaling

import (
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// adjacency is what Hellos (RFC 3209 §5) have told a node about one neighbour.
type adjacency struct {
	// instance counts the neighbour's starts, so that a late Hello from before a restart is known for what it is.
	instance    uint32
	heardAt     time.Duration
	restartTime time.Duration
	// lost is set while the two do not hear each other. No new LSP may use the link then.
	lost bool
	// silence runs out when the neighbour is lost, and patience when it has had its time to restart.
	silence, patience *machine.Timer
}

func (s *Speaker) instance() uint32 { return uint32(s.cfg.Restarts) + 1 }

// newEpoch is random (RFC 2961 §4.2), but for its last byte, which is that of the instance.
func (s *Speaker) newEpoch() uint32 { return s.env.Rand.Uint32N(1<<16)<<8 | s.instance()&0xFF }

// predates reports whether a message is from before the neighbour's restart. It has forgotten what it said then, and may have given the channel to another.
func (a *adjacency) predates(id rsvp.MessageID) bool {
	age := int8(a.instance - id.Epoch)
	return id.Number != 0 && age > 0 && uint32(age) < a.instance
}

func (s *Speaker) startHellos() {
	if s.cfg.Control.RSVP.Hello == 0 {
		return
	}
	for _, p := range s.ports {
		if s.cfg.Restarts == 0 {
			p.silence.Start(s.cfg.Control.RSVP.HelloDead())
		} else {
			// The neighbour must learn of the restart before there is any new state for it to confuse with the old.
			p.lost = true
			s.updateUsable(p)
		}
	}
	s.greeting = s.env.After(0, s.greet)
}

func (s *Speaker) greet() {
	s.tagPurpose(machine.Restoration) // of all but the Hellos themselves
	for _, p := range s.ports {
		s.sendHello(p, false)
		if !p.lost {
			s.resynchronise(p)
		}
	}
	s.reportStaleDrops()
	s.greeting.Start(s.env.Jitter(s.cfg.Control.RSVP.Hello, 0.9, 1))
}

func (s *Speaker) sendHello(p *port, ack bool) {
	cfg := s.cfg.Control.RSVP
	g := rsvp.HelloBody{Ack: ack, SrcInstance: s.instance(), Restart: cfg.RestartTime}
	if s.env.Now()-p.heardAt <= cfg.HelloDead() {
		g.DstInstance = p.instance
	}
	if cfg.RestartTime > 0 {
		g.Capability = rsvp.RecoveryPathTransmit
	}
	if s.cfg.Graceful {
		g.Recovery, g.Capability = cfg.RecoveryTime, g.Capability|rsvp.RecoveryPathDesired // only then: RFC 5063 §4.4.2
	}
	s.repeat(p.peer, rsvp.Message{Type: rsvp.Hello, HelloBody: g}, 0)
}

func (s *Speaker) onHello(p *port, g rsvp.HelloBody) {
	s.tagPurpose(machine.Restoration) // of all but the Hellos themselves
	if g.SrcInstance < p.instance {
		return
	}
	// On first hearing a neighbour there is no telling when it started. To compare notes then does no harm; to drop its state would.
	restarted := g.SrcInstance > p.instance && (p.instance != 0 || g.Recovery > 0)
	p.instance, p.heardAt, p.restartTime = g.SrcInstance, s.env.Now(), g.Restart
	if !g.Ack {
		s.sendHello(p, true)
	}
	if restarted {
		s.sendHello(p, false) // so that each knows at once that the other hears it
		s.onNeighbourRestart(p, g.Recovery)
	}
	if g.DstInstance == s.instance() {
		p.silence.Start(s.cfg.Control.RSVP.HelloDead())
		if p.lost {
			s.onNeighbourBack(p)
		}
	}
}

func (s *Speaker) onNeighbourLost(p *port) {
	s.cfg.Report(event.Event{Kind: event.NeighbourLost, Port: p.Port})
	p.lost = true
	s.updateUsable(p)
	p.patience.Start(p.restartTime)
}

// onNeighbourGone runs when a lost neighbour has outstayed its restart time.
func (s *Speaker) onNeighbourGone(p *port) {
	s.eachLeg(p, func(l *leg) {
		if l.side == upstream || l.committed {
			s.expire(l)
		}
	})
}

// onNeighbourBack refreshes everything, as after a fault in the control channel (RFC 3473 §9.4).
func (s *Speaker) onNeighbourBack(p *port) {
	s.cfg.Report(event.Event{Kind: event.NeighbourBack, Port: p.Port})
	p.lost = false
	p.patience.Stop()
	s.updateUsable(p)
	for _, l := range p.legs {
		if l.resync {
			continue
		}
		if l.expiry.Running() {
			l.expiry.Start(l.lifetime)
		}
		s.advertise(l)
		s.repeatFailure(l)
	}
}

// onNeighbourRestart starts to help a neighbour rebuild its state, if its
// switch has kept its own (RFC 3473 §9.5.3). Set-ups under way are lost.
func (s *Speaker) onNeighbourRestart(p *port, recovery time.Duration) {
	s.cfg.Report(event.Event{Kind: event.NeighbourRestarted, Port: p.Port})
	p.patience.Stop()
	s.eachLeg(p, func(l *leg) {
		switch {
		case (l.committed || l.rebuilt) && recovery > 0 && !l.spare: // its switch knows nothing of a spare channel
			l.resync = true
			l.expiry.Start(recovery)
			s.settle(l.sentID)
		case l.committed || l.side == upstream:
			s.expire(l)
		default:
			s.tearDown(l)
			s.onRefusedDownstream(l, s.refusalAt(p, rsvp.NoRoute, nil))
		}
	})
	s.resynchronise(p)
}

// resynchronise reminds a restarted neighbour of each leg, until it shows that
// it has it: a Path with the recovery label to one downstream, and to one
// upstream its own Path back as a RecoveryPath (RFC 5063 §4.5.1).
func (s *Speaker) resynchronise(p *port) {
	for _, l := range p.legs {
		switch {
		case !l.resync:
		case l.side == upstream:
			s.sendRecoveryPath(p, *l.path, l.channel)
		case s.unacked[l.sentID] == nil:
			s.advertise(l)
		}
	}
}

// eachLeg visits a port's legs, of which any may be dropped meanwhile.
func (s *Speaker) eachLeg(p *port, visit func(*leg)) {
	for _, l := range slices.Clone(p.legs) {
		if s.legs[l.legKey] == l {
			visit(l)
		}
	}
}

func (s *Speaker) updateUsable(p *port) { s.cfg.LinkState.SetUsable(p.Port, p.usable()) }

func (p *port) usable() bool { return !p.dark && !p.lost && !p.drained }
