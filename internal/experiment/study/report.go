package study

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/sheet"
	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/experiment/sweep"
)

// Report is the outcome of a study.
type Report struct {
	Version int `json:"version"`
	Heading
	Quick       bool         `json:"quick"`
	Interrupted bool         `json:"interrupted"`
	Experiments []Experiment `json:"experiments"`
}

// Experiment is a sweep, with the verdicts on what was claimed of it.
type Experiment struct {
	Name   string        `json:"name"`
	Title  string        `json:"title"`
	Claims []Verdict     `json:"claims"`
	Sweep  *sweep.Report `json:"sweep"`
}

// Passed reports whether no invariant was broken, and every claim either holds or has a stated reason not to. In a
// quick look, a claim that fails only marginally is accepted too.
func (r *Report) Passed() bool {
	return !slices.ContainsFunc(r.Experiments, func(e Experiment) bool {
		return e.Sweep.Failed > 0 || slices.ContainsFunc(e.Claims, func(v Verdict) bool {
			return !v.Holds && v.Reason == "" && (!r.Quick || !v.Marginal)
		})
	})
}

// Files lists what a report is saved as: JSON, text and CSV, and the files of each sweep in a folder.
func (r *Report) Files() []sweep.File {
	files := []sweep.File{
		{Name: "study.json", Content: func() []byte { return sheet.JSON(r) }},
		{Name: "study.txt", Content: func() []byte { return []byte(r.Text()) }},
		{Name: "claims.csv", Content: r.csv},
	}
	for _, e := range r.Experiments {
		for _, f := range e.Sweep.Files() {
			files = append(files, sweep.File{Name: filepath.Join(e.Name, f.Name), Content: f.Content})
		}
	}
	return files
}

func (r *Report) csv() []byte {
	rows := [][]string{{"experiment", "claim", "case", "stated_by", "stated", "ours", "low", "high", "holds", "marginal"}}
	for _, e := range r.Experiments {
		for _, v := range e.Claims {
			for _, f := range v.Figures {
				ours := make([]string, 3)
				if f.Ours != nil {
					ours[0] = sheet.Exact(f.Ours.Mean)
					if f.Ours.HalfWidth != nil || f.Rivals != nil {
						low, high := f.bounds()
						ours[1], ours[2] = sheet.Exact(low), sheet.Exact(high)
					}
				}
				rows = append(rows, slices.Concat([]string{e.Name, v.Says, f.Case, v.StatedBy, f.Stated}, ours, []string{fmt.Sprint(f.Holds), fmt.Sprint(f.Marginal)}))
			}
		}
	}
	return sheet.CSV(rows)
}

// Text sets the report out for a terminal, the verdict first.
func (r *Report) Text() string {
	var body strings.Builder
	claims, hold := 0, 0
	for _, e := range r.Experiments {
		body.WriteString("\n" + textfmt.Wrap("", fmt.Sprintf("%s (%s)", cmp.Or(e.Title, e.Name), textfmt.Count(e.Sweep.Runs, "run"))) + e.Sweep.Failures())
		if len(e.Claims) == 0 && e.Sweep.Runs > 0 {
			body.WriteString("\n" + e.Sweep.Table())
		}
		for _, v := range e.Claims {
			claims++
			if v.Holds {
				hold++
			}
			body.WriteString("\n" + v.text())
		}
	}
	verdict := fmt.Sprintf("%d of %s upheld", hold, textfmt.Count(claims, "claim"))
	if claims == 0 {
		verdict = textfmt.Count(len(r.Experiments), "experiment")
	}
	switch {
	case r.Interrupted:
		verdict = "INTERRUPTED, with " + textfmt.Count(claims, "claim") + " judged"
	case !r.Passed():
		verdict = "FAILED, " + verdict
	}
	if r.Quick {
		verdict += ", by a quick look that is not fit to quote"
	}
	head := textfmt.Wrap("", r.Name+": "+verdict) + textfmt.Wrap("", r.Title)
	if r.Citation != "" {
		head += textfmt.Wrap("", r.Citation)
	}
	return head + body.String()
}

// Text puts an outcome in words.
func (o Outcome) Text() string {
	return map[Outcome]string{
		{true, false}: "holds", {true, true}: "holds, marginally", {false, true}: "DOES NOT HOLD, marginally", {false, false}: "DOES NOT HOLD",
	}[o]
}

func (v Verdict) text() string {
	const few, indent = 12, "      "
	text, figures := textfmt.Wrap("  - ", v.Says+": "+v.Text()), v.Figures
	if len(figures) > few {
		figures = slices.Clone(figures)
		slices.SortStableFunc(figures, func(a, b Figure) int { return cmp.Compare(b.distance(), a.distance()) })
		figures = figures[:3]
		text += fmt.Sprintf("%sthe worst %d of %d, which --json lists:\n", indent, len(figures), len(v.Figures))
	}
	stated := v.StatedBy
	if v.Within != "" {
		stated += ", ± " + v.Within
	}
	rows := [][]string{{"", stated, "ours"}}
	for _, f := range figures {
		row := []string{f.Case, f.Stated, f.Format(v.Unit)}
		if len(figures) > 1 && f.Outcome != (Outcome{Holds: true}) {
			row = append(row, strings.ToLower(f.Text()))
		}
		rows = append(rows, row)
	}
	text += sheet.Table(indent, rows)
	if v.Reason != "" {
		text += textfmt.Wrap(indent, "Likely reason: "+v.Reason)
	}
	return text
}

// distance ranks the figures of a claim, those that do not hold first.
func (f Figure) distance() float64 {
	switch {
	case !f.Holds:
		return math.Inf(1)
	case f.Paper == nil:
		return 0
	}
	return math.Abs(f.Ours.Mean - *f.Paper)
}

// Format writes our figure.
func (f Figure) Format(unit string) string {
	switch {
	case f.Ours == nil:
		return "a ratio to 0"
	case f.Rivals != nil && f.Rivals[0] != f.Rivals[1]:
		return fmt.Sprintf("%.4g (%.4g to %.4g)", f.Ours.Mean, f.Rivals[0], f.Rivals[1])
	}
	return f.Ours.Format(unit)
}
