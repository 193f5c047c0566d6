package cli

import (
	"errors"
	"fmt"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/base/output"
	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/model/serviceplan"
	"github.com/roadmlab/roadmlab/internal/plan/wavelengthservice"
)

type serviceFlags struct {
	set                      []string
	ports, method, out       string
	time                     time.Duration
	nonvolatile, json, force bool
}

func init() { planKinds = append(planKinds, planServiceCommand) }

func planServiceCommand() *cobra.Command {
	var f serviceFlags
	cmd := &cobra.Command{
		Use:   "service SCENARIO|NETWORK",
		Short: "Size a network so that a customer can connect their ports in any pattern",
		Long: `Find the wavelengths and regenerators of least cost with which a customer can
connect their ports in any pattern, and check the plan against every pattern.

The search uses all cores. When its time is up, or on Ctrl-C, it keeps the best
plan so far. A non-volatile plan can be run: give its file as service.plan.`,
		Example: `  orchestrator plan service coronet
  orchestrator plan service coronet --ports 'Chicago=2,New York=3,Miami=2' --method gaf2 --time 1m
  orchestrator plan service coronet --nonvolatile --out plan.yaml
  orchestrator run coronet --engine virtual --set service.plan=plan.yaml --set faults=null --set duration=null`,
		Args: oneArgument("a scenario or a network: a file, or a built-in name such as coronet"),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.StringVar(&f.ports, "ports", "", "the customer's ports: `NODE=N,…` (default: service.ports)")
	flags.StringVar(&f.method, "method", "", "search by `METHOD`: rebuild (the default), greedy, sa, saf, ga, gaf or gaf2")
	flags.DurationVar(&f.time, "time", time.Minute, "stop the search after this long; 0 for no limit")
	flags.BoolVar(&f.nonvolatile, "nonvolatile", false, "let demands change without interrupting any connection")
	flags.StringArrayVar(&f.set, "set", nil, "change the scenario: `KEY=VALUE`, as in service.effort=10 (repeatable)")
	flags.BoolVar(&f.json, "json", false, "print the figures as JSON")
	flags.StringVar(&f.out, "out", "", "write the plan to `FILE`")
	flags.BoolVar(&f.force, "force", false, "replace the file if it exists")
	return cmd
}

// load applies the flags as changes to the scenario, which checks them.
func (f *serviceFlags) load(cmd *cobra.Command, nameOrFile string) (*scenario.Scenario, error) {
	set := append([]string{"service.plan=null"}, f.set...)
	flags := map[string]string{}
	change := func(flag, to string) { set, flags["--set "+to] = append(set, to), flag }
	if f.ports != "" {
		var pairs []string
		for item := range strings.SplitSeq(f.ports, ",") {
			at := strings.LastIndex(item, "=")
			if at < 0 {
				return nil, usageError(cmd, fmt.Errorf("--ports: %s has no number: write it as in Chicago=2", input.Quote(item)))
			}
			pairs = append(pairs, strconv.Quote(strings.TrimSpace(item[:at]))+": "+strconv.Quote(strings.TrimSpace(item[at+1:])))
		}
		change("--ports", "service.ports={"+strings.Join(pairs, ", ")+"}")
	}
	if f.method != "" {
		change("--method", "service.method="+strconv.Quote(f.method))
	}
	if f.nonvolatile {
		change("--nonvolatile", "service.nonvolatile=true")
	}
	sc, err := loadScenarioOrNetwork(nameOrFile, set)
	if e, ok := errors.AsType[*input.Error](err); ok && flags[e.File] != "" {
		e.File = flags[e.File]
		e.Line = 0
		e.Column = 0
	}
	switch {
	case err != nil:
		return nil, err
	case f.time < 0:
		return nil, usageError(cmd, errors.New("--time cannot be negative"))
	case sc.Customer.Ports == nil:
		return nil, usageError(cmd, errors.New("the customer has no ports: give them as in --ports A=2,B=3"))
	}
	return sc, nil
}

func (f *serviceFlags) run(cmd *cobra.Command, nameOrFile string) error {
	sc, err := f.load(cmd, nameOrFile)
	if err != nil {
		return err
	}
	problem := sc.Problem()
	shown := servicePlan{Method: sc.Customer.Method, Nonvolatile: problem.Nonvolatile}
	shown.Matrices, err = problem.Admit()
	if err != nil {
		return err
	}
	var file *output.File
	if f.out != "" {
		file, err = output.Create(f.out, f.force)
		if err != nil {
			return err
		}
		defer file.Discard()
	}
	ctx, stop := interruptible(cmd.Context())
	defer stop()
	bar, began := newProgress(cmd.ErrOrStderr()), time.Now()
	found, err := wavelengthservice.Solve(ctx, problem, wavelengthservice.Search{
		Method: shown.Method, Effort: sc.Customer.Effort, Seed: sc.Seed, Time: f.time, Cores: runtime.GOMAXPROCS(0),
		Progress: func(done, cost float64) { bar.draw("planning", done); bar.note("best " + textfmt.Figure(cost)) },
	})
	bar.clear()
	if err != nil {
		return err
	}
	shown.LowerBound = found.Bound
	shown.Stopped = found.Stopped
	shown.Seconds = time.Since(began).Seconds()
	shown.Bill, err = problem.Verify(found.Plan)
	if err != nil {
		return runError(fmt.Errorf("the plan failed its check: %w", err))
	}
	if file != nil {
		_, err = file.Write(sc.PlanYAML(found.Plan))
		if err == nil {
			err = file.Commit()
		}
	}
	return exitStatus(errors.Join(err, show(cmd, f.json, shown, shown.text())), ctx.Err() != nil, true)
}

type servicePlan struct {
	Method      serviceplan.Method `json:"method"`
	Nonvolatile bool               `json:"nonvolatile"`
	Matrices    serviceplan.Counts `json:"matrices"`
	LowerBound  float64            `json:"lower_bound"`
	serviceplan.Bill
	Stopped bool    `json:"stopped"` // the search was cut short
	Seconds float64 `json:"seconds"`
}

func (p servicePlan) text() string {
	var b strings.Builder
	line := func(label, format string, args ...any) {
		fmt.Fprintf(&b, "%-13s"+format+"\n", append([]any{label}, args...)...)
	}
	line("Matrices", "%v in all, %v maximal, %v reduced", p.Matrices.All, p.Matrices.Maximal, p.Matrices.Reduced)
	line("Lower bound", "%.2f", p.LowerBound)
	line("Cost", "%.2f, %.2f%% above the bound", p.Cost, 100*wavelengthservice.Excess(p.Cost, p.LowerBound))
	line("It takes", "%s (%s km) and %s", textfmt.Count(p.Channels, "link wavelength"), textfmt.Figure(p.ChannelKm), textfmt.Count(p.Regenerators, "regenerator"))
	line("Checked", "every matrix fits%s", ifElse(p.Nonvolatile, ", and demands can change without interruption", ""))
	line("Search", "%s, %s s%s", p.Method, textfmt.Figure(p.Seconds), ifElse(p.Stopped, ", stopped early", ""))
	return b.String()
}
