package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/experiment/study"
	"github.com/roadmlab/roadmlab/internal/experiment/sweep"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

const (
	// maxCharts bounds the charts shown for one sweep. The rest are still saved as files.
	maxCharts    = 12
	maxEstimates = 200
	maxHeadlines = 4
)

// Sweep reports on a sweep, and the command that ran it. The scenario is that of its first variant.
func Sweep(first *scenario.Scenario, r *sweep.Report, command []string) []byte {
	p := &page{Kind: "sweep", Name: r.Scenario, Verdict: verdict(r.Interrupted, r.Failed == 0), Reason: failedRuns(r.Failed, r.Runs)}
	p.About, p.Problems = []string{first.Description, method(r)}, sweepProblems(r)
	for _, m := range r.Metrics[:min(len(r.Metrics), maxHeadlines)] {
		p.addRange(r, m)
	}
	p.section("Charts", "", charts(r)...)
	p.section("Estimates", "", estimates(r))
	p.section("Network of the first variant", networkSize(first)+".", block{Wide: true, Map: newNetworkMap(first.Network, "", nil)})
	p.addCommand("The scenario is that of the first variant; its control section has the timers on which any overhead depends.", command, first.YAML())
	return p.html()
}

// addRange adds a tile with a metric's range over the variants.
func (p *page) addRange(r *sweep.Report, m sweep.Metric) {
	cells := slices.DeleteFunc(slices.Clone(r.Cells), func(c sweep.Cell) bool { return len(c.Metrics) == 0 })
	if len(cells) == 0 {
		return
	}
	byMean := func(a, b sweep.Cell) int { return cmp.Compare(a.Metrics[m.Path].Mean, b.Metrics[m.Path].Mean) }
	low, high := slices.MinFunc(cells, byMean), slices.MaxFunc(cells, byMean)
	note := ""
	if byMean(low, high) != 0 {
		note = fmt.Sprintf("the least, at %s; the most is %s, at %s", strings.Join(variant(r, low), ", "), high.Metrics[m.Path].Format(m.Unit), strings.Join(variant(r, high), ", "))
	}
	p.tile(heading(m), low.Metrics[m.Path].Format(m.Unit), note)
}

func heading(m sweep.Metric) string {
	name := cmp.Or(m.Label, m.Path)
	if m.Unit == "" || m.Unit == sweep.Share || strings.HasSuffix(name, ")") {
		return name
	}
	return name + " (" + m.Unit + ")"
}

func variant(r *sweep.Report, c sweep.Cell) (values []string) {
	for _, axis := range r.Axes {
		values = append(values, c.At[axis.Name])
	}
	return values
}

func method(r *sweep.Report) string {
	return fmt.Sprintf("%s and %s (%s, from seed %d). Figures are means over runs, ± their 95%% confidence interval.",
		textfmt.Count(len(r.Cells), "variant"), textfmt.Count(r.Runs, "run"), r.Engines(), r.Cells[0].Seed)
}

func sweepProblems(r *sweep.Report) (problems []string) {
	for _, c := range r.Cells {
		for _, f := range c.Failures {
			problems = append(problems, strings.Join(append(variant(r, c), fmt.Sprintf("seed %d: %s", f.Seed, f.Violation)), ", "))
		}
	}
	return problems
}

func charts(r *sweep.Report) (blocks []block) {
	figures := r.Figures()
	for _, f := range figures[:min(len(figures), maxCharts)] {
		blocks = append(blocks, block{Chart: inline(f.Chart)})
	}
	if more := len(figures) - maxCharts; more > 0 {
		blocks[maxCharts-1].Note = fmt.Sprintf("The folder has %s.", textfmt.Count(more, "more chart"))
	}
	return blocks
}

func estimates(r *sweep.Report) block {
	t := &table{}
	for _, axis := range r.Axes {
		t.Head = append(t.Head, axis.Name)
	}
	for _, m := range r.Metrics {
		t.Head = append(t.Head, heading(m))
	}
	t.Head = append(t.Head, "Runs")
	for _, c := range r.Cells {
		cells := variant(r, c)
		for _, m := range r.Metrics {
			cells = append(cells, "-")
			if e, measured := c.Metrics[m.Path]; measured {
				cells[len(cells)-1] = e.Format(m.Unit)
			}
		}
		t.add(append(cells, textfmt.Grouped(c.Runs))...)
	}
	return block{Wide: true, Table: t.truncate(maxEstimates)}
}

// Study reports on a study, and the command that ran it.
func Study(r *study.Report, command []string) []byte {
	p := &page{Kind: "reproduce", Name: r.Name, Verdict: verdict(r.Interrupted, r.Passed()), Reason: r.Title, About: []string{r.Citation}}
	if r.Quick {
		p.About = append(p.About, "This is a quick look, which is not fit to quote.")
	}
	claims, hold, marginal, runs := 0, 0, 0, 0
	for _, e := range r.Experiments {
		runs += e.Sweep.Runs
		p.Problems = append(p.Problems, sweepProblems(e.Sweep)...)
		blocks := charts(e.Sweep)
		for _, v := range e.Claims {
			claims++
			if v.Holds {
				hold++
			} else {
				p.Problems = append(p.Problems, "Does not hold: "+v.Says)
			}
			if v.Marginal {
				marginal++
			}
			blocks = append(blocks, claim(v))
		}
		p.section(cmp.Or(e.Title, e.Name), method(e.Sweep), append(blocks, estimates(e.Sweep))...)
	}
	if p.Verdict == "passed" && hold < claims {
		// The study expects these claims to fail, but the badge must not hide it.
		p.Verdict = "mixed"
	}
	if claims > 0 {
		p.tile("Claims that hold", fmt.Sprintf("%d of %d", hold, claims), fmt.Sprintf("marginal verdicts: %d", marginal))
	}
	p.tile("Runs", textfmt.Grouped(runs), "in "+textfmt.Count(len(r.Experiments), "experiment"))
	p.addCommand("The study fixes its scenarios and seeds.", command, nil)
	return p.html()
}

func claim(v study.Verdict) block {
	stated := "Stated (" + v.StatedBy + ")"
	if v.Within != "" {
		stated += ", ± " + v.Within
	}
	t := &table{Head: []string{"Case", stated, "Ours", "Verdict"}}
	for _, f := range v.Figures {
		t.add(f.Case, f.Stated, f.Format(v.Unit), f.Text())
	}
	b := block{Title: v.Says + ": " + v.Text(), Wide: true, Table: t.truncate(maxEstimates)}
	if v.Reason != "" {
		b.Note = "Likely reason: " + v.Reason
	}
	return b
}
