package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/roadmlab/roadmlab"
	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/engine/runner"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/render/summary"
)

var oneScenario = oneArgument("a scenario: a file, or a built-in name such as two-domain")

// scenarioFlags are the flags of every command that loads a scenario.
type scenarioFlags struct {
	seed uint64
	set  []string
}

func (f *scenarioFlags) register(cmd *cobra.Command) {
	cmd.Flags().Uint64Var(&f.seed, "seed", 0, "use seed `N` in place of the scenario's")
	cmd.Flags().StringArrayVar(&f.set, "set", nil, "change the scenario: `KEY=VALUE`, as in faults.0.at=2s (repeatable)")
}

// load reads the scenario and shows its warnings. The changes are those of other flags, and win over --set.
func (f *scenarioFlags) load(cmd *cobra.Command, nameOrFile string, changes ...string) (*roadmlab.Scenario, error) {
	if cmd.Flags().Changed("seed") {
		changes = append(changes, fmt.Sprint("seed=", f.seed))
	}
	s, err := roadmlab.Load(nameOrFile, slices.Concat(f.set, changes)...)
	if err == nil {
		warn(cmd, s.Warnings())
	}
	return s, err
}

func warn(cmd *cobra.Command, warnings []string) {
	for _, warning := range warnings {
		fmt.Fprint(cmd.ErrOrStderr(), textfmt.Wrap("warning: ", warning))
	}
}

type runFlags struct {
	scenarioFlags
	deploy           deployFlags
	engine, logLevel string
	speed            float64
	out, pcap        string
	explain          string
	json, force      bool
}

func init() { verbs = append(verbs, runCommand) }

func runCommand() *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "run SCENARIO",
		Short: "Run a scenario and report what happened",
		Long: `Run a scenario, built in or from a file, and report what happened.

Exit status: 0 fine; 1 an expectation or invariant failed; 2 bad input;
3 the run itself broke; 130 interrupted, after printing the partial result.`,
		Example: `  orchestrator run two-domain
  orchestrator run two-domain --engine virtual --set routing.interdomain=CSR
  orchestrator run mine.yaml --out results --pcap results/control.pcap
  orchestrator run tiny --engine virtual --explain c1`,
		Args: oneScenario,
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	f.register(cmd)
	f.deploy.register(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.engine, "engine", "", "`NAME` of the engine: "+strings.Join(scenario.Engines, ", ")+" (default: the scenario's, or live)")
	flags.Float64Var(&f.speed, "speed", 1, "run the live engine's clocks `X` times as fast as the wall clock")
	flags.BoolVar(&f.json, "json", false, "print the result as JSON")
	flags.StringVar(&f.out, "out", "", "write report.html, result.json and the resolved scenario.yaml into `DIR`")
	flags.StringVar(&f.pcap, "pcap", "", "capture every control message in `FILE`")
	flags.StringVar(&f.explain, "explain", "", "tell the story of `CONNECTION`: an id, or a request's number")
	flags.BoolVar(&f.force, "force", false, "replace output files that exist")
	flags.StringVar(&f.logLevel, "log-level", "warn", "`LEVEL` of the log: trace, debug, info, warn, error, disabled")
	return cmd
}

func (f *runFlags) options(cmd *cobra.Command) (roadmlab.Options, error) {
	if f.engine != "" && !slices.Contains(scenario.Engines, f.engine) {
		return roadmlab.Options{}, fmt.Errorf("--engine %q: use one of %s", f.engine, strings.Join(scenario.Engines, ", "))
	}
	if !(f.speed > 0 && f.speed <= runner.MaxSpeed) {
		return roadmlab.Options{}, fmt.Errorf("--speed %v: give a number above 0 and up to %d, such as 2 or 0.5", f.speed, runner.MaxSpeed)
	}
	log, err := newLogger(cmd.ErrOrStderr(), f.logLevel)
	if err != nil {
		return roadmlab.Options{}, err
	}
	options := roadmlab.Options{Speed: f.speed, Log: log, Explain: f.explain, Story: cmd.OutOrStdout()}
	if f.json {
		options.Story = cmd.ErrOrStderr()
	}
	options.Deployment, err = f.deploy.deployment(f.logLevel)
	return options, err
}

func (f *runFlags) run(cmd *cobra.Command, nameOrFile string) error {
	options, err := f.options(cmd)
	if err != nil {
		return err
	}
	var changes []string
	if f.engine != "" { // The engine is passed as a change, so that the resolved scenario records it.
		changes = append(changes, "engine="+f.engine)
	}
	sc, err := f.load(cmd, nameOrFile, changes...)
	if err != nil {
		return err
	}
	ctx, stop := interruptible(cmd.Context())
	defer stop()
	var files runFiles
	defer files.discard()
	if err := files.create(f.out, f.pcap, f.force); err != nil {
		return err
	}
	files.report, err = createReport(f.out, f.force)
	if err != nil {
		return err
	}
	if files.report != nil {
		options.Report = &files.page
	}
	if files.capture != nil {
		options.Capture = files.capture
	}

	bar := newProgress(cmd.ErrOrStderr())
	if f.explain == "" { // the lines of --explain already show progress
		options.Progress = func(done float64) { bar.draw("running", done) }
	}
	result, err := roadmlab.Run(ctx, sc, options)
	bar.clear()
	if err != nil {
		return classify(err)
	}

	text := summary.Run(result)
	if f.explain != "" {
		text = "\n" + text
	}
	// Files come first, as a closed pipe on standard output ends the process.
	err = errors.Join(files.commit(sc, result), show(cmd, f.json, result, text))
	warn(cmd, result.Wall.Warnings)
	return exitStatus(err, result.Interrupted, result.Passed())
}
