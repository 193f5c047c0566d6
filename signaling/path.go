package signaling

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/node/resource"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// onPath tells by its handle whether a Path is of the proposal in hand, an earlier one or a later one.
func (p *port) onPath(m *rsvp.Message) {
	up := p.find(upstream, m)
	if up != nil && m.Hop.Handle <= up.handle() {
		if m.Hop.Handle == up.handle() && !up.isOvertaken(m) {
			up.onKnownPath(m)
		}
		return
	}
	if dead, torn := p.tombstones.find(m); dead || up == nil && p.tombstones.belowFloor(m) {
		if !torn { // The neighbour may not have heard.
			p.sendRefusal(m, p.refusal(rsvp.AdmissionFailure, nil))
		}
		return
	}
	switch {
	case up == nil:
		p.onNewPath(m)
	case up.recovery.Is(resynchronising) || m.RecoveryLabel != 0:
		up.onPathAfterRestart(m)
	case up.isSecondary() && m.Protection&rsvp.Secondary == 0:
		up.onActivation(m)
	default: // The neighbour has dropped the earlier proposal, and its PathTear is late.
		up.dropUpstream()
		p.onNewPath(m)
	}
}

func (p *port) onNewPath(m *rsvp.Message) {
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

// onPathAfterRestart handles the first Path for a leg after a restart, of either node. Light may be on the leg, so nothing else may replace it.
func (l *leg) onPathAfterRestart(m *rsvp.Message) {
	if m.RecoveryLabel.Channel() != l.channel() || m.UpstreamLabel != l.path.UpstreamLabel || !slices.Equal(m.ERO, l.path.ERO) {
		l.link.sendRefusal(m, l.s.refusalHere(rsvp.AdmissionFailure))
		return
	}
	l.recovery.Enter(inSync)
	l.setHandle(m.Hop.Handle)
	l.onKnownPath(m)
}

// onKnownPath handles a refresh, the warning of a release, or the word to switch over.
func (l *leg) onKnownPath(m *rsvp.Message) {
	if m.RecoveryLabel != 0 { // The neighbour is waiting to hear that this node has the leg.
		l.advertise()
		l.repeatFailure()
	}
	l.noteRefresh(m)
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

// checkPath vets the route of a new Path (RFC 3209 §4.3.4.1) and returns the
// port of its next strict hop. There is none at the tail or an entry border.
func (p *port) checkPath(m *rsvp.Message) (*port, *refusal) {
	isSelf := func(o rsvp.Subobject) bool { return o.Addr == p.s.env.Self }
	switch fresh := m.RecoveryLabel == 0; {
	case fresh && !p.usable():
		return nil, p.refusal(rsvp.NoRoute, nil)
	case fresh && p.staleChannels(m.Session.Tunnel, resource.Both) != nil:
		// The LSP that has those channels has yet to be rebuilt, and they cannot be shared until it has.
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
	if m.RecoveryLabel == 0 && out.Border() && origin(m) != m.Sender && out.staleChannels(m.Session.Tunnel, resource.Both) != nil {
		// A new segment must merge with an LSP that has yet to be rebuilt.
		return nil, out.refusal(rsvp.AdmissionFailure, nil)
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
	if l.offered().Len() == 0 {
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
	path.Hop = rsvp.Hop{Addr: s.env.Self, Handle: s.newHandle(), Interface: out.near()}
	path.RRO, path.RecoveryLabel = s.record(path.RRO, out, spectrum.None, false), 0
	if out.Border() {
		leaveSegment(path)
	}
}

func (p *port) onPathTear(m *rsvp.Message) {
	if up := p.find(upstream, m); up != nil && up.handle() <= m.Hop.Handle {
		up.dropUpstream()
	}
	p.addTombstone(m)
}
