package signaling

import (
	"strconv"

	"github.com/roadmlab/roadmlab/internal/base/fsm"
	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/control/headend"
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
	admission fsm.Machine[admission]
	// place is the connection's place in the pool of a service's plan, from 1.
	place int
	// suspended says that the PCE has had it go dark, and that no round has ended since.
	suspended bool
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
	id := h.junction.session.id
	path := rsvp.Message{
		Type:         rsvp.Path,
		Session:      id,
		Sender:       rsvp.Sender{Addr: id.Ingress, LSPID: h.junction.session.newLSPID()},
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
	var like *Route
	if h.phase.Is(settingUp) && h.queries == 0 && len(h.group.members) > 1 {
		if routes := h.group.routes(); routes != nil {
			like = &routes[len(routes)-1]
		}
	}
	headend.AtHeadEnd(q, h.purpose(), h.Service, h.place, h.presentRoute(), like)
}

func (h *headEnd) standsBy() bool { return false }

func (h *headEnd) kind() headend.Role { return headend.Working }

func (h *headEnd) scheme() scenario.Scheme { return h.Service.Scheme }

func (h *headEnd) accepted() bool { return h.admission.Is(admitted) }

func (h *headEnd) waypoints() []ipv4.Addr { return nil }

func (h *headEnd) onCarrying() {
	if h.admission.Is(awaitingRoom) {
		h.report(event.Saved)
	}
	h.suspended = false
	h.tellPCE()
	switch b := h.backup; {
	case b == nil || h.s.cfg.Router.Exempt(h.Service, h.working.route):
		h.admit()
	case !b.phase.Is(idle): // A move has come to nothing before it touched the backup.
	case h.admission.Is(admitted):
		b.searchLater(nil)
	default:
		b.nextRoute = h.working.route.Backup
		b.startSearch(settingUp, nil, timing.BeforeRetry(&h.s.cfg.Control))
	}
}

func (h *headEnd) admit() {
	if !h.admission.Is(admitted) {
		h.admission.Enter(admitted)
		h.group.memberReady()
	}
}

func (h *headEnd) onBlocked() {
	if !h.askForRoom() {
		h.group.end(event.Blocked, h.round.Cause)
	}
}

func (h *headEnd) close() {
	s, connection := h.s, h.connection()
	delete(s.heads, connection)
	if h.place > 0 {
		h.leavePool()
	}
	h.tellPCE()
	if b := h.backup; b != nil {
		b.tellPCE()
		b.junction.close()
	}
	if s.cfg.Control.RSVP.GracefulRelease && h.phase.Is(carrying) {
		h.phase.Enter(releasing)
		h.timer.Start(s.cfg.Control.SetupTimeout)
		h.junction.warnOfDeletion()
	} else {
		h.junction.close()
	}
	s.removeStale(connection)
}

// onStranded gives back what is left of the old route, for others to use, and tries again later.
func (h *headEnd) onStranded() {
	if !h.admission.Is(admitted) {
		h.onBlocked()
		return
	}
	h.report(event.Stranded)
	h.working.tearDown()
	h.suspended = false
	h.tellPCE()
	if headend.MendsHere(headend.Working, h.scheme(), false) {
		h.failedRounds++
		h.timer.Start(timing.Backoff(h.s.cfg.Recovery, h.s.cfg.Seed, h.connection(), h.failedRounds, h.queries))
	}
}

// schemeOf reads what a Path's protection says of its connection's recovery. DiR looks like SPP.
func schemeOf(path *rsvp.Message) scenario.Scheme {
	switch {
	case path.Protection == 0:
		return scenario.Restore
	case path.Protection&rsvp.SharedMesh != 0:
		return scenario.SPP
	case path.Protection&rsvp.Paired != 0:
		return scenario.DPP
	}
	return scenario.NoRecovery
}
