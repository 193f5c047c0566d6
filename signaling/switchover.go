package signaling

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// switchToBackup is a head end's first attempt at restoration, if it has a backup that covers the failure.
// It has no time-out, as the backup may have the light long before the head end hears so. A backup that fails is reported like any LSP.
func (in *ingress) switchToBackup() {
	down := in.backup.working.leg
	in.trial = in.backup.working
	in.round.step.Enter(switchingToBackup)
	remove(&down.junction.downs, down)
	down.junction = in.junction
	in.junction.downs = append(in.junction.downs, down)
	in.backup.working.leg = nil
	in.backup.tearDown()
	if !down.isSecondary() {
		down.selectProtecting(in.working.leg)
	} else if r := down.activateSecondary(); r != nil {
		down.tearDown()
		in.onRefusal(r)
	}
}

// selectProtecting starts a 1+1 switch-over (RFC 4872 §6.2). The head end takes its light from
// the protecting LSP, and tells the tail by Notify to do the same. A Path with the O bit follows.
func (l *leg) selectProtecting(failed *leg) {
	l.junction.setSwitch()
	l.s.notifyEnd(failed.session.Egress, failed.lsp())
	l.activate(selectedByHead)
}

// activate tells the nodes downstream that a standby LSP is to carry the traffic.
func (l *leg) activate(next switchOver) {
	path := *l.path
	path.Admin = rsvp.Reflect
	if path.Protection&(rsvp.Protecting|rsvp.SharedMesh) == rsvp.Protecting {
		path.Protection |= rsvp.Operational
	}
	l.path = &path
	l.switchOver.Enter(next)
	l.advertise()
}

func (s *Speaker) notifyEnd(end ipv4.Addr, failed rsvp.LSP) {
	s.notifier.notify(end, failed, rsvp.Error{Node: s.env.Self, Code: rsvp.LSPFailure})
}

// onSwitchOver handles that Notify at the tail, and its answer at the head end.
func (s *Speaker) onSwitchOver(failed rsvp.LSP) {
	sess := s.sessions[failed.Session.Tunnel]
	if sess == nil {
		return
	}
	for _, j := range slices.Clone(sess.junctions) {
		switch in := j.ingress; {
		case j.tail && standsBy(j.ups[0].path) && !j.ups[0].isSecondary() && protectedLSP(j.ups[0].path) == failed.Sender.LSPID:
			if j.ups[0].onStandby() {
				j.ups[0].switchOver.Enter(selectedByTail)
			}
			j.setSwitch()
			s.env.After(s.cfg.Control.Switching, func() { s.notifyEnd(sess.id.Ingress, failed) })
		case j.head && in.round.step.Is(switchingToBackup) && in.trial.leg.sharing.Is(exclusive) && in.working.leg.sender == failed.Sender:
			in.trial.leg.switchOver.Enter(active)
			in.onConnected()
		}
	}
}

// standsBy reports whether a Path is that of a backup which does not carry the traffic.
func standsBy(path *rsvp.Message) bool {
	if path.Protection&rsvp.SharedMesh != 0 { // A shared backup never has the Operational bit (RFC 4872 §14.1).
		return path.Protection&rsvp.Secondary != 0
	}
	return path.Protection&(rsvp.Protecting|rsvp.Operational) == rsvp.Protecting
}

// protectedLSP returns the ID of the LSP that a backup stands by for.
func protectedLSP(path *rsvp.Message) uint16 {
	if len(path.Associations) == 0 {
		return 0
	}
	return path.Associations[0].ID
}
