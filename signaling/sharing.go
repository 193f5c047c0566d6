package signaling

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/node/fabric"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// A shared backup is a secondary LSP (RFC 4872 §9): it is signalled like any
// other, but its channels are only claimed, and no switch is set. Each node
// grants a claim from its own books and the primary route in the Path.

// sharing is what a leg of such an LSP has besides.
type sharing struct {
	spare bool
	risks risk.Set
	// void is set once another backup has taken the channel, and announced while the claim stands reported.
	void, announced bool
	// activated replaces spare once the backup has been called into service.
	activated bool
}

// primaryRoute names the failures of a claim. Every node of the domain adds risk.OtherDomains for itself.
func primaryRoute(claim risk.Set) (route []rsvp.Subobject) {
	for _, r := range claim {
		switch node, id := r.Parts(); {
		case r == risk.OtherDomains:
		case node == 0:
			route = append(route, rsvp.Subobject{Kind: rsvp.GroupHop, Interface: id})
		case id == 0:
			route = append(route, rsvp.Subobject{Kind: rsvp.NodeHop, Addr: node})
		default:
			route = append(route, rsvp.Subobject{Kind: rsvp.LinkHop, Addr: node, Interface: id})
		}
	}
	return route
}

func (s *Speaker) risksOf(path *rsvp.Message) risk.Set {
	var risks []risk.Risk
	for _, o := range path.PrimaryRoute {
		risks = append(risks, risk.Link(o.Addr, machine.Port(o.Interface)))
	}
	if s.crosses(path.Session) || risks == nil {
		risks = append(risks, risk.OtherDomains)
	}
	return risk.Of(risks...)
}

func (s *Speaker) crosses(id rsvp.Session) bool {
	return !s.cfg.Router.Inside(id.Ingress) || !s.cfg.Router.Inside(id.Egress)
}

// books returns the claims to each fibre of a port, but for those of one session.
func (p *port) books(except *session) (out, in risk.Spare) {
	for _, l := range p.spares {
		sess := l.junction.session
		outgoing, incoming := sess.fibres(l.side)
		if outgoing && sess != except {
			out.Add(l.channel, l.risks)
		}
		if incoming && sess != except {
			in.Add(l.channel, l.risks)
		}
	}
	return out, in
}

// sharable is the sharing rule. A backup that moves may keep its own channels.
func (l *leg) sharable() spectrum.Set {
	out, in := l.junction.session.fibres(l.side)
	usable := l.link.unlit(out, in)
	rule := func(spare risk.Spare) {
		spare.Channels.Subtract(spare.Sharable(l.risks, nil))
		usable.Subtract(spare.Channels)
	}
	spareOut, spareIn := l.link.books(l.junction.session)
	if out {
		rule(spareOut)
	}
	if in {
		rule(spareIn)
	}
	return usable
}

// neighbours returns the spare channels on a leg's fibres: those of other connections, and those of its own.
func (l *leg) neighbours() (others, own spectrum.Set) {
	for _, other := range l.link.spares {
		switch {
		case !l.alongside(other):
		case other.junction.session == l.junction.session:
			own.Add(other.channel)
		default:
			others.Add(other.channel)
		}
	}
	return others, own
}

// alongside reports whether two legs on one link have a fibre in common.
func (l *leg) alongside(other *leg) bool {
	return l.side == other.side || l.junction.session.bidirectional || other.junction.session.bidirectional
}

// admits reports whether a leg is no obstacle to another that wants its channel.
func (l *leg) admits(other *leg) bool {
	return l.spare && (l.void || other.activated || other.spare && !l.risks.Meets(other.risks))
}

func (s *Speaker) addClaim(l *leg) {
	l.link.spares = append(l.link.spares, l)
	s.rebook(l.link)
}

func (s *Speaker) withdrawClaim(l *leg) {
	if !l.spare {
		return
	}
	if l.announced {
		s.announce(l, event.Freed)
	}
	remove(&l.link.spares, l)
	s.rebook(l.link)
}

func (s *Speaker) rebook(p *port) {
	p.spareOut, p.spareIn = p.books(nil)
	p.changed = true
	s.publishing.StartIfIdle(0)
}

func (s *Speaker) announce(l *leg, kind event.Kind) {
	l.announced = kind == event.Reserved
	s.cfg.Report(event.Event{
		Kind: kind, Connection: l.session.Tunnel, LSP: origin(l.path).LSPID, Backward: l.side == upstream,
		CrossConnect: fabric.CrossConnect{Out: l.endpoint()},
	})
}

func (l *leg) endpoint() fabric.Endpoint { return fabric.Endpoint{Port: l.port, Channel: l.channel} }

// settleClaims runs as a junction is confirmed. A backup that is about to be
// switched takes its channels from all that shared them, which must find others.
func (s *Speaker) settleClaims(j *junction) {
	for _, l := range slices.Concat(j.ups, j.downs) {
		switch out, _ := j.session.fibres(l.side); {
		case !l.connected:
		case l.spare && out && !l.announced && !l.void:
			s.announce(l, event.Reserved)
		case !l.spare: // it is such a backup, or shares the channel of one that was given up half way
			s.preemptClaims(l)
		}
	}
}

func (s *Speaker) preemptClaims(l *leg) {
	for {
		i := slices.IndexFunc(l.link.spares, func(other *leg) bool { return other.channel == l.channel && l.alongside(other) })
		if i < 0 {
			return
		}
		loser := l.link.spares[i]
		loser.void = true
		s.withdrawClaim(loser)
		s.failLeg(loser)
	}
}
