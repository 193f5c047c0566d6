package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/plan/survivability"
	"github.com/roadmlab/roadmlab/internal/render/summary"
)

func init() { planKinds = append(planKinds, planSurvivabilityCommand) }

func planSurvivabilityCommand() *cobra.Command {
	var (
		set    []string
		asJSON bool
	)
	cmd := &cobra.Command{
		Use:   "survivability SCENARIO|NETWORK",
		Short: "Count the line cards that each way to survive a cut needs",
		Long: `Count the line cards for a network's traffic with no protection, with dedicated
and shared backups, and with restoration on links that are sized anew for the
worst cut. Without traffic, it plans for an even load that fills 120 channels
a link on average.`,
		Example: `  orchestrator plan survivability arpanet
  orchestrator plan survivability mine.yaml --set recovery.disjoint=node`,
		Args: oneArgument("a scenario or a network: a file, or a built-in name such as arpanet"),
		RunE: func(cmd *cobra.Command, args []string) error {
			sc, err := loadScenarioOrNetwork(args[0], set)
			if err == nil && sc.Traffic.Erlangs == 0 {
				sc, err = loadScenarioOrNetwork(args[0], slices.Concat([]string{"capacity={dimension: mean, mean_channels: 120}", "traffic.load=1"}, set))
			}
			if err != nil {
				return err
			}
			warn(cmd, append(sc.Warnings(), summary.Split(sc.Network)...))
			ctx, stop := interruptible(cmd.Context())
			defer stop()
			table, err := survivability.Plan(ctx, sc)
			if ctx.Err() != nil {
				return exit{status: statusInterrupted}
			} else if err != nil {
				return classify(err)
			}
			return show(cmd, asJSON, table, survivabilityText(table))
		},
	}
	cmd.Flags().StringArrayVar(&set, "set", nil, "change the scenario: `KEY=VALUE`, as in traffic.erlangs=500 (repeatable)")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the table as JSON")
	return cmd
}

func survivabilityText(t *survivability.Table) string {
	var b strings.Builder
	fmt.Fprintf(&b, "%-40s %10s %9s\n", "for "+textfmt.Figure(t.Erlangs)+" Erlangs", "line cards", "overhead")
	row := func(name string, c survivability.Cost) {
		fmt.Fprintf(&b, "  %-38s %10s %8.1f%%\n", name, textfmt.Figure(c.LineCards), 100*c.Overhead)
	}
	row("no protection", t.None)
	row("dedicated", t.DPP)
	row("shared, cheapest backup", t.SPPCheapest)
	row("shared, shortest backup", t.SPPShortest)
	row("redimensioned for the worst cut", t.WorstCase)
	row("redimensioned, with mobile line cards", t.Mobile)
	if t.Unprotectable > 0 {
		b.WriteString(textfmt.Wrap("", textfmt.Percent(t.Unprotectable)+" of the requests can have no backup, and are left out of dedicated and shared."))
	}
	return b.String()
}
