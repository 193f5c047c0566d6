package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/roadmlab/roadmlab/internal/base/output"
	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/engine/catalog"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/plan/oracle"
	"github.com/roadmlab/roadmlab/routing"
)

type oracleFlags struct {
	set, compare []string
	window       int
	solver, out  string
	limit        time.Duration
	json, force  bool
}

func init() { planKinds = append(planKinds, planOracleCommand) }

func planOracleCommand() *cobra.Command {
	var f oracleFlags
	cmd := &cobra.Command{
		Use:   "oracle SCENARIO",
		Short: "Find how few requests need be blocked, knowing them all in advance",
		Long: `Route the scenario's warm-up by its policy. Then find how few of the next
requests need be blocked by one who knows them all, and how many a policy blocks.

This is an integer program, for which CBC, HiGHS or GLPK must be on the path.`,
		Example: `  orchestrator plan oracle mine.yaml --set traffic.warmup=10000 --compare wsp,rfr,car
  orchestrator plan oracle mine.yaml --window 500 --solver none --out oracle.lp`,
		Args: oneArgument("a scenario with one domain"),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&f.set, "set", nil, "change the scenario: `KEY=VALUE`, as in seed=2 (repeatable)")
	flags.IntVar(&f.window, "window", 200, "`N` requests after the warm-up are known in advance")
	flags.StringSliceVar(&f.compare, "compare", nil, "also route those by other `POLICIES`, with their default parameters")
	flags.StringVar(&f.solver, "solver", "", "`NAME` of the solver: cbc, highs, glpk or none (default: the first found)")
	flags.DurationVar(&f.limit, "time-limit", time.Minute, "give the solver this much `TIME`")
	flags.StringVar(&f.out, "out", "", "write the integer program to `FILE`, in the CPLEX LP format")
	flags.BoolVar(&f.force, "force", false, "replace the file if it exists")
	flags.BoolVar(&f.json, "json", false, "print the result as JSON")
	return cmd
}

type oraclePlan struct {
	Warmup   int              `json:"warmup"`
	Requests int              `json:"requests"`
	Policies []policyBlocking `json:"policies"`
	Solver   string           `json:"solver,omitempty"`
	Oracle   *oracle.Solution `json:"oracle"`
}

type policyBlocking struct {
	Policy  string `json:"policy"`
	Blocked int    `json:"blocked"`
}

func (f *oracleFlags) run(cmd *cobra.Command, name string) error {
	if f.window < 1 || f.limit <= 0 || f.limit > 500*time.Hour {
		return usageError(cmd, errors.New("--window must be 1 or more, and --time-limit above 0 and up to 500h"))
	}
	sc, err := catalog.Scenario(name, f.set)
	if err != nil {
		return err
	}
	policies, err := f.policies(sc)
	if err != nil {
		return err
	}
	warn(cmd, sc.Warnings())
	if len(sc.Faults)+len(sc.RandomFaults) > 0 {
		warn(cmd, []string{"the oracle leaves the scenario's faults out"})
	}
	ctx, stop := interruptible(cmd.Context())
	defer stop()
	plan, err := f.plan(ctx, sc, policies)
	if ctx.Err() != nil {
		return exit{status: statusInterrupted}
	} else if err != nil {
		return err
	}
	return show(cmd, f.json, plan, plan.text())
}

// policies returns the scenario's policy, and then the others to compare.
func (f *oracleFlags) policies(sc *scenario.Scenario) ([]routing.Settings, error) {
	policies := []routing.Settings{sc.Routing.Settings}
	for _, name := range f.compare {
		name = strings.ToLower(name)
		if !slices.Contains(routing.Policies(), name) {
			return nil, fmt.Errorf("--compare: there is no policy %q: the choices are %s", name, strings.Join(routing.Policies(), ", "))
		}
		policies = append(policies, routing.Settings{Policy: name, Holding: sc.Routing.Settings.Holding})
	}
	return policies, nil
}

func (f *oracleFlags) plan(ctx context.Context, sc *scenario.Scenario, policies []routing.Settings) (*oraclePlan, error) {
	window, err := oracle.Open(ctx, sc, f.window)
	if err != nil {
		return nil, err
	}
	plan := &oraclePlan{Warmup: sc.Traffic.Warmup, Requests: len(window.Requests)}
	lp := window.LP()
	if f.out != "" {
		if err := output.WriteFile(f.out, lp, f.force); err != nil {
			return nil, err
		}
	}
	for _, policy := range policies {
		blocked, err := window.Blocked(ctx, policy)
		if err != nil {
			return nil, runError(err)
		}
		plan.Policies = append(plan.Policies, policyBlocking{policy.Policy, blocked})
	}
	if f.solver == "none" {
		return plan, nil
	}
	solver, err := oracle.FindSolver(f.solver)
	if errors.Is(err, oracle.ErrNoSolver) {
		return nil, fmt.Errorf("%w; or use --solver none --out FILE, and solve that elsewhere", err)
	} else if err != nil {
		return nil, err
	}
	solution, err := solver.Solve(ctx, lp, f.limit)
	plan.Solver, plan.Oracle = solver.Name, &solution
	return plan, runError(err)
}

func (p *oraclePlan) text() string {
	var b strings.Builder
	fmt.Fprintf(&b, "blocked of %s, after a warm-up of %d by %s\n", textfmt.Count(p.Requests, "request"), p.Warmup, p.Policies[0].Policy)
	for _, policy := range p.Policies {
		fmt.Fprintf(&b, "  %-12s %6d\n", policy.Policy, policy.Blocked)
	}
	switch {
	case p.Oracle == nil:
	case p.Oracle.Optimal:
		fmt.Fprintf(&b, "  %-12s %6d  the fewest possible, by %s\n", "oracle", p.Oracle.Blocked, p.Solver)
	default:
		fmt.Fprintf(&b, "  %-12s %6d  or more: %s ran out of time\n", "oracle", p.Oracle.Blocked, p.Solver)
	}
	return b.String()
}
