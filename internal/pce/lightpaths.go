package pce

import (
	"maps"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/control/pcepsession"
	"github.com/roadmlab/roadmlab/internal/control/reroute"
	"github.com/roadmlab/roadmlab/internal/control/timing"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire/pcep"
	"github.com/roadmlab/roadmlab/routing"
)

// lightpaths is the part of a server that moves working LSPs.
type lightpaths struct {
	rerouter *reroute.Planner
	// working holds each working LSP as last reported.
	working      map[uint32]pcep.State
	roomRequests []*roomRequest // oldest first
}

// roomRequest asks the PCE to move connections so that a blocked one fits.
type roomRequest struct {
	reroute.Request
	// reply is nil once the request has been answered.
	reply func([]pcep.Response)
}

func (s *Server) onWorkingReport(state pcep.State) {
	switch _, known := s.working[state.Tunnel]; {
	case state.Flags&pcep.Removed == 0:
		s.working[state.Tunnel] = state
		if !known && state.Flags&pcep.Synchronising == 0 {
			s.countTrigger(scenario.Entered)
		}
	case known:
		delete(s.working, state.Tunnel)
		s.countTrigger(scenario.Departed)
	}
}

func (s *Server) countTrigger(what scenario.Trigger) {
	s.rerouter.Count(what)
	if s.rerouter.Due() {
		s.schedulePlanning()
	}
}

// onRoomRequest queues a request. If no plan has answered it within the set-up time-out it is refused, so that
// the head end does not give the session up.
func (s *Server) onRoomRequest(r pcep.Request, reply func([]pcep.Response)) {
	a := &roomRequest{reroute.Request{Connection: r.LSP.Tunnel, From: r.From, To: r.To, Bidirectional: r.Bidirectional}, reply}
	s.roomRequests = append(s.roomRequests, a)
	s.env.After(s.control.SetupTimeout, func() { s.answer(a, nil) })
	s.schedulePlanning()
}

func (s *Server) answer(a *roomRequest, links []pcep.Link) {
	if a.reply != nil {
		s.roomRequests = slices.DeleteFunc(s.roomRequests, func(b *roomRequest) bool { return b == a })
		s.env.Tag = machine.Tag{Connection: a.Connection}
		a.reply([]pcep.Response{{NoPath: links == nil, Links: links}})
		a.reply = nil
	}
}

func (s *Server) reportedLightpaths() (all []reroute.Lightpath) {
	for _, w := range s.working { // The planner puts the lightpaths in order.
		if len(w.Links) > 0 {
			all = append(all, reroute.Lightpath{
				Connection: w.Tunnel, Bidirectional: w.Bidirectional, Links: pcepsession.LinkIDs(w.Links),
				Wavelength: pcepsession.Wavelength(w.Links), Until: w.Until, Pinned: s.isDead(w.Head),
			})
		}
	}
	return all
}

func (s *Server) makeRoom() {
	a := s.roomRequests[0]
	moves, route, plan := s.rerouter.MakeRoom(a.Request, s.reportedLightpaths())
	s.report(event.Event{Kind: event.Planned, Connection: a.Connection, Plan: &plan})
	s.execute(moves, maps.Clone(s.working), func(whole bool) {
		if !whole || !plan.Found {
			s.answer(a, nil)
			s.finish()
			return
		}
		s.answer(a, pcepsession.Labelled(route.Links, route.Wavelength))
		// Wait until the new connection is set up and advertised, so that the next plan knows of it.
		s.env.After(2*s.clearance(route.Links), s.finish)
	})
}

func (s *Server) reoptimise() {
	moves, plan := s.rerouter.Phase(s.reportedLightpaths())
	s.report(event.Event{Kind: event.Planned, Plan: &plan})
	s.execute(moves, maps.Clone(s.working), func(bool) { s.finish() })
}

// execute requests a plan's moves one at a time. Each update names the LSP as it was when the plan was made,
// so that a head end can refuse a stale one. Connections that have ended are skipped. After a move fails, only
// the connections that the plan has interrupted are brought back.
func (s *Server) execute(moves []reroute.Move, planned map[uint32]pcep.State, done func(whole bool)) {
	if len(moves) == 0 {
		done(true)
		return
	}
	move, rest := moves[0], moves[1:]
	now, exists := s.working[move.Connection]
	if !exists {
		s.execute(rest, planned, done)
		return
	}
	wanted := pcep.State{LSP: planned[move.Connection].LSP}
	wanted.Flags = pcep.Delegated
	if !move.Interrupt {
		wanted.Flags = pcep.Delegated | pcep.AdminUp
		wanted.Links = pcepsession.Labelled(move.Links, move.Wavelength)
	}
	s.update(wanted, func(answer *pcep.State) {
		if answer == nil || answer.Flags&pcep.Removed == 0 && !slices.Equal(answer.Links, wanted.Links) {
			s.execute(reroute.Abandon(rest), planned, func(bool) { done(false) })
		} else {
			s.env.After(s.clearance(pcepsession.LinkIDs(now.Links)), func() { s.execute(rest, planned, done) })
		}
	})
}

// clearance is how long it takes for a route's channels to be released and advertised.
func (s *Server) clearance(route []routing.LinkID) time.Duration {
	km := 0.0
	for _, id := range route {
		l, _ := s.view.Link(id)
		km += l.Km
	}
	return timing.Clearance(&s.control, km, len(route))
}
