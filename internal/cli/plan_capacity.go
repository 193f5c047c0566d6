package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/roadmlab/roadmlab/internal/base/output"
	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/engine/catalog"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/render/summary"
)

type capacityFlags struct {
	set         []string
	out, mode   string
	json, force bool
}

func init() { planKinds = append(planKinds, planCapacityCommand) }

func planCapacityCommand() *cobra.Command {
	var f capacityFlags
	cmd := &cobra.Command{
		Use:   "capacity SCENARIO|NETWORK",
		Short: "Size each link for the traffic expected of it",
		Long: `Size each link for the traffic expected of it, as the keys under capacity say.

By default a scenario is sized for its own traffic, and a network for even
traffic with a mean of 40 channels a link, by SD at a load ratio of 0.9.

On the translucent layer it sizes transponders, regenerators and wavelengths by
simulation, and compares the four modes of using the wavelengths.`,
		Example: `  orchestrator plan capacity arpanet --set capacity.mean_channels=120
  orchestrator plan capacity mine.json --set capacity.matrices=peak.csv --out sized.yaml
  orchestrator plan capacity two-domain --set capacity.external=GS --out sized.yaml
  orchestrator plan capacity coronet --mode free --out equipped.yaml`,
		Args: oneArgument("a scenario or a network: a file, or a built-in name such as arpanet"),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&f.set, "set", nil, "change the scenario: `KEY=VALUE`, as in capacity.load=0.8 (repeatable)")
	flags.StringVar(&f.mode, "mode", "", "on the translucent layer, the `MODE`: tight, bound (the default), loose or free")
	flags.BoolVar(&f.json, "json", false, "print the plan as JSON")
	flags.StringVar(&f.out, "out", "", "write the sized network to `FILE`, or for several domains a scenario")
	flags.BoolVar(&f.force, "force", false, "replace the file if it exists")
	return cmd
}

func (f *capacityFlags) run(cmd *cobra.Command, nameOrFile string) error {
	sc, err := loadScenarioOrNetwork(nameOrFile, f.set)
	switch {
	case err != nil:
	case sc.Layer == scenario.Translucent:
		return f.equip(cmd, sc)
	case f.mode != "":
		return usageError(cmd, errors.New("--mode is for the translucent layer: add --set layer=translucent"))
	case !isSized(sc):
		sc, err = loadScenarioOrNetwork(nameOrFile, slices.Concat([]string{"capacity.dimension=sd"}, f.set))
	}
	if err != nil {
		return err
	}
	if !isSized(sc) {
		return usageError(cmd, errors.New("--set fixes the channels, which leaves nothing to plan: use capacity.mean_channels"))
	}
	warn(cmd, append(sc.Warnings(), summary.Split(sc.Network)...))
	if f.out != "" {
		file := sc.Built().YAML()
		if len(sc.Network.Domains) == 1 {
			file = sc.Domain(0).YAML()
		}
		if err := output.WriteFile(f.out, file, f.force); err != nil {
			return err
		}
	}
	plan := capacityPlanOf(sc)
	return show(cmd, f.json, plan, plan.text())
}

func isSized(sc *scenario.Scenario) bool {
	_, ok := sc.Sizing()
	return ok
}

// loadScenarioOrNetwork loads a scenario, or makes one of a network.
func loadScenarioOrNetwork(nameOrFile string, set []string) (*scenario.Scenario, error) {
	sc, mistake := catalog.Scenario(nameOrFile, set)
	if mistake == nil {
		return sc, nil
	}
	network, err := catalog.Network(nameOrFile)
	switch {
	case err != nil:
		return nil, err
	case network.Domains[0] != "": // the file is a scenario, so the mistake is in a --set
		return nil, mistake
	}
	text := fmt.Sprintf("domains: [{name: %q, network: %q}]", strings.ReplaceAll(network.Name, "/", "-"), nameOrFile)
	return catalog.Parse("plan capacity", []byte(text), set)
}

type capacityPlan struct {
	Dimension string          `json:"dimension"`
	External  string          `json:"external,omitempty"`
	Load      float64         `json:"load"`
	Erlangs   float64         `json:"erlangs"`
	Channels  int             `json:"channels"`
	Domains   []plannedDomain `json:"domains"`
	LinkList  []plannedLink   `json:"link_list"`
}

type plannedDomain struct {
	Name     string  `json:"name"`
	Links    int     `json:"links"`
	Basic    float64 `json:"basic"`
	Channels int     `json:"channels"`
}

type plannedLink struct {
	inspectedLink
	Basic float64 `json:"basic"`
}

func capacityPlanOf(sc *scenario.Scenario) capacityPlan {
	sizing, _ := sc.Sizing()
	plan := capacityPlan{Dimension: string(sizing.Method), Load: sizing.Load, Erlangs: sizing.Erlangs}
	n := sc.Network
	for _, name := range n.Domains {
		plan.Domains = append(plan.Domains, plannedDomain{Name: name})
	}
	if len(n.Domains) > 1 {
		plan.External = string(sizing.External)
	} else {
		n = sc.Domain(0) // The domain's nodes have no prefix, as in the file that is written.
	}
	for i, l := range inspect(n).LinkList {
		plan.LinkList = append(plan.LinkList, plannedLink{l, sizing.Basic[i]})
		plan.Channels += l.Channels
		if d := &plan.Domains[n.Nodes[n.Links[i].A].Domain]; !l.Border {
			d.Links++
			d.Basic += sizing.Basic[i]
			d.Channels += l.Channels
		}
	}
	return plan
}

func (p capacityPlan) text() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%-25s %-25s %9s %9s\n", "from", "to", "basic", "channels")
	for _, l := range p.LinkList {
		fmt.Fprintf(&b, "%s %s %9.1f %9d", textfmt.Pad(l.A, 25), textfmt.Pad(l.B, 25), l.Basic, l.Channels)
		if l.Border {
			b.WriteString(" border")
		}
		b.WriteString("\n")
	}
	b.WriteString("\n")
	for _, d := range p.Domains {
		b.WriteString(textfmt.Wrap("", fmt.Sprintf("%s: %s on %s, for a basic capacity of %.1f",
			d.Name, textfmt.Count(d.Channels, "channel"), textfmt.Count(d.Links, "link"), d.Basic)))
	}
	method := p.Dimension
	if p.External != "" {
		method += " and " + p.External
	}
	fmt.Fprintf(&b, "sized by %s for %.1f Erlangs at a load ratio of %.3g\n", method, p.Erlangs, p.Load)
	return b.String()
}
