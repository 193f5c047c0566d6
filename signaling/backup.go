package signaling

import (
	"time"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/control/headend"
	"github.com/roadmlab/roadmlab/internal/control/timing"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/fabric"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
	"github.com/roadmlab/roadmlab/routing"
)

// backup is the ingress of a connection's protecting LSP (RFC 4872). It is idle
// while the working LSP is broken or being moved. Otherwise it has a backup or
// looks for one: at once for a new connection, and later with back-off.
type backup struct {
	*ingress
	head *headEnd
	// established says that it has reported a backup, and not yet its loss.
	established bool
	// along is the route that the PCE has asked for, while the backup moves.
	along []routing.LinkID
}

func (s *Speaker) newBackup(h *headEnd) *backup {
	j := s.newJunction(h.junction.session.id, h.junction.session.bidirectional)
	j.head = true
	b := &backup{head: h}
	b.ingress = s.newIngress(j, b)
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
	b.failedRounds++
	b.startSearch(settingUp, avoid, timing.Backoff(b.s.cfg.Recovery, b.s.cfg.Seed, b.connection(), b.failedRounds, b.queries))
}

// tearDown gives up the backup, and the search for one. A nil backup has none.
func (b *backup) tearDown() {
	if b == nil {
		return
	}
	b.trial.tearDown()
	b.working.tearDown()
	b.interrupt(idle)
	b.failedRounds = 0
	if b.established {
		b.established = false
		b.announce(event.Event{Kind: event.Unprotected})
	}
}

// route returns that of the backup if it is established, or else nil.
func (b *backup) route() *Route {
	if b == nil || !b.established {
		return nil
	}
	return &b.working.route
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
	var along []routing.LinkID
	if b.phase.Is(movingBackup) {
		along = b.along
	}
	b.s.cfg.Router.Identify(b.head.working.route.Links)
	headend.ForBackup(q, b.head.Service, &b.head.working.route, along)
}

func (b *backup) standsBy() bool { return true }

func (b *backup) kind() headend.Role { return headend.Backup }

func (b *backup) scheme() scenario.Scheme { return b.head.scheme() }

func (b *backup) accepted() bool { return b.head.accepted() }

func (b *backup) waypoints() []ipv4.Addr { return nil }

func (b *backup) onCarrying() {
	down := b.working.leg
	news := event.Event{Kind: event.Protected, LSP: down.sender.LSPID, CrossConnect: fabric.CrossConnect{Out: down.endpoint()}}
	if b.established {
		news.Kind = event.Moved
	}
	for _, id := range b.working.route.Exposed {
		news.Links = append(news.Links, routing.Link{ID: id})
	}
	b.failedRounds, b.established = 0, true
	b.announce(news)
	b.head.admit()
}

func (b *backup) announce(e event.Event) {
	e.Connection = b.connection()
	b.s.cfg.Report(e)
	b.tellPCE()
}

func (b *backup) onBlocked() {
	switch {
	case b.established: // It was to move, and stays where it is.
		b.startCarrying()
		b.tellPCE()
	case b.head.admission.Is(admitted):
		b.searchLater(b.round.AvoidNext())
	case b.round.Cause == result.Timeout:
		b.head.group.end(event.Blocked, result.Timeout)
	default:
		b.head.group.end(event.Blocked, result.Unprotectable)
	}
}

func (b *backup) onStranded() {
	b.tearDown()
	if b.head.phase.Is(carrying) {
		b.searchLater(nil)
	}
}
