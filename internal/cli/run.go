package cli

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/roadmlab/roadmlab"
	"github.com/roadmlab/roadmlab/internal/summary"
)

var engines = []string{"live", "virtual"}

// scenarioFlags are the flags of every command that loads a scenario.
type scenarioFlags struct {
	seed uint64
	set  []string
}

func (f *scenarioFlags) register(cmd *cobra.Command) {
	cmd.Flags().Uint64Var(&f.seed, "seed", 0, "use seed `N` in place of the scenario's")
	cmd.Flags().StringArrayVar(&f.set, "set", nil, "change the scenario: `KEY=VALUE`, as in faults.0.at=2s (repeatable)")
}

func (f *scenarioFlags) load(cmd *cobra.Command, nameOrFile string) (*roadmlab.Scenario, error) {
	set := f.set
	if cmd.Flags().Changed("seed") {
		set = append(set, fmt.Sprint("seed=", f.seed))
	}
	return roadmlab.Load(nameOrFile, set...)
}

type runFlags struct {
	scenarioFlags
	engine, logLevel string
	speed            float64
	out, pcap        string
	json, force      bool
}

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
  orchestrator run mine.yaml --out results --pcap results/control.pcap`,
		Args: oneArgument("a scenario: a file, or a built-in name such as two-domain"),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	f.register(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.engine, "engine", engines[0], "`NAME` of the engine: "+strings.Join(engines, ", "))
	flags.Float64Var(&f.speed, "speed", 1, "run the live engine's clocks `X` times as fast as the wall clock")
	flags.BoolVar(&f.json, "json", false, "print the result as JSON")
	flags.StringVar(&f.out, "out", "", "write result.json and the resolved scenario.yaml into `DIR`")
	flags.StringVar(&f.pcap, "pcap", "", "capture every control message in `FILE`")
	flags.BoolVar(&f.force, "force", false, "replace output files that exist")
	flags.StringVar(&f.logLevel, "log-level", "warn", "`LEVEL` of the log: trace, debug, info, warn, error, disabled")
	return cmd
}

func (f *runFlags) options(cmd *cobra.Command) (roadmlab.Options, error) {
	if !slices.Contains(engines, f.engine) {
		return roadmlab.Options{}, fmt.Errorf("--engine %q: use one of %s", f.engine, strings.Join(engines, ", "))
	}
	if !(f.speed > 0) || math.IsInf(f.speed, 0) {
		return roadmlab.Options{}, fmt.Errorf("--speed %v: give a number above 0, such as 2 or 0.5", f.speed)
	}
	log, err := newLogger(cmd.ErrOrStderr(), f.logLevel)
	return roadmlab.Options{Engine: f.engine, Speed: f.speed, Log: log}, err
}

func (f *runFlags) run(cmd *cobra.Command, nameOrFile string) error {
	options, err := f.options(cmd)
	if err != nil {
		return err
	}
	scenario, err := f.load(cmd, nameOrFile)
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
	if files.capture != nil {
		options.Capture = files.capture
	}

	draw, wipe := newProgress(cmd.ErrOrStderr())
	options.Progress = draw
	result, err := roadmlab.Run(ctx, scenario, options)
	wipe()
	if err != nil {
		return broke(err)
	}

	// Files come first, as a closed pipe on standard output ends the process.
	err = errors.Join(files.commit(scenario, result), show(cmd, f.json, result, summary.Run(result)))
	for _, warning := range result.Wall.Warnings {
		fmt.Fprint(cmd.ErrOrStderr(), summary.Wrap("warning: ", warning))
	}
	switch {
	case err != nil:
		return broke(err)
	case result.Interrupted:
		return exit{status: statusInterrupted}
	case !result.Passed():
		return exit{status: statusFailed}
	}
	return nil
}
