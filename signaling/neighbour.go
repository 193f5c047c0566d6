package signaling

import (
	"time"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// This file says what becomes of a port's LSPs when Hellos bring news of its neighbour. A port is a hello.Link.

func (s *Speaker) startHellos() {
	if s.cfg.Control.RSVP.Hello == 0 {
		return
	}
	for _, p := range s.ports {
		p.adjacency.Start()
		if !p.adjacency.Up() {
			p.publishUsable()
		}
	}
	s.helloTimer = s.env.After(0, s.onHelloInterval)
}

// onHelloInterval sends the periodic Hellos, and repeats whatever a restarted neighbour has yet to confirm.
func (s *Speaker) onHelloInterval() {
	s.tagPurpose(machine.Restoration) // The Hellos themselves are counted by their type.
	for _, p := range s.ports {
		p.adjacency.Request()
		if p.adjacency.Up() {
			p.resynchronise()
		}
	}
	s.reportStaleDrops()
	s.helloTimer.Start(s.env.Jitter(s.cfg.Control.RSVP.Hello, 0.9, 1))
}

func (p *port) SendHello(g rsvp.HelloBody) {
	p.peer.Refresh(rsvp.Message{Type: rsvp.Hello, HelloBody: g}, 0)
}

func (p *port) NeighbourLost() {
	p.s.cfg.Report(event.Event{Kind: event.NeighbourLost, Port: p.Port})
	p.publishUsable()
}

func (p *port) NeighbourGone() {
	p.eachLeg(func(l *leg) {
		if l.side == upstream || l.committed() {
			l.expire()
		}
	})
}

// NeighbourBack refreshes everything, as after a fault in the control channel (RFC 3473 §9.4).
func (p *port) NeighbourBack() {
	p.s.cfg.Report(event.Event{Kind: event.NeighbourBack, Port: p.Port})
	p.publishUsable()
	for _, l := range p.legs {
		if l.recovery.Is(resynchronising) {
			continue
		}
		if l.expiry.Running() {
			l.expiry.Start(l.lifetime)
		}
		l.advertise()
		l.repeatFailure()
	}
}

// NeighbourRestarted starts to help a neighbour rebuild its state, if its switch has kept
// its own (RFC 3473 §9.5.3). Set-ups under way are lost, and so are claims, which no switch holds.
func (p *port) NeighbourRestarted(recoveryTime time.Duration) {
	p.s.cfg.Report(event.Event{Kind: event.NeighbourRestarted, Port: p.Port})
	p.eachLeg(func(l *leg) {
		switch {
		case (l.committed() || l.rebuilt()) && recoveryTime > 0 && !l.isSecondary():
			l.recovery.Enter(resynchronising)
			l.expiry.Start(recoveryTime)
			l.stopRetransmitting()
		case l.committed() || l.side == upstream:
			l.expire()
		default:
			l.tearDown()
			l.passRefusal(p.refusal(rsvp.NoRoute, nil))
		}
	})
	p.resynchronise()
}

// resynchronise reminds a restarted neighbour of each leg, until it shows that
// it has it: a Path with the recovery label to one downstream, and to one
// upstream its own Path back as a RecoveryPath (RFC 5063 §4.5.1).
func (p *port) resynchronise() {
	for _, l := range p.legs {
		switch {
		case l.recovery.Is(inSync):
		case l.side == upstream:
			p.sendRecoveryPath(*l.path, l.channel())
		case !p.s.delivery.Pending(l.sentID):
			l.advertise()
		}
	}
}
