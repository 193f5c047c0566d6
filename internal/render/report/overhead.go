package report

import (
	"fmt"
	"maps"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/model/result"
)

// causes lists the causes of overhead in the order in which they are stacked, the steady ones lowest.
var causes = []swatch{
	{"keepalive", charcoal}, {"refresh", purple}, {"setup", blue}, {"release", sky}, {"query", yellow},
	{"crankback", orange}, {"flooding", silver}, {"restoration", vermillion}, {"startup", green},
}

func (p *page) overhead(r *result.Result) {
	o := r.Overhead
	if o.Messages == 0 {
		return
	}
	text := fmt.Sprintf("%s of %s in all, counted as IP datagrams.", textfmt.Count(int(o.Messages), "message"), size(float64(o.Bytes)))
	if o.PerAccepted.Messages > 0 {
		text += fmt.Sprintf(" Start-up aside, that is %s messages of %s for each accepted connection.", textfmt.Figure(o.PerAccepted.Messages), size(o.PerAccepted.Bytes))
	}
	byCause := volumes("Cause", o.ByCause, o.Bytes)
	for i, row := range byCause.Rows {
		if k := slices.IndexFunc(causes, func(c swatch) bool { return c.Name == row.Cells[0] }); k >= 0 {
			byCause.Rows[i].Colour = causes[k].Colour
		}
	}
	blocks := []block{
		overTime(r).block("Over time, by cause", ""),
		{Title: "By cause", Table: byCause},
		{Title: "Timers and delays, under control in the scenario", Table: timers(o.Timers)},
		{Title: "By message type", Table: volumes("Type", o.ByType, o.Bytes)},
		{Title: "By sender", Table: volumes("Node", o.ByNode, o.Bytes)},
	}
	if len(r.Domains) > 1 {
		scopes := map[string]result.Volume{"inside domains": o.ByScope["intra"], "between domains": o.ByScope["inter"]}
		blocks = append(blocks, block{Title: "By scope", Table: volumes("Scope", scopes, o.Bytes)}, block{Title: "By sender's domain", Table: volumes("Domain", o.ByDomain, o.Bytes)})
	}
	p.section("Signalling overhead", text+" Every figure depends on the timers beside it.", blocks...)
}

func volumes(heading string, by map[string]result.Volume, total int64) *table {
	t := &table{Head: []string{heading, "Messages", "Bytes", "Share"}}
	for _, name := range slices.Sorted(maps.Keys(by)) {
		v := by[name]
		t.addWeighted(float64(v.Bytes), "", name, textfmt.Grouped(v.Messages), textfmt.Grouped(v.Bytes), fmt.Sprintf("%.1f%%", 100*float64(v.Bytes)/float64(total)))
	}
	return t.ranked()
}

// timers sets the settings in two columns, to be about as tall as the causes beside them.
func timers(settings map[string]string) *table {
	t := &table{Head: []string{"Key", "Value", "Key", "Value"}}
	keys := append(slices.Sorted(maps.Keys(settings)), "")
	rows := len(keys) / 2
	for i := range rows {
		t.add(keys[i], settings[keys[i]], keys[rows+i], settings[keys[rows+i]])
	}
	return t
}

// overTime charts the overhead within the duration only, since start-up and the final release would dwarf it.
func overTime(r *result.Result) *areaChart {
	var steps []result.Step
	layers := make([]layer, len(causes))
	for _, step := range r.Overhead.OverTime {
		if step.FromS < 0 || step.ToS > r.DurationS || step.ToS <= step.FromS {
			continue
		}
		steps = append(steps, step.Step)
		for i, cause := range causes {
			rate := float64(step.ByCause[cause.Name].Bytes) / 1000 / (step.ToS - step.FromS)
			layers[i] = layer{cause, append(layers[i].values, rate)}
		}
	}
	return newAreaChart(r, "kB a second", steps, layers)
}
