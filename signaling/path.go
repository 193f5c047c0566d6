package signaling

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

func (s *Speaker) onPath(p *port, m *rsvp.Message) {
	if up := s.find(p, upstream, m); up != nil {
		if !up.isOvertaken(m) {
			s.onKnownPath(up, m)
		}
		return
	}
	if s.isLateDuplicate(p, m, m.ID) {
		return
	}
	out, r := s.checkPath(p, m)
	if r != nil {
		s.sendRefusal(p, m, r)
		return
	}
	j := s.mergePoint(m, out)
	if j == nil {
		j = s.newJunction(m.Session, m.UpstreamLabel != 0)
		j.tail, j.regenerates = m.Session.Egress == s.env.Self, m.ERO[0].Regenerate != 0
	}
	up := s.addLeg(j, p, upstream, m)
	up.rebuilt = m.RecoveryLabel != 0
	up.noteRefresh(m)
	if !up.rebuilt {
		up.expiry.Start(2 * s.cfg.Control.SetupTimeout) // unanswered by then, it has been given up
	}
	r = s.bookEquipment(j.session)
	if r == nil || up.rebuilt {
		r = s.admit(up)
	}
	if r == nil {
		r = s.forwardPath(up, out)
	}
	if r != nil {
		s.refuse(up, r)
	} else if up.rebuilt {
		s.checkLights(j)
	}
}

// onKnownPath handles a refresh, the order to switch over, or a restarted neighbour showing that it has the leg.
func (s *Speaker) onKnownPath(up *leg, m *rsvp.Message) {
	if m.UpstreamLabel != up.path.UpstreamLabel || !slices.Equal(m.ERO, up.path.ERO) {
		// Our nodes never move an LSP in place, so this or our state is a stray. Light may be on ours.
		s.sendRefusal(up.link, m, s.refusalHere(rsvp.AdmissionFailure))
		return
	}
	if secondary := m.Protection&rsvp.Secondary != 0; secondary != up.spare {
		if !secondary { // or else it is a late copy from before
			s.onActivation(up, m)
		}
		return
	}
	if m.RecoveryLabel != 0 || m.Hop.Handle != up.path.Hop.Handle { // the neighbour's leg is a new one
		up.resync = up.resync && m.RecoveryLabel == 0
		up.echoHandle(m.Hop.Handle)
		s.advertise(up)
		s.repeatFailure(up)
	}
	if !up.resync {
		up.noteRefresh(m)
	}
	if m.Admin&rsvp.Delete != 0 && !up.deleting {
		up.deleting = true
		s.warnOfDeletion(up.junction)
	}
	if up.standby && m.Admin&rsvp.Testing == 0 {
		up.path, up.standby = m, false
		s.setSwitch(up.junction)
	}
}

func (l *leg) echoHandle(handle uint32) {
	for _, message := range []**rsvp.Message{&l.path, &l.resv} {
		if *message != nil {
			m := **message
			m.Hop.Handle = handle
			*message = &m
		}
	}
}

// checkPath vets the route of a new Path (RFC 3209 §4.3.4.1) and returns the
// port of its next strict hop. There is none at the tail or an entry border.
func (s *Speaker) checkPath(p *port, m *rsvp.Message) (*port, *refusal) {
	isSelf := func(o rsvp.Subobject) bool { return o.Addr == s.env.Self }
	switch fresh := m.RecoveryLabel == 0; {
	case fresh && !p.usable():
		return nil, s.refusalAt(p, rsvp.NoRoute, nil)
	case fresh && s.preserved.channels(m.Session.Tunnel, p, true, true) != nil:
		// It may be a refresh from before this node restarted, which must not be routed anew.
		return nil, s.refusalAt(p, rsvp.AdmissionFailure, nil)
	case !fresh && !s.preserved.has(m.Session.Tunnel):
		return nil, s.refusalHere(rsvp.LSPLocallyFailed)
	case slices.ContainsFunc(m.RRO, isSelf):
		return nil, s.refusalHere(rsvp.RoutingLoop)
	case len(m.ERO) == 0 || !isSelf(m.ERO[0]):
		return nil, s.refusalHere(rsvp.BadInitialSubobject)
	case m.Session.Egress == s.env.Self:
		return nil, nil
	case len(m.ERO) == 1:
		return nil, s.refusalHere(rsvp.BadERO)
	case p.Border():
		return nil, nil
	}
	out := s.portTo(m.ERO[1].Addr, m.ERO[1].Interface)
	if out == nil {
		return nil, s.refusalHere(rsvp.BadStrictNode)
	}
	return out, nil
}

// mergePoint returns the junction that already carries this end-to-end LSP over
// the border link out. A repaired segment joins it, and the next domain sees no change.
func (s *Speaker) mergePoint(m *rsvp.Message, out *port) *junction {
	if out == nil || !out.Border() {
		return nil
	}
	down := s.legs[legKey{m.Session, origin(m), out.Port, downstream}]
	if down == nil || down.junction.ingress != nil || down.spare != (m.Protection&rsvp.Secondary != 0) {
		return nil
	}
	return down.junction
}

// admit checks a new upstream leg against the channels of its link.
func (s *Speaker) admit(up *leg) *refusal {
	if up.junction.session.bidirectional {
		return s.bookNamedLabel(up, up.path.UpstreamLabel.Channel())
	}
	if up.rebuilt {
		return s.bookNamedLabel(up, up.path.RecoveryLabel.Channel())
	}
	up.link.choosing = append(up.link.choosing, up)
	up.choices = s.grantable(up)
	if up.path.LabelSet != nil { // no set means any label
		up.choices = up.choices.Intersect(up.path.LabelSet)
	}
	if up.choices.Len() == 0 {
		return s.refusalAt(up.link, rsvp.LabelSetEmpty, s.grantable(up))
	}
	return nil
}

// forwardPath takes an admitted Path further, as the node's role requires.
func (s *Speaker) forwardPath(up *leg, out *port) *refusal {
	j := up.junction
	switch {
	case j.tail || len(j.downs) > 0:
		s.reserve(j)
		return nil
	case out == nil:
		s.enterDomain(up)
		return nil
	}
	path := *up.path
	path.ERO = path.ERO[1:]
	if up.rebuilt {
		return s.resumeTransit(up, out, path)
	}
	var allowed spectrum.Set
	if j.regenerates {
		allowed = spectrum.Of(up.path.ERO[0].Regenerate.Channel())
	} else if !s.converts(up.link, out) {
		allowed = s.offered(up)
	}
	_, r := s.extend(j, out, path, allowed)
	return r
}

// extend sends a Path on through a port, on one of the allowed channels (nil: any).
func (s *Speaker) extend(j *junction, out *port, path rsvp.Message, allowed spectrum.Set) (*leg, *refusal) {
	s.address(&path, out)
	if !out.usable() {
		return nil, s.refusalAt(out, rsvp.NoRoute, nil)
	}
	if s.find(out, downstream, &path) != nil {
		return nil, s.refusalAt(out, rsvp.AdmissionFailure, nil)
	}
	down := s.addLeg(j, out, downstream, &path)
	r := s.bookEquipment(j.session)
	if r == nil {
		r = s.proposeLabels(down, allowed)
	}
	if r != nil {
		s.dropLeg(down)
		return nil, r
	}
	s.advertise(down)
	return down, nil
}

// address makes a Path this node's own, to send through a port.
func (s *Speaker) address(path *rsvp.Message, out *port) {
	// A Resv echoes the handle. That tells it from one for an earlier leg of the same name, as an exit border may have had.
	s.handles++
	path.Hop = rsvp.Hop{Addr: s.env.Self, Handle: s.handles, Interface: out.near(s.env.Self)}
	path.RRO, path.RecoveryLabel = s.record(path.RRO, out, spectrum.None, false), 0
	if out.Border() {
		leaveSegment(path)
	}
}

// activate tells the nodes downstream that a standby LSP is to carry the traffic.
func (s *Speaker) activate(down *leg) {
	path := *down.path
	path.Admin = rsvp.Reflect
	if path.Protection&(rsvp.Protecting|rsvp.SharedMesh) == rsvp.Protecting {
		path.Protection |= rsvp.Operational
	}
	down.path, down.standby = &path, false
	s.advertise(down)
}

func (s *Speaker) onPathTear(p *port, m *rsvp.Message) {
	if up := s.current(p, upstream, m); up != nil {
		s.dropUpstream(up)
	}
	s.addTombstone(p, m, m.ID)
}

// tearDown removes a downstream leg here and at the nodes beyond.
func (s *Speaker) tearDown(down *leg) {
	s.dropLeg(down)
	s.holdDownLabel(down, s.trigger(down.link.peer, *about(rsvp.PathTear, down.path)))
}
