package summary

import (
	"maps"
	"slices"
	"strings"

	"github.com/roadmlab/roadmlab/internal/result"
)

func (p *page) rerouting(r *result.Result) {
	q := r.Rerouting
	if q.Moved+q.Refused+q.Interrupted > 0 {
		moved := Count(q.Moved, "move") + " without a hit"
		if q.Moved > 0 {
			moved += " (" + Motives(q) + ")"
		}
		p.entry("Rerouting", moved, Grouped(q.Refused)+" refused", Grouped(q.Interrupted)+" interrupted")
	}
	if room := q.Room; room.Asked > 0 {
		p.entry("Making room", Count(room.Asked, "request")+" asked", Grouped(room.Saved)+" saved", Grouped(room.OverBudget)+" over budget")
	}
	if phases := q.Reoptimisation; phases.Phases > 0 {
		p.entry("Re-optimising", Count(phases.Phases, "phase"), Grouped(phases.OverBudget)+" over budget", "on average "+Figure(phases.Moved)+" moves",
			Figure(phases.Disrupted)+" disrupted", Figure(phases.HopsSaved)+" hops saved")
	}
	if r.Requests.Blocked > 0 && q.Moved+q.Room.Asked > 0 {
		p.entry("Fairness", Figure(r.Requests.Fairness)+" by path length")
	}
}

// Motives lists how many moves each motive had.
func Motives(q result.Rerouting) string {
	var parts []string
	for _, motive := range slices.Sorted(maps.Keys(q.ByMotive)) {
		parts = append(parts, motive+" "+Grouped(q.ByMotive[motive]))
	}
	return strings.Join(parts, ", ")
}
