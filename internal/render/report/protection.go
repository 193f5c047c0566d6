package report

import (
	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/render/summary"
)

func protection(r *result.Result) []block {
	blocks := []block{groups("By recovery scheme", "Scheme", summary.Schemes(r)), groups("By class of traffic", "Class", r.Classes)}
	p := r.Protection
	if p.Guaranteed == 0 {
		return blocks
	}
	work := &table{Head: []string{"LSPs", "Number"}}
	room := &table{Head: []string{"Measure", "Mean"}}
	work.add("accepted with a guarantee", textfmt.Grouped(p.Guaranteed))
	work.add("of those, with a backup", textfmt.Grouped(p.Backed))
	work.add("switched to a backup", textfmt.Grouped(p.Switched))
	work.add("protected again", textfmt.Grouped(p.Reprotected))
	work.add("backups moved, in "+textfmt.Count(p.Reallocations, "reallocation"), textfmt.Grouped(p.Moved))
	room.add("hops of a working route", textfmt.Figure(p.WorkingHops))
	room.add("hops of a backup", textfmt.Figure(p.BackupHops))
	room.add("of those, on a shared channel", textfmt.Figure(p.SharedHops))
	room.add("channels in use, on all fibres", textfmt.Figure(p.ChannelsInUse))
	room.add("of those, spare", textfmt.Figure(p.ChannelsSpare))
	return append(blocks, block{Title: "Backups", Table: work}, block{Title: "What they take", Table: room})
}

func groups(title, kind string, groups []result.Group) block {
	t := &table{Head: []string{kind, "Offered", "Blocking", "Median set-up (ms)", "Hit", "Switched", "Lost", "Median outage (ms)", "Longest (ms)", "Bytes each"}}
	for _, g := range groups {
		t.add(g.Name, textfmt.Grouped(g.Offered), summary.Blocked(g.Blocking), textfmt.Figure(g.SetupMs.P50), textfmt.Grouped(g.Affected), textfmt.Grouped(g.Switched),
			textfmt.Grouped(g.Lost), textfmt.Figure(g.OutageMs.P50), textfmt.Figure(g.OutageMs.Max), summary.BytesEach(g))
	}
	return block{Title: title, Wide: true, Table: t.truncate(maxRows), Note: "Bytes are those that served a request until it ended, without advertisements or summary refreshes."}
}
