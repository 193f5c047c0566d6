package signaling

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/node/fabric"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/node/resource"
	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// A shared backup is a secondary LSP (RFC 4872 §9): it is signalled like any
// other, but its channels are only claimed, and no switch is set. Each node
// grants a claim from its own books and the primary route in the Path.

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

// claimedAlongside returns the claimed channels on a leg's fibres: those of other connections, and those of its own.
func (l *leg) claimedAlongside() (others, own spectrum.Set) {
	for _, claim := range l.link.books.Claims() {
		switch {
		case !claim.Fibres.Meets(l.booking.Fibres):
		case claim.Connection == l.session.Tunnel:
			own.Add(claim.Channel)
		default:
			others.Add(claim.Channel)
		}
	}
	return others, own
}

// admits reports whether a leg is no obstacle to another that wants its channel.
func (l *leg) admits(other *leg) bool {
	if l.sharing.Is(claiming, claimed) {
		return other.sharing.Is(activated) || other.isSecondary() && !l.booking.Risks.Meets(other.booking.Risks)
	}
	return l.sharing.Is(preempted)
}

func (l *leg) withdrawClaim() {
	if l.sharing.Is(claimed) {
		l.sharing.Enter(claiming)
		l.announce(event.Freed)
	}
	l.link.books.Release(&l.booking)
}

func (l *leg) announce(kind event.Kind) {
	l.s.cfg.Report(event.Event{
		Kind: kind, Connection: l.session.Tunnel, LSP: origin(l.path).LSPID, Backward: l.side == upstream,
		CrossConnect: fabric.CrossConnect{Out: l.endpoint()},
	})
}

// settleClaims runs as a junction is confirmed. A backup that is about to be
// switched takes its channels from all that shared them, which must find others.
func (j *junction) settleClaims() {
	for _, l := range slices.Concat(j.ups, j.downs) {
		switch {
		case !l.isConnected():
		case l.sharing.Is(claiming) && l.booking.Fibres.Meets(resource.Outgoing):
			l.sharing.Enter(claimed)
			l.announce(event.Reserved)
		case !l.isSecondary(): // It is such a backup, or shares the channel of one that was given up half way.
			l.preemptClaims()
		}
	}
}

func (l *leg) preemptClaims() {
	inTheWay := func(claim *resource.Booking) bool {
		return claim.Channel == l.channel() && claim.Fibres.Meets(l.booking.Fibres)
	}
	for {
		claims := l.link.books.Claims()
		i := slices.IndexFunc(claims, inTheWay)
		if i < 0 {
			return
		}
		loser := l.link.legs[slices.IndexFunc(l.link.legs, func(other *leg) bool { return &other.booking == claims[i] })]
		loser.withdrawClaim()
		loser.sharing.Enter(preempted)
		loser.fail()
	}
}
