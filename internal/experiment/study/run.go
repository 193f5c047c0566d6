package study

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/roadmlab/roadmlab/internal/experiment/journal"
	"github.com/roadmlab/roadmlab/internal/experiment/sweep"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// quickRuns is the most that a cell gets in a quick look.
const quickRuns = 3

// Plan is a study whose every scenario has been loaded and checked.
type Plan struct {
	// Warnings holds the scenarios' warnings, without repeats.
	Warnings []string
	study    *Study
	quick    bool
	sweeps   []*sweep.Plan
	journals []*sweep.Journal
}

// Plan checks a study, in full or for a quick look with fewer and shorter runs.
func (s *Study) Plan(quick bool) (*Plan, error) {
	p := &Plan{study: s, quick: quick}
	for _, e := range s.experiments {
		spec := e.spec
		var last []string
		if quick {
			last = e.quick
			if spec.Runs == 0 || spec.Runs > quickRuns {
				spec.Runs = quickRuns
			}
		}
		spec.InvariantsOnly = true // the claims stand in for expect lines
		spec.Load = func(changes []string) (*scenario.Scenario, error) {
			return s.source(slices.Concat(s.common, e.set, changes, last))
		}
		plan, err := sweep.NewPlan(spec)
		if err != nil {
			return nil, s.locate(err, e.at)
		}
		p.sweeps = append(p.sweeps, plan)
		p.Warnings = append(p.Warnings, plan.Warnings...)
	}
	slices.Sort(p.Warnings)
	p.Warnings = slices.Compact(p.Warnings)
	return p, nil
}

// Open prepares a folder, unless dir is empty, with one inside for each experiment. It
// returns the number of runs that are finished already. Close must follow, even on an error.
func (p *Plan) Open(dir string, force bool) (finished int, err error) {
	folders := make([]string, len(p.sweeps))
	if dir != "" {
		for i, e := range p.study.experiments {
			folders[i] = filepath.Join(dir, e.name)
		}
		if !force && !slices.ContainsFunc(folders, journal.Exists) {
			if err := sweep.CheckNoneExist(dir, new(Report).Files()); err != nil {
				return 0, err
			}
		}
	}
	for i, plan := range p.sweeps {
		j, err := plan.Open(folders[i], force)
		if err != nil {
			return 0, err
		}
		p.journals = append(p.journals, j)
		finished += j.Len()
	}
	return finished, nil
}

// Close closes the journals.
func (p *Plan) Close() (err error) {
	for _, j := range p.journals {
		err = errors.Join(err, j.Close())
	}
	return err
}

// Run carries out the experiments in turn. If ctx ends first, the claims of those that are unfinished go unjudged.
func (p *Plan) Run(ctx context.Context, progress sweep.Progress) (*Report, error) {
	report := &Report{Version: version, Heading: p.study.Heading, Quick: p.quick}
	for i, e := range p.study.experiments {
		r, err := p.sweeps[i].Run(ctx, p.journals[i], func(stage string, done float64) { progress(e.name+": "+stage, done) })
		if err == nil {
			err = checkFinished(r)
		}
		if err != nil {
			return nil, p.study.locate(err, e.at)
		}
		done := Experiment{Name: e.name, Title: e.title, Claims: []Verdict{}, Sweep: r}
		report.Interrupted = report.Interrupted || r.Interrupted
		if !r.Interrupted {
			for _, c := range e.claims {
				done.Claims = append(done.Claims, c.judge(r))
			}
		}
		report.Experiments = append(report.Experiments, done)
	}
	return report, nil
}

// checkFinished returns the error of the first run that has no values. Claims pair the runs by seed, so they need all.
func checkFinished(r *sweep.Report) error {
	for _, c := range r.Cells {
		for _, f := range c.Failures {
			if f.Unfinished {
				return fmt.Errorf("seed %d: %s", f.Seed, f.Violation)
			}
		}
	}
	return nil
}
