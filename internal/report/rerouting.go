package report

import (
	"github.com/roadmlab/roadmlab/internal/result"
	"github.com/roadmlab/roadmlab/internal/summary"
)

func rerouting(r *result.Result) (blocks []block) {
	q := r.Rerouting
	if q.Moved+q.Refused+q.Interrupted+q.Room.Asked > 0 {
		t := &table{Head: []string{"Connections", "Number"}}
		t.add("moved without a hit", summary.Grouped(q.Moved))
		t.add("refused a move", summary.Grouped(q.Refused))
		t.add("interrupted for a migration", summary.Grouped(q.Interrupted))
		t.add("that asked for room", summary.Grouped(q.Room.Asked))
		t.add("of those, saved", summary.Grouped(q.Room.Saved))
		blocks = append(blocks, block{Title: "Moves", Table: t, Note: summary.Motives(q)})
	}
	if p := q.Reoptimisation; p.Phases > 0 {
		t := &table{Head: []string{"In each of " + summary.Count(p.Phases, "phase"), "Mean"}}
		t.add("lightpaths moved", summary.Figure(p.Moved))
		t.add("hops saved", summary.Figure(p.HopsSaved))
		t.add("lightpaths disrupted", summary.Figure(p.Disrupted))
		t.add("most at once", summary.Figure(p.AtOnce))
		t.add("disruption time (ms)", summary.Figure(p.DisruptionMs))
		t.add("reconfiguration time (ms)", summary.Figure(p.ReconfigurationMs))
		t.add("complexity ratio", summary.Figure(p.Complexity))
		blocks = append(blocks, block{Title: "Re-optimisation, as planned", Table: t})
	}
	return blocks
}

func byLength(r *result.Result) block {
	t := &table{Head: []string{"Shortest path (hops)", "Offered", "Blocking"}}
	for i, b := range r.Requests.ByHops {
		if b.Offered > 0 && r.Requests.Blocked > 0 {
			t.add(summary.Grouped(i+1), summary.Grouped(b.Offered), summary.Blocked(b))
		}
	}
	return block{Title: "By path length", Table: t.first(maxRows), Note: "Jain's index is " + summary.Figure(r.Requests.Fairness) + "."}
}
