package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/engine/catalog"
	"github.com/roadmlab/roadmlab/testbeds"
)

type listing struct {
	Scenarios []testbed `json:"scenarios"`
	Networks  []testbed `json:"networks"`
}

type testbed struct {
	overview
	Description string `json:"description,omitempty"`
}

func init() { verbs = append(verbs, testbedsCommand) }

func testbedsCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "testbeds",
		Short: "List the built-in scenarios and networks",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			all, err := listTestbeds()
			if err != nil {
				return runError(err)
			}
			return show(cmd, asJSON, all, all.text())
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

func listTestbeds() (all listing, err error) {
	for _, name := range testbeds.ScenarioNames() {
		s, err := catalog.Scenario(name, nil)
		if err != nil {
			return all, err
		}
		s.Network.Name = name
		all.Scenarios = append(all.Scenarios, testbed{overviewOf(s.Network), s.Description})
	}
	for _, name := range testbeds.NetworkNames() {
		network, _ := testbeds.Network(name)
		all.Networks = append(all.Networks, testbed{overview: overviewOf(network)})
	}
	return all, nil
}

// text ends with the scenarios, which a new user wants first and the networks would scroll away.
func (l listing) text() string {
	var b strings.Builder
	write := func(heading string, list []testbed) {
		const indent = "                  "
		b.WriteString(heading + "\n")
		for _, t := range list {
			b.WriteString(textfmt.Pad("  "+t.Name, len(indent)) + t.size() + "\n" + t.credit(indent))
			if t.Description != "" {
				b.WriteString(textfmt.Wrap(indent, t.Description))
			}
		}
	}
	write("Networks, for the domains of a scenario", l.Networks)
	write("\nScenarios, for 'orchestrator run NAME' and 'orchestrator new MINE --from NAME'", l.Scenarios)
	return b.String()
}
