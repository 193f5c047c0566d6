package signaling

import (
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/control/timing"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/node/fabric"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
	"github.com/roadmlab/roadmlab/routing"
)

// backup is the ingress of a connection's protecting LSP (RFC 4872). It is idle
// while the working LSP is broken or being moved, and is otherwise always
// after a backup: at once for a new connection, and later with back-off.
type backup struct {
	*ingress
	head        *headEnd
	rounds      int              // that have failed since it last had one
	established bool             // it has reported that it has one
	along       []routing.LinkID // while moving, the route that the PCE has asked for
}

func (s *Speaker) newBackup(h *headEnd) *backup {
	j := s.newJunction(h.junction.session.id, h.junction.session.bidirectional)
	j.head = true
	b := &backup{head: h}
	b.ingress = s.newIngress(j, b)
	b.phase = idle
	return b
}

// startSearch starts a round. What it sends counts as protection, whatever it follows from.
func (b *backup) startSearch(p phase, avoid []routing.Blockage, wait time.Duration) {
	tag := b.s.env.Tag
	b.s.tagPurpose(machine.Protection)
	b.startRound(p, avoid, wait)
	b.s.env.Tag = tag
}

func (b *backup) searchLater(avoid []routing.Blockage) {
	b.rounds++
	b.startSearch(settingUp, avoid, timing.Backoff(b.s.cfg.Recovery, b.s.cfg.Seed, b.junction.session.id.Tunnel, b.rounds, b.queries))
}

// tearDown gives up the backup, and the search for one. A nil backup has none.
func (b *backup) tearDown() {
	if b == nil {
		return
	}
	b.drop(&b.trial)
	b.drop(&b.working)
	b.interrupt(idle)
	b.rounds = 0
	if b.established {
		b.established = false
		b.announce(event.Event{Kind: event.Unprotected})
	}
}

// covers reports whether the backup is for the failure of a link, which is zero if it is not known.
func (b *backup) covers(link routing.LinkID) bool {
	if b == nil || !b.established {
		return false
	}
	exposed := b.working.route.Exposed
	return len(exposed) == 0 || link != routing.LinkID{} && !slices.Contains(exposed, link)
}

func (b *backup) path(route *Route) rsvp.Message {
	working := b.head.working
	path := b.head.newPath(&working.route)
	path.Associations = []rsvp.Association{{Type: rsvp.Recovery, ID: working.leg.sender.LSPID, Source: working.leg.sender.Addr}}
	path.Protection |= rsvp.Protecting
	if b.head.Service.Scheme.Shares() {
		path.Protection, path.PrimaryRoute = path.Protection|rsvp.Secondary, primaryRoute(route.Claim)
	} else {
		path.Admin = rsvp.Reflect | rsvp.Testing
	}
	return path
}

func (b *backup) complete(q *Query) {
	working := b.head.working.route
	q.Transponders = !b.head.Service.Scheme.Shares()
	q.Guard = &Guard{Service: b.head.Service, Task: Protect, Mate: working.Onward(), Working: b.s.cfg.Router.Identify(working.Links)}
	if b.phase == moving {
		q.Guard.Along = b.along
	}
}

func (b *backup) standsBy() bool { return true }

func (b *backup) mayRetry(*refusal) bool { return b.phase != moving }

func (b *backup) onCarrying() {
	down := b.working.leg
	news := event.Event{Kind: event.Protected, LSP: down.sender.LSPID, CrossConnect: fabric.CrossConnect{Out: down.endpoint()}}
	if b.established {
		news.Kind = event.Moved
	}
	for _, id := range b.working.route.Exposed {
		news.Links = append(news.Links, routing.Link{ID: id})
	}
	b.rounds, b.established = 0, true
	b.announce(news)
	b.head.becomeReady()
}

func (b *backup) announce(e event.Event) {
	e.Connection = b.junction.session.id.Tunnel
	b.s.cfg.Report(e)
	b.tellPCE()
}

func (b *backup) onBlocked() {
	switch {
	case b.established: // it was to move, and stays where it is
		b.startCarrying()
		b.tellPCE()
	case b.head.ready:
		b.searchLater(b.round.avoid)
	case b.round.cause == result.Timeout:
		b.head.group.end(event.Blocked, result.Timeout)
	default:
		b.head.group.end(event.Blocked, result.Unprotectable)
	}
}

func (b *backup) mayRestore(bool) bool { return false }

func (b *backup) onStranded() {
	b.tearDown()
	if b.head.phase == carrying {
		b.searchLater(nil)
	}
}
