package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/engine/catalog"
	"github.com/roadmlab/roadmlab/internal/network/partition"
	"github.com/roadmlab/roadmlab/internal/network/stats"
	"github.com/roadmlab/roadmlab/internal/render/summary"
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
	size := textfmt.Count(o.Nodes, "node") + ", " + textfmt.Count(o.Links, "link")
	if o.Domains > 1 {
		size += ", " + textfmt.Count(o.Domains, "domain")
	}
	return size
}

func (o overview) credit(indent string) (text string) {
	if o.Source != "" {
		text += textfmt.Wrap(indent+"source:  ", o.Source)
	}
	if o.Licence != "" {
		text += textfmt.Wrap(indent+"licence: ", o.Licence)
	}
	return text
}

type inspection struct {
	overview
	Components int          `json:"components"`
	Degree     stats.Degree `json:"degree"`
	stats.Hops
	Bridges    []inspectedLink `json:"bridges"`
	Demands    int             `json:"demands"`
	RiskGroups []string        `json:"risk_groups"`
	Attributes []string        `json:"node_attributes"`
	NodeList   []string        `json:"node_list"`
	LinkList   []inspectedLink `json:"link_list"`
	Warnings   []string        `json:"warnings"`

	isBridge map[int]bool // keyed by link index
}

type inspectedLink struct {
	A        string  `json:"a"`
	B        string  `json:"b"`
	Km       float64 `json:"km"`
	Channels int     `json:"channels"` // 0 leaves it to the scenario
	Border   bool    `json:"border"`
}

func init() { verbs = append(verbs, inspectCommand) }

// networkFlags complete the argument of a command that takes a network or a scenario.
type networkFlags struct {
	nodes string
	set   []string
}

const aNetwork = "a network or a scenario: a file, or a built-in name such as nsfnet"

func (f *networkFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.nodes, "nodes", "", "read an edge list's nodes from the table `FILE`")
	cmd.Flags().StringArrayVar(&f.set, "set", nil, "change the scenario: `KEY=VALUE`, as in domains.0.split=4 (repeatable)")
	cmd.MarkFlagsMutuallyExclusive("nodes", "set")
}

func (f *networkFlags) load(nameOrFile string) (*topology.Network, error) {
	switch {
	case f.nodes != "":
		return topology.ReadTables(nameOrFile, f.nodes)
	case f.set == nil:
		return catalog.Network(nameOrFile)
	}
	sc, err := catalog.Scenario(nameOrFile, f.set)
	if err != nil {
		return nil, err
	}
	return sc.FullNetwork(), nil
}

func inspectCommand() *cobra.Command {
	var from networkFlags
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "inspect NETWORK|SCENARIO",
		Short: "Check a network or a scenario, and list its links and weak points",
		Example: `  orchestrator inspect nsfnet
  orchestrator inspect Geant2012.gml --json
  orchestrator inspect links.csv --nodes nodes.csv
  orchestrator inspect mine.yaml --set domains.0.split=4`,
		Args: oneArgument(aNetwork),
		RunE: func(cmd *cobra.Command, args []string) error {
			network, err := from.load(args[0])
			if err != nil {
				return err
			}
			found := inspect(network)
			return show(cmd, asJSON, found, found.text())
		},
	}
	from.add(cmd)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

func inspect(n *topology.Network) inspection {
	found := inspection{
		overview: overviewOf(n), Components: len(n.Components()), Degree: stats.Degrees(n), Hops: stats.MeasureHops(n),
		Demands: len(n.Demands), Attributes: append([]string{}, partition.Attributes(n)...),
		Bridges: []inspectedLink{}, isBridge: map[int]bool{}, RiskGroups: []string{},
		LinkList: []inspectedLink{}, Warnings: append([]string{}, n.Warnings...),
	}
	for node := range n.Nodes {
		found.NodeList = append(found.NodeList, n.Label(node))
	}
	for _, l := range n.Links {
		found.LinkList = append(found.LinkList, inspectedLink{n.Label(l.A), n.Label(l.B), l.Km, l.Channels, n.IsBorder(l)})
	}
	for _, link := range stats.Bridges(n) {
		found.Bridges = append(found.Bridges, found.LinkList[link])
		found.isBridge[link] = true
	}
	for _, group := range n.RiskGroups {
		found.RiskGroups = append(found.RiskGroups, group.Name)
	}
	found.Warnings = append(found.Warnings, summary.Split(n)...)
	return found
}

// text puts the sizes and the warnings last, where a long list cannot scroll them away.
func (i inspection) text() string {
	var b strings.Builder
	row := func(from, to, km, channels, note string) {
		// Names are padded but never cut: they are here to be copied into scenarios.
		line := fmt.Sprintf("%s %s %9s %9s %s", textfmt.Pad(from, 25), textfmt.Pad(to, 25), km, channels, note)
		b.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	row("from", "to", "km", "channels", "")
	for link, l := range i.LinkList {
		channels, note := "-", ""
		if l.Channels > 0 {
			channels = fmt.Sprint(l.Channels)
		}
		if l.Border {
			note = "border"
		}
		if i.isBridge[link] {
			note = strings.TrimSpace(note + " bridge")
		}
		row(l.A, l.B, fmt.Sprintf("%.1f", l.Km), channels, note)
	}
	b.WriteString("\n" + textfmt.Wrap("", i.Name+": "+i.size()+", "+textfmt.Count(i.Components, "component")))
	b.WriteString(i.measures())
	b.WriteString(i.credit(""))
	for _, warning := range i.Warnings {
		b.WriteString(textfmt.Wrap("warning: ", warning))
	}
	return b.String()
}

func (i inspection) measures() string {
	hops := fmt.Sprintf("mean %.2f, diameter %d", i.Mean, i.Diameter)
	if i.Sampled {
		hops = fmt.Sprintf("mean about %.1f, diameter at least %d, from a sample of the nodes", i.Mean, i.Diameter)
	}
	if i.Components > 1 {
		hops += ", within the components"
	}
	bridges := "none"
	if len(i.Bridges) > 0 {
		bridges = textfmt.Count(len(i.Bridges), "link") + ", marked above, that no protection can cover"
	}
	text := textfmt.Wrap("degree:  ", fmt.Sprintf("%d to %d, mean %.2f", i.Degree.Min, i.Degree.Max, i.Degree.Mean)) +
		textfmt.Wrap("hops:    ", hops) + textfmt.Wrap("bridges: ", bridges)
	if i.Demands > 0 {
		text += textfmt.Wrap("demands: ", textfmt.Count(i.Demands, "pair")+", for traffic: {matrix: demands}")
	}
	return text + listSome("risk groups: ", i.RiskGroups) + listSome("node attributes: ", i.Attributes)
}

func listSome(label string, names []string) string {
	const few = 12
	switch {
	case len(names) == 0:
		return ""
	case len(names) > few:
		return textfmt.Wrap(label, fmt.Sprintf("%s and %d more", strings.Join(names[:few], ", "), len(names)-few))
	}
	return textfmt.Wrap(label, strings.Join(names, ", "))
}
