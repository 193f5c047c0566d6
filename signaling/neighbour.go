package signaling

import (
	"time"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// This file says what becomes of a port's LSPs when Hellos bring news of its neighbour. A port is a hello.Link.

func (s *Speaker) startHellos() {
	for _, p := range s.ports {
		p.adjacency.Start()
		if !p.adjacency.Up() {
			p.publishUsable()
		}
	}
	if cfg := &s.cfg.Control.RSVP; cfg.Hello > 0 {
		s.helloTimer = s.env.After(0, s.onHelloInterval)
	} else if s.cfg.Restarts > 0 {
		s.env.After(0, func() { s.announceRestart(cfg.RetransmitAfter) })
	}
}

// announceRestart greets each neighbour until it answers, where there are no periodic Hellos to tell it of the restart.
func (s *Speaker) announceRestart(wait time.Duration) {
	unanswered := false
	for _, p := range s.ports {
		if !p.adjacency.Up() {
			unanswered = true
			p.adjacency.Request()
		}
	}
	if unanswered {
		s.env.After(wait, func() { s.announceRestart(min(2*wait, s.cfg.Control.RSVP.Refresh)) })
	}
}

// onHelloInterval sends the periodic Hellos, and repeats whatever a restarted neighbour has yet to confirm.
func (s *Speaker) onHelloInterval() {
	s.tagPurpose(machine.Restoration) // The Hellos themselves are counted by their type.
	for _, p := range s.ports {
		p.adjacency.Request()
		if p.adjacency.Up() && !p.adjacency.Backlogged() {
			p.resynchronise()
		}
	}
	s.prolongRecovery()
	s.reportStale()
	s.helloTimer.Start(s.env.Jitter(s.cfg.Control.RSVP.Hello, 0.9, 1))
}

func (p *port) SendHello(g rsvp.HelloBody) {
	p.peer.Refresh(rsvp.Message{Type: rsvp.Hello, HelloBody: g}, 0)
}

func (p *port) NeighbourLost() {
	p.s.cfg.Report(event.Event{Kind: event.NeighbourLost, Port: p.Port})
	p.publishUsable()
}

func (p *port) NeighbourGone() { p.eachLeg((*leg).expire) }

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
	p.repeatReleases()
}

// NeighbourRestarted starts to help a neighbour rebuild its state, if its switch has kept
// its own (RFC 3473 §9.5.3). Set-ups under way are lost, and so are claims, which no switch holds.
func (p *port) NeighbourRestarted(recoveryTime time.Duration) {
	p.s.cfg.Report(event.Event{Kind: event.NeighbourRestarted, Port: p.Port})
	p.peer.Restarted()
	// The new life books whatever its switch has kept, and counts its handles from the start.
	p.releases, p.tombstones = nil, tombstones{}
	p.eachLeg(func(l *leg) {
		switch {
		case l.reservation.Is(removed):
		case (l.committed() || l.rebuilt()) && recoveryTime > 0 && !l.isSecondary():
			l.awaitRecovery(recoveryTime)
		case l.side == upstream:
			l.dropUpstream()
		case l.committed():
			l.onStateRemoved()
		default:
			l.drop()
			l.passRefusal(p.refusal(rsvp.NoRoute, nil))
		}
	})
	p.resynchronise()
}

// awaitRecovery keeps a leg for a neighbour that has restarted. What was agreed with its last life is void.
func (l *leg) awaitRecovery(recoveryTime time.Duration) {
	l.recovery.Enter(resynchronising)
	l.expiry.Start(recoveryTime)
	l.heardID = rsvp.MessageID{}
	if l.side == upstream {
		l.setHandle(0)
	} else {
		l.setHandle(l.s.newHandle())
	}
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
