package signaling

import (
	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// fibres says which of a link's two fibres a leg of the session uses.
func (sess *session) fibres(facing side) (out, in bool) {
	return facing == downstream || sess.bidirectional, facing == upstream || sess.bidirectional
}

// shared returns the channels that a new LSP of the session may share with the others (RFC 3209 §2.5).
// LSPs that keep apart may still take up what the switch has from before a restart.
func (sess *session) shared(p *port, facing side) spectrum.Set {
	if out, in := sess.fibres(facing); sess.sharesNothing {
		return sess.preserved.channels(sess.id.Tunnel, p, out, in)
	}
	return sess.held(p, facing)
}

// held returns the channels that the session already has on a link, in the same direction.
func (sess *session) held(p *port, facing side) spectrum.Set {
	out, in := sess.fibres(facing)
	held := sess.preserved.channels(sess.id.Tunnel, p, out, in)
	for _, j := range sess.junctions {
		for _, l := range *j.facing(facing) {
			if l.link == p && l.channel != spectrum.None && !l.spare {
				held.Add(l.channel)
			}
		}
	}
	return held
}

// usable returns a new set of the channels that a leg of the session could have on a link.
func (sess *session) usable(p *port, facing side) spectrum.Set {
	usable := p.free(sess.fibres(facing))
	usable.Unite(sess.shared(p, facing))
	return usable
}

// usable returns a new set of the channels that a leg could have.
func (l *leg) usable() spectrum.Set {
	switch sess := l.junction.session; {
	case l.spare:
		return l.sharable()
	case l.activated:
		return l.link.unlit(sess.fibres(l.side))
	default:
		return sess.usable(l.link, l.side)
	}
}

// pick chooses among usable channels: one that costs nothing, or else the first fit.
func (l *leg) pick(usable spectrum.Set) spectrum.Channel {
	if l.spare {
		others, own := l.neighbours()
		return risk.Pick(usable, others, own)
	}
	return risk.Pick(usable, nil, l.junction.session.shared(l.link, l.side))
}

// book gives a leg a channel that is usable for it.
func (s *Speaker) book(l *leg, c spectrum.Channel) {
	l.channel = c
	if l.spare {
		s.addClaim(l)
	} else {
		s.account(l, c, (*spectrum.Set).Remove)
	}
	if _, in := l.junction.session.fibres(l.side); !in {
		return
	}
	remove(&l.link.choosing, l)
	for _, other := range l.link.choosing {
		if other.junction.session != l.junction.session && (!other.spare || !l.spare) {
			other.choices.Remove(c)
		}
	}
}

// unbook takes a leg's channel away, and frees it unless another leg shares it.
func (s *Speaker) unbook(l *leg) {
	c := l.channel
	s.withdrawClaim(l)
	l.channel = spectrum.None
	if c != spectrum.None && !l.spare && !l.junction.session.held(l.link, l.side).Has(c) {
		s.account(l, c, (*spectrum.Set).Add)
	}
}

func (s *Speaker) account(l *leg, c spectrum.Channel, change func(*spectrum.Set, spectrum.Channel)) {
	out, in := l.junction.session.fibres(l.side)
	if in {
		change(&l.link.freeIn, c)
	}
	if out {
		change(&l.link.freeOut, c)
		l.link.changed = true
		s.publishing.StartIfIdle(0)
	}
}

// converts reports whether a connection may change channel between two links.
// On the transparent layer only borders convert, and only what crosses the border.
func (s *Speaker) converts(in, out *port) bool {
	return !s.cfg.Transparent || in.Border() || out.Border()
}

// contenders returns our own set-ups that have claimed a channel towards the
// neighbour and had no answer, provided that nothing else holds the channel.
// A backup that has been called into service gives way only to another.
func (p *port) contenders(up *leg, c spectrum.Channel) []*leg {
	var rivals []*leg
	for _, l := range p.legs {
		if l.channel != c || l.admits(up) {
			continue
		}
		sess := l.junction.session
		if l.side == upstream || l.committed || l.activated && !up.activated || sess.preserved.channels(sess.id.Tunnel, p, true, true).Has(c) {
			return nil
		}
		rivals = append(rivals, l)
	}
	return rivals
}

// bookNamedLabel books the channel that a Path names, as a bidirectional one does in its
// upstream label. When two Paths cross on a link with the same one, the node with the
// higher ID wins (RFC 3471 §4.2): it refuses the other's Path, while the loser
// gives way and tries another channel when that refusal arrives.
func (s *Speaker) bookNamedLabel(up *leg, c spectrum.Channel) *refusal {
	p := up.link
	if usable := s.grantable(up); !usable.Has(c) {
		rivals := p.contenders(up, c)
		switch {
		case c == spectrum.None || len(rivals) == 0:
			return s.refusalAt(p, rsvp.UnacceptableLabel, usable)
		case s.env.Self > p.Peer:
			return s.refusalAt(p, rsvp.LabelAllocationFailure, usable)
		}
		for _, l := range rivals {
			s.unbook(l)
			s.holdDownLabel(l, 0)
		}
	}
	s.book(up, c)
	return nil
}

// gaveWay reports whether a leg has lost its channel to the neighbour, and awaits the refusal.
// Its Path must not be sent again: the neighbour may by now have let the channel go, and would accept.
func (l *leg) gaveWay() bool {
	return l.side == downstream && l.path.UpstreamLabel != 0 && l.channel == spectrum.None
}

// proposeLabels decides what a new downstream leg's Path proposes, from the channels
// allowed by what lies upstream (nil: any). A bidirectional LSP books one now,
// as its upstream label must be usable at once (RFC 3473 §3.1). A
// unidirectional one narrows the label set and books on the way back (§2.6.1).
func (s *Speaker) proposeLabels(down *leg, allowed spectrum.Set) *refusal {
	sess, p := down.junction.session, down.link
	usable := down.usable()
	usable.Subtract(sess.preserved.channels(sess.id.Tunnel, p, true, true)) // an orphan may run the other way
	offered := usable
	if allowed != nil {
		offered = usable.Intersect(allowed)
	}
	if offered.Len() == 0 {
		return s.refusalAt(p, rsvp.LabelSetEmpty, usable)
	}
	path := *down.path
	path.LabelSet = offered
	if sess.bidirectional {
		c := down.pick(offered)
		s.book(down, c)
		path.LabelSet, path.UpstreamLabel = spectrum.Of(c), c.Label()
	}
	down.path = &path
	return nil
}

// offered returns the channels that an upstream leg has, or may yet be given.
func (s *Speaker) offered(up *leg) spectrum.Set {
	if up.channel != spectrum.None {
		return spectrum.Of(up.channel)
	}
	return s.grantable(up).Intersect(up.choices)
}

// assignLabel books the label that a unidirectional upstream leg will be answered with.
func (s *Speaker) assignLabel(up *leg) *refusal {
	j, choices := up.junction, s.offered(up)
	if !j.tail && !j.regenerates && !s.converts(up.link, j.downs[0].link) {
		choices = choices.Intersect(spectrum.Of(j.downs[0].channel))
	}
	if choices.Len() == 0 {
		return s.refusalAt(up.link, rsvp.LabelAllocationFailure, s.grantable(up))
	}
	if s.cfg.Transparent && !up.link.Border() {
		s.book(up, s.cfg.Router.Pick(j.session.id.Tunnel, choices))
	} else {
		s.book(up, up.pick(choices))
	}
	return nil
}
