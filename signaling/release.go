package signaling

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/node/resource"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// A node that lets go of a channel cannot tell whether its neighbour has it cross-connected, or
// is about to on the word of a message that is still on its way. So the release stays open until
// the neighbour acknowledges the tear, or restarts. Until then the node gives the channel to no
// Path from that neighbour. It may still propose the channel itself, as the neighbour then decides.
//
// Together with tombstones, this keeps two connections off one channel whatever the delays.

// openRelease is a PathTear or a ResvTear that the neighbour has yet to acknowledge.
type openRelease struct {
	tear   *rsvp.Message
	number uint32
	// exposed holds the fibres on which the neighbour may have the channel cross-connected. It may be empty.
	exposed resource.Fibres
	channel spectrum.Channel
}

// yieldedChannel is the channel of a downstream leg that has yielded. The neighbour may yet accept the leg's Path.
type yieldedChannel struct {
	leg     *leg
	channel spectrum.Channel
}

// tearDown removes a downstream leg here and at the nodes beyond.
func (l *leg) tearDown() {
	r := &openRelease{tear: about(rsvp.PathTear, l.path), channel: l.channel()}
	if i := slices.IndexFunc(l.link.yielded, func(y yieldedChannel) bool { return y.leg == l }); i >= 0 {
		r.channel = l.link.yielded[i].channel
	}
	// A leg that has only offered a label set needs no guard, as the neighbour's own releases cover what it may choose.
	if r.channel != spectrum.None && !l.isSecondary() {
		r.exposed = l.booking.Fibres
	}
	if r.exposed != 0 && l.committed() && !l.s.cfg.Control.RSVP.Acks {
		// A wait would idle every channel that is released. If packets keep their order, only Paths that have come can be in danger.
		l.link.strikeFromLabelSets(r.channel)
		r.exposed = 0
	}
	l.drop()
	l.link.openRelease(r)
}

// abandon drops an upstream leg that the neighbour has not torn down.
func (l *leg) abandon() {
	if l.committed() {
		r := &openRelease{tear: l.resvTear(), channel: l.channel()}
		if !l.isSecondary() {
			r.exposed = l.booking.Fibres
		}
		l.link.openRelease(r)
	}
	l.link.addTombstone(l.path)
	l.dropUpstream()
}

func (p *port) openRelease(r *openRelease) {
	r.number = p.peer.Trigger(*r.tear, nil)
	switch cfg := &p.s.cfg.Control; {
	case cfg.RSVP.Acks:
		p.releases = append(p.releases, r)
		p.releaseTimer.StartIfIdle(cfg.RSVP.Refresh)
	case r.exposed != 0:
		// Nothing will confirm the release, so a wait is all there is. The scenario warns that this is not safe.
		p.releases = append(p.releases, r)
		p.s.env.After(cfg.SetupTimeout, func() { remove(&p.releases, r) })
	}
}

// strikeFromLabelSets keeps a channel from the upstream legs that have yet to be given one.
func (p *port) strikeFromLabelSets(c spectrum.Channel) {
	for _, l := range p.legs {
		if l.side == upstream && l.channel() == spectrum.None && l.path.LabelSet.Has(c) {
			path := *l.path
			path.LabelSet = path.LabelSet.Clone()
			path.LabelSet.Remove(c)
			l.path = &path
		}
	}
}

// closeReleases takes in a message's acknowledgements.
func (p *port) closeReleases(acks []rsvp.MessageID) {
	for _, id := range acks {
		i, found := slices.BinarySearchFunc(p.releases, id.Number, func(r *openRelease, number uint32) int { return int(int32(r.number - number)) })
		if found && id == p.s.delivery.ID(id.Number) {
			p.releases = slices.Delete(p.releases, i, i+1)
		}
	}
	if len(p.releases) == 0 {
		p.releaseTimer.Stop()
	}
}

// repeatReleases sends the tears again that retransmission has given up on. They are refreshed like any other state.
func (p *port) repeatReleases() {
	if !p.s.cfg.Control.RSVP.Acks || len(p.releases) == 0 {
		return
	}
	p.releaseTimer.Start(p.s.refreshPeriod())
	for _, r := range p.releases {
		if p.adjacency.Up() && !p.s.delivery.Pending(r.number) {
			p.peer.Repeat(*r.tear, r.number)
		}
	}
}

func (p *port) onReleaseTimer() {
	p.s.tagPurpose(machine.Refresh)
	p.repeatReleases()
}

// grantable returns the channels that an upstream leg may be given.
func (l *leg) grantable() spectrum.Set {
	grantable := l.usable()
	grantable.Subtract(l.unconfirmed())
	return grantable
}

// unconfirmed returns the channels that the neighbour may have cross-connected for another LSP than an upstream leg's.
// Those that the leg's connection holds are not among them, as it may share them come what may.
func (l *leg) unconfirmed() (channels spectrum.Set) {
	p := l.link
	for _, r := range p.releases {
		if r.exposed.Meets(l.booking.Fibres) {
			channels.Add(r.channel)
		}
	}
	for _, y := range p.yielded {
		if y.leg.booking.Fibres.Meets(l.booking.Fibres) {
			channels.Add(y.channel)
		}
	}
	if channels != nil {
		channels.Subtract(l.junction.session.shared(p, upstream))
	}
	return channels
}

// mayBeAbandonedOn reports whether the neighbour may still send light on a channel for an LSP that this node has abandoned.
// A Resv that names the channel may be older than that LSP.
func (p *port) mayBeAbandonedOn(c spectrum.Channel) bool {
	return slices.ContainsFunc(p.releases, func(r *openRelease) bool {
		return r.tear.Type == rsvp.ResvTear && r.channel == c && r.exposed.Meets(resource.Outgoing)
	})
}

// yield gives a downstream leg's channel up to the neighbour.
func (l *leg) yield() {
	l.link.yielded = append(l.link.yielded, yieldedChannel{l, l.channel()})
	l.unbook()
	l.reservation.Enter(yielded)
}

// forgetYield runs when a leg's proposal has been refused or torn down.
func (l *leg) forgetYield() {
	l.link.yielded = slices.DeleteFunc(l.link.yielded, func(y yieldedChannel) bool { return y.leg == l })
}
