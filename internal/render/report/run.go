package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/experiment/chart"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/render/summary"
)

// Run reports on one run, with the ladder diagrams that were recorded during it.
func Run(sc *scenario.Scenario, r *result.Result, ladders *Ladders) []byte {
	p := &page{Kind: "run", Name: r.Scenario, Verdict: verdict(r.Interrupted, r.Passed())}
	p.addVerdict(r)
	p.About = []string{sc.Description, fmt.Sprintf("%s; %s s on the %s engine, with seed %d.", networkSize(sc), textfmt.Figure(r.DurationS), r.Engine, r.Seed)}
	for _, warning := range slices.Concat(r.Warnings, r.Wall.Warnings) {
		p.Problems = append(p.Problems, "Warning: "+warning)
	}
	p.headlines(r)
	p.section("Network", "", loadMap(sc, r))
	p.section("Timeline", "", timeline(r)...)
	p.overhead(r)
	p.section("Blocking", "", append(blocking(r), byLength(r))...)
	p.section("Delays and outages", "", append(delays(r), outages(r.Restoration)...)...)
	p.section("Classes and protection", "", protection(r)...)
	p.section("Rerouting", "", rerouting(r)...)
	p.section("Named connections", "", connections(r.Connections))
	p.section("Message ladders", "Each message is drawn when it was sent; point at one for its contents. Refreshes, retransmissions and acknowledgements are left out.", ladders.blocks(sc)...)
	advice := "Save the scenario below as scenario.yaml. The same seed gives the same result, with digest " + r.Digest + "."
	if r.Engine == "live" {
		advice = "Save the scenario below as scenario.yaml. The same seed gives the same requests and faults, but live timings vary."
	}
	p.addCommand(advice, []string{"orchestrator", "run", "scenario.yaml", "--engine", r.Engine, "--seed", fmt.Sprint(r.Seed)}, sc.YAML())
	return p.html()
}

func networkSize(sc *scenario.Scenario) string {
	n := sc.Network
	return textfmt.Count(len(n.Domains), "domain") + ", " + textfmt.Count(len(n.Nodes), "node") + ", " + textfmt.Count(len(n.Links), "link")
}

func (p *page) addVerdict(r *result.Result) {
	for _, v := range r.Violations {
		p.Problems = append(p.Problems, fmt.Sprintf("Violation of %s at %.3f s: %s", v.Invariant, v.AtS, v.Detail))
	}
	met := 0
	for _, e := range r.Expectations {
		if e.Met {
			met++
		} else {
			p.Problems = append(p.Problems, fmt.Sprintf("Not met: %s (found %v)", e.Expect, cmp.Or(e.Actual, any("nothing"))))
		}
	}
	p.Reason = "No violations"
	if len(r.Violations) > 0 {
		p.Reason = textfmt.Count(len(r.Violations), "violation")
	}
	p.Reason += " of the invariants"
	if len(r.Expectations) > 0 {
		p.Reason += fmt.Sprintf("; %d of %s met", met, textfmt.Count(len(r.Expectations), "expectation"))
	}
	p.Reason += "."
}

func (p *page) headlines(r *result.Result) {
	p.tile("Blocking", summary.Blocked(r.Requests.Blocking), textfmt.Grouped(r.Requests.Blocked)+" of "+textfmt.Count(r.Requests.Offered, "request"))
	if r.SetupMs.Max > 0 {
		p.tile("Median set-up", ms(r.SetupMs.P50), "99th percentile "+ms(r.SetupMs.P99))
	}
	if s := r.Restoration; r.FaultsInjected > 0 {
		p.tile("Restored", textfmt.Grouped(s.Restored)+" of "+textfmt.Grouped(s.Affected), textfmt.Count(r.FaultsInjected, "fault")+", availability "+textfmt.Nines(r.Availability))
		if s.OutageMs.Max > 0 {
			p.tile("Median outage", ms(s.OutageMs.P50), "longest "+ms(s.OutageMs.Max))
		}
	}
	if o := r.Overhead; o.Messages > 0 {
		p.tile("Control traffic", size(float64(o.Bytes)), textfmt.Count(int(o.Messages), "message")+"; see the timers")
	}
}

func loadMap(sc *scenario.Scenario, r *result.Result) block {
	var readings []linkReading
	for _, l := range r.Links {
		tip := fmt.Sprintf("mean %s and peak %s of %s", textfmt.Percent(l.Load), textfmt.Percent(l.Peak), textfmt.Count(l.Channels, "channel"))
		if l.DarkS > 0 {
			tip += ", without light for " + textfmt.Figure(l.DarkS) + " s"
		}
		readings = append(readings, linkReading{l.Load, tip, l.DarkS > 0})
	}
	b := block{Wide: true, Map: newNetworkMap(sc.Network, "Mean load", readings)}
	b.Map.markRegenerators(r.Nodes)
	if r.Engine == "ideal" {
		b.Note = "The ideal engine sends no messages and takes no time, and records neither link load nor a timeline."
	}
	return b
}

var reasons = map[string]string{
	result.ForCapacity: "no capacity", result.ForStaleState: "stale state", result.ForContention: "contention",
	result.ForPolicy: "policy", result.ForControl: "control plane down",
}

func blocking(r *result.Result) []block {
	q := r.Requests
	if q.Offered == 0 {
		return nil
	}
	byReason := &table{Head: []string{"Reason", "Requests", "Of those blocked"}}
	for _, reason := range slices.Sorted(maps.Keys(q.ByReason)) {
		if n := q.ByReason[reason]; n > 0 {
			byReason.addWeighted(float64(n), vermillion, cmp.Or(reasons[reason], reason), textfmt.Grouped(n), textfmt.Percent(float64(n)/float64(q.Blocked)))
		}
	}
	byClass := &table{Head: []string{"Requests", "Offered", "Blocked", "Blocking"}}
	add := func(name string, b result.Blocking) {
		byClass.add(name, textfmt.Grouped(b.Offered), textfmt.Grouped(b.Blocked), summary.Blocked(b))
	}
	add("all", q.Blocking)
	if len(r.Domains) > 1 {
		add("between domains", q.ByClass["inter"])
		for _, d := range r.Domains {
			add("inside "+d.Name, d.Internal)
		}
	}
	return []block{
		{Title: "By where the ends are", Table: byClass.truncate(maxRows)},
		{Title: "By reason", Table: byReason.ranked(), Note: "Under stale state and contention, the switches had a route for the request."},
	}
}

// fewPoints is the fewest points that are drawn as a chart. Fewer are shown as a table.
const fewPoints = 5

const rfc5814 = "As RFC 5814 defines them: set-up runs from the first Path, after any query to other domains."

func exact(x, y float64) chart.Point { return chart.Point{X: x, Y: y, Low: y, High: y} }

func delays(r *result.Result) []block {
	if len(r.Delays) < fewPoints {
		t := &table{Head: []string{"Hops", "Connections", "Median set-up (ms)", "Median release (ms)"}}
		for _, d := range r.Delays {
			t.add(fmt.Sprint(d.Hops), textfmt.Grouped(d.Connections), textfmt.Figure(d.SetupMs.P50), textfmt.Figure(d.ReleaseMs.P50))
		}
		return []block{{Title: "Delay by hop count", Note: rfc5814, Table: t}}
	}
	series := []chart.Series{{Name: "set-up, median"}, {Name: "set-up, p99"}, {Name: "release, median"}}
	for _, d := range r.Delays {
		for i, delay := range []float64{d.SetupMs.P50, d.SetupMs.P99, d.ReleaseMs.P50} {
			if delay > 0 {
				series[i].Points = append(series[i].Points, exact(float64(d.Hops), delay))
			}
		}
	}
	return []block{{Title: "Delay by hop count", Note: rfc5814, Chart: inline(chart.Chart{X: "Hops", Y: "Delay (ms)", Series: series})}}
}

func outages(s result.Restoration) []block {
	if s.OutageMs.Max == 0 {
		return nil
	}
	if s.Restored < fewPoints {
		t := &table{Head: []string{"Restored", "Lost", "Median (ms)", "Longest (ms)"}}
		t.add(textfmt.Grouped(s.Restored), textfmt.Grouped(s.Lost), textfmt.Figure(s.OutageMs.P50), textfmt.Figure(s.OutageMs.Max))
		return []block{{Title: "Outages", Table: t}}
	}
	var points []chart.Point
	marks := min(s.Restored, 20)
	for k := 1; k <= marks; k++ {
		points = append(points, exact(s.OutagePercentilesMs[100*k/marks], 100*float64(k)/float64(marks)))
	}
	return []block{{
		Title: "Distribution of outages", Note: fmt.Sprintf("Of %s; %s lost.", textfmt.Count(s.Restored, "restored connection"), textfmt.Grouped(s.Lost)),
		Chart: inline(chart.Chart{X: "Outage (ms)", Y: "Restored within this time (%)", Series: []chart.Series{{Points: points}}}),
	}}
}

func connections(all []result.Connection) block {
	t := &table{Head: []string{"Connection", "State", "Set-up (ms)", "Outage (ms)", "Messages", "Route at the end"}}
	for _, c := range all {
		state := string(c.State)
		if c.Cause != "" {
			state += " by " + c.Cause
		}
		route := strings.Join(c.Route, " › ")
		if c.Regenerated != nil {
			route += "; regenerated at " + strings.Join(c.Regenerated, ", ")
		}
		if c.Backup != nil {
			route += "; backup " + strings.Join(c.Backup, " › ")
		}
		t.add(c.ID, state, textfmt.Figure(c.SetupMs), textfmt.Figure(c.OutageMs), textfmt.Grouped(c.Overhead.Messages), route)
	}
	return block{Wide: true, Table: t.truncate(maxRows)}
}
