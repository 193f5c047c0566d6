package chaos

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/base/parallel"
	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/engine/runner"
	"github.com/roadmlab/roadmlab/internal/experiment/jobs"
	"github.com/roadmlab/roadmlab/internal/host/deviation"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// messages is the exhaustive campaign that searches the deviations of a run.
const messages = "messages"

const (
	// DefaultDepth is the most deviations in a run of a search, unless Options.Depth says otherwise.
	DefaultDepth = 1
	maxDepth     = 10
	// maxTraced bounds the packets and steps of the undisturbed run, so that a large scenario is refused before it ends.
	maxTraced = 10_000
)

// Search describes an exhaustive search of messages.
type Search struct {
	// Depth is the most deviations that a run may have.
	Depth int `json:"depth"`
	// Packets and RestartPoints count what there is to disturb in the run with no deviation.
	Packets       int `json:"packets"`
	RestartPoints int `json:"restart_points"`
	// Levels counts the runs by their number of deviations, from 0 to Depth.
	Levels []Level `json:"levels"`
}

// Level counts the runs of a search that have the same number of deviations.
type Level struct {
	Deviations int `json:"deviations"`
	Runs       int `json:"runs"`
	Failed     int `json:"failed"`
}

// subtree is what the runs of one variant and of its descendants have found.
type subtree struct {
	total  totals
	runs   [maxDepth + 1]int // by number of deviations
	failed []failedVariant
}

type failedVariant struct {
	name       string
	deviations []scenario.Fault
	finding    jobs.Finding
}

func (c *campaign) checkSearch() error {
	switch {
	case c.Depth < 0 || c.Depth > maxDepth:
		return &input.Error{Problem: fmt.Sprintf("cannot search to depth %d", c.Depth), Remedy: fmt.Sprintf("give a depth from 1 to %d", maxDepth)}
	case c.Runs != 0 && c.Runs != 1:
		return &input.Error{Problem: "a search of messages has one seed", Remedy: "leave out the number of runs, and choose the seed"}
	}
	c.Depth = cmp.Or(c.Depth, DefaultDepth)
	return nil
}

// search runs every variant of the scenario with up to Depth deviations.
func (c *campaign) search(ctx context.Context, report *Report) error {
	trace, err := c.traceUndisturbed(ctx)
	if err != nil {
		return err
	}
	report.Search = &Search{Depth: c.Depth}
	root := subtree{}
	var first []variant
	// The verdict comes from an untraced run, since tracing prolongs a run and its replay would not.
	if c.playVariant(ctx, variant{}, "undisturbed", nil, &root) {
		first, err = c.firstChoices(ctx, trace, report.Search)
		if err != nil {
			return err
		}
	}
	if err := c.openJournal(); err != nil {
		return err
	}
	subtrees := make([]subtree, len(first))
	c.each(ctx, "running", len(first), func(i int) {
		c.explore(ctx, first[i], fmt.Sprint("messages-", i+1), &subtrees[i])
	})
	c.fillSearch(ctx, report, append(subtrees, root))
	return nil
}

// traceUndisturbed traces the scenario as it is, and refuses one with too much to disturb.
func (c *campaign) traceUndisturbed(ctx context.Context) (*deviation.Trace, error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	full := false
	trace := deviation.NewTrace(c.base)
	trace.Limit = maxTraced
	trace.Full = func() {
		full = true
		stop()
	}
	_, _ = playTraced(ctx, c.base, trace) // if it breaks, so does the run that is judged
	if full {
		return nil, &input.Error{
			Problem: fmt.Sprintf("the scenario is too large to search: it has over %s packets and steps", textfmt.Grouped(maxTraced)),
			Remedy:  "use a few nodes and a few named connections, without traffic",
		}
	}
	return trace, nil
}

func playTraced(ctx context.Context, sc *scenario.Scenario, trace *deviation.Trace) (*result.Result, error) {
	return parallel.Guard(func() (*result.Result, error) {
		return runner.Run(ctx, sc, runner.Options{Engine: runner.Virtual, Trace: trace})
	})
}

// firstChoices returns the variants with one deviation, and refuses a search that has none or would be too large.
func (c *campaign) firstChoices(ctx context.Context, trace *deviation.Trace, search *Search) ([]variant, error) {
	tooLarge := &input.Error{
		Problem: fmt.Sprintf("a search to depth %d would take over %s runs", c.Depth, textfmt.Grouped(maxRuns)),
		Remedy:  "use a lower depth or fewer nodes and requests, or narrow chaos.search to some times or types of packet",
	}
	var first []variant
	for v := range (variant{}).children(c.base, trace, c.Depth) {
		switch v.deviations[0].Kind {
		case scenario.Restart:
			search.RestartPoints++
		case scenario.Drop, scenario.Hold:
			search.Packets++
		}
		if len(first) == maxRuns {
			return nil, tooLarge
		}
		first = append(first, v)
	}
	if len(first) == 0 {
		return nil, &input.Error{Problem: "the scenario has no packet or step to disturb", Remedy: "add a connection, or widen chaos.search"}
	}
	if c.estimateRuns(ctx, first) > maxRuns {
		return nil, tooLarge
	}
	return first, nil
}

// estimateRuns estimates the size of the search from random paths down its tree, as in Knuth, "Estimating
// the Efficiency of Backtrack Programs". It stops early once the estimate is bound to be over maxRuns.
func (c *campaign) estimateRuns(ctx context.Context, first []variant) float64 {
	const paths = 32
	random := rand.New(rand.NewPCG(c.base.Seed, 0))
	estimate := 0.0
	for range paths {
		// share is how many nodes of its level the path's current node stands for, over the number of paths.
		share := 1.0 / paths
		for children := first; ctx.Err() == nil; {
			estimate += share * float64(len(children))
			parents := slices.DeleteFunc(slices.Clone(children), c.isLeaf)
			if estimate > maxRuns || len(parents) == 0 {
				break
			}
			share *= float64(len(parents))
			v := parents[random.IntN(len(parents))]
			trace := deviation.NewTrace(c.base)
			_, _ = playTraced(ctx, c.withDeviations(v.deviations), trace) // the search itself judges the run
			children = slices.Collect(v.children(c.base, trace, c.Depth))
		}
	}
	return estimate
}

// isLeaf reports whether a variant can have no children, so that its run needs no trace.
func (c *campaign) isLeaf(v variant) bool {
	return v.leaf || len(v.deviations) == c.Depth && len(v.withheld) == 0
}

// explore plays a variant and, if it passes, its descendants.
func (c *campaign) explore(ctx context.Context, v variant, name string, found *subtree) {
	if c.isLeaf(v) {
		c.playVariant(ctx, v, name, nil, found)
		return
	}
	trace := deviation.NewTrace(c.base)
	if !c.playVariant(ctx, v, name, trace, found) {
		return
	}
	n := 0
	for child := range v.children(c.base, trace, c.Depth) {
		n++
		c.explore(ctx, child, fmt.Sprint(name, "-", n), found)
	}
}

// playVariant plays a variant, records its outcome and reports whether it passed. A traced run stays in this process.
func (c *campaign) playVariant(ctx context.Context, v variant, name string, trace *deviation.Trace, found *subtree) bool {
	t := trial{name: name, scenario: func() *scenario.Scenario { return c.withDeviations(v.deviations) }}
	var rec record
	var ended bool
	if trace == nil {
		rec, ended = c.recordOf(ctx, t)
	} else {
		// The journal holds no traces, so a search that resumes plays these runs again.
		rec, ended = playAndRecord(ctx, t, func(ctx context.Context, sc *scenario.Scenario) (*result.Result, error) {
			return playTraced(ctx, sc, trace)
		})
	}
	if !ended {
		return false
	}
	found.runs[len(v.deviations)]++
	if rec.Figures != nil {
		found.total.add(totalsOf(rec.Figures, c.base.Network))
	}
	if rec.Finding != nil {
		found.failed = append(found.failed, failedVariant{name, v.deviations, *rec.Finding})
	}
	return rec.Finding == nil
}

func (c *campaign) withDeviations(deviations []scenario.Fault) *scenario.Scenario {
	sc := *c.base
	sc.Faults = slices.Concat(sc.Faults, deviations)
	return &sc
}

// fillSearch completes the report. The failures with the fewest deviations come first.
func (c *campaign) fillSearch(ctx context.Context, report *Report, subtrees []subtree) {
	levels := make([]Level, c.Depth+1)
	var failed []failedVariant
	for _, s := range subtrees {
		c.total.add(s.total)
		failed = append(failed, s.failed...)
		for i := range levels {
			levels[i].Deviations = i
			levels[i].Runs += s.runs[i]
		}
	}
	slices.SortStableFunc(failed, func(a, b failedVariant) int { return cmp.Compare(len(a.deviations), len(b.deviations)) })
	for i, f := range failed {
		levels[len(f.deviations)].Failed++
		t := trial{i, f.name, func() *scenario.Scenario { return c.withDeviations(f.deviations) }}
		c.outcomes = append(c.outcomes, outcome{trial: t, seed: c.base.Seed, faults: len(c.base.Faults) + len(f.deviations), finding: &f.finding})
	}
	c.fill(ctx, report)
	report.Search.Levels = levels
	report.Runs = 0
	for _, l := range levels {
		report.Runs += l.Runs
		// One test case stands for all of a level's runs that passed, as there may be a million.
		if l.Runs > l.Failed {
			report.passed = append(report.passed, textfmt.Count(l.Runs-l.Failed, "run")+" with "+textfmt.Count(l.Deviations, "deviation"))
		}
	}
}
