package signaling

import (
	"strconv"

	"github.com/roadmlab/roadmlab/internal/machine"

	"github.com/roadmlab/roadmlab/internal/pace"

	"github.com/roadmlab/roadmlab/internal/event"
	"github.com/roadmlab/roadmlab/internal/scenario"
	"github.com/roadmlab/roadmlab/internal/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/ipv4"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// lambdaRequest asks for a lambda-switched wavelength that carries a lambda (RFC 3471 §3.1.1).
var lambdaRequest = rsvp.LabelRequest{Encoding: 8, Switching: 150, GPID: 37}

const lowestPriority = 7

// Connect asks this node, as head end, for a connection. The answer is an
// event. No other connection in the network may have the same number.
func (s *Speaker) Connect(connection uint32, to ipv4.Addr, bidirectional bool) {
	h := s.newHeadEnd(connection, to, bidirectional)
	h.report(event.Requested)
	h.startRound(settingUp, nil, 0)
}

func (s *Speaker) newHeadEnd(connection uint32, to ipv4.Addr, bidirectional bool) *headEnd {
	j := s.newJunction(rsvp.Session{Egress: to, Tunnel: connection, Ingress: s.env.Self}, bidirectional)
	j.head = true
	h := &headEnd{}
	h.ingress = s.newIngress(j, h)
	s.heads[connection] = h
	return h
}

// Release ends a connection that starts here. One that is still being set up
// gets its answer first, so that every request is either accepted or blocked.
func (s *Speaker) Release(connection uint32) {
	h := s.heads[connection]
	switch {
	case h == nil:
	case h.phase == settingUp:
		h.unwanted = true
	default:
		h.end(event.Released)
	}
}

// headEnd is the ingress at a connection's source. It answers for the whole
// route, and never gives up on a connection that it has accepted.
type headEnd struct {
	*ingress
	unwanted bool // released while being set up
	rounds   int  // that have failed since the connection broke
}

func (h *headEnd) path() rsvp.Message {
	h.lspID++
	id := h.junction.session.id
	return rsvp.Message{
		Type:         rsvp.Path,
		Session:      id,
		Sender:       rsvp.Sender{Addr: id.Ingress, LSPID: h.lspID},
		Bandwidth:    spectrum.ChannelRate,
		LabelRequest: lambdaRequest,
		LSPFlags:     rsvp.BoundaryRerouting | rsvp.Contiguous,
		Attribute: rsvp.SessionAttribute{
			SetupPriority: lowestPriority,
			HoldPriority:  lowestPriority,
			Flags:         rsvp.RecordLabels | rsvp.SharedExplicitDesired,
			Name:          strconv.FormatUint(uint64(id.Tunnel), 10),
		},
	}
}

func (h *headEnd) complete(q *Query) {
	if h.working.leg != nil {
		q.Former = h.working.route.onward()
	}
}

func (h *headEnd) mayRetry(*refusal) bool { return true }

func (h *headEnd) established() {
	h.report(event.Established)
	if h.unwanted {
		h.end(event.Released)
	}
}

func (h *headEnd) blocked() { h.end(event.Blocked) }

func (h *headEnd) end(how event.Kind) {
	s, connection := h.s, h.junction.session.id.Tunnel
	if h.report(how); how == event.Released {
		s.because(machine.Release)
	}
	delete(s.heads, connection)
	if s.cfg.Control.RSVP.GracefulRelease && h.phase == carrying {
		h.phase = releasing
		h.timer.Start(s.cfg.Control.SetupTimeout)
		s.warnOfDeletion(h.junction)
	} else {
		s.closeJunction(h.junction)
	}
	s.disown(connection)
}

func (h *headEnd) mayRestore(bool) bool {
	h.rounds = 0
	return h.s.cfg.Recovery.Scheme == scenario.Restore
}

// strand gives back what is left of the old route, for others to use, and tries again later.
func (h *headEnd) strand() {
	h.report(event.Stranded)
	h.drop(&h.working)
	if rec := h.s.cfg.Recovery; rec.Scheme == scenario.Restore {
		h.rounds++
		h.timer.Start(pace.Backoff(rec, h.s.cfg.Seed, h.junction.session.id.Tunnel, h.rounds, h.queries))
	}
}
