package summary

import (
	"maps"
	"slices"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/model/result"
)

func (p *page) rerouting(r *result.Result) {
	q := r.Rerouting
	if q.Moved+q.Refused+q.Interrupted > 0 {
		moved := textfmt.Count(q.Moved, "move") + " without a hit"
		if q.Moved > 0 {
			moved += " (" + Motives(q) + ")"
		}
		p.entry("Rerouting", moved, textfmt.Grouped(q.Refused)+" refused", textfmt.Grouped(q.Interrupted)+" interrupted")
	}
	if room := q.Room; room.Asked > 0 {
		p.entry("Making room", textfmt.Count(room.Asked, "request")+" asked", textfmt.Grouped(room.Saved)+" saved", textfmt.Grouped(room.OverBudget)+" over budget")
	}
	if phases := q.Reoptimisation; phases.Phases > 0 {
		p.entry("Re-optimising", textfmt.Count(phases.Phases, "phase"), textfmt.Grouped(phases.OverBudget)+" over budget", "on average "+textfmt.Figure(phases.Moved)+" moves",
			textfmt.Figure(phases.Disrupted)+" disrupted", textfmt.Figure(phases.HopsSaved)+" hops saved")
	}
	if r.Requests.Blocked > 0 && q.Moved+q.Room.Asked > 0 {
		p.entry("Fairness", textfmt.Figure(r.Requests.Fairness)+" by path length")
	}
}

// Motives lists how many moves each motive had.
func Motives(q result.Rerouting) string {
	var parts []string
	for _, motive := range slices.Sorted(maps.Keys(q.ByMotive)) {
		parts = append(parts, motive+" "+textfmt.Grouped(q.ByMotive[motive]))
	}
	return strings.Join(parts, ", ")
}
