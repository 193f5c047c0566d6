package metrics

import (
	"maps"

	"github.com/roadmlab/roadmlab/internal/model/result"
)

// moves counts the rerouting of connections that had their light.
type moves struct {
	rerouting result.Rerouting
	computing result.Computing
}

func (cs *Counters) measuring() bool { return cs.counting && !cs.frozen }

// Reroute notes a move by make-before-break that is complete.
func (cs *Counters) Reroute(why result.Motive) {
	switch {
	case why == result.ForReversion:
		cs.count(&cs.restoration.Reverted)
	case cs.measuring():
		cs.rerouting.Moved++
		cs.rerouting.ByMotive[string(why)]++
	}
}

// Stay notes a move that was refused.
func (cs *Counters) Stay(why result.Motive) {
	if cs.measuring() && why != result.ForReversion {
		cs.rerouting.Refused++
	}
}

// Interrupt notes that a migration has darkened a connection.
func (cs *Counters) Interrupt() {
	if cs.measuring() {
		cs.rerouting.Interrupted++
	}
}

// Save notes that a request has been set up in the room that was made for it.
func (cs *Counters) Save() {
	if cs.measuring() {
		cs.rerouting.Room.Saved++
	}
}

// Plan notes a PCE's attempt to make room for a request, or one of its phases of reoptimisation.
func (cs *Counters) Plan(p *result.Plan) {
	switch room, phases := &cs.rerouting.Room, &cs.rerouting.Reoptimisation; {
	case !cs.measuring():
	case p.Phase == nil:
		room.Asked, room.Planned, room.OverBudget = room.Asked+1, room.Planned+one(p.Found), room.OverBudget+one(p.OverBudget)
	default:
		phases.Phases, phases.OverBudget = phases.Phases+1, phases.OverBudget+one(p.OverBudget)
		phases.Blend(*p.Phase, 1/float64(phases.Phases))
		cs.computing.Seconds += p.Computing.Seconds
		cs.computing.AllocationS += p.Computing.AllocationS
		cs.computing.MigrationS += p.Computing.MigrationS
	}
}

func one(b bool) int {
	if b {
		return 1
	}
	return 0
}

func (m *moves) fillMoves(r *result.Result) {
	r.Rerouting = m.rerouting
	r.Wall.Reoptimisation = m.computing
	r.Rerouting.ByMotive = maps.Clone(m.rerouting.ByMotive)
}
