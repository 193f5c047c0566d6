package signaling

import (
	"github.com/roadmlab/roadmlab/internal/node/resource"
	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// request is what a leg of the session needs of its link, unless it is of a shared backup.
func (sess *session) request(facing side) resource.Request {
	r := resource.Request{Connection: sess.id.Tunnel, Fibres: resource.Incoming}
	if sess.bidirectional {
		r.Fibres = resource.Both
	} else if facing == downstream {
		r.Fibres = resource.Outgoing
	}
	return r
}

// shared returns the channels that a new LSP of the session may share with the others (RFC 3209 §2.5).
// On the translucent layer LSPs share none, but may still take up what the switch has from before a restart.
func (sess *session) shared(p *port, facing side) spectrum.Set {
	if sess.s.translucent() {
		return p.staleChannels(sess.id.Tunnel, sess.request(facing).Fibres)
	}
	return sess.held(p, facing)
}

// held returns the channels that the session already has on a link, in the same direction.
func (sess *session) held(p *port, facing side) spectrum.Set {
	held := p.staleChannels(sess.id.Tunnel, sess.request(facing).Fibres)
	for _, j := range sess.junctions {
		for _, l := range *j.facing(facing) {
			if l.link == p && l.channel() != spectrum.None && !l.isSecondary() {
				held.Add(l.channel())
			}
		}
	}
	return held
}

// usable returns a new set of the channels that a leg of the session could have on a link.
func (sess *session) usable(p *port, facing side) spectrum.Set {
	usable := p.books.Available(sess.request(facing))
	usable.Unite(sess.shared(p, facing))
	return usable
}

// usable returns a new set of the channels that a leg could have.
func (l *leg) usable() spectrum.Set {
	if l.sharing.Is(exclusive) {
		return l.junction.session.usable(l.link, l.side)
	}
	return l.link.books.Available(l.booking.Request)
}

// pick chooses among usable channels: one that costs nothing, or else the first fit.
func (l *leg) pick(usable spectrum.Set) spectrum.Channel {
	if l.isSecondary() {
		others, own := l.claimedAlongside()
		return risk.Pick(usable, others, own)
	}
	return risk.Pick(usable, nil, l.junction.session.shared(l.link, l.side))
}

// book gives a leg a channel that is usable for it.
func (l *leg) book(c spectrum.Channel) {
	l.booking.Channel = c
	l.link.books.Book(&l.booking)
}

// unbook takes a leg's channel away, and frees it unless another leg of the session shares it.
func (l *leg) unbook() {
	if l.isSecondary() {
		l.withdrawClaim()
		l.booking.Channel = spectrum.None
		return
	}
	was := l.booking
	l.booking.Channel = spectrum.None
	if was.Channel != spectrum.None && !l.junction.session.held(l.link, l.side).Has(was.Channel) {
		l.link.books.Release(&was)
	}
}

// converts reports whether a connection may change channel between two links.
// On the transparent layer only borders convert, and only what crosses the border.
func (s *Speaker) converts(in, out *port) bool {
	return !s.cfg.Transparent || in.Border() || out.Border()
}

// contenders returns this node's own set-ups that have claimed a channel towards the
// neighbour and had no answer, provided that nothing else holds the channel.
// A backup that has been called into service gives way only to another.
func (p *port) contenders(up *leg, c spectrum.Channel) []*leg {
	var contenders []*leg
	for _, l := range p.legs {
		if l.channel() != c || l.admits(up) {
			continue
		}
		outranks := l.sharing.Is(activated) && !up.sharing.Is(activated)
		if l.side == upstream || l.committed() || outranks || p.staleChannels(l.session.Tunnel, resource.Both).Has(c) {
			return nil
		}
		contenders = append(contenders, l)
	}
	return contenders
}

// bookNamedLabel books the channel that a Path names, as a bidirectional one does in its
// upstream label. When two Paths cross on a link with the same one, the node with the
// higher ID wins (RFC 3471 §4.2): it refuses the other's Path, while the loser
// gives way and tries another channel when that refusal arrives.
func (l *leg) bookNamedLabel(c spectrum.Channel) *refusal {
	p := l.link
	if usable := l.grantable(); !usable.Has(c) {
		contenders := p.contenders(l, c)
		switch {
		case c == spectrum.None || len(contenders) == 0 || l.unconfirmed().Has(c):
			return p.refusal(rsvp.UnacceptableLabel, usable)
		case l.s.env.Self > p.Peer:
			return p.refusal(rsvp.LabelAllocationFailure, usable)
		}
		for _, other := range contenders {
			other.yield()
		}
	}
	l.book(c)
	return nil
}

// proposeLabels decides what a new downstream leg's Path proposes, from the channels
// allowed by what lies upstream (nil: any). A bidirectional LSP books one now,
// as its upstream label must be usable at once (RFC 3473 §3.1). A
// unidirectional one narrows the label set and books on the way back (§2.6.1).
func (l *leg) proposeLabels(allowed spectrum.Set) *refusal {
	sess, p := l.junction.session, l.link
	usable := l.usable()
	usable.Subtract(p.staleChannels(sess.id.Tunnel, resource.Both)) // A stale cross-connect may run the other way.
	offered := usable
	if allowed != nil {
		offered = usable.Intersect(allowed)
	}
	if offered.Len() == 0 {
		return p.refusal(rsvp.LabelSetEmpty, usable)
	}
	path := *l.path
	path.LabelSet = offered
	if sess.bidirectional {
		c := l.pick(offered)
		l.book(c)
		path.LabelSet, path.UpstreamLabel = spectrum.Of(c), c.Label()
	}
	l.path = &path
	return nil
}

// offered returns the channels that an upstream leg has, or may yet be given.
func (l *leg) offered() spectrum.Set {
	if l.channel() != spectrum.None {
		return spectrum.Of(l.channel())
	}
	if l.path.LabelSet == nil { // A Path without a set allows any label.
		return l.grantable()
	}
	return l.grantable().Intersect(l.path.LabelSet)
}

// assignLabel books the label that a unidirectional upstream leg will be answered with.
func (l *leg) assignLabel() *refusal {
	j, choices := l.junction, l.offered()
	if !j.tail && !j.regenerates && !l.s.converts(l.link, j.downs[0].link) {
		choices = choices.Intersect(spectrum.Of(j.downs[0].channel()))
	}
	if choices.Len() == 0 {
		return l.link.refusal(rsvp.LabelAllocationFailure, l.grantable())
	}
	if l.s.cfg.Transparent && !l.link.Border() {
		l.book(l.s.cfg.Router.Pick(j.session.id.Tunnel, choices))
	} else {
		l.book(l.pick(choices))
	}
	return nil
}
