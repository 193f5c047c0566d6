package metrics

import (
	"maps"

	"github.com/roadmlab/roadmlab/internal/model/result"
)

// moves counts what was done to connections that had their light.
type moves struct {
	rerouting result.Rerouting
	computing result.Computing
}

func (l *Counters) measuring() bool { return l.counting && !l.frozen }

// Reroute notes a move by make-before-break that is complete.
func (l *Counters) Reroute(why result.Motive) {
	switch {
	case why == result.ForReversion:
		l.count(&l.restoration.Reverted)
	case l.measuring():
		l.rerouting.Moved++
		l.rerouting.ByMotive[string(why)]++
	}
}

// Stay notes one that was refused.
func (l *Counters) Stay(why result.Motive) {
	if l.measuring() && why != result.ForReversion {
		l.rerouting.Refused++
	}
}

// Interrupt notes that a migration has darkened a connection.
func (l *Counters) Interrupt() {
	if l.measuring() {
		l.rerouting.Interrupted++
	}
}

// Save notes that a request has been set up in the room that was made for it.
func (l *Counters) Save() {
	if l.measuring() {
		l.rerouting.Room.Saved++
	}
}

// Plan notes a PCE's planning.
func (l *Counters) Plan(p *result.Plan) {
	switch room, phases := &l.rerouting.Room, &l.rerouting.Reoptimisation; {
	case !l.measuring():
	case p.Phase == nil:
		room.Asked, room.Planned, room.OverBudget = room.Asked+1, room.Planned+one(p.Found), room.OverBudget+one(p.OverBudget)
	default:
		phases.Phases, phases.OverBudget = phases.Phases+1, phases.OverBudget+one(p.OverBudget)
		phases.Blend(*p.Phase, 1/float64(phases.Phases))
		l.computing.Seconds += p.Computing.Seconds
		l.computing.AllocationS += p.Computing.AllocationS
		l.computing.MigrationS += p.Computing.MigrationS
	}
}

func one(b bool) int {
	if b {
		return 1
	}
	return 0
}

func (m *moves) fillMoves(r *result.Result) {
	r.Rerouting, r.Wall.Reoptimisation = m.rerouting, m.computing
	r.Rerouting.ByMotive = maps.Clone(m.rerouting.ByMotive)
}
