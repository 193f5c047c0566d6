package pce

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/control/pcepsession"
	"github.com/roadmlab/roadmlab/internal/control/spare"
	"github.com/roadmlab/roadmlab/internal/control/timing"
	"github.com/roadmlab/roadmlab/internal/wire/pcep"
	"github.com/roadmlab/roadmlab/routing"
)

// backups is the part of a server that reallocates spare capacity.
type backups struct {
	allocator spare.Planner
	pairs     map[uint32]backup
	triggers  spare.Occasion // what has prompted a reallocation since the last one was considered
}

type backup struct {
	spare.Pair
	lsp pcep.LSP
}

func (s *Server) startReallocationTimer() {
	s.env.After(timing.UntilNextPeriod(s.env.Now(), s.allocator.Every), func() {
		s.triggerReallocation(spare.Timed)
		s.startReallocationTimer()
	})
}

func (s *Server) onBackupReport(state pcep.State, working []routing.LinkID) {
	if state.Flags&pcep.Removed != 0 {
		delete(s.pairs, state.Tunnel)
		return
	}
	pair := spare.Pair{Connection: state.Tunnel, Bidirectional: state.Bidirectional, Working: working, Backup: pcepsession.LinkIDs(state.Links)}
	s.pairs[state.Tunnel] = backup{pair, state.LSP}
	if state.Update == 0 && state.Flags&pcep.Synchronising == 0 {
		s.triggerReallocation(spare.Protected)
	}
}

func (s *Server) triggerReallocation(why spare.Occasion) {
	if !s.busy && s.allocator.On() {
		s.triggers |= why
		s.schedulePlanning()
	}
}

func (s *Server) reallocate() {
	why := s.triggers
	s.triggers = 0
	if !s.allocator.Due(s.env.Now(), why) {
		s.finish()
		return
	}
	var pairs []spare.Pair
	for _, b := range s.pairs { // The planner puts the pairs in order.
		if !s.isDead(b.lsp.Head) {
			pairs = append(pairs, b.Pair)
		}
	}
	s.report(event.Event{Kind: event.Reallocating})
	s.moveBackups(s.allocator.Plan(pairs))
}

func (s *Server) moveBackups(moves []spare.Pair) {
	for i, move := range moves {
		if b, known := s.pairs[move.Connection]; known && slices.Equal(b.Working, move.Working) {
			// The other flags belong only in reports.
			b.lsp.Flags = pcep.Delegated | pcep.AdminUp
			s.update(pcep.State{LSP: b.lsp, Links: pcepsession.Links(move.Backup)}, func(answer *pcep.State) {
				if answer == nil { // the rest of the plan may have counted on this move
					s.finish()
				} else {
					s.env.After(timing.BeforeRetry(&s.control), func() { s.moveBackups(moves[i+1:]) })
				}
			})
			return
		}
	}
	s.finish()
}
