package signaling

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/node/resource"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

func (p *port) onPath(m *rsvp.Message) {
	if up := p.find(upstream, m); up != nil {
		if !up.isOvertaken(m) {
			up.onKnownPath(m)
		}
		return
	}
	if p.isLateDuplicate(m, m.ID) {
		return
	}
	out, r := p.checkPath(m)
	if r != nil {
		p.sendRefusal(m, r)
		return
	}
	j := p.s.mergePoint(m, out)
	if j == nil {
		j = p.s.newJunction(m.Session, m.UpstreamLabel != 0)
		j.tail, j.regenerates = m.Session.Egress == p.s.env.Self, m.ERO[0].Regenerate != 0
	}
	made := bySetUp
	if m.RecoveryLabel != 0 {
		made = byRestart
	}
	up := j.addLeg(p, upstream, m, made)
	up.noteRefresh(m)
	if !up.rebuilt() {
		up.expiry.Start(2 * p.s.cfg.Control.SetupTimeout) // If it is unanswered by then, it has been given up.
	}
	r = j.session.bookEquipment()
	if r == nil || up.rebuilt() {
		r = up.admit()
	}
	if r == nil {
		r = up.forwardPath(out)
	}
	if r != nil {
		up.refuse(r)
	} else if up.rebuilt() {
		j.checkLights()
	}
}

// onKnownPath handles a refresh, the word to switch over, or a restarted neighbour showing that it has the leg.
func (l *leg) onKnownPath(m *rsvp.Message) {
	if m.UpstreamLabel != l.path.UpstreamLabel || !slices.Equal(m.ERO, l.path.ERO) {
		// No node moves an LSP in place, so either this Path or the leg is out of date. Light may be on the leg.
		l.link.sendRefusal(m, l.s.refusalHere(rsvp.AdmissionFailure))
		return
	}
	if secondary := m.Protection&rsvp.Secondary != 0; secondary != l.isSecondary() {
		if !secondary { // A secondary Path would be a late copy from before the activation.
			l.onActivation(m)
		}
		return
	}
	if m.RecoveryLabel != 0 {
		l.recovery.Enter(inSync)
	}
	if m.RecoveryLabel != 0 || m.Hop.Handle != l.path.Hop.Handle { // The neighbour's leg is a new one.
		l.echoHandle(m.Hop.Handle)
		l.advertise()
		l.repeatFailure()
	}
	if l.recovery.Is(inSync) {
		l.noteRefresh(m)
	}
	if m.Admin&rsvp.Delete != 0 && l.deletion.Is(inService) {
		l.deletion.Enter(deleting)
		l.junction.warnOfDeletion()
	}
	if l.onStandby() && m.Admin&rsvp.Testing == 0 {
		l.path = m
		l.switchOver.Enter(active)
		l.junction.setSwitch()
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
func (p *port) checkPath(m *rsvp.Message) (*port, *refusal) {
	isSelf := func(o rsvp.Subobject) bool { return o.Addr == p.s.env.Self }
	switch fresh := m.RecoveryLabel == 0; {
	case fresh && !p.usable():
		return nil, p.refusal(rsvp.NoRoute, nil)
	case fresh && p.staleChannels(m.Session.Tunnel, resource.Both) != nil:
		// It may be a refresh from before this node restarted, which must not be routed anew.
		return nil, p.refusal(rsvp.AdmissionFailure, nil)
	case !fresh && !p.s.preserved.has(m.Session.Tunnel):
		return nil, p.s.refusalHere(rsvp.LSPLocallyFailed)
	case slices.ContainsFunc(m.RRO, isSelf):
		return nil, p.s.refusalHere(rsvp.RoutingLoop)
	case len(m.ERO) == 0 || !isSelf(m.ERO[0]):
		return nil, p.s.refusalHere(rsvp.BadInitialSubobject)
	case m.Session.Egress == p.s.env.Self:
		return nil, nil
	case len(m.ERO) == 1:
		return nil, p.s.refusalHere(rsvp.BadERO)
	case p.Border():
		return nil, nil
	}
	out := p.s.portTo(m.ERO[1].Addr, m.ERO[1].Interface)
	if out == nil {
		return nil, p.s.refusalHere(rsvp.BadStrictNode)
	}
	return out, nil
}

// admit checks a new upstream leg against the channels of its link.
func (l *leg) admit() *refusal {
	if l.junction.session.bidirectional {
		return l.bookNamedLabel(l.path.UpstreamLabel.Channel())
	}
	if l.rebuilt() {
		return l.bookNamedLabel(l.path.RecoveryLabel.Channel())
	}
	l.link.choosing = append(l.link.choosing, l)
	l.choices = l.grantable()
	if l.path.LabelSet != nil { // A Path without a set allows any label.
		l.choices = l.choices.Intersect(l.path.LabelSet)
	}
	if l.choices.Len() == 0 {
		return l.link.refusal(rsvp.LabelSetEmpty, l.grantable())
	}
	return nil
}

// forwardPath takes an admitted Path further, as the node's role requires.
func (l *leg) forwardPath(out *port) *refusal {
	j := l.junction
	switch {
	case j.tail || len(j.downs) > 0:
		j.reserve()
		return nil
	case out == nil:
		l.enterDomain()
		return nil
	}
	path := *l.path
	path.ERO = path.ERO[1:]
	if l.rebuilt() {
		return l.resumeTransit(out, path)
	}
	var allowed spectrum.Set
	if j.regenerates {
		allowed = spectrum.Of(l.path.ERO[0].Regenerate.Channel())
	} else if !l.s.converts(l.link, out) {
		allowed = l.offered()
	}
	_, r := j.extend(out, path, allowed)
	return r
}

// extend sends a Path on through a port, on one of the allowed channels. Nil allows any.
func (j *junction) extend(out *port, path rsvp.Message, allowed spectrum.Set) (*leg, *refusal) {
	j.s.address(&path, out)
	if !out.usable() {
		return nil, out.refusal(rsvp.NoRoute, nil)
	}
	if out.find(downstream, &path) != nil {
		return nil, out.refusal(rsvp.AdmissionFailure, nil)
	}
	down := j.addLeg(out, downstream, &path, bySetUp)
	r := j.session.bookEquipment()
	if r == nil {
		r = down.proposeLabels(allowed)
	}
	if r != nil {
		down.drop()
		return nil, r
	}
	down.advertise()
	return down, nil
}

// address makes a Path this node's own, to send through a port.
func (s *Speaker) address(path *rsvp.Message, out *port) {
	// A Resv echoes the handle. That tells it from one for an earlier leg of the same name, as an exit border may have had.
	s.handles++
	path.Hop = rsvp.Hop{Addr: s.env.Self, Handle: s.handles, Interface: out.near()}
	path.RRO, path.RecoveryLabel = s.record(path.RRO, out, spectrum.None, false), 0
	if out.Border() {
		leaveSegment(path)
	}
}

func (p *port) onPathTear(m *rsvp.Message) {
	if up := p.current(upstream, m); up != nil {
		up.dropUpstream()
	}
	p.addTombstone(m, m.ID)
}

// tearDown removes a downstream leg here and at the nodes beyond.
func (l *leg) tearDown() {
	l.drop()
	l.holdDownLabel(l.link.peer.Trigger(*about(rsvp.PathTear, l.path), nil))
}
