package report

import (
	"fmt"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/experiment/chaos"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/render/summary"
)

// Chaos reports on a campaign, and the command that ran it.
func Chaos(sc *scenario.Scenario, r *chaos.Report, command []string) []byte {
	p := &page{Kind: "chaos", Name: r.Scenario, Verdict: verdict(r.Interrupted, r.Failed == 0), Reason: failedRuns(r.Failed, r.Runs)}
	p.About = []string{sc.Description, fmt.Sprintf("%s; virtual engine, from seed %d.", networkSize(sc), r.Seed)}
	for _, warning := range sc.Control.Warnings() {
		p.Problems = append(p.Problems, "Warning: "+warning)
	}
	p.tile("Runs", textfmt.Grouped(r.Runs), "under "+textfmt.Count(r.FaultsInjected, "fault")+" in all")
	if r.Runs > 0 {
		p.tile("Availability", textfmt.Nines(r.Availability), "the mean of the runs")
	}
	if r.Affected > 0 {
		p.tile("Restored", textfmt.Grouped(r.Restored)+" of "+textfmt.Grouped(r.Affected), textfmt.Nines(r.Reroutability)+" in the first round")
	}
	if r.AfterCut.Offered > 0 {
		p.tile("Blocking while a fibre is cut", summary.Blocked(r.AfterCut), summary.Blocked(r.BeforeCut)+" before any cut")
	}
	if r.Search != nil {
		p.search(r.Search)
	}
	p.section("Failures", "", failures(r.Failures)...)
	p.section("Network", "", block{Wide: true, Map: newNetworkMap(sc.Network, "Harm if cut, as a share of the worst", harmReadings(sc, r))})
	cuts := &table{Head: []string{"Cut", "Connections hit", "Lost", "Blocking", "Harm"}}
	for _, c := range r.Cuts {
		cuts.addWeighted(float64(c.Harm), vermillion, c.Name, textfmt.Grouped(c.Affected), textfmt.Grouped(c.Lost), summary.Blocked(c.AfterCut), textfmt.Grouped(c.Harm))
	}
	p.section("The most harmful cuts", "Harm is the connections lost, plus the requests blocked beyond those blocked with no cut.", block{Wide: true, Table: cuts.ranked()})
	nodes := &table{Head: []string{"Node", "Before any cut", "While a fibre is cut"}}
	for _, n := range r.Nodes {
		if n.AfterCut.Blocked > 0 {
			nodes.addWeighted(n.AfterCut.Blocking, vermillion, n.Name, summary.Blocked(n.BeforeCut), summary.Blocked(n.AfterCut))
		}
	}
	p.section("Blocking by node", "Of the requests that start or end there.", block{Wide: true, Table: nodes.ranked()})
	p.addCommand("The same command gives the same campaign.", command, sc.YAML())
	return p.html()
}

// search counts the runs of a search of messages by their number of deviations.
func (p *page) search(s *chaos.Search) {
	levels := &table{Head: []string{"Deviations", "Runs", "Failed"}}
	for _, l := range s.Levels {
		levels.add(textfmt.Grouped(l.Deviations), textfmt.Grouped(l.Runs), textfmt.Grouped(l.Failed))
	}
	about := fmt.Sprintf("A deviation drops, duplicates or holds back a packet, or restarts a controller. The undisturbed run has %s and %s.",
		textfmt.Count(s.Packets, "packet"), textfmt.Count(s.RestartPoints, "restart point"))
	p.section(fmt.Sprint("Search to depth ", s.Depth), about, block{Wide: true, Table: levels})
}

func failedRuns(failed, runs int) string {
	return textfmt.Grouped(failed) + " of " + textfmt.Count(runs, "run") + " failed."
}

func failures(all []chaos.Failure) (blocks []block) {
	for _, f := range all[:min(len(all), maxRows)] {
		b := block{Title: f.Name + ": " + f.Violation, Wide: true, Note: "It fails with no fault at all."}
		if len(f.Faults) > 0 {
			b.Note = fmt.Sprintf("It fails with %s, of %d at first: %s.", textfmt.Count(len(f.Faults), "fault"), f.FaultsDrawn, strings.Join(f.Faults[:min(len(f.Faults), maxRows)], "; "))
		}
		if f.Scenario != "" {
			b.Code = shell([]string{"orchestrator", "run", f.Scenario})
		}
		blocks = append(blocks, b)
	}
	if more := len(all) - maxRows; more > 0 {
		blocks = append(blocks, block{Title: "The JSON lists " + textfmt.Grouped(more) + " more.", Wide: true})
	}
	return blocks
}

// harmReadings rates each link by the worst cut that includes it. It returns nil if no cut does harm.
func harmReadings(sc *scenario.Scenario, r *chaos.Report) []linkReading {
	if len(r.Cuts) == 0 || r.Cuts[0].Harm <= 0 {
		return nil
	}
	readings := make([]linkReading, len(sc.Network.Links))
	for _, c := range r.Cuts {
		for _, link := range c.Links {
			if readings[link].tip == "" {
				readings[link] = linkReading{share: float64(c.Harm) / float64(r.Cuts[0].Harm), tip: fmt.Sprint("harm ", c.Harm)}
			}
		}
	}
	return readings
}
