package cli

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/roadmlab/roadmlab"
	"github.com/roadmlab/roadmlab/internal/experiment/chaos"
	"github.com/roadmlab/roadmlab/internal/render/summary"
)

type chaosFlags struct {
	scenarioFlags
	deploy      deployFlags
	options     roadmlab.ChaosOptions
	faults      int
	kinds       []string
	out, junit  string
	json, force bool
}

func init() { verbs = append(verbs, chaosCommand) }

func chaosCommand() *cobra.Command {
	var f chaosFlags
	cmd := &cobra.Command{
		Use:   "chaos SCENARIO",
		Short: "Run a scenario under many mixes of faults, and shrink what fails",
		Long: `Run a scenario many times in virtual time, each under its own mix of faults, and
check the invariants and the expect lines. A failure is shrunk to the faults that
matter, and written as a scenario that "orchestrator run" replays. With --out, the
same command resumes an interrupted campaign.

With --exhaustive messages, it searches a small scenario instead. It tries every
way to drop, duplicate or hold back a packet, or to restart a controller.

Exit status: 0 fine; 1 a run failed; 2 bad input; 3 the output could not be
written; 130 interrupted, after printing the partial result.`,
		Example: `  orchestrator chaos two-domain --runs 50
  orchestrator chaos mine.yaml --runs 1000 --faults 3 --kinds crash,partition --out results
  orchestrator chaos two-domain --exhaustive single
  orchestrator chaos tiny --exhaustive messages --depth 1`,
		Args: oneScenario,
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	f.register(cmd)
	f.deploy.registerQueue(cmd)
	flags := cmd.Flags()
	flags.IntVar(&f.options.Runs, "runs", 0, fmt.Sprintf("try `N` seeds, counting up (default %d, or 1 with --exhaustive)", chaos.DefaultRuns))
	flags.IntVar(&f.faults, "faults", 0, "add `N` faults to each run, in place of chaos.faults")
	flags.StringSliceVar(&f.kinds, "kinds", nil, "draw only the faults in `LIST`, as in cut,crash, in place of chaos.kinds")
	flags.StringVar(&f.options.Exhaustive, "exhaustive", "", "try every `CASE`: single or double cuts, ranked by harm; or messages")
	flags.IntVar(&f.options.Depth, "depth", 0, fmt.Sprintf("with --exhaustive messages, allow `N` deviations in a run (default %d)", chaos.DefaultDepth))
	flags.BoolVar(&f.options.InvariantsOnly, "invariants-only", false, "leave the scenario's expect lines unchecked")
	flags.IntVar(&f.options.Shrink, "shrink", chaos.DefaultShrink, "shrink at most `N` failures")
	flags.BoolVar(&f.json, "json", false, "print the result as JSON")
	flags.StringVar(&f.out, "out", "", "write report.html, chaos.json, junit.xml, the failures' scenarios and a journal into `DIR`, or resume from there")
	flags.StringVar(&f.junit, "junit", "", "write the JUnit XML to `FILE`")
	flags.BoolVar(&f.force, "force", false, "start afresh, and replace report.html, chaos.json and the JUnit file")
	return cmd
}

// check turns the flags that tune the mix into changes to the scenario.
func (f *chaosFlags) check(cmd *cobra.Command) (changes []string, err error) {
	given := cmd.Flags().Changed
	if given("faults") {
		changes = append(changes, fmt.Sprint("chaos.faults=", f.faults))
	}
	if given("kinds") {
		changes = append(changes, "chaos.kinds=["+strings.Join(f.kinds, ", ")+"]")
	}
	switch {
	case given("runs") && f.options.Runs < 1:
		return nil, fmt.Errorf("--runs %d: give a number from 1", f.options.Runs)
	case given("depth") && f.options.Depth < 1:
		return nil, fmt.Errorf("--depth %d: give a number from 1", f.options.Depth)
	case f.options.Shrink < 0:
		return nil, fmt.Errorf("--shrink %d: give a number, or 0 for none", f.options.Shrink)
	case f.options.Exhaustive != "" && changes != nil:
		return nil, errors.New("--exhaustive draws no faults; leave out --faults and --kinds")
	}
	return changes, nil
}

func (f *chaosFlags) run(cmd *cobra.Command, nameOrFile string) error {
	changes, err := f.check(cmd)
	if err != nil {
		return err
	}
	sc, err := f.load(cmd, nameOrFile, changes...)
	if err != nil {
		return err
	}
	f.options.Deployment, err = f.deploy.deployment("warn")
	if err != nil {
		return err
	}
	f.options.Log, _ = newLogger(cmd.ErrOrStderr(), "warn")
	ctx, stop := interruptible(cmd.Context())
	defer stop()
	files, err := f.files()
	if err != nil {
		return err
	}
	f.options.Journal = f.out
	f.options.Afresh = f.force
	f.options.Resuming = func(finished int) { noteResuming(cmd, finished) }

	bar := newProgress(cmd.ErrOrStderr())
	f.options.Progress = bar.draw
	options := f.options // The report quotes the flags, so they must keep their values.
	options.Shrink = cmp.Or(options.Shrink, -1)
	report, err := roadmlab.Chaos(ctx, sc, options)
	bar.clear()
	if err != nil {
		return classify(err)
	}

	err = errors.Join(files.save(cmd, sc, report), show(cmd, f.json, report, summary.Chaos(report)))
	noteInterrupted(cmd, report.Interrupted, f.out)
	return exitStatus(err, report.Interrupted, report.Failed == 0)
}
