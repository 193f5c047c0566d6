package signaling

import (
	"github.com/roadmlab/roadmlab/internal/control/headend"
	"github.com/roadmlab/roadmlab/internal/node/resource"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// onActivation handles a secondary LSP's Path with the S bit clear (RFC 4872
// §9.3). From here on it is a set-up like any other, on the channels that it has claimed.
func (l *leg) onActivation(m *rsvp.Message) {
	j := l.junction
	c, r := l.releaseSharedClaim()
	l.path = m
	l.noteRefresh(m)
	if r == nil {
		r = l.bookNamedLabel(c)
	}
	for _, down := range j.downs {
		if r == nil && down.isSecondary() {
			r = down.activateSecondary()
			if r != nil && j.ingress != nil {
				r = l.s.refusalHere(r.Code) // An entry border names none of its links.
			}
		}
	}
	if r != nil {
		l.refuse(r)
		return
	}
	if j.ingress != nil {
		j.ingress.awaitActivation()
	}
	j.reserve()
}

// releaseSharedClaim gives up a leg's claim, and returns the channel that it may now take.
func (l *leg) releaseSharedClaim() (spectrum.Channel, *refusal) {
	c := l.channel()
	sound := l.hasResv() && !l.sharing.Is(preempted) && !l.hasFailed() && !l.dark()
	l.unbook()
	l.stopRetransmitting()
	l.sharing.Enter(activated)
	l.booking.Use = resource.Preempting
	l.reservation.Enter(awaitingResv)
	l.resv = nil
	if !sound {
		return c, l.link.refusal(rsvp.AdmissionFailure, nil)
	}
	return c, nil
}

// activateSecondary activates a downstream leg.
func (l *leg) activateSecondary() *refusal {
	c, r := l.releaseSharedClaim()
	if r != nil {
		return r
	}
	if !l.usable().Has(c) {
		return l.link.refusal(rsvp.LabelAllocationFailure, nil)
	}
	l.book(c)
	path := *l.path
	path.Hop.Handle = l.s.newHandle() // No Resv from before may pass for the answer.
	path.Protection &^= rsvp.Secondary
	path.PrimaryRoute = nil
	l.path = &path
	l.advertise()
	return nil
}

// awaitActivation has an entry border treat its secondary LSP as an attempt under way.
// It cannot crank back, as the next domain has a secondary LSP on this route and on no other.
func (in *ingress) awaitActivation() {
	in.trial, in.working = in.working, lsp{}
	in.phase.Enter(settingUp)
	in.round = round{Round: headend.Round{Crankbacks: in.s.cfg.Control.Crankback}}
	in.timer.Stop()
}
