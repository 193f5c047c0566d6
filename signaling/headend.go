package signaling

import (
	"strconv"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/control/timing"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// lambdaRequest asks for a lambda-switched wavelength that carries a lambda (RFC 3471 §3.1.1).
var lambdaRequest = rsvp.LabelRequest{Encoding: 8, Switching: 150, GPID: 37}

const lowestPriority = 7

// headEnd is the ingress at a connection's source. It answers for the whole
// route, and never gives up on a connection that it has accepted.
type headEnd struct {
	*ingress
	*Order
	group     *group
	ready     bool // it has been set up, with a backup if it needed one
	rounds    int  // that have failed since the connection broke
	place     int  // in the pool of a service's plan, from 1
	appealed  bool // it has asked the PCE for room
	suspended bool // the PCE has had it go dark, and no round has ended since
}

func (s *Speaker) newHeadEnd(o *group, connection uint32) *headEnd {
	j := s.newJunction(rsvp.Session{Egress: o.To, Tunnel: connection, Ingress: s.env.Self}, o.Bidirectional)
	j.head = true
	h := &headEnd{Order: &o.Order, group: o}
	h.ingress = s.newIngress(j, h)
	if o.Service.Scheme.Protects() {
		h.backup = s.newBackup(h)
	}
	s.heads[connection] = h
	return h
}

func (h *headEnd) path(route *Route) rsvp.Message { return h.newPath(route.Backup) }

// newPath starts the Path of a new LSP. Mate is the route of the pair's other one, if that is known.
func (h *headEnd) newPath(mate *Route) rsvp.Message {
	h.lspID++
	id := h.junction.session.id
	path := rsvp.Message{
		Type:         rsvp.Path,
		Session:      id,
		Sender:       rsvp.Sender{Addr: id.Ingress, LSPID: h.lspID},
		Bandwidth:    spectrum.ChannelRate,
		LabelRequest: lambdaRequest,
		Protection:   h.protection(),
		LSPFlags:     rsvp.BoundaryRerouting | rsvp.Contiguous,
		Attribute: rsvp.SessionAttribute{
			SetupPriority: lowestPriority,
			HoldPriority:  lowestPriority,
			Flags:         rsvp.RecordLabels | rsvp.SharedExplicitDesired,
			Name:          strconv.FormatUint(uint64(id.Tunnel), 10),
		},
	}
	if h.backup != nil && h.s.crosses(id) {
		path.Diversity = &rsvp.Diversity{Apart: uint8(h.Service.Disjoint)}
		if mate != nil {
			path.Diversity.Mate = mate.Onward()
		}
	}
	return path
}

// protection is absent under plain restoration, which is what every node does unless told otherwise.
func (h *headEnd) protection() rsvp.Protection {
	switch scheme := h.Service.Scheme; {
	case scheme == scenario.Restore:
		return 0
	case scheme == scenario.NoRecovery:
		return rsvp.Unprotected
	case scheme.Shares():
		return rsvp.SharedMesh
	case h.Bidirectional:
		return rsvp.OnePlusOneBothWays
	}
	return rsvp.OnePlusOneOneWay
}

func (h *headEnd) complete(q *Query) {
	q.Transponders = h.phase != restoring
	if h.phase == settingUp || h.phase == carrying {
		q.Place = h.place
	}
	if h.working.leg != nil {
		q.Former = h.working.route.Onward()
	}
	if h.phase == settingUp && h.queries == 0 && len(h.group.members) > 1 {
		if routes := h.group.routes(); routes != nil {
			q.Like = &routes[len(routes)-1]
		}
	}
	if h.backup != nil {
		q.Guard = &Guard{Service: h.Service}
		if h.phase != settingUp {
			q.Guard.Task = Restore
		}
	}
}

func (h *headEnd) standsBy() bool { return false }

func (h *headEnd) mayRetry(*refusal) bool { return true }

func (h *headEnd) onCarrying() {
	if h.appealed && !h.ready {
		h.report(event.Saved)
	}
	h.suspended = false
	h.tellPCE()
	switch b := h.backup; {
	case b == nil || h.s.cfg.Router.Exempt(h.Service, h.working.route):
		h.becomeReady()
	case b.phase != idle: // a move has come to nothing before it touched the backup
	case h.ready:
		b.searchLater(nil)
	default:
		b.nextRoute = h.working.route.Backup
		b.startSearch(settingUp, nil, timing.BeforeRetry(&h.s.cfg.Control))
	}
}

func (h *headEnd) becomeReady() {
	if !h.ready {
		h.ready = true
		h.group.memberReady()
	}
}

func (h *headEnd) onBlocked() {
	if !h.askForRoom() {
		h.group.end(event.Blocked, h.round.cause)
	}
}

func (h *headEnd) close() {
	s, connection := h.s, h.junction.session.id.Tunnel
	delete(s.heads, connection)
	if h.place > 0 {
		h.leavePool()
	}
	h.tellPCE()
	if b := h.backup; b != nil {
		b.tellPCE()
		s.closeJunction(b.junction)
	}
	if s.cfg.Control.RSVP.GracefulRelease && h.phase == carrying {
		h.phase = releasing
		h.timer.Start(s.cfg.Control.SetupTimeout)
		s.warnOfDeletion(h.junction)
	} else {
		s.closeJunction(h.junction)
	}
	s.removeStale(connection)
}

func (h *headEnd) mayRestore(bool) bool {
	h.rounds = 0
	return h.Service.Scheme != scenario.NoRecovery
}

// onStranded gives back what is left of the old route, for others to use, and tries again later.
func (h *headEnd) onStranded() {
	if !h.ready {
		h.onBlocked()
		return
	}
	h.report(event.Stranded)
	h.drop(&h.working)
	h.suspended = false
	h.tellPCE()
	if h.Service.Scheme != scenario.NoRecovery {
		h.rounds++
		h.timer.Start(timing.Backoff(h.s.cfg.Recovery, h.s.cfg.Seed, h.junction.session.id.Tunnel, h.rounds, h.queries))
	}
}
