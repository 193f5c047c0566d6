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

// Server is the PCE. All that it knows of connections comes from their head ends' reports, so after a crash it
// recovers everything as they synchronise again. It carries out one plan at a time, and asks for one move at a
// time.
type Server struct {
	env     *machine.Env
	pcep    *pcepsession.Endpoint
	control scenario.Control
	view    *routing.View
	report  func(event.Event)

	lastHeard map[ipv4.Addr]time.Duration // by head end
	backups
	lightpaths

	planTimer *machine.Timer
	busy      bool
	// lastSRPID numbers the updates (RFC 8231 §7.2).
	lastSRPID uint32
	// onAnswer gets the report that answers the last update, or nil if updateTimer fires first.
	onAnswer    func(*pcep.State)
	updateTimer *machine.Timer
}

// NewServer starts a PCE that plans on a node's view. The stopwatch measures how long planning takes, and
// affects no decision. Plain path requests still go to the endpoint's earlier Serve.
func NewServer(env *machine.Env, endpoint *pcepsession.Endpoint, sc *scenario.Scenario, view *routing.View, stopwatch func() time.Duration, report func(event.Event)) *Server {
	s := &Server{env: env, pcep: endpoint, control: sc.Control, view: view, report: report, lastHeard: map[ipv4.Addr]time.Duration{}}
	s.backups = backups{allocator: spare.Planner{Reallocation: sc.Recovery.Reallocate, Failures: sc.Failures(), View: view}, pairs: map[uint32]backup{}}
	s.lightpaths = lightpaths{rerouter: reroute.NewPlanner(sc, view, stopwatch), working: map[uint32]pcep.State{}}
	s.planTimer = env.NewTimer(s.plan)
	s.updateTimer = env.NewTimeout(func() { s.onAnswer(nil) })
	border := endpoint.Serve
	endpoint.Server, endpoint.Serve = s, func(client ipv4.Addr, requests []pcep.Request, reply func([]pcep.Response)) {
		if lsp := requests[0].LSP; len(requests) == 1 && lsp != nil && lsp.Flags&pcep.Delegated != 0 {
			s.onRoomRequest(requests[0], reply)
		} else {
			border(client, requests, reply)
		}
	}
	if s.allocator.On() && s.allocator.Every > 0 {
		s.startReallocationTimer()
	}
	return s
}

// Opened forgets a head end's LSPs, as it is about to report them all again.
func (s *Server) Opened(head ipv4.Addr) {
	delete(s.lastHeard, head)
	maps.DeleteFunc(s.pairs, func(_ uint32, b backup) bool { return b.lsp.Head == head })
	maps.DeleteFunc(s.working, func(_ uint32, w pcep.State) bool { return w.Head == head })
}

// Received takes in reports. A keepalive counts only from a peer that has sent a report.
func (s *Server) Received(head ipv4.Addr, m *pcep.Message) {
	if _, known := s.lastHeard[head]; !known && m.Type != pcep.PCRpt {
		return
	}
	s.lastHeard[head] = s.env.Now()
	var working []routing.LinkID
	for _, state := range m.States {
		switch {
		case state.Protecting:
			s.onBackupReport(state, working)
		case state.Flags&pcep.Delegated != 0:
			s.onWorkingReport(state)
		case state.Flags == pcep.Removed|pcep.AdminUp:
			s.triggerReallocation(spare.Blocked)
			s.countTrigger(scenario.Blocked)
		default:
			working = pcepsession.LinkIDs(state.Links)
		}
		if state.Update == s.lastSRPID && s.updateTimer.Running() {
			s.updateTimer.Stop()
			s.onAnswer(&state)
		}
	}
}

// isDead reports whether a head end's dead timer has run out. Plans leave its connections where they are.
func (s *Server) isDead(head ipv4.Addr) bool {
	return s.env.Now()-s.lastHeard[head] >= keepalivesPerDeadTimer*s.control.PCEP.Keepalive
}

func (s *Server) schedulePlanning() { s.planTimer.StartIfIdle(timing.BeforePCEPlan(&s.control)) }

// plan starts the most urgent work that is waiting, unless a plan is being carried out.
func (s *Server) plan() {
	if s.busy {
		return
	}
	s.busy, s.env.Tag = true, machine.Tag{}
	switch {
	case len(s.roomRequests) > 0:
		s.makeRoom()
	case s.rerouter.Due():
		s.reoptimise()
	case s.triggers != 0:
		s.reallocate()
	default:
		s.busy = false
	}
}

func (s *Server) finish() {
	s.busy = false
	if len(s.roomRequests) > 0 || s.rerouter.Due() || s.triggers != 0 {
		s.schedulePlanning()
	}
}

// update asks a head end for a change. It calls answered with the report that answers it, or with nil if none
// comes in time.
func (s *Server) update(state pcep.State, answered func(*pcep.State)) {
	s.lastSRPID++
	state.Update = s.lastSRPID
	s.onAnswer = answered
	s.env.Tag = machine.Tag{Connection: state.Tunnel}
	s.pcep.SendToClient(state.Head, pcep.Message{Type: pcep.PCUpd, States: []pcep.State{state}})
	s.updateTimer.Start(s.control.SetupTimeout + s.control.PCEP.Timeout)
}
