package cli

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/roadmlab/roadmlab/internal/base/sheet"
	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/lab"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/render/summary"
)

func (c *ctl) show() *cobra.Command {
	var all bool
	connections := c.verb("connections", "The named connections", func(cmd *cobra.Command, _ []string) error {
		_, err := call(c, cmd, fmt.Sprint("/v1/connections?all=", all), nil, connectionsText)
		return err
	})
	connections.Flags().BoolVar(&all, "all", false, "add the traffic's open connections")
	return group("show", "Show a part of the lab as it is now",
		connections,
		viewVerb(c, "connection ID", "One connection, with its route", "/v1/connections/{}", connectionText),
		viewVerb(c, "database NODE", "A node's link-state database, and where it is stale", "/v1/nodes/{}/database", databaseText),
		viewVerb(c, "neighbours NODE", "What a node knows of its neighbours", "/v1/nodes/{}/neighbours", neighboursText),
		viewVerb(c, "cross-connects NODE", "A node's switch", "/v1/nodes/{}/cross-connects", crossConnectsText),
		viewVerb(c, "workers", "The worker processes", "/v1/workers", workersText),
		viewVerb(c, "counters", "The result so far", "/v1/counters", summary.Run),
		viewVerb(c, "network", "The links with their load, and the faults under way", "/v1/network", networkText),
	)
}

// viewVerb prints what is at a path, in which {} stands for the argument.
func viewVerb[T any](c *ctl, use, short, path string, text func(T) string) *cobra.Command {
	return c.verb(use, short, func(cmd *cobra.Command, args []string) error {
		_, err := call(c, cmd, strings.Replace(path, "{}", lab.Segment(strings.Join(args, "")), 1), nil, text)
		return err
	})
}

// tabulate makes a table with a row for each item, and a column for each word of heading. With no items, it returns
// the line none.
func tabulate[T any](items []T, none, heading string, row func(T) []any) string {
	if len(items) == 0 {
		return none + "\n"
	}
	rows := [][]string{strings.Fields(heading)}
	for _, item := range items {
		var cells []string
		for _, cell := range row(item) {
			cells = append(cells, fmt.Sprint(cell))
		}
		rows = append(rows, cells)
	}
	return sheet.Table("", rows)
}

func ifElse(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}

func connectionState(c lab.Connection) string {
	return string(c.State) + ifElse(c.Cause != "", " by "+c.Cause, "")
}

func connectionText(c lab.Connection) string {
	text := fmt.Sprintf("%s from %s to %s%s: %s", c.ID, c.From, c.To, ifElse(c.Unidirectional, ", one way", ""), connectionState(c))
	if c.SetupMs > 0 {
		text += fmt.Sprintf(", set up in %.1f ms", c.SetupMs)
	}
	if c.OutageMs > 0 {
		text += fmt.Sprintf(", down for %.1f ms", c.OutageMs)
	}
	text = textfmt.Inert(text) + "\n"
	if len(c.Route) > 0 {
		text += fmt.Sprintf("  route     %s\n  channels  %s\n", textfmt.Inert(strings.Join(c.Route, " > ")), strings.Trim(fmt.Sprint(c.Channels), "[]"))
	}
	if c.Regenerated != nil {
		text += fmt.Sprintf("  regenerated at %s\n", textfmt.Inert(strings.Join(c.Regenerated, ", ")))
	}
	if c.Backup != nil {
		text += fmt.Sprintf("  backup    %s\n", textfmt.Inert(strings.Join(c.Backup, " > ")))
	}
	return text
}

func connectionsText(connections []lab.Connection) string {
	return tabulate(connections, "no connections", "ID STATE FROM TO VIA", func(c lab.Connection) []any {
		via := ""
		if len(c.Route) > 2 {
			via = strings.Join(c.Route[1:len(c.Route)-1], " > ")
		}
		return []any{c.ID, connectionState(c), c.From, c.To, via}
	})
}

func databaseText(database []lab.Advertisement) string {
	return tabulate(database, "no links", "FROM TO STATE FREE STALE", func(a lab.Advertisement) []any {
		stale := ""
		if a.Believed.Up != a.Actual.Up {
			stale = "it is " + ifElse(a.Actual.Up, "up", "down")
		} else if a.Believed.Up && a.Believed.Free != a.Actual.Free {
			stale = fmt.Sprint("it has ", a.Actual.Free, " free")
		}
		return []any{a.From, a.To, ifElse(a.Believed.Up, "up", "down"), ifElse(a.Believed.Up, fmt.Sprint(a.Believed.Free, "/", a.Channels), "-"), stale}
	})
}

func neighboursText(neighbours []lab.Neighbour) string {
	return tabulate(neighbours, "no neighbours", "PORT NEIGHBOUR OSPF HELLOS LIGHT", func(n lab.Neighbour) []any {
		return []any{n.Port, n.Node, cmp.Or(n.OSPF, "(border)"), n.Hellos, ifElse(n.Light, "yes", "no")}
	})
}

func crossConnectsText(table []lab.CrossConnect) string {
	endpoint := func(e *lab.Endpoint) string {
		if e == nil {
			return "client"
		}
		return fmt.Sprintf("%s (port %d) channel %d", e.Node, e.Port, e.Channel)
	}
	return tabulate(table, "no cross-connects", "CONNECTION FROM TO", func(x lab.CrossConnect) []any {
		return []any{x.Connection, endpoint(x.In), endpoint(x.Out)}
	})
}

func workersText(workers []result.Worker) string {
	return tabulate(workers, "no workers: the nodes are in the lab's own process", "STATE NODES PID HOST NAME", func(w result.Worker) []any {
		return []any{ifElse(w.Lost, "lost", "alive"), w.Nodes, w.PID, w.Host, w.Name}
	})
}

func networkText(n lab.Network) string {
	text := textfmt.Inert(fmt.Sprintf("%s at %.1f s: %s, %s", n.Scenario, n.TimeS, textfmt.Count(len(n.Nodes), "node"), textfmt.Count(len(n.Links), "link"))) + "\n"
	text += tabulate(n.Links, "no links", "A B KM USED LIGHT", func(l lab.Link) []any {
		used, light := fmt.Sprint(l.Used[0]), ifElse(l.Dark[0], "no", "yes")
		if l.Used[0] != l.Used[1] {
			used += fmt.Sprint(" out, ", l.Used[1], " back")
		}
		if l.Dark[0] != l.Dark[1] {
			light = ifElse(l.Dark[0], "only back", "only out")
		}
		return []any{l.A, l.B + ifElse(l.Link > 0, fmt.Sprintf(" (link %d)", l.Link), ""), fmt.Sprintf("%.0f", l.Km), fmt.Sprint(used, " of ", l.Channels), light}
	})
	for _, fault := range n.Faults {
		text += "under way: " + textfmt.Inert(fault) + "\n"
	}
	return text
}
