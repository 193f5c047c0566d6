package report

import (
	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/render/summary"
)

func rerouting(r *result.Result) (blocks []block) {
	q := r.Rerouting
	if q.Moved+q.Refused+q.Interrupted+q.Room.Asked > 0 {
		t := &table{Head: []string{"Connections", "Number"}}
		t.add("moved without a hit", textfmt.Grouped(q.Moved))
		t.add("refused a move", textfmt.Grouped(q.Refused))
		t.add("interrupted for a migration", textfmt.Grouped(q.Interrupted))
		t.add("that asked for room", textfmt.Grouped(q.Room.Asked))
		t.add("of those, saved", textfmt.Grouped(q.Room.Saved))
		blocks = append(blocks, block{Title: "Moves", Table: t, Note: summary.Motives(q)})
	}
	if p := q.Reoptimisation; p.Phases > 0 {
		t := &table{Head: []string{"In each of " + textfmt.Count(p.Phases, "phase"), "Mean"}}
		t.add("lightpaths moved", textfmt.Figure(p.Moved))
		t.add("hops saved", textfmt.Figure(p.HopsSaved))
		t.add("lightpaths disrupted", textfmt.Figure(p.Disrupted))
		t.add("most at once", textfmt.Figure(p.AtOnce))
		t.add("disruption time (ms)", textfmt.Figure(p.DisruptionMs))
		t.add("reconfiguration time (ms)", textfmt.Figure(p.ReconfigurationMs))
		t.add("complexity ratio", textfmt.Figure(p.Complexity))
		blocks = append(blocks, block{Title: "Re-optimisation, as planned", Table: t})
	}
	return blocks
}

func byLength(r *result.Result) block {
	t := &table{Head: []string{"Shortest path (hops)", "Offered", "Blocking"}}
	for i, b := range r.Requests.ByHops {
		if b.Offered > 0 && r.Requests.Blocked > 0 {
			t.add(textfmt.Grouped(i+1), textfmt.Grouped(b.Offered), summary.Blocked(b))
		}
	}
	return block{Title: "By path length", Table: t.truncate(maxRows), Note: "Jain's index is " + textfmt.Figure(r.Requests.Fairness) + "."}
}
