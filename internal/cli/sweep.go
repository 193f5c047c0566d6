package cli

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/experiment/jobs"
	"github.com/roadmlab/roadmlab/internal/experiment/sweep"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

type sweepFlags struct {
	scenarioFlags
	deploy                 deployFlags
	spec                   sweep.Spec
	vary, metrics          []string
	engine, precision, out string
	json, force            bool
}

func init() { verbs = append(verbs, sweepCommand) }

func sweepCommand() *cobra.Command {
	var f sweepFlags
	cmd := &cobra.Command{
		Use:   "sweep SCENARIO",
		Short: "Compare variants of a scenario, with confidence intervals and charts",
		Long: `Run every combination of the values given to --vary, all on the same seeds and
so on the same requests. Without --runs, each variant is repeated until the 95%
confidence interval of the first metric is narrow enough. With --out, the same
command resumes an interrupted sweep.

Exit status: 0 fine; 1 a run broke an invariant or missed an expectation; 2 bad
input; 3 a run broke; 130 interrupted, after printing the partial result.`,
		Example: `  orchestrator sweep two-domain --vary routing.interdomain=CSR,E2E,nE2E --runs 5
  orchestrator sweep mine.yaml --engine ideal --vary traffic.load=0.8,0.9,1 \
      --vary routing.policy=aspf,wsp,car-m --out results
  orchestrator sweep mine.yaml --vary 'control.lsa={threshold: 0},{threshold: 0.2}' \
      --metric overhead.bytes --metric requests.blocking`,
		Args: oneScenario,
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	f.register(cmd)
	f.deploy.registerQueue(cmd)
	flags := cmd.Flags()
	flags.StringArrayVar(&f.vary, "vary", nil, "try each value of a key: `KEY=A,B,C` (repeatable)")
	flags.StringSliceVar(&f.metrics, "metric", nil, "estimate the number at `PATH` in a result (repeatable; default: to suit the scenario)")
	flags.StringVar(&f.engine, "engine", "", "`NAME` of the engine: "+strings.Join(scenario.Engines, ", ")+" (default: the scenario's, or virtual)")
	flags.IntVar(&f.spec.Runs, "runs", 0, "run each variant exactly `N` times")
	flags.StringVar(&f.precision, "precision", fmt.Sprint(100*sweep.DefaultPrecision, "%"), "repeat until the interval is within `SHARE` of the mean")
	flags.IntVar(&f.spec.MaxRuns, "max-runs", sweep.DefaultMaxRuns, "but at most `N` times")
	flags.BoolVar(&f.spec.InvariantsOnly, "invariants-only", false, "leave the scenario's expect lines unchecked")
	flags.BoolVar(&f.json, "json", false, "print the result as JSON")
	flags.StringVar(&f.out, "out", "", "write report.html, the table, JSON, CSV, charts and a journal into `DIR`, or resume from there")
	flags.BoolVar(&f.force, "force", false, "start afresh in --out, replacing what is there")
	return cmd
}

func (f *sweepFlags) checkReplication(given func(string) bool) (err error) {
	digits, percent := strings.CutSuffix(f.precision, "%")
	if percent {
		digits += "e-2"
	}
	f.spec.Precision, err = strconv.ParseFloat(digits, 64)
	switch {
	case given("runs") && (given("precision") || given("max-runs")):
		return errors.New("--runs fixes the number of runs; leave it out, or leave out --precision and --max-runs")
	case given("runs") && f.spec.Runs < 1:
		return fmt.Errorf("--runs %d: give a number from 1", f.spec.Runs)
	case f.spec.MaxRuns < 2:
		return fmt.Errorf("--max-runs %d: an interval needs at least 2", f.spec.MaxRuns)
	case err != nil || !(f.spec.Precision > 0 && f.spec.Precision < 1):
		return fmt.Errorf("--precision %s: give a share between 0 and 1, such as 0.05 or 5%%", f.precision)
	}
	return nil
}

func (f *sweepFlags) plan(cmd *cobra.Command, nameOrFile string) (*sweep.Plan, error) {
	given := cmd.Flags().Changed
	if err := f.checkReplication(given); err != nil {
		return nil, err
	}
	// flagOf maps a change to the flag that it came from, so that an error names that flag and not --set.
	flagOf, common := map[string]string{}, slices.Clone(f.set)
	for _, change := range []struct{ key, value string }{{"seed", fmt.Sprint(f.seed)}, {"engine", f.engine}} {
		if text := change.key + "=" + change.value; given(change.key) {
			common, flagOf["--set "+text] = append(common, text), "--"+change.key+" "+change.value
		}
	}
	for _, text := range f.vary {
		axis, err := sweep.ParseAxis(text)
		if err != nil {
			return nil, err
		}
		if (axis.Name == "seed" || axis.Name == "engine") && given(axis.Name) {
			return nil, fmt.Errorf("--%s and --vary %[1]s disagree; leave one out", axis.Name)
		}
		for _, v := range axis.Values {
			flagOf["--set "+v.Changes[0]] = "--vary " + v.Changes[0]
		}
		f.spec.Axes = append(f.spec.Axes, axis)
	}
	for _, path := range f.metrics {
		f.spec.Metrics = append(f.spec.Metrics, sweep.MetricAt(strings.TrimSpace(path)))
	}
	source := sweep.Named(nameOrFile)
	f.spec.Load = func(changes []string) (*scenario.Scenario, error) {
		sc, err := source(slices.Concat(common, changes))
		if e, ok := errors.AsType[*input.Error](err); ok && flagOf[e.File] != "" {
			e.File = flagOf[e.File]
		}
		return sc, err
	}
	return sweep.NewPlan(f.spec)
}

func (f *sweepFlags) run(cmd *cobra.Command, nameOrFile string) error {
	d, err := f.deploy.deployment("warn")
	if err != nil {
		return err
	}
	f.spec.NATS = d.NATS
	plan, err := f.plan(cmd, nameOrFile)
	if err != nil {
		return err
	}
	warn(cmd, plan.Warnings)
	ctx, stop := interruptible(cmd.Context())
	defer stop()
	if err := checkReportAbsent(f.out, "sweep.json", f.force); err != nil {
		return err
	}
	log, _ := newLogger(cmd.ErrOrStderr(), "warn")
	plan.Queue, ctx, err = jobs.Open(ctx, d, log)
	if err != nil {
		return classify(err)
	}
	journal, err := plan.Open(f.out, f.force)
	if err != nil {
		return errors.Join(err, plan.Queue.Close())
	}
	noteResuming(cmd, journal.Len())

	bar := newProgress(cmd.ErrOrStderr())
	report, err := plan.Run(ctx, journal, bar.draw)
	bar.clear()
	err = errors.Join(err, journal.Close(), plan.Queue.Close())
	if report == nil {
		return classify(err)
	}
	if f.out != "" {
		err = errors.Join(err, sweep.Save(f.out, report.Files()), saveSweepReport(cmd, f.out, f.spec, report))
	}
	err = errors.Join(err, show(cmd, f.json, report, report.Text()))
	noteInterrupted(cmd, report.Interrupted, f.out)
	return exitStatus(err, report.Interrupted, report.Failed == 0)
}

func noteResuming(cmd *cobra.Command, finished int) {
	if finished > 0 {
		fmt.Fprintf(cmd.ErrOrStderr(), "resuming after %s\n", textfmt.Count(finished, "finished run"))
	}
}

func noteInterrupted(cmd *cobra.Command, interrupted bool, out string) {
	if interrupted && out != "" {
		fmt.Fprintln(cmd.ErrOrStderr(), "to resume, give the same command again, without --force")
	}
}
