package summary

import (
	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

func (p *page) protection(r *result.Result) {
	if q := r.Protection; q.Guaranteed+q.Switched > 0 {
		p.entry("Protection", textfmt.Grouped(q.Backed)+" of "+textfmt.Count(q.Guaranteed, "LSP")+" with a backup", textfmt.Grouped(q.Switched)+" switched", textfmt.Grouped(q.Reprotected)+" protected again")
		p.entry("Mean hops", textfmt.Figure(q.WorkingHops)+" working", textfmt.Figure(q.BackupHops)+" backup", textfmt.Figure(q.SharedHops)+" shared")
		p.entry("Channels", textfmt.Figure(q.ChannelsInUse)+" in use on average", textfmt.Figure(q.ChannelsSpare)+" of them spare")
	}
	if q := r.Protection; q.Reallocations > 0 {
		p.entry("Reallocation", textfmt.Count(q.Reallocations, "plan"), textfmt.Count(q.Moved, "backup")+" moved")
	}
	p.groups("By class", r.Classes)
	if len(r.Schemes) > 1 {
		p.groups("By scheme", Schemes(r))
	}
}

// Schemes lists a result's recovery schemes, from none to the most elaborate.
func Schemes(r *result.Result) (groups []result.Group) {
	for _, scheme := range scenario.Schemes {
		if g, used := r.Schemes[string(scheme)]; used {
			groups = append(groups, g)
		}
	}
	return groups
}

// BytesEach is a group's overhead for each request.
func BytesEach(g result.Group) string {
	return textfmt.Grouped(g.Overhead.Bytes / int64(max(g.Offered, 1)))
}

func (p *page) groups(title string, groups []result.Group) {
	if len(groups) == 0 {
		return
	}
	const columns = "%s%10s%10s%7s%7s%15s%13s"
	p.line("\n"+columns, textfmt.Fit(title, 18), "offered", "blocking", "hit", "lost", "median outage", "bytes each")
	list(p, groups, func(g result.Group) {
		outage := "-"
		if g.Affected > g.Lost {
			outage = textfmt.Figure(g.OutageMs.P50) + " ms"
		}
		p.line(columns, textfmt.Fit("  "+g.Name, 18), textfmt.Grouped(g.Offered), Blocked(g.Blocking), textfmt.Grouped(g.Affected), textfmt.Grouped(g.Lost), outage, BytesEach(g))
	})
}
