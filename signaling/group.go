package signaling

import (
	"time"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/control/event"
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
	Until         time.Duration // when it is to be released, if that is known
}

// group answers for a request. Each of its units is an LSP of its own, as the members of a virtual
// concatenation group are (RFC 6344). They are set up in turn, and accepted only all together.
type group struct {
	Order
	s         *Speaker
	members   []*headEnd
	accepted  bool
	withdrawn bool // released before its answer
}

// Connect asks this node, as head end, for a connection. The answer is an event.
func (s *Speaker) Connect(request Order) {
	o := &group{Order: request, s: s}
	s.cfg.Report(event.Event{Kind: event.Requested, Connection: o.Connection})
	h := o.newMember()
	if s.cfg.Planned {
		h.joinPool()
	}
	h.startRound(settingUp, nil, 0)
}

// Resume tells a restarted head end of a connection that it had accepted.
func (s *Speaker) Resume(request Order) {
	o := &group{Order: request, s: s, accepted: true}
	for range o.Service.Units {
		h := o.newMember()
		h.ready = true
		if s.preserved.has(h.junction.session.id.Tunnel) {
			h.awaitRoute()
		} else {
			h.ingress.strand()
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

func (o *group) newMember() *headEnd {
	h := o.s.newHeadEnd(o, traffic.Member(o.Connection, len(o.members)))
	o.members = append(o.members, h)
	return h
}

// routes returns those of the members that have one, each with its backup.
func (o *group) routes() (routes []Route) {
	for _, h := range o.members {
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
func (o *group) memberReady() {
	switch {
	case len(o.members) > scenario.MaxSubs && Subs(o.routes()) > scenario.MaxSubs:
		o.end(event.Blocked, result.NoRoute)
	case len(o.members) < o.Service.Units:
		o.s.tagPurpose(machine.Setup)
		o.newMember().startRound(settingUp, nil, timing.BeforeRetry(&o.s.cfg.Control))
	default:
		o.accepted = true
		o.s.cfg.Report(event.Event{Kind: event.Established, Connection: o.Connection})
		if o.withdrawn {
			o.end(event.Released, "")
		}
	}
}

func (o *group) end(how event.Kind, cause result.Cause) {
	s := o.s
	s.cfg.Report(event.Event{Kind: how, Connection: o.Connection, Cause: cause})
	if how == event.Released {
		s.tagPurpose(machine.Release)
	} else if s.cfg.PCC != nil {
		s.cfg.PCC.Blocked(o.Connection)
	}
	for _, h := range o.members {
		h.close()
	}
}
