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
	working  map[uint32]pcep.State // as last reported
	appeals  []*appeal             // oldest first
}

// appeal is a request for room.
type appeal struct {
	reroute.Request
	reply func([]pcep.Response) // nil once it has had its answer
}

func (s *Server) learnWorking(state pcep.State) {
	switch _, known := s.working[state.Tunnel]; {
	case state.Flags&pcep.Removed == 0:
		s.working[state.Tunnel] = state
		if !known && state.Flags&pcep.Synchronising == 0 {
			s.count(scenario.Entered)
		}
	case known:
		delete(s.working, state.Tunnel)
		s.count(scenario.Departed)
	}
}

func (s *Server) count(what scenario.Trigger) {
	s.rerouter.Count(what)
	if s.rerouter.Due() {
		s.wake()
	}
}

// onAppeal answers before the head end would give the session up, if only to refuse.
func (s *Server) onAppeal(r pcep.Request, reply func([]pcep.Response)) {
	a := &appeal{reroute.Request{Connection: r.LSP.Tunnel, From: r.From, To: r.To, Bidirectional: r.Bidirectional}, reply}
	s.appeals = append(s.appeals, a)
	s.env.After(s.control.SetupTimeout, func() { s.answer(a, nil) })
	s.wake()
}

func (s *Server) answer(a *appeal, links []pcep.Link) {
	if a.reply != nil {
		s.appeals, s.env.Tag = slices.DeleteFunc(s.appeals, func(b *appeal) bool { return b == a }), machine.Tag{Connection: a.Connection}
		a.reply([]pcep.Response{{NoPath: links == nil, Links: links}})
		a.reply = nil
	}
}

func (s *Server) known() (all []reroute.Lightpath) {
	for _, w := range s.working { // the planner puts them in order
		if len(w.Links) > 0 {
			all = append(all, reroute.Lightpath{
				Connection: w.Tunnel, Bidirectional: w.Bidirectional, Links: pcepsession.LinkIDs(w.Links),
				Wavelength: pcepsession.Wavelength(w.Links), Until: w.Until, Pinned: s.silent(w.Head),
			})
		}
	}
	return all
}

func (s *Server) makeRoom() {
	a := s.appeals[0]
	moves, route, plan := s.rerouter.MakeRoom(a.Request, s.known())
	s.report(event.Event{Kind: event.Planned, Connection: a.Connection, Plan: &plan})
	s.carryOut(moves, maps.Clone(s.working), func(whole bool) {
		if !whole || !plan.Found {
			s.answer(a, nil)
			s.finish()
			return
		}
		s.answer(a, pcepsession.Labelled(route.Links, route.Wavelength))
		s.env.After(2*s.clearance(route.Links), s.finish) // so that the next plan knows of it
	})
}

func (s *Server) reoptimise() {
	moves, plan := s.rerouter.Phase(s.known())
	s.report(event.Event{Kind: event.Planned, Plan: &plan})
	s.carryOut(moves, maps.Clone(s.working), func(bool) { s.finish() })
}

// carryOut asks for each move of the LSP that the plan was made from. It passes over connections
// that have ended. After a move that fails, it only brings back those that it has interrupted.
func (s *Server) carryOut(moves []reroute.Move, planned map[uint32]pcep.State, done func(whole bool)) {
	if len(moves) == 0 {
		done(true)
		return
	}
	move, rest := moves[0], moves[1:]
	now, exists := s.working[move.Connection]
	if !exists {
		s.carryOut(rest, planned, done)
		return
	}
	wanted := pcep.State{LSP: planned[move.Connection].LSP}
	wanted.Flags = pcep.Delegated
	if !move.Interrupt {
		wanted.Flags, wanted.Links = pcep.Delegated|pcep.AdminUp, pcepsession.Labelled(move.Links, move.Wavelength)
	}
	s.update(wanted, func(answer *pcep.State) {
		if answer == nil || answer.Flags&pcep.Removed == 0 && !slices.Equal(answer.Links, wanted.Links) {
			s.carryOut(reroute.Abandon(rest), planned, func(bool) { done(false) })
		} else {
			s.env.After(s.clearance(pcepsession.LinkIDs(now.Links)), func() { s.carryOut(rest, planned, done) })
		}
	})
}

func (s *Server) clearance(route []routing.LinkID) time.Duration {
	km := 0.0
	for _, id := range route {
		l, _ := s.view.Link(id)
		km += l.Km
	}
	return timing.Clearance(&s.control, km, len(route))
}
