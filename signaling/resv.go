package signaling

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

func (s *Speaker) onResv(p *port, m *rsvp.Message) {
	down := s.find(p, downstream, m)
	if down == nil {
		if !s.preserved.has(m.Session.Tunnel) { // or else the path state may yet be rebuilt
			s.sendResvErr(p, m, rsvp.NoPathState)
		}
		return
	}
	if down.isOvertaken(m) || !down.committed && m.Hop.Handle != down.path.Hop.Handle {
		return
	}
	if !s.acceptLabel(down, m.Label.Channel()) {
		s.sendResvErr(p, m, rsvp.LabelAllocationFailure)
		if !down.committed {
			r := s.refusalAt(p, rsvp.LabelAllocationFailure, down.usable())
			s.tearDown(down)
			s.onRefusedDownstream(down, r)
		}
		return
	}
	down.noteRefresh(m)
	switchedOver := down.returnStandby && !down.standby && m.Admin&rsvp.Testing == 0
	if switchedOver {
		down.returnStandby = false
	}
	first := down.resv == nil
	down.resv, down.committed, down.resync = m, true, false
	if first || switchedOver {
		s.reserve(down.junction)
	}
	if m.Admin&down.path.Admin&rsvp.Delete != 0 && !down.deleting {
		s.onDeletionConfirmed(down)
	}
}

// acceptLabel reports whether a downstream leg can use the label in a Resv, and books it if need be.
func (s *Speaker) acceptLabel(down *leg, c spectrum.Channel) bool {
	if down.junction.session.bidirectional || down.committed || down.activated {
		return c == down.channel && c != spectrum.None
	}
	if !down.path.LabelSet.Has(c) || !down.usable().Has(c) {
		return false
	}
	s.book(down, c)
	// Should a neighbour that has lost its state be sent this Path again, it may choose no other channel.
	path := *down.path
	path.LabelSet = spectrum.Of(c)
	down.path = &path
	return true
}

// reserved reports whether the junction has a reservation all the way to the tail.
func (j *junction) reserved() bool {
	return j.tail || slices.ContainsFunc(j.downs, func(down *leg) bool { return down.resv != nil })
}

// reserve extends the reservation from downstream to the junction's upstream legs.
func (s *Speaker) reserve(j *junction) {
	if !j.reserved() {
		return
	}
	for _, up := range slices.Clone(j.ups) {
		if up.channel != spectrum.None {
			continue
		}
		if r := s.assignLabel(up); r != nil {
			s.refuse(up, r)
		}
	}
	if j.head || len(j.ups) > 0 {
		s.setSwitch(j)
	}
}

// setSwitch brings the switch in line with a junction, which takes the switching time.
func (s *Speaker) setSwitch(j *junction) {
	if all(j.ups, isSpare) && all(j.downs, isSpare) {
		j.switching.Start(0)
	} else {
		j.switching.Start(s.cfg.Control.Switching)
	}
}

// connect runs when the switch has moved, and passes the news on. Both
// directions are connected only now, not as the Path goes by (RFC 3473 §3.1):
// until the neighbour has agreed to a channel, other light may still be on it.
func (s *Speaker) connect(j *junction) {
	for _, down := range j.downs {
		down.connected = down.resv != nil
		if down.standby && !j.head && !j.rerouting(down) && !all(j.ups, isStandby) {
			s.activate(down)
		}
	}
	for _, up := range j.ups {
		up.connected = j.reserved() && up.channel != spectrum.None
	}
	s.settleClaims(j)
	s.rewire(j.session)
	for _, up := range j.ups {
		if up.connected {
			s.sendResv(up)
		}
	}
	if j.ingress != nil {
		j.ingress.onConnected()
	}
}

func isStandby(l *leg) bool { return l.standby }

func isSpare(l *leg) bool { return l.spare }

func all(legs []*leg, holds func(*leg) bool) bool {
	return !slices.ContainsFunc(legs, func(l *leg) bool { return !holds(l) })
}

// sendResv sends a Resv upstream, unless the neighbour has it already.
func (s *Speaker) sendResv(up *leg) {
	j := up.junction
	resv := about(rsvp.Resv, up.path)
	resv.Hop.Addr = s.env.Self // the interface is echoed: RFC 3473 §8.1.2
	resv.Style, resv.Label = rsvp.SharedExplicit, up.channel.Label()
	if up.standby || !j.tail && all(j.downs, func(down *leg) bool { return down.returnStandby }) {
		resv.Admin = rsvp.Testing
	}
	if up.deletionConfirmed() {
		resv.Admin |= rsvp.Delete // with Reflect, it would be the tail that asks: RFC 3473 §7.2
	}
	var onward []rsvp.Subobject
	for _, down := range j.downs {
		if down.connected && !j.rerouting(down) {
			onward = down.resv.RRO
		}
	}
	resv.RRO = s.record(onward, up.link, up.channel, j.session.bidirectional)
	if !up.committed && !up.resync {
		up.expiry.Start(up.lifetime)
	}
	if up.resv == nil || up.resv.Admin != resv.Admin {
		up.resv, up.committed = resv, true
		s.advertise(up)
	}
}

func (s *Speaker) onResvTear(p *port, m *rsvp.Message) {
	if down := s.current(p, downstream, m); down != nil && down.committed {
		down.heardID = m.ID
		s.unreserve(down)
	}
}

// unreserve removes a reservation and leaves the path state (RFC 2205 §3.1.6).
func (s *Speaker) unreserve(down *leg) {
	j := down.junction
	down.expiry.Stop()
	down.resv, down.connected = nil, false
	if j.ingress != nil {
		s.rewire(j.session)
		j.ingress.onFailure(down, rsvp.Error{})
		return
	}
	for _, up := range j.ups {
		s.sendResvTear(up)
		up.resv, up.connected = nil, false
	}
	s.rewire(j.session)
}

func (s *Speaker) sendResvTear(up *leg) {
	if up.resv != nil {
		s.settle(up.sentID)
		s.send(up.link, about(rsvp.ResvTear, up.resv))
	}
}
