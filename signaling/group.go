package signaling

import (
	"time"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/control/headend"
	"github.com/roadmlab/roadmlab/internal/control/timing"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/model/traffic"
	"github.com/roadmlab/roadmlab/internal/node/machine"
)

// Order is a request for a connection. No other in the network may have its number.
type Order struct {
	Connection    uint32
	To            ipv4.Addr
	Bidirectional bool
	Service       *scenario.Service
	// Until is when the connection is to be released, if that is known.
	Until time.Duration
}

// group answers for a request. Each of its units is an LSP of its own, as the members of a virtual
// concatenation group are (RFC 6344). They are set up in turn, and accepted only all together.
type group struct {
	Order
	s        *Speaker
	members  []*headEnd
	accepted bool
	// withdrawn says that the user released the request before its answer.
	withdrawn bool
}

// Connect asks this node, as head end, for a connection. The answer is an event.
func (s *Speaker) Connect(request Order) {
	g := &group{Order: request, s: s}
	s.cfg.Report(event.Event{Kind: event.Requested, Connection: g.Connection})
	h := g.newMember()
	if s.cfg.Planned {
		h.joinPool()
	}
	h.startRound(settingUp, nil, 0)
}

// Resume tells a restarted head end of a connection that it had accepted.
func (s *Speaker) Resume(request Order) {
	g := &group{Order: request, s: s, accepted: true}
	for range g.Service.Units {
		h := g.newMember()
		h.admission.Enter(admitted)
		if s.preserved.has(h.connection()) {
			h.awaitRoute()
		} else {
			h.strand()
		}
	}
}

// Release ends a connection that starts here. One that is still being set up
// gets its answer first, so that every request is either accepted or blocked.
func (s *Speaker) Release(connection uint32) {
	switch h := s.heads[connection]; {
	case h == nil:
	case h.group.accepted:
		h.group.end(event.Released, "")
	default:
		h.group.withdrawn = true
	}
}

func (g *group) newMember() *headEnd {
	h := g.s.newHeadEnd(g, traffic.Member(g.Connection, len(g.members)))
	g.members = append(g.members, h)
	return h
}

// routes returns those of the members that have one, each with its backup.
func (g *group) routes() (routes []Route) {
	for _, h := range g.members {
		if route := h.working.route; h.working.leg != nil {
			route.Backup = nil
			if h.backup != nil && h.backup.established {
				route.Backup = new(h.backup.working.route)
			}
			routes = append(routes, route)
		}
	}
	return routes
}

// memberReady runs when the latest member has all that it needs.
func (g *group) memberReady() {
	switch {
	case len(g.members) > 1 && headend.TooManySubs(g.routes()):
		g.end(event.Blocked, result.NoRoute)
	case len(g.members) < g.Service.Units:
		g.s.tagPurpose(machine.Setup)
		g.newMember().startRound(settingUp, nil, timing.BeforeRetry(&g.s.cfg.Control))
	default:
		g.accepted = true
		g.s.cfg.Report(event.Event{Kind: event.Established, Connection: g.Connection})
		if g.withdrawn {
			g.end(event.Released, "")
		}
	}
}

func (g *group) end(how event.Kind, cause result.Cause) {
	s := g.s
	s.cfg.Report(event.Event{Kind: how, Connection: g.Connection, Cause: cause})
	if how == event.Released {
		s.tagPurpose(machine.Release)
	} else if s.cfg.PCC != nil {
		s.cfg.PCC.Blocked(g.Connection)
	}
	for _, h := range g.members {
		h.close()
	}
}
