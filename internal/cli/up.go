package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/roadmlab/roadmlab"
	"github.com/roadmlab/roadmlab/internal/base/secret"
	"github.com/roadmlab/roadmlab/internal/engine/catalog"
	"github.com/roadmlab/roadmlab/internal/engine/runner"
	"github.com/roadmlab/roadmlab/internal/lab"
	"github.com/roadmlab/roadmlab/internal/render/summary"
)

// listenVariable is the environment variable that gives the default of --listen.
const listenVariable = "ROADMLAB_LISTEN"

type upFlags struct {
	runFlags
	access    lab.Access
	tokenFile string
}

func init() { verbs = append(verbs, upCommand) }

func upCommand() *cobra.Command {
	var f upFlags
	cmd := &cobra.Command{
		Use:   "up SCENARIO",
		Short: "Keep a scenario running as a lab, for 'ctl' to drive",
		Long: `Keep a scenario running on the live engine, for 'orchestrator ctl' to drive.

Its connections and faults come at their times, and its traffic goes on, but its
duration ends nothing. At 'ctl down', Ctrl-C or SIGTERM the lab checks the
network, releases everything, and reports and exits as 'run' does.`,
		Example: `  orchestrator up two-domain
  orchestrator up two-domain --set traffic=null --set faults=null --workers 2`,
		Args: oneScenario,
		RunE: func(cmd *cobra.Command, args []string) error { return f.up(cmd, args[0]) },
	}
	f.register(cmd)
	f.deploy.register(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.access.Listen, "listen", "", "serve the API on `HOST:PORT` (default: $"+listenVariable+", or "+lab.DefaultAddress+")")
	flags.StringSliceVar(&f.access.Hosts, "allow-host", nil, "also answer clients that know the lab as `NAME` (repeatable)")
	registerToken(flags, &f.tokenFile)
	flags.Float64Var(&f.speed, "speed", 1, "run the clocks `X` times as fast as the wall clock")
	flags.BoolVar(&f.json, "json", false, "print the result as JSON")
	flags.StringVar(&f.out, "out", "", "at the end, write result.json, and what was done as scenario.yaml, into `DIR`")
	flags.StringVar(&f.pcap, "pcap", "", "capture every control message in `FILE`")
	flags.BoolVar(&f.force, "force", false, "replace output files that exist")
	flags.StringVar(&f.logLevel, "log-level", "warn", "`LEVEL` of the log: trace, debug, info, warn, error, disabled")
	return cmd
}

func (f *upFlags) listen(cmd *cobra.Command, nameOrFile string) (loaded *roadmlab.Scenario, l *lab.Lab, err error) {
	f.access.Listen = cmp.Or(f.access.Listen, os.Getenv(listenVariable), lab.DefaultAddress)
	f.access.Token, err = secret.Read(f.tokenFile, secret.APIToken)
	if err != nil {
		return nil, nil, err
	}
	if err := f.access.Check(); err != nil {
		return nil, nil, err
	}
	loaded, err = f.load(cmd, nameOrFile)
	if err != nil {
		return nil, nil, err
	}
	sc, err := catalog.Parse(nameOrFile, loaded.YAML(), nil)
	if err != nil {
		return nil, nil, err
	}
	l, err = lab.Listen(sc, f.access)
	if errors.Is(err, syscall.EADDRINUSE) {
		err = fmt.Errorf(`%s is taken; if that is another lab, end it with "orchestrator ctl down", or else give --listen another port (0 for any)`, f.access.Listen)
	}
	return loaded, l, err
}

func (f *upFlags) up(cmd *cobra.Command, nameOrFile string) error {
	given, err := f.options(cmd)
	if err != nil {
		return err
	}
	loaded, l, err := f.listen(cmd, nameOrFile)
	if err != nil {
		return err
	}
	defer l.Close() // The lab closes last, so that "ctl down" returns only when the files are written.
	ctx, stop := interruptible(cmd.Context())
	defer stop()
	var files runFiles
	defer files.discard()
	if err := files.create(f.out, f.pcap, f.force); err != nil {
		return err
	}
	options := runner.Options{Engine: runner.Live, Speed: given.Speed, Deployment: given.Deployment, Log: given.Log}
	if files.capture != nil {
		options.Capture = files.capture
	}

	stderr := cmd.ErrOrStderr()
	fmt.Fprintln(stderr, "listening on", l.URL())
	defer context.AfterFunc(ctx, func() { fmt.Fprintln(stderr, "going down; another Ctrl-C skips the checks and the result") })()
	result, err := l.Run(ctx, options, func() {
		fmt.Fprintln(stderr, `the lab is up; drive it with "orchestrator ctl", and end it with "orchestrator ctl down" or Ctrl-C`)
		fmt.Fprintln(stderr, "its live map is at", l.URL()+"/")
	})
	if errors.Is(err, context.Canceled) { // interrupted while waiting for workers
		return exit{status: statusInterrupted}
	} else if err != nil {
		return classify(err)
	}
	err = errors.Join(saveLabFiles(&files, l, loaded, result), show(cmd, f.json, result, summary.Run(result)))
	warn(cmd, result.Wall.Warnings)
	return exitStatus(err, result.Interrupted, result.Passed())
}

// saveLabFiles finishes the output files. If what was done to the lab exceeds a scenario's limits, the scenario that
// was loaded is saved instead.
func saveLabFiles(files *runFiles, l *lab.Lab, loaded *roadmlab.Scenario, result *roadmlab.Result) error {
	if files.scenario == nil {
		return files.commit(loaded, result)
	}
	saved, err := roadmlab.Parse(string(l.Saved()))
	if err != nil {
		saved = loaded
		err = fmt.Errorf("scenario.yaml lacks what was done to the lab: %w", err)
	}
	return errors.Join(err, files.commit(saved, result))
}
