package signaling

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

func (p *port) onResv(m *rsvp.Message) {
	down := p.find(downstream, m)
	if down == nil {
		if !p.s.preserved.has(m.Session.Tunnel) { // After a restart, the path state may yet be rebuilt.
			p.sendResvErr(m, rsvp.NoPathState)
		}
		return
	}
	if m.Hop.Handle != down.handle() || down.isOvertaken(m) || down.reservation.Is(removed) {
		return
	}
	if !down.acceptLabel(m.Label.Channel()) {
		p.sendResvErr(m, rsvp.LabelAllocationFailure)
		if !down.committed() {
			down.giveUp(p.refusal(rsvp.LabelAllocationFailure, down.usable()))
		}
		return
	}
	down.noteRefresh(m)
	switchedOver := down.switchOver.Is(switchingOver, selectedByHead) && m.Admin&rsvp.Testing == 0
	if switchedOver {
		down.switchOver.Enter(active)
	}
	first := !down.hasResv()
	if first {
		down.reservation.Enter(reserved)
	}
	down.resv = m
	down.recovery.Enter(inSync)
	if first || switchedOver {
		down.junction.reserve()
	}
	if m.Admin&down.path.Admin&rsvp.Delete != 0 && down.deletion.Is(inService) {
		down.onDeletionConfirmed()
	}
}

// acceptLabel reports whether a downstream leg can use the label in a Resv, and books it if need be.
func (l *leg) acceptLabel(c spectrum.Channel) bool {
	if l.junction.session.bidirectional || l.committed() || l.sharing.Is(activated) {
		return c == l.channel() && c != spectrum.None
	}
	if !l.path.LabelSet.Has(c) || !l.usable().Has(c) || l.link.mayBeAbandonedOn(c) {
		return false
	}
	l.book(c)
	// From now on the Path names the one channel that the leg has.
	path := *l.path
	path.LabelSet = spectrum.Of(c)
	l.path = &path
	return true
}

// reserved reports whether the junction has a reservation all the way to the tail.
func (j *junction) reserved() bool {
	return j.tail || slices.ContainsFunc(j.downs, (*leg).hasResv)
}

// reserve extends the reservation from downstream to the junction's upstream legs.
func (j *junction) reserve() {
	if !j.reserved() {
		return
	}
	for _, up := range slices.Clone(j.ups) {
		if up.channel() != spectrum.None {
			continue
		}
		if r := up.assignLabel(); r != nil {
			up.refuse(r)
		}
	}
	if j.head || len(j.ups) > 0 {
		j.setSwitch()
	}
}

// setSwitch brings the switch in line with a junction, which takes the switching time.
func (j *junction) setSwitch() {
	if all(j.ups, (*leg).isSecondary) && all(j.downs, (*leg).isSecondary) {
		j.switchTimer.Start(0)
	} else {
		j.switchTimer.Start(j.s.cfg.Control.Switching)
	}
}

// connect runs when the switch has moved, and passes the news on. Both
// directions are connected only now, not as the Path goes by (RFC 3473 §3.1):
// until the neighbour has agreed to a channel, other light may still be on it.
func (j *junction) connect() {
	for _, down := range j.downs {
		if down.hasResv() {
			down.reservation.Enter(connected)
		}
		if down.onStandby() && !j.head && !j.rerouting(down) && !all(j.ups, (*leg).onStandby) {
			down.activate(switchingOver)
		}
	}
	for _, up := range j.ups {
		switch {
		case j.reserved() && up.channel() != spectrum.None:
			up.reservation.Enter(connected)
		case up.isConnected():
			up.reservation.Enter(reserved)
		}
	}
	j.settleClaims()
	j.session.rewire()
	for _, up := range j.ups {
		if up.isConnected() {
			up.sendResv()
		}
	}
	if j.ingress != nil {
		j.ingress.onConnected()
	}
}

func all(legs []*leg, holds func(*leg) bool) bool {
	return !slices.ContainsFunc(legs, func(l *leg) bool { return !holds(l) })
}

// sendResv sends a Resv upstream, unless the neighbour has it already. An LSP that
// has failed gets no first one, which could overtake the news and move the traffic onto it.
func (l *leg) sendResv() {
	if l.resv == nil && l.hasFailed() {
		return
	}
	j := l.junction
	resv := about(rsvp.Resv, l.path)
	resv.Hop.Addr = l.s.env.Self // The interface is echoed (RFC 3473 §8.1.2).
	resv.Style, resv.Label = rsvp.SharedExplicit, l.channel().Label()
	if l.onStandby() || !j.tail && all(j.downs, (*leg).awaitsTail) {
		resv.Admin = rsvp.Testing
	}
	if l.deletionConfirmed() {
		resv.Admin |= rsvp.Delete // With Reflect, it would be the tail that asks (RFC 3473 §7.2).
	}
	var onward []rsvp.Subobject
	for _, down := range j.downs {
		if down.isConnected() && !j.rerouting(down) {
			onward = down.resv.RRO
		}
	}
	resv.RRO = l.s.record(onward, l.link, l.channel(), j.session.bidirectional)
	if l.resv == nil || l.resv.Admin != resv.Admin {
		l.resv = resv
		l.advertise()
	}
}

func (p *port) onResvTear(m *rsvp.Message) {
	if down := p.answered(downstream, m); down != nil {
		down.heardID = m.ID
		down.expire()
	}
}

// unreserve removes a reservation and leaves the path state (RFC 2205 §3.1.6).
func (l *leg) unreserve() {
	j := l.junction
	l.expiry.Stop()
	l.loseResv()
	if j.ingress != nil {
		j.session.rewire()
		j.ingress.onFailure(l, rsvp.Error{})
		return
	}
	for _, up := range j.ups {
		up.sendResvTear()
		up.loseResv()
	}
	j.session.rewire()
}

func (l *leg) sendResvTear() {
	if l.resv != nil {
		l.stopRetransmitting()
		l.link.send(l.resvTear())
	}
}

func (l *leg) resvTear() *rsvp.Message {
	m := about(rsvp.ResvTear, l.path)
	m.Hop.Addr, m.Style = l.s.env.Self, rsvp.SharedExplicit
	return m
}

// onStateRemoved handles the news that the neighbour has lost a downstream leg which had a reservation.
// Its Path is never sent again: an entry border would take it for a new LSP, and might route that another way.
func (l *leg) onStateRemoved() {
	l.stopRetransmitting()
	l.recovery.Enter(inSync)
	l.reservation.Enter(removed)
	l.unreserve()
}
