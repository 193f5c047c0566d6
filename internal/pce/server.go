package pce

import (
	"maps"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/control/pcepsession"
	"github.com/roadmlab/roadmlab/internal/control/reroute"
	"github.com/roadmlab/roadmlab/internal/control/spare"
	"github.com/roadmlab/roadmlab/internal/control/timing"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire/pcep"
	"github.com/roadmlab/roadmlab/routing"
)

// Server is the PCE. All that it knows of connections comes from their head
// ends' reports, so after a crash it has it all again once they have called.
// It carries out one plan at a time, and asks for one move at a time.
type Server struct {
	env     *machine.Env
	pcep    *pcepsession.Endpoint
	control scenario.Control
	view    *routing.View
	report  func(event.Event)

	heads map[ipv4.Addr]time.Duration // when each was last heard
	backups
	lightpaths

	planning *machine.Timer
	busy     bool
	updates  uint32 // sent so far
	// answered awaits the report on the last update, until waiting runs out.
	answered func(*pcep.State)
	waiting  *machine.Timer
}

// NewServer starts a PCE on a node, which has the view. The stopwatch only times its planning.
func NewServer(env *machine.Env, endpoint *pcepsession.Endpoint, sc *scenario.Scenario, view *routing.View, stopwatch func() time.Duration, report func(event.Event)) *Server {
	s := &Server{env: env, pcep: endpoint, control: sc.Control, view: view, report: report, heads: map[ipv4.Addr]time.Duration{}}
	s.backups = backups{allocator: spare.Planner{Reallocation: sc.Recovery.Reallocate, Failures: sc.Failures(), View: view}, pairs: map[uint32]backup{}}
	s.lightpaths = lightpaths{rerouter: reroute.NewPlanner(sc, view, stopwatch), working: map[uint32]pcep.State{}}
	s.planning, s.waiting = env.NewTimer(s.plan), env.NewTimer(func() { s.answered(nil) })
	border := endpoint.Serve
	endpoint.Server, endpoint.Serve = s, func(client ipv4.Addr, requests []pcep.Request, reply func([]pcep.Response)) {
		if lsp := requests[0].LSP; len(requests) == 1 && lsp != nil && lsp.Flags&pcep.Delegated != 0 {
			s.onAppeal(requests[0], reply)
		} else {
			border(client, requests, reply)
		}
	}
	if s.allocator.On() && s.allocator.Every > 0 {
		s.wind()
	}
	return s
}

// Opened forgets what a head end has said, as it is about to say it all again.
func (s *Server) Opened(head ipv4.Addr) {
	delete(s.heads, head)
	maps.DeleteFunc(s.pairs, func(_ uint32, b backup) bool { return b.lsp.Head == head })
	maps.DeleteFunc(s.working, func(_ uint32, w pcep.State) bool { return w.Head == head })
}

// Received takes in reports, and answers the keepalives of those that send them.
func (s *Server) Received(head ipv4.Addr, m *pcep.Message) {
	if _, known := s.heads[head]; !known && m.Type != pcep.PCRpt {
		return
	}
	s.heads[head] = s.env.Now()
	if m.Type == pcep.Keepalive {
		s.pcep.SendToClient(head, pcep.Message{Type: pcep.Keepalive})
	}
	var working []routing.LinkID
	for _, state := range m.States {
		switch {
		case state.Protecting:
			s.learnBackup(state, working)
		case state.Flags&pcep.Delegated != 0:
			s.learnWorking(state)
		case state.Flags == pcep.Removed|pcep.AdminUp:
			s.prompt(spare.Blocked)
			s.count(scenario.Blocked)
		default:
			working = pcepsession.LinkIDs(state.Links)
		}
		if state.Update == s.updates && s.waiting.Running() {
			s.waiting.Stop()
			s.answered(&state)
		}
	}
}

func (s *Server) silent(head ipv4.Addr) bool {
	return s.env.Now()-s.heads[head] >= deadAfter*s.control.PCEP.Keepalive
}

func (s *Server) wake() { s.planning.StartIfIdle(timing.BeforePCEPlan(&s.control)) }

// plan starts on the most pressing thing that there is to do.
func (s *Server) plan() {
	if s.busy {
		return
	}
	s.busy, s.env.Tag = true, machine.Tag{}
	switch {
	case len(s.appeals) > 0:
		s.makeRoom()
	case s.rerouter.Due():
		s.reoptimise()
	case s.why != 0:
		s.reallocate()
	default:
		s.busy = false
	}
}

func (s *Server) finish() {
	s.busy = false
	if len(s.appeals) > 0 || s.rerouter.Due() || s.why != 0 {
		s.wake()
	}
}

// update asks a head end for a change. It calls answered with the report on that, or with nil if none comes.
func (s *Server) update(state pcep.State, answered func(*pcep.State)) {
	s.updates++
	state.Update, s.answered, s.env.Tag = s.updates, answered, machine.Tag{Connection: state.Tunnel}
	s.pcep.SendToClient(state.Head, pcep.Message{Type: pcep.PCUpd, States: []pcep.State{state}})
	s.waiting.Start(s.control.SetupTimeout + s.control.PCEP.Timeout)
}
