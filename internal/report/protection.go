package report

import (
	"github.com/roadmlab/roadmlab/internal/result"
	"github.com/roadmlab/roadmlab/internal/summary"
)

func protection(r *result.Result) []block {
	blocks := []block{groups("By recovery scheme", "Scheme", summary.Schemes(r)), groups("By class of traffic", "Class", r.Classes)}
	p := r.Protection
	if p.Guaranteed == 0 {
		return blocks
	}
	work, room := &table{Head: []string{"LSPs", "Number"}}, &table{Head: []string{"Measure", "Mean"}}
	work.add("accepted with a guarantee", summary.Grouped(p.Guaranteed))
	work.add("of those, with a backup", summary.Grouped(p.Backed))
	work.add("switched to a backup", summary.Grouped(p.Switched))
	work.add("protected again", summary.Grouped(p.Reprotected))
	work.add("backups moved, in "+summary.Count(p.Reallocations, "reallocation"), summary.Grouped(p.Moved))
	room.add("hops of a working route", summary.Figure(p.WorkingHops))
	room.add("hops of a backup", summary.Figure(p.BackupHops))
	room.add("of those, on a shared channel", summary.Figure(p.SharedHops))
	room.add("channels in use, on all fibres", summary.Figure(p.ChannelsInUse))
	room.add("of those, spare", summary.Figure(p.ChannelsSpare))
	return append(blocks, block{Title: "Backups", Table: work}, block{Title: "What they take", Table: room})
}

func groups(title, kind string, groups []result.Group) block {
	t := &table{Head: []string{kind, "Offered", "Blocking", "Median set-up (ms)", "Hit", "Switched", "Lost", "Median outage (ms)", "Longest (ms)", "Bytes each"}}
	for _, g := range groups {
		t.add(g.Name, summary.Grouped(g.Offered), summary.Blocked(g.Blocking), summary.Figure(g.SetupMs.P50), summary.Grouped(g.Affected), summary.Grouped(g.Switched),
			summary.Grouped(g.Lost), summary.Figure(g.OutageMs.P50), summary.Figure(g.OutageMs.Max), summary.BytesEach(g))
	}
	return block{Title: title, Wide: true, Table: t.first(maxRows), Note: "Bytes are those that served a request until it ended, without advertisements or summary refreshes."}
}
