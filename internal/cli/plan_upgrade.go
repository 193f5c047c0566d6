package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/roadmlab/roadmlab/internal/base/parallel"
	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/engine/catalog"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/plan/upgrade"
	"github.com/roadmlab/roadmlab/internal/render/summary"
)

type upgradeFlags struct {
	set                   []string
	initial, step, stages int
	json                  bool
}

func init() { planKinds = append(planKinds, planUpgradeCommand) }

func planUpgradeCommand() *cobra.Command {
	var f upgradeFlags
	cmd := &cobra.Command{
		Use:   "upgrade SCENARIO|NETWORK",
		Short: "Find how far moving backups puts off upgrades, of all links or the fullest",
		Long: `Add one-way connections with shared backups until one is blocked, reallocate the
backups, and upgrade if that does not help. It compares GLB-SCR with SSR, and
upgrading every fibre with upgrading only the fullest. The connections are
those of traffic.classes, or else of the mix "sonet".`,
		Example: `  orchestrator plan upgrade usnet24
  orchestrator plan upgrade mine.gml --initial 192 --step 96 --stages 3 --set seed=2`,
		Args: oneArgument("a scenario or a network: a file, or a built-in name such as usnet24"),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.IntVar(&f.initial, "initial", 0, "start with `N` channels on each link (default: the scenario's, or 48 for a network)")
	flags.IntVar(&f.step, "step", 48, "an upgrade adds `N` channels")
	flags.IntVar(&f.stages, "stages", 6, "go on until the uniform network has filled up `N` times")
	flags.StringArrayVar(&f.set, "set", nil, "change the scenario: `KEY=VALUE`, as in seed=2 (repeatable)")
	flags.BoolVar(&f.json, "json", false, "print every stage as JSON")
	return cmd
}

type upgradePlan struct {
	Uniform    upgradeTraces `json:"uniform"`
	NonUniform upgradeTraces `json:"non_uniform"`
}

type upgradeTraces struct {
	SSR    upgrade.Trace `json:"ssr"`
	GLBSCR upgrade.Trace `json:"glb_scr"`
}

func (f *upgradeFlags) load(nameOrFile string) (*scenario.Scenario, error) {
	var defaults []string
	if _, err := catalog.Scenario(nameOrFile, nil); err != nil || f.initial > 0 {
		defaults = append(defaults, fmt.Sprintf("capacity={channels: %d}", cmp.Or(f.initial, 48)))
	}
	sc, err := loadScenarioOrNetwork(nameOrFile, slices.Concat(defaults, f.set))
	if err == nil && sc.Traffic.Classes == nil {
		return loadScenarioOrNetwork(nameOrFile, slices.Concat(defaults, f.set, []string{"traffic.classes=sonet"}))
	}
	return sc, err
}

func (f *upgradeFlags) run(cmd *cobra.Command, nameOrFile string) error {
	const mostStages = 100
	if f.initial < 0 || f.step < 1 || max(f.initial, f.step) > spectrum.MaxChannels || f.stages < 1 || f.stages > mostStages {
		return usageError(cmd, fmt.Errorf("--initial and --step must be from 1 to %d, and --stages from 1 to %d", spectrum.MaxChannels, mostStages))
	}
	sc, err := f.load(nameOrFile)
	if err != nil {
		return err
	}
	warn(cmd, append(sc.Warnings(), summary.Split(sc.Network)...))
	ctx, stop := interruptible(cmd.Context())
	defer stop()
	var plan upgradePlan
	plan.Uniform, err = bothMethods(ctx, sc, upgrade.Spec{Step: f.step, Uniform: true, Stages: f.stages})
	if err == nil {
		plan.NonUniform, err = bothMethods(ctx, sc, upgrade.Spec{Step: f.step, Until: plan.Uniform.GLBSCR[f.stages-1].Established})
	}
	if ctx.Err() != nil {
		return exit{status: statusInterrupted}
	} else if err != nil {
		return classify(err)
	}
	return show(cmd, f.json, plan, plan.text())
}

func bothMethods(ctx context.Context, sc *scenario.Scenario, spec upgrade.Spec) (upgradeTraces, error) {
	var traces [2]upgrade.Trace
	var errs [2]error
	parallel.Each(ctx, len(traces), len(traces), func(i int) {
		own := spec
		own.Method = []scenario.Reallocator{scenario.SSR, scenario.GLBSCR}[i]
		traces[i], errs[i] = upgrade.Run(ctx, sc, own)
	}, nil)
	return upgradeTraces{traces[0], traces[1]}, cmp.Or(errs[0], errs[1], ctx.Err())
}

func (p *upgradePlan) text() string {
	var b strings.Builder
	change := func(from, to int) string { return fmt.Sprintf("%+.1f%%", 100*(float64(to)/float64(max(from, 1))-1)) }
	const columns = "%14s%10s%10s%10s%24s\n"
	fmt.Fprintf(&b, "Upgrading every fibre: units established by the time it is full\n"+columns, "capacity", "SSR", "GLB-SCR", "change", "reallocations")
	for i, glb := range p.Uniform.GLBSCR {
		ssr := p.Uniform.SSR[i]
		fmt.Fprintf(&b, columns, textfmt.Grouped(glb.Capacity), textfmt.Grouped(ssr.Established), textfmt.Grouped(glb.Established),
			change(ssr.Established, glb.Established), fmt.Sprint(ssr.Triggers, " and ", glb.Triggers))
	}
	fmt.Fprintf(&b, "\nUpgrading the fullest fibres: capacity for as many units\n"+columns, "units", "SSR", "GLB-SCR", "change", "against every fibre")
	for _, uniform := range p.Uniform.GLBSCR {
		ssr := p.NonUniform.SSR.CapacityFor(uniform.Established)
		glb := p.NonUniform.GLBSCR.CapacityFor(uniform.Established)
		fmt.Fprintf(&b, columns, textfmt.Grouped(uniform.Established), textfmt.Grouped(ssr), textfmt.Grouped(glb), change(ssr, glb), change(uniform.Capacity, glb))
	}
	b.WriteString("\nThis is one run. Another seed may well reverse a small difference.\n")
	return b.String()
}
