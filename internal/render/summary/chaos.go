package summary

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/experiment/chaos"
)

// Chaos summarises a campaign, the verdict first.
func Chaos(r *chaos.Report) string {
	var p page
	verdict := "passed"
	switch {
	case r.Interrupted:
		verdict = "INTERRUPTED, so these figures are partial"
	case r.Failed > 0:
		verdict = "FAILED"
	}
	p.WriteString(textfmt.Wrap("", fmt.Sprintf("%s: %s (%s of %s failed, %s, from seed %d)",
		r.Scenario, verdict, textfmt.Grouped(r.Failed), textfmt.Count(r.Runs, "run"), textfmt.Count(r.FaultsInjected, "fault"), r.Seed)))
	p.search(r.Search)
	p.countFailures(r.Failures)
	p.failures(r.Failures)
	if r.Runs > 0 {
		p.measures(r.Measures)
		p.cuts(r.Cuts)
		p.nodes(r.Nodes, r.Cuts != nil)
	}
	return p.String()
}

// search says what a search of messages had to disturb, and counts its runs.
func (p *page) search(s *chaos.Search) {
	if s == nil {
		return
	}
	p.entry("Search", fmt.Sprint("depth ", s.Depth), textfmt.Count(s.Packets, "packet"), textfmt.Count(s.RestartPoints, "restart point"))
	const columns = "%12s%12s%12s"
	p.line(columns, "deviations", "runs", "failed")
	for _, l := range s.Levels {
		p.line(columns, textfmt.Grouped(l.Deviations), textfmt.Grouped(l.Runs), textfmt.Grouped(l.Failed))
	}
}

// countFailures counts the runs that failed each check.
func (p *page) countFailures(failures []chaos.Failure) {
	var checks []string
	counts := map[string]int{}
	for _, f := range failures {
		check := cmp.Or(f.Check, "the run broke")
		counts[check]++
		if counts[check] == 1 {
			checks = append(checks, check)
		}
	}
	list(p, checks, func(check string) {
		p.WriteString(textfmt.Wrap(fmt.Sprintf("%9s  ", textfmt.Grouped(counts[check])), check))
	})
	if slices.ContainsFunc(failures, func(f chaos.Failure) bool { return f.Kind == chaos.Expect }) {
		p.WriteString(textfmt.Wrap("", "Expect lines must hold under every fault. If they were meant for the scenario's own alone, add --invariants-only."))
	}
}

// failures shows the failures that were shrunk or, if none was, the first.
func (p *page) failures(all []chaos.Failure) {
	shown := slices.DeleteFunc(slices.Clone(all), func(f chaos.Failure) bool { return !f.Shrunk })
	if len(shown) == 0 {
		shown = all[:min(len(all), 1)]
	}
	shown = shown[:min(len(shown), maxListed)]
	for _, f := range shown {
		p.WriteString("\n" + textfmt.Wrap("", f.Name+": "+f.Violation))
		switch {
		case !f.Shrunk:
			p.line("  with %s, not fully shrunk", textfmt.Count(len(f.Faults), "fault"))
		case len(f.Faults) == 0:
			p.line("  it fails with no fault at all")
		default:
			p.line("  shrunk to %s of %s:", textfmt.Grouped(len(f.Faults)), textfmt.Count(f.FaultsDrawn, "fault"))
		}
		list(p, f.Faults, func(fault string) { p.WriteString(textfmt.Wrap("  - ", fault)) })
		if f.Scenario != "" { // the line is not wrapped, so that it can be copied
			p.line("  replay: orchestrator run %s", textfmt.Inert(f.Scenario))
		}
	}
	if more := len(all) - len(shown); more > 0 {
		p.line("\nand %s more, which --json lists", textfmt.Grouped(more))
	}
}

func (p *page) measures(m chaos.Measures) {
	p.line("")
	p.entry("Restoration", textfmt.Count(m.Affected, "connection")+" hit", textfmt.Grouped(m.Restored)+" restored", textfmt.Grouped(m.Lost)+" lost")
	p.entry("Survival", survival(m.Availability, m.Reroutability, m.Affected)...)
	if m.AfterCut.Offered > 0 {
		p.entry("Blocking", Blocked(m.BeforeCut)+" before any cut", Blocked(m.AfterCut)+" while a fibre is cut")
	}
}

func (p *page) cuts(cuts []chaos.Cut) {
	if len(cuts) == 0 {
		return
	}
	const columns = "%7s%7s%7s%10s%10s  "
	p.line("\n"+columns+"cut", "harm", "hit", "lost", "rerouted", "blocking")
	list(p, cuts, func(c chaos.Cut) {
		rerouted := "-"
		if c.Affected > 0 {
			rerouted = textfmt.Nines(c.Reroutability)
		}
		p.WriteString(textfmt.Wrap(fmt.Sprintf(columns, textfmt.Grouped(c.Harm), textfmt.Grouped(c.Affected), textfmt.Grouped(c.Lost), rerouted, Blocked(c.AfterCut)), c.Name))
	})
}

// nodes lists the nodes whose requests are blocked after a cut, the worst first.
func (p *page) nodes(all []chaos.Node, exhaustive bool) {
	nodes := slices.DeleteFunc(slices.Clone(all), func(n chaos.Node) bool { return n.AfterCut.Blocked == 0 })
	if len(nodes) == 0 {
		return
	}
	slices.SortStableFunc(nodes, func(a, b chaos.Node) int { return cmp.Compare(b.AfterCut.Blocking, a.AfterCut.Blocking) })
	const columns = "%s%12s%12s%12s"
	heading := ""
	if exhaustive {
		heading = "worst cut"
	}
	p.line("\n"+columns, textfmt.Fit("Blocking by node", 28), "before cut", "after cut", heading)
	list(p, nodes, func(n chaos.Node) {
		worst := ""
		if n.WorstCut != nil {
			worst = textfmt.Percent(n.WorstCut.Blocking)
		}
		p.line(columns, textfmt.Fit("  "+n.Name, 28), Blocked(n.BeforeCut), Blocked(n.AfterCut), worst)
	})
}
