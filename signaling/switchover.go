package signaling

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// switchToBackup is a head end's first attempt at restoration, if it has a backup that covers the failure.
func (in *ingress) switchToBackup() {
	s, down := in.s, in.backup.working.leg
	in.trial, in.round.switching = in.backup.working, true
	remove(&down.junction.downs, down)
	down.junction, in.junction.downs = in.junction, append(in.junction.downs, down)
	in.backup.working.leg = nil
	in.backup.tearDown()
	in.timer.Start(s.cfg.Control.SetupTimeout)
	if !down.spare {
		s.selectProtecting(down, in.working.leg)
	} else if r := s.activateSecondary(down); r != nil {
		s.tearDown(down)
		in.onRefusal(r)
	}
}

// selectProtecting starts a 1+1 switch-over (RFC 4872 §6.2). The head end takes its light from
// the protecting LSP, and tells the tail by Notify to do the same. A Path with the O bit follows.
func (s *Speaker) selectProtecting(down, failed *leg) {
	down.selected = true
	s.setSwitch(down.junction)
	s.notifyEnd(failed.session.Egress, rsvp.LSP{Session: failed.session, Sender: failed.sender, Bandwidth: failed.path.Bandwidth})
	s.activate(down)
}

func (s *Speaker) notifyEnd(end ipv4.Addr, failed rsvp.LSP) {
	s.notify(end, failed, rsvp.Error{Node: s.env.Self, Code: rsvp.LSPFailure})
}

// onSwitchOver handles that Notify at the tail, and its answer at the head end.
func (s *Speaker) onSwitchOver(failed rsvp.LSP) {
	sess := s.sessions[failed.Session.Tunnel]
	if sess == nil {
		return
	}
	for _, j := range slices.Clone(sess.junctions) {
		switch in := j.ingress; {
		case j.tail && standsBy(j.ups[0].path) && !j.ups[0].spare && protected(j.ups[0].path) == failed.Sender.LSPID:
			j.ups[0].selected = true
			s.setSwitch(j)
			s.env.After(s.cfg.Control.Switching, func() { s.notifyEnd(sess.id.Ingress, failed) })
		case j.head && in.round.switching && in.trial.leg.selected && in.working.leg.sender == failed.Sender:
			in.trial.leg.returnStandby = false
			in.onConnected()
		}
	}
}

// standsBy reports whether a Path is that of a backup which does not carry the traffic.
func standsBy(path *rsvp.Message) bool {
	if path.Protection&rsvp.SharedMesh != 0 { // which never has the Operational bit: RFC 4872 §14.1
		return path.Protection&rsvp.Secondary != 0
	}
	return path.Protection&(rsvp.Protecting|rsvp.Operational) == rsvp.Protecting
}

// protected returns the ID of the LSP that a backup stands by for.
func protected(path *rsvp.Message) uint16 {
	if len(path.Associations) == 0 {
		return 0
	}
	return path.Associations[0].ID
}

// onActivation handles a secondary LSP's Path with the S bit clear (RFC 4872
// §9.3). From here on it is a set-up like any other, on the channels that it has claimed.
func (s *Speaker) onActivation(up *leg, m *rsvp.Message) {
	j := up.junction
	c, r := s.releaseSharedClaim(up)
	up.path = m
	up.noteRefresh(m)
	up.expiry.Start(2 * s.cfg.Control.SetupTimeout)
	if r == nil {
		r = s.bookNamedLabel(up, c)
	}
	for _, down := range j.downs {
		if r == nil && down.spare {
			r = s.activateSecondary(down)
			if r != nil && j.ingress != nil {
				r = s.refusalHere(r.Code) // an entry border names none of its links
			}
		}
	}
	if r != nil {
		s.refuse(up, r)
		return
	}
	if in := j.ingress; in != nil { // the next domain has a secondary LSP on this route, and on no other
		in.trial, in.working, in.phase, in.round = in.working, lsp{}, settingUp, round{crankbacks: s.cfg.Control.Crankback}
		in.timer.Start(s.cfg.Control.SetupTimeout)
	}
	s.reserve(j)
}

// releaseSharedClaim gives up a leg's claim, and returns the channel that it may now take.
func (s *Speaker) releaseSharedClaim(l *leg) (spectrum.Channel, *refusal) {
	c, sound := l.channel, l.resv != nil && !l.void && l.failure.Code == 0 && !l.dark()
	s.unbook(l)
	s.settle(l.sentID)
	l.expiry.Stop()
	l.spare, l.activated, l.resv, l.committed, l.connected = false, true, nil, false, false
	if !sound {
		return c, s.refusalAt(l.link, rsvp.AdmissionFailure, nil)
	}
	return c, nil
}

// activateSecondary activates a downstream leg.
func (s *Speaker) activateSecondary(down *leg) *refusal {
	c, r := s.releaseSharedClaim(down)
	if r != nil {
		return r
	}
	if !down.usable().Has(c) {
		return s.refusalAt(down.link, rsvp.LabelAllocationFailure, nil)
	}
	s.book(down, c)
	path := *down.path
	s.handles++ // so that no Resv from before passes for the answer
	path.Protection, path.PrimaryRoute, path.Hop.Handle = path.Protection&^rsvp.Secondary, nil, s.handles
	down.path = &path
	s.advertise(down)
	return nil
}
