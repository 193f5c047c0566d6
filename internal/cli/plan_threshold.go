package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/roadmlab/roadmlab/internal/network/opportunity"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

func init() { planKinds = append(planKinds, planThresholdCommand) }

type thresholdPlan struct {
	Channels   int             `json:"channels"`
	Thresholds []loadThreshold `json:"thresholds"`
	Mean       float64         `json:"mean"`
}

type loadThreshold struct {
	Load      float64 `json:"load"`
	Threshold float64 `json:"threshold"`
}

func planThresholdCommand() *cobra.Command {
	var (
		plan   thresholdPlan
		loads  []float64
		asJSON bool
	)
	cmd := &cobra.Command{
		Use:   "threshold",
		Short: "Predict the best threshold for the policy car",
		Long: `Predict the best threshold for the policy car from the opportunity-cost model:
the share of channels in use at which a detour over two links is expected to
block one later request. Give the range of loads that the network will see.`,
		Example: `  orchestrator plan threshold --channels 600 --load 0.8,0.9,0.95`,
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := plan.predict(loads); err != nil {
				return usageError(cmd, err)
			}
			return show(cmd, asJSON, plan, plan.text())
		},
	}
	flags := cmd.Flags()
	flags.IntVar(&plan.Channels, "channels", 100, "`N` channels on each link")
	flags.Float64SliceVar(&loads, "load", []float64{0.8, 0.95}, "`LOADS`, in Erlangs offered for each channel")
	flags.Lookup("load").DefValue = "0.8,0.95"
	flags.BoolVar(&asJSON, "json", false, "print the prediction as JSON")
	return cmd
}

func (p *thresholdPlan) predict(loads []float64) error {
	if p.Channels < 1 || p.Channels > spectrum.MaxChannels {
		return fmt.Errorf("--channels must be from 1 to %d", spectrum.MaxChannels)
	}
	for _, load := range loads {
		if sensible := load >= 0.001 && load <= 10; !sensible {
			return fmt.Errorf("--load must be from 0.001 to 10, not %v", load)
		}
		threshold := opportunity.Threshold(p.Channels, load)
		p.Thresholds = append(p.Thresholds, loadThreshold{load, threshold})
		p.Mean += threshold / float64(len(loads))
	}
	return nil
}

func (p *thresholdPlan) text() string {
	var b strings.Builder
	fmt.Fprintf(&b, "load   threshold\n")
	for _, t := range p.Thresholds {
		fmt.Fprintf(&b, "%-6v %9.3f\n", t.Load, t.Threshold)
	}
	fmt.Fprintf(&b, "%-6s %9.3f\n", "mean", p.Mean)
	return b.String()
}
