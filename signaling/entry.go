package signaling

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/model/result"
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
	up    *leg
	tried bool
}

func (s *Speaker) enterDomain(up *leg) {
	b := &entryBorder{up: up}
	b.ingress = s.newIngress(up.junction, b)
	if up.rebuilt {
		b.awaitRoute()
	} else {
		b.startRound(settingUp, nil, 0)
	}
}

// path carries the LSP on unchanged the first time. Later routes are segments
// with their own identity, which cannot be confused with what is left of earlier ones.
func (b *entryBorder) path(route *Route) rsvp.Message {
	path := *b.up.path
	if !b.up.standby {
		path.Admin = 0
	}
	if b.up.spare {
		path.PrimaryRoute = primaryRoute(route.Claim)
	}
	if b.tried {
		b.lspID++
		segment := rsvp.Association{Type: rsvp.Recovery, ID: path.Sender.LSPID, Source: path.Sender.Addr}
		path.Associations = append(slices.Clip(path.Associations), segment)
		path.Sender = rsvp.Sender{Addr: b.s.env.Self, LSPID: b.lspID}
	}
	b.tried = true
	return path
}

func (b *entryBorder) complete(q *Query) {
	q.Passed, q.Waypoints = addresses(b.up.path.RRO), addresses(b.up.path.ERO[1:])
	// A repair must rejoin the LSP where it leaves the domain.
	if b.working.leg != nil && b.working.route.last().Border {
		q.Exit = b.working.route.last().ID
	}
	if path := b.up.path; path.Protection&rsvp.Paired != 0 && path.Diversity != nil {
		q.Guard = b.guard(path)
	}
}

func (b *entryBorder) guard(path *rsvp.Message) *Guard {
	g := &Guard{
		Service: &scenario.Service{Scheme: scenario.DPP, Disjoint: risk.Kinds(path.Diversity.Apart)},
		Mate:    path.Diversity.Mate, Entry: routing.LinkID{Node: b.s.env.Self, Port: b.up.port},
	}
	if path.Protection&rsvp.SharedMesh != 0 {
		g.Scheme = scenario.SPP
	}
	switch {
	case standsBy(path):
		g.Task, g.WorkingLSP = Protect, protected(path)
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

// mayRetry leaves a time-out to the head end, whose own timer has run out by
// now, and so too a refusal by a border that the head end chose.
func (b *entryBorder) mayRetry(r *refusal) bool { return r != nil && !b.fromWaypoint(r) }

func (b *entryBorder) fromWaypoint(r *refusal) bool {
	return b.round.cause == result.RemoteDomain && slices.Contains(addresses(b.up.path.ERO[1:]), r.Node)
}

func (b *entryBorder) onCarrying() {}

func (b *entryBorder) onBlocked() {
	r := b.s.refusalHere(rsvp.NoRoute)
	switch last := b.round.last; {
	case b.round.cause == result.Unprotectable:
		r.Code = rsvp.ProtectionUnsupported
	case b.round.cause == result.Transponders:
		r.Code = rsvp.NoTransponder
	case last == nil:
	case b.fromWaypoint(last):
		r = &refusal{Error: rsvp.Error{Node: last.Node, Code: last.Code}}
	case b.round.crankbacks == b.s.cfg.Control.Crankback:
		r.Code = rsvp.ReroutingLimitExceeded
	}
	b.s.refuse(b.up, r)
}

// mayRestore leaves one of a pair to the head end, which has the other, and must know what it is disjoint from.
func (b *entryBorder) mayRestore(remote bool) bool { return !remote && b.up.path.Protection == 0 }

func (b *entryBorder) onStranded() {
	b.s.reportFailure(b.up, rsvp.Error{Node: b.s.env.Self, Code: rsvp.LSPLocallyFailed})
}
