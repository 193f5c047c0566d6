package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/roadmlab/roadmlab/internal/catalog"
	"github.com/roadmlab/roadmlab/internal/summary"
	"github.com/roadmlab/roadmlab/topology"
)

// overview is what inspect and testbeds both say of a network.
type overview struct {
	Name    string `json:"name"`
	Nodes   int    `json:"nodes"`
	Links   int    `json:"links"`
	Domains int    `json:"domains"`
	Source  string `json:"source,omitempty"`
	Licence string `json:"licence,omitempty"`
}

func overviewOf(n *topology.Network) overview {
	return overview{n.Name, len(n.Nodes), len(n.Links), len(n.Domains), n.Source, n.Licence}
}

func (o overview) size() string {
	size := summary.Count(o.Nodes, "node") + ", " + summary.Count(o.Links, "link")
	if o.Domains > 1 {
		size += ", " + summary.Count(o.Domains, "domain")
	}
	return size
}

func (o overview) credit(indent string) (text string) {
	if o.Source != "" {
		text += summary.Wrap(indent+"source:  ", o.Source)
	}
	if o.Licence != "" {
		text += summary.Wrap(indent+"licence: ", o.Licence)
	}
	return text
}

type inspection struct {
	overview
	Components int             `json:"components"`
	NodeList   []string        `json:"node_list"`
	LinkList   []inspectedLink `json:"link_list"`
	Warnings   []string        `json:"warnings"`
}

type inspectedLink struct {
	A        string  `json:"a"`
	B        string  `json:"b"`
	Km       float64 `json:"km"`
	Channels int     `json:"channels"` // 0: left to the scenario
	Border   bool    `json:"border"`
}

func init() { verbs = append(verbs, inspectCommand) }

func inspectCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "inspect NETWORK|SCENARIO",
		Short: "Check a network or a scenario, and list its links",
		Example: `  orchestrator inspect nsfnet
  orchestrator inspect mine.yaml --json`,
		Args: oneArgument("a network or a scenario: a file, or a built-in name such as nsfnet"),
		RunE: func(cmd *cobra.Command, args []string) error {
			network, err := catalog.Network(args[0])
			if err != nil {
				return err
			}
			found := inspect(network)
			return show(cmd, asJSON, found, found.text())
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

func inspect(n *topology.Network) inspection {
	found := inspection{
		overview: overviewOf(n), Components: len(n.Components()),
		LinkList: []inspectedLink{}, Warnings: append([]string{}, n.Warnings...),
	}
	for node := range n.Nodes {
		found.NodeList = append(found.NodeList, n.Label(node))
	}
	for _, l := range n.Links {
		found.LinkList = append(found.LinkList, inspectedLink{n.Label(l.A), n.Label(l.B), l.Km, l.Channels, n.IsBorder(l)})
	}
	found.Warnings = append(found.Warnings, summary.Split(n)...)
	return found
}

// text puts the sizes and the warnings last, where a long list cannot scroll them away.
func (i inspection) text() string {
	var b strings.Builder
	row := func(from, to, km, channels, note string) {
		// Names are padded but never cut: they are here to be copied into scenarios.
		line := fmt.Sprintf("%s %s %9s %9s %s", summary.Pad(from, 25), summary.Pad(to, 25), km, channels, note)
		b.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	row("from", "to", "km", "channels", "")
	for _, l := range i.LinkList {
		channels, note := "-", ""
		if l.Channels > 0 {
			channels = fmt.Sprint(l.Channels)
		}
		if l.Border {
			note = "border"
		}
		row(l.A, l.B, fmt.Sprintf("%.1f", l.Km), channels, note)
	}
	b.WriteString("\n" + summary.Wrap("", i.Name+": "+i.size()+", "+summary.Count(i.Components, "component")))
	b.WriteString(i.credit(""))
	for _, warning := range i.Warnings {
		b.WriteString(summary.Wrap("warning: ", warning))
	}
	return b.String()
}
