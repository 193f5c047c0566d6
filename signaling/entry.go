package signaling

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/result"
	"github.com/roadmlab/roadmlab/internal/scenario"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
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
	if up.recovered {
		b.awaitRoute()
	} else {
		b.startRound(settingUp, nil, 0)
	}
}

// path carries the LSP on unchanged the first time. Later routes are segments
// with their own identity, which cannot be confused with what is left of earlier ones.
func (b *entryBorder) path() rsvp.Message {
	path := *b.up.path
	if !b.up.standby {
		path.Admin = 0
	}
	if b.tried {
		b.lspID++
		path.Association = rsvp.Association{Type: rsvp.Recovery, ID: path.Sender.LSPID, Source: path.Sender.Addr}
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
}

// mayRetry leaves a time-out to the head end, whose own timer has run out by
// now, and so too a refusal by a border that the head end chose.
func (b *entryBorder) mayRetry(r *refusal) bool { return r != nil && !b.fromWaypoint(r) }

func (b *entryBorder) fromWaypoint(r *refusal) bool {
	return b.round.cause == result.RemoteDomain && slices.Contains(addresses(b.up.path.ERO[1:]), r.Node)
}

func (b *entryBorder) established() {}

func (b *entryBorder) blocked() {
	r := b.s.refusalHere(rsvp.NoRoute)
	switch last := b.round.last; {
	case last == nil:
	case b.fromWaypoint(last):
		r = &refusal{Error: rsvp.Error{Node: last.Node, Code: last.Code}}
	case b.round.crankbacks == b.s.cfg.Control.Crankback:
		r.Code = rsvp.ReroutingLimitExceeded
	}
	b.s.refuse(b.up, r)
}

func (b *entryBorder) mayRestore(remote bool) bool {
	return !remote && b.s.cfg.Recovery.Scheme == scenario.Restore
}

func (b *entryBorder) strand() {
	b.s.reportFailure(b.up, rsvp.Error{Node: b.s.env.Self, Code: rsvp.LSPLocallyFailed})
}
