package signaling

import (
	"maps"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/timing"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
	"github.com/roadmlab/roadmlab/routing"
)

// This is what prompts connections to move where there is no PCE: a timer, a repair, a congested link, or the operator.

func (s *Speaker) startRerouteTriggers() {
	r := s.cfg.Rerouting
	s.repaired = s.env.NewTimer(func() { s.reviewAll(result.AfterRepair, s.cfg.Recovery.WaitToRestore) })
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
		s.repaired.Start(s.cfg.Recovery.WaitToRestore)
	}
}

func (s *Speaker) reviewAll(why result.Motive, within time.Duration) {
	for _, connection := range slices.Sorted(maps.Keys(s.sessions)) {
		for _, j := range s.sessions[connection].junctions {
			if in := j.ingress; in != nil && in.working.leg != nil && in.working.leg.movable() {
				in.review(timing.BeforeReview(&s.cfg.Control, connection, within), why, routing.LinkID{})
			}
		}
	}
}

// movable reports whether a leg is of an established LSP without a guarantee.
func (l *leg) movable() bool { return l.committed && l.path.Protection&rsvp.Paired == 0 }

// relieveCongestion asks one LSP to leave each link that is congested. None is asked twice.
func (s *Speaker) relieveCongestion() {
	for _, p := range s.ports {
		if !s.cfg.Rerouting.Congestion.Reached(p.Channels-p.free(true, false).Len(), p.Channels) {
			continue
		}
		var oldest *leg
		for _, l := range p.legs {
			if l.side == downstream && l.movable() && !l.asked && (oldest == nil || l.session.Tunnel < oldest.session.Tunnel) {
				oldest = l
			}
		}
		if oldest != nil {
			oldest.asked = true
			s.askToLeave(oldest, rsvp.RerouteRequest)
		}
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
	s.updateUsable(p)
	p.draining.Stop()
	if drained {
		s.drain(p)
	}
}

func (s *Speaker) drain(p *port) {
	p.draining = s.env.After(s.cfg.Recovery.MaxBackoff, func() { s.drain(p) })
	s.eachLeg(p, func(l *leg) {
		if l.side == downstream && l.committed {
			s.askToLeave(l, rsvp.LinkMaintenance)
		}
	})
}

func (s *Speaker) askToLeave(down *leg, code rsvp.Code) {
	s.env.Tag = machine.Tag{Connection: down.session.Tunnel, Purpose: machine.Rerouting}
	s.passRerouteRequest(down, rsvp.Error{Node: s.env.Self, Code: code, Interface: down.link.near(s.env.Self)})
}

func (s *Speaker) passRerouteRequest(down *leg, err rsvp.Error) {
	if j := down.junction; j.ingress != nil {
		j.ingress.onRerouteRequest(down, err)
	} else {
		s.askUpstream(j, err)
	}
}

// askUpstream sends a PathErr that removes no state.
func (s *Speaker) askUpstream(j *junction, err rsvp.Error) {
	for _, up := range j.ups {
		m := about(rsvp.PathErr, up.path)
		m.Error = err
		s.send(up.link, m)
	}
}
