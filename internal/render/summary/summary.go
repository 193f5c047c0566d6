// Package summary sets out results for a person at a terminal.
package summary

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/model/result"
)

const (
	labelWidth = 15
	// maxListed bounds the lists that can grow without limit. The JSON has them whole.
	maxListed = 8
)

// page collects the lines of a summary.
type page struct{ strings.Builder }

// Run summarises a result, the verdict first, in lines of at most 80 columns.
func Run(r *result.Result) string {
	var p page
	p.verdict(r)
	p.requests(r)
	p.timings(r)
	p.rerouting(r)
	p.protection(r)
	p.connections(r.Connections)
	p.overhead(r.Overhead)
	p.wall(r)
	return p.String()
}

func (p *page) line(format string, args ...any) {
	p.WriteString(strings.TrimRight(fmt.Sprintf(format, args...), " ") + "\n")
}

// entry writes a label and a list of facts.
func (p *page) entry(label string, facts ...string) {
	p.WriteString(textfmt.Fill(textfmt.Pad(label, labelWidth), joined(facts, ",")))
}

// joined escapes control characters in each phrase, and ends all but the last with the separator.
func joined(phrases []string, separator string) []string {
	out := make([]string, len(phrases))
	for i, phrase := range phrases {
		out[i] = textfmt.Inert(phrase)
		if i < len(phrases)-1 {
			out[i] += separator
		}
	}
	return out
}

// list calls write for the first few items and counts the rest.
func list[T any](p *page, items []T, write func(T)) {
	for _, item := range items[:min(len(items), maxListed)] {
		write(item)
	}
	if more := len(items) - maxListed; more > 0 {
		p.line("  and %s more, which --json lists", textfmt.Grouped(more))
	}
}

func (p *page) verdict(r *result.Result) {
	unmet := slices.DeleteFunc(slices.Clone(r.Expectations), func(e result.Expectation) bool { return e.Met })
	facts := textfmt.Count(len(r.Violations), "violation")
	if total := len(r.Expectations); total > 0 {
		facts += fmt.Sprintf(", %d of %s met", total-len(unmet), textfmt.Count(total, "expectation"))
	}
	verdict := "passed"
	switch {
	case r.Interrupted:
		verdict = "INTERRUPTED, so these figures are partial"
	case len(r.Violations)+len(unmet) > 0:
		verdict = "FAILED"
	}
	p.WriteString(textfmt.Wrap("", fmt.Sprintf("%s: %s (%s)", r.Scenario, verdict, facts)))
	list(p, r.Violations, func(v result.Violation) {
		p.WriteString(textfmt.Wrap("  violation: ", fmt.Sprintf("%s at %.3f s: %s", v.Invariant, v.AtS, v.Detail)))
	})
	list(p, unmet, func(e result.Expectation) {
		p.WriteString(textfmt.Wrap("  not met: ", fmt.Sprintf("%s (found %v)", e.Expect, cmp.Or(e.Actual, any("nothing")))))
	})
	list(p, r.Warnings, func(warning string) { p.WriteString(textfmt.Wrap("  warning: ", warning)) })
	p.WriteString(textfmt.Wrap("", fmt.Sprintf("%s, %s, %s; %s engine, seed %d", textfmt.Count(r.Network.Domains, "domain"),
		textfmt.Count(r.Network.Nodes, "node"), textfmt.Count(r.Network.Links, "link"), r.Engine, r.Seed)))
	p.line("")
}

func (p *page) requests(r *result.Result) {
	if r.Requests.Offered == 0 {
		p.entry("Requests", "none")
		return
	}
	const columns = "%s%11s%11s%10s%19s"
	row := func(name string, b result.Blocking, penalty string) {
		p.line(columns, textfmt.Fit(name, 22), textfmt.Grouped(b.Offered), textfmt.Grouped(b.Blocked), Blocked(b), penalty)
	}
	several, penalty := len(r.Domains) > 1, ""
	if several {
		penalty = "penalty (Erlangs)"
	}
	p.line(columns, textfmt.Fit("Requests", 22), "offered", "blocked", "blocking", penalty)
	row("  all", r.Requests.Blocking, "")
	if several {
		row("  inter-domain", r.Requests.ByClass["inter"], "")
		row("  intra-domain", r.Requests.ByClass["intra"], "")
		list(p, r.Domains, func(d result.Domain) { row("    "+d.Name, d.Internal, textfmt.Figure(d.Penalty)) })
	}
	p.causes(r.Requests.ByCause)
}

// Blocked writes the share of requests that were blocked, or a dash if there were none.
func Blocked(b result.Blocking) string {
	if b.Offered == 0 {
		return "-"
	}
	return textfmt.Percent(b.Blocking)
}

// causes lists the reasons for blocking, the commonest first.
func (p *page) causes(counts map[string]int) {
	causes := slices.Sorted(maps.Keys(counts))
	slices.SortStableFunc(causes, func(a, b string) int { return counts[b] - counts[a] })
	var facts []string
	for _, cause := range causes {
		if counts[cause] > 0 {
			facts = append(facts, cause+" "+textfmt.Grouped(counts[cause]))
		}
	}
	if len(facts) > 0 {
		p.entry("Blocked by", facts...)
	}
}

func spread(s result.Spread) []string {
	return []string{"median " + textfmt.Figure(s.P50) + " ms", "p99 " + textfmt.Figure(s.P99) + " ms", "max " + textfmt.Figure(s.Max) + " ms"}
}

func survival(availability, reroutability float64, affected int) []string {
	facts := []string{"availability " + textfmt.Nines(availability)}
	if affected > 0 {
		facts = append(facts, "reroutability "+textfmt.Nines(reroutability))
	}
	return facts
}

func (p *page) timings(r *result.Result) {
	if r.Requests.Accepted > 0 {
		p.entry("Set-up", append(spread(r.SetupMs), textfmt.Count(r.Requests.Crankbacks, "crankback"))...)
	}
	s := r.Restoration
	facts := []string{textfmt.Count(s.Affected, "connection") + " hit"}
	if s.Affected > 0 {
		facts = append(facts, textfmt.Grouped(s.Restored)+" restored", textfmt.Grouped(s.Lost)+" lost")
	}
	if s.Reverted > 0 {
		facts = append(facts, textfmt.Grouped(s.Reverted)+" reverted")
	}
	if s.Departed > 0 {
		facts = append(facts, textfmt.Grouped(s.Departed)+" more ended while down")
	}
	p.entry("Restoration", facts...)
	if s.Restored > 0 {
		p.entry("Outage", spread(s.OutageMs)...)
	}
	if r.FaultsInjected > 0 {
		p.entry("Faults", append([]string{textfmt.Grouped(r.FaultsInjected) + " injected"}, survival(r.Availability, s.Reroutability, s.Affected)...)...)
	}
}

func (p *page) connections(connections []result.Connection) {
	if len(connections) == 0 {
		return
	}
	p.line("\nConnections")
	column := labelWidth - 1
	for _, c := range connections[:min(len(connections), maxListed)] {
		column = min(max(column, len("  "+c.ID)), textfmt.Width/2)
	}
	list(p, connections, func(c result.Connection) {
		facts := []string{string(c.State)}
		if c.Cause != "" {
			facts[0] += " by " + c.Cause
		}
		if c.SetupMs > 0 && c.State != result.Blocked {
			facts = append(facts, "set up in "+textfmt.Figure(c.SetupMs)+" ms")
		}
		if c.Members != nil {
			facts = append(facts, textfmt.Count(len(c.Members), "unit"))
		}
		if c.OutageMs > 0 {
			facts = append(facts, "down for "+textfmt.Figure(c.OutageMs)+" ms")
		}
		p.entry(textfmt.Fit("  "+c.ID, column)+" ", facts...)
		if len(c.Route) > 0 {
			p.WriteString(textfmt.Fill(textfmt.Pad("", column+1), joined(route(c.Route), " >")))
		}
		if c.Regenerated != nil {
			p.WriteString(textfmt.Fill(textfmt.Pad("", column+1)+"regenerated at: ", joined(route(c.Regenerated), ",")))
		}
		if c.Backup != nil {
			p.WriteString(textfmt.Fill(textfmt.Pad("", column+1)+"backup: ", joined(route(c.Backup), " >")))
		}
	})
}

// route names a node's domain only where the route enters it.
func route(labels []string) []string {
	nodes := slices.Clone(labels)
	for i := 1; i < len(labels); i++ {
		if domain, _, ok := strings.Cut(labels[i-1], "/"); ok {
			nodes[i] = strings.TrimPrefix(labels[i], domain+"/")
		}
	}
	return nodes
}

// overhead sets the message types in two columns, to keep the summary to one screen.
func (p *page) overhead(o result.Overhead) {
	if o.Messages == 0 {
		p.line("")
		p.entry("Overhead", "none")
		return
	}
	const columns = "%s%9s %12s"
	var cells []string
	add := func(name string, v result.Volume) {
		cells = append(cells, fmt.Sprintf(columns, textfmt.Fit("  "+name, 18), textfmt.Grouped(v.Messages), textfmt.Grouped(v.Bytes)))
	}
	add("all", o.Volume)
	add("(at start-up)", o.Startup)
	for _, kind := range slices.Sorted(maps.Keys(o.ByType)) {
		if o.ByType[kind].Messages > 0 {
			add(kind, o.ByType[kind])
		}
	}
	p.line("\n"+columns+columns, textfmt.Fit("Overhead", 18), "messages", "bytes", textfmt.Fit("", 18), "messages", "bytes")
	rows := (len(cells) + 1) / 2
	cells = append(cells, "")
	for i := range rows {
		p.line("%s%s", cells[i], cells[rows+i])
	}
	var shares []string
	causes := slices.Sorted(maps.Keys(o.ByCause))
	slices.SortStableFunc(causes, func(a, b string) int { return cmp.Compare(o.ByCause[b].Bytes, o.ByCause[a].Bytes) })
	for _, cause := range causes {
		shares = append(shares, fmt.Sprintf("%s %.1f%%", cause, 100*float64(o.ByCause[cause].Bytes)/float64(o.Bytes)))
	}
	p.entry("Bytes by cause", shares...)
	p.entry("", "These depend on the timers, which --json and --out list.")
}

func (p *page) wall(r *result.Result) {
	facts := []string{textfmt.Figure(r.DurationS) + " s emulated in " + textfmt.Figure(r.Wall.Seconds) + " s"}
	if r.Wall.MaxLagMs > 0 {
		facts = append(facts, "lag p99 "+textfmt.Figure(r.Wall.LagMs)+" ms", "max "+textfmt.Figure(r.Wall.MaxLagMs)+" ms")
	}
	if r.Wall.Dropped > 0 {
		facts = append(facts, textfmt.Count(int(r.Wall.Dropped), "message")+" dropped")
	}
	p.line("")
	p.entry("Time", facts...)
}
