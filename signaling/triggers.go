package signaling

import (
	"maps"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/headend"
	"github.com/roadmlab/roadmlab/internal/control/timing"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/node/resource"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
	"github.com/roadmlab/roadmlab/routing"
)

// This file has what prompts connections to move where there is no PCE: a timer, a repair, a congested link, or the operator.

func (s *Speaker) startRerouteTriggers() {
	r := s.cfg.Rerouting
	s.repairTimer = s.env.NewTimer(func() { s.reviewAll(result.AfterRepair, s.cfg.Recovery.WaitToRestore) })
	if r.Every > 0 {
		s.repeatedly(r.Every, func() { s.reviewAll(result.OnTimer, r.Every) })
	}
	if r.Congestion.Load > 0 {
		s.repeatedly(r.Congestion.Every, s.relieveCongestion)
	}
}

func (s *Speaker) repeatedly(every time.Duration, act func()) {
	s.env.After(timing.UntilNextPeriod(s.env.Now(), every), func() {
		act()
		s.repeatedly(every, act)
	})
}

// LinkRepaired says that a link has come up in the database. It must stay up for a while before routes are reviewed.
func (s *Speaker) LinkRepaired() {
	if s.cfg.Rerouting.AfterRepair {
		s.repairTimer.Start(s.cfg.Recovery.WaitToRestore)
	}
}

func (s *Speaker) reviewAll(why result.Motive, within time.Duration) {
	for _, connection := range slices.Sorted(maps.Keys(s.sessions)) {
		for _, j := range s.sessions[connection].junctions {
			if in := j.ingress; in != nil && in.working.leg != nil && in.working.leg.committed() && !in.working.leg.protected() {
				in.review(timing.BeforeReview(&s.cfg.Control, connection, within), why, routing.LinkID{})
			}
		}
	}
}

// protected reports whether the leg is of one of a pair of LSPs.
func (l *leg) protected() bool { return l.path.Protection&rsvp.Paired != 0 }

// relieveCongestion asks one LSP to leave each link that is congested.
func (s *Speaker) relieveCongestion() {
	for _, p := range s.ports {
		free := p.books.Available(resource.Request{Fibres: resource.Outgoing}).Len()
		if s.cfg.Rerouting.Congestion.Reached(p.Channels-free, p.Channels) {
			p.askOneToLeave()
		}
	}
}

func (p *port) askOneToLeave() {
	var chosen *leg
	var connection uint32
	for _, l := range p.legs {
		o := headend.Occupant{Connection: l.session.Tunnel, Protected: l.protected(), Asked: slices.Contains(p.askedToLeave, l)}
		if l.side == downstream && l.committed() && o.LeavesBefore(connection) {
			chosen, connection = l, o.Connection
		}
	}
	if chosen != nil {
		p.askedToLeave = append(p.askedToLeave, chosen)
		chosen.askToLeave(rsvp.RerouteRequest)
	}
}

// SetDrained takes a link out of use for maintenance, or puts it back (RFC 5817). It
// is advertised as down and admits nothing, and the LSPs on it are asked to leave until they have.
func (s *Speaker) SetDrained(id machine.Port, drained bool) {
	p := s.port(id)
	if p.drained == drained {
		return
	}
	p.drained = drained
	p.publishUsable()
	p.drainTimer.Stop()
	if drained {
		p.drain()
	}
}

func (p *port) drain() {
	p.drainTimer = p.s.env.After(p.s.cfg.Recovery.MaxBackoff, p.drain)
	p.eachLeg(func(l *leg) {
		if l.side == downstream && l.committed() {
			l.askToLeave(rsvp.LinkMaintenance)
		}
	})
}

func (l *leg) askToLeave(code rsvp.Code) {
	l.s.env.Tag = machine.Tag{Connection: l.session.Tunnel, Purpose: machine.Rerouting}
	l.passRerouteRequest(rsvp.Error{Node: l.s.env.Self, Code: code, Interface: l.link.near()})
}

func (l *leg) passRerouteRequest(err rsvp.Error) {
	if j := l.junction; j.ingress != nil {
		j.ingress.onRerouteRequest(l, err)
	} else {
		j.askUpstream(err)
	}
}

// askUpstream sends a PathErr that removes no state.
func (j *junction) askUpstream(err rsvp.Error) {
	for _, up := range j.ups {
		m := about(rsvp.PathErr, up.path)
		m.Error = err
		up.link.send(m)
	}
}
