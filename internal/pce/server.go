package pce

import (
	"maps"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/event"
	"github.com/roadmlab/roadmlab/internal/machine"
	"github.com/roadmlab/roadmlab/internal/pace"
	"github.com/roadmlab/roadmlab/internal/peering"
	"github.com/roadmlab/roadmlab/internal/scenario"
	"github.com/roadmlab/roadmlab/internal/spare"
	"github.com/roadmlab/roadmlab/internal/wire/ipv4"
	"github.com/roadmlab/roadmlab/internal/wire/pcep"
	"github.com/roadmlab/roadmlab/routing"
)

// Server is the PCE. All that it knows of connections comes from their head
// ends' reports, so after a crash it has it all again once they have called.
type Server struct {
	env     *machine.Env
	pcep    *peering.Endpoint
	control scenario.Control
	planner spare.Planner
	report  func(event.Event)

	heads   map[ipv4.Addr]time.Duration // when each was last heard
	backups map[uint32]backup

	why    spare.Occasion
	moves  []spare.Pair // those of the plan in hand that have yet to be asked for
	update uint32       // the last that was
	// Only one of these runs at a time.
	planning, pausing, waiting *machine.Timer
}

type backup struct {
	spare.Pair
	lsp pcep.LSP
}

// NewServer starts a PCE on a node, whose link-state database is the planner's view.
func NewServer(env *machine.Env, endpoint *peering.Endpoint, control scenario.Control, planner spare.Planner, report func(event.Event)) *Server {
	s := &Server{
		env: env, pcep: endpoint, control: control, planner: planner, report: report,
		heads: map[ipv4.Addr]time.Duration{}, backups: map[uint32]backup{},
	}
	endpoint.Server = s
	s.planning, s.pausing = env.NewTimer(s.plan), env.NewTimer(s.moveNext)
	s.waiting = env.NewTimer(func() { s.moves = nil }) // the rest of the plan may have counted on this move
	if planner.Every > 0 {
		s.wind()
	}
	return s
}

func (s *Server) wind() {
	s.env.After(s.planner.Every-s.env.Now()%s.planner.Every, func() {
		s.prompt(spare.Timed)
		s.wind()
	})
}

// Opened forgets what a head end has said, as it is about to say it all again.
func (s *Server) Opened(head ipv4.Addr) {
	delete(s.heads, head)
	maps.DeleteFunc(s.backups, func(_ uint32, b backup) bool { return b.lsp.Head == head })
}

// Heard takes in reports, and answers the keepalives of those that send them.
func (s *Server) Heard(head ipv4.Addr, m *pcep.Message) {
	if _, known := s.heads[head]; !known && m.Type != pcep.PCRpt {
		return
	}
	if s.heads[head] = s.env.Now(); m.Type == pcep.Keepalive {
		s.pcep.Answer(head, pcep.Message{Type: pcep.Keepalive})
	}
	var working []routing.LinkID
	for _, state := range m.States {
		switch {
		case state.Protecting:
			s.learn(state, working)
		case state.Flags == pcep.Removed|pcep.Wanted:
			s.prompt(spare.Blocked)
		default:
			working = peering.LinkIDs(state.Links)
		}
	}
}

func (s *Server) learn(state pcep.State, working []routing.LinkID) {
	if state.Flags&pcep.Removed != 0 {
		delete(s.backups, state.Tunnel)
	} else {
		pair := spare.Pair{Connection: state.Tunnel, Bidirectional: state.Bidirectional, Working: working, Backup: peering.LinkIDs(state.Links)}
		s.backups[state.Tunnel] = backup{pair, state.LSP}
	}
	switch {
	case state.Update == s.update && s.waiting.Running():
		s.waiting.Stop()
		s.pausing.Start(pace.Pause(&s.control))
	case state.Update == 0 && state.Flags&(pcep.Removed|pcep.Synchronising) == 0:
		s.prompt(spare.Protected)
	}
}

func (s *Server) prompt(why spare.Occasion) {
	if !s.waiting.Running() && !s.pausing.Running() {
		s.why |= why
		s.planning.StartIfIdle(pace.Lull(&s.control))
	}
}

func (s *Server) plan() {
	why := s.why
	if s.why = 0; !s.planner.Due(s.env.Now(), why) {
		return
	}
	var pairs []spare.Pair
	for _, b := range s.backups { // the planner puts them in order
		if s.env.Now()-s.heads[b.lsp.Head] < deadAfter*s.control.PCEP.Keepalive {
			pairs = append(pairs, b.Pair)
		}
	}
	s.report(event.Event{Kind: event.Reallocating})
	s.moves = s.planner.Plan(pairs)
	s.moveNext()
}

// moveNext asks for one move, and for no other until it has the answer.
func (s *Server) moveNext() {
	for len(s.moves) > 0 {
		move := s.moves[0]
		s.moves = s.moves[1:]
		if b, known := s.backups[move.Connection]; known && slices.Equal(b.Working, move.Working) {
			s.update++
			s.env.Tag = machine.Tag{Connection: move.Connection}
			s.pcep.Answer(b.lsp.Head, pcep.Message{Type: pcep.PCUpd, States: []pcep.State{{Update: s.update, LSP: b.lsp, Links: peering.Links(move.Backup)}}})
			s.waiting.Start(s.control.SetupTimeout + s.control.PCEP.Timeout)
			return
		}
	}
}
