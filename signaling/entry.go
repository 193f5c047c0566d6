package signaling

import (
	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/control/headend"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
	"github.com/roadmlab/roadmlab/routing"
)

// entryBorder is the ingress at which an LSP enters a domain (RFC 5151 §3). It
// expands the next loose hop, and mends what it can before the head end hears
// of it. What it cannot mend it reports as its own, so the interior stays hidden.
type entryBorder struct {
	*ingress
	up *leg
	// tried says that an attempt has used the LSP's own identity.
	tried bool
}

func (l *leg) enterDomain() {
	b := &entryBorder{up: l}
	b.ingress = l.s.newIngress(l.junction, b)
	if l.rebuilt() {
		b.awaitRoute()
	} else {
		b.startRound(settingUp, nil, 0)
	}
}

// path carries the LSP on unchanged the first time. Later routes are segments
// with their own identity, which cannot be confused with what is left of earlier ones.
func (b *entryBorder) path(route *Route) rsvp.Message {
	path := *b.up.path
	if !b.up.onStandby() {
		path.Admin = 0
	}
	if b.up.isSecondary() {
		path.PrimaryRoute = primaryRoute(route.Claim)
	}
	if b.tried {
		b.s.segments++
		enterSegment(&path, rsvp.Sender{Addr: b.s.env.Self, LSPID: b.junction.session.newLSPID()})
	}
	b.tried = true
	return path
}

func (b *entryBorder) complete(q *Query) {
	headend.AtEntryBorder(q, addresses(b.up.path.RRO), b.waypoints(), b.presentRoute())
	if path := b.up.path; path.Protection&rsvp.Paired != 0 && path.Diversity != nil {
		q.Guard = b.guard(path)
	}
}

func (b *entryBorder) guard(path *rsvp.Message) *Guard {
	g := &Guard{
		Service: &scenario.Service{Scheme: b.scheme(), Disjoint: risk.Kinds(path.Diversity.Apart)},
		Mate:    path.Diversity.Mate, Entry: routing.LinkID{Node: b.s.env.Self, Port: b.up.port},
	}
	switch {
	case standsBy(path):
		g.Task, g.WorkingLSP = Protect, protectedLSP(path)
	case g.Mate == nil || path.Protection&rsvp.Protecting != 0:
		g.Task = Restore
	}
	return g
}

// Segment returns the links by which an LSP that enters the domain here crosses it, starting with the border link.
func (s *Speaker) Segment(connection uint32, lspID uint16) []routing.LinkID {
	if sess := s.sessions[connection]; sess != nil {
		for _, j := range sess.junctions {
			if in := j.ingress; in != nil && !j.head && j.ups[0].sender.LSPID == lspID && in.working.leg != nil {
				s.cfg.Router.Identify(in.working.route.Links)
				return append([]routing.LinkID{{Node: s.env.Self, Port: j.ups[0].port}}, in.working.route.IDs()...)
			}
		}
	}
	return nil
}

func (b *entryBorder) standsBy() bool { return standsBy(b.up.path) }

func (b *entryBorder) kind() headend.Role { return headend.EntryBorder }

func (b *entryBorder) scheme() scenario.Scheme { return schemeOf(b.up.path) }

func (b *entryBorder) accepted() bool { return b.up.committed() }

func (b *entryBorder) waypoints() []ipv4.Addr { return addresses(b.up.path.ERO[1:]) }

func (b *entryBorder) onCarrying() {}

func (b *entryBorder) onBlocked() {
	refuser, lack := b.round.Report(b.policy(), b.s.env.Self)
	code := rsvp.NoRoute
	switch {
	case refuser != b.s.env.Self:
		code = b.round.last.Code
	case lack == headend.NoRoomForBackup:
		code = rsvp.ProtectionUnsupported
	case lack == headend.NoTransponder:
		code = rsvp.NoTransponder
	case b.round.last != nil && b.round.Crankbacks == b.s.cfg.Control.Crankback:
		code = rsvp.ReroutingLimitExceeded
	}
	b.up.refuse(&refusal{Error: rsvp.Error{Node: refuser, Code: code}})
}

func (b *entryBorder) onStranded() {
	b.up.reportFailure(rsvp.Error{Node: b.s.env.Self, Code: rsvp.LSPLocallyFailed})
}
