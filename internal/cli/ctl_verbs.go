package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/roadmlab/roadmlab/internal/base/output"
	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/engine/catalog"
	"github.com/roadmlab/roadmlab/internal/lab"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/render/summary"
)

// timeFlag is a flag for a time that the API would take.
type timeFlag struct{ *lab.Duration }

func (f timeFlag) Set(text string) error { return f.UnmarshalText([]byte(text)) }
func (f timeFlag) Type() string          { return "time" }
func (f timeFlag) String() string {
	if *f.Duration == 0 {
		return ""
	}
	text, _ := f.MarshalText() // Encoding a time cannot fail.
	return string(text)
}

func (c *ctl) connect() *cobra.Command {
	var ask lab.Connect
	var mcfp float64
	cmd := c.verb("connect FROM TO", "Set up a connection, and print its route", func(cmd *cobra.Command, args []string) error {
		ask.From, ask.To = args[0], args[1]
		if cmd.Flags().Changed("mcfp") {
			ask.MCFP = &mcfp
		}
		answer, err := call(c, cmd, "/v1/connect", ask, connectionText)
		if err == nil && answer.State == result.Blocked {
			return exit{status: statusFailed}
		}
		return err
	})
	cmd.Flags().StringVar(&ask.ID, "id", "", "call it `ID` (default: c1, c2 and so on)")
	cmd.Flags().Var(timeFlag{&ask.For}, "for", "release it after `TIME`")
	cmd.Flags().BoolVar(&ask.Unidirectional, "unidirectional", false, "book channels from FROM to TO only")
	cmd.Flags().StringVar(&ask.Recovery, "recovery", "", "its `SCHEME`: none, restore, dpp, spp or dir (default: the scenario's)")
	cmd.Flags().Float64Var(&mcfp, "mcfp", 0, "under dir, the `SHARE` of single cuts that it need not survive (default: the scenario's)")
	cmd.Flags().IntVar(&ask.Units, "units", 1, "take `N` channels")
	return cmd
}

func (c *ctl) release() *cobra.Command {
	return c.verb("release ID", "Tear a connection down", func(cmd *cobra.Command, args []string) error {
		_, err := call(c, cmd, "/v1/release", lab.Release{ID: args[0]}, connectionText)
		return err
	})
}

// change asks for a fault or for its end, and prints what others are under way.
func (c *ctl) change(cmd *cobra.Command, ask any) error {
	_, err := call(c, cmd, "/v1/"+cmd.Name(), ask, func(change lab.Change) string {
		text := textfmt.Inert(change.Text) + "\n"
		for _, fault := range change.Faults {
			if fault != change.Text {
				text += "  still under way: " + textfmt.Inert(fault) + "\n"
			}
		}
		return text
	})
	return err
}

const linkUsage = "only link `N` of several between A and B, from 1"

func (c *ctl) cut() *cobra.Command {
	var ask lab.Cut
	cmd := c.verb("cut A B", "Cut the fibres between two nodes", func(cmd *cobra.Command, args []string) error {
		ask.A, ask.B = args[0], args[1]
		return c.change(cmd, ask)
	})
	cmd.Flags().IntVar(&ask.Link, "link", 0, linkUsage)
	cmd.Flags().Var(timeFlag{&ask.For}, "for", "repair it after `TIME`")
	return cmd
}

func (c *ctl) repair() *cobra.Command {
	var ask lab.Repair
	cmd := c.verb("repair A B", "Repair the fibres between two nodes", func(cmd *cobra.Command, args []string) error {
		ask.A, ask.B = args[0], args[1]
		return c.change(cmd, ask)
	})
	cmd.Flags().IntVar(&ask.Link, "link", 0, linkUsage)
	return cmd
}

func (c *ctl) crash() *cobra.Command {
	var ask lab.Crash
	cmd := c.verb("crash NODE", "Stop a node's controller, and leave its switch as it is", func(cmd *cobra.Command, args []string) error {
		ask.Node = args[0]
		return c.change(cmd, ask)
	})
	cmd.Flags().BoolVar(&ask.Power, "power", false, "take the power from its switch too")
	cmd.Flags().Var(timeFlag{&ask.For}, "for", "restart it after `TIME`")
	return cmd
}

func (c *ctl) restart() *cobra.Command {
	return c.verb("restart NODE", "Start a node that has crashed or lost power", func(cmd *cobra.Command, args []string) error {
		return c.change(cmd, lab.Restart{Node: args[0]})
	})
}

func (c *ctl) drain() *cobra.Command {
	var ask lab.Drain
	cmd := c.maintenance("drain", "Move connections off a node, or the links between two, for maintenance", &ask.Undrain, &ask)
	cmd.Flags().Var(timeFlag{&ask.For}, "for", "put it back into use after `TIME`")
	return cmd
}

func (c *ctl) undrain() *cobra.Command {
	var ask lab.Undrain
	return c.maintenance("undrain", "Put a drained node or link back into use", &ask, &ask)
}

func (c *ctl) maintenance(verb, short string, what *lab.Undrain, ask any) *cobra.Command {
	cmd := c.verb(verb+" A [B]", short, func(cmd *cobra.Command, args []string) error {
		what.A = args[0]
		if len(args) > 1 {
			what.B = args[1]
		}
		return c.change(cmd, ask)
	})
	cmd.Flags().IntVar(&what.Link, "link", 0, linkUsage)
	return cmd
}

func (c *ctl) reroute() *cobra.Command {
	return c.verb("reroute ID", "Move a connection to the best of its other routes, without losing light", func(cmd *cobra.Command, args []string) error {
		answer, err := call(c, cmd, "/v1/reroute", lab.Reroute{ID: args[0]}, func(r lab.Rerouted) string {
			if r.Moved {
				return connectionText(r.Connection)
			}
			return "not moved: no other route took it\n" + connectionText(r.Connection)
		})
		if err == nil && !answer.Moved {
			return exit{status: statusFailed}
		}
		return err
	})
}

func (c *ctl) down() *cobra.Command {
	return c.verb("down", "End the lab, and print its result", func(cmd *cobra.Command, _ []string) error {
		r, err := call(c, cmd, "/v1/down", struct{}{}, summary.Run)
		if err != nil {
			return err
		}
		return exitStatus(nil, r.Interrupted, r.Passed())
	})
}

func (c *ctl) save() *cobra.Command {
	var force bool
	cmd := c.verb("save FILE", "Write what has been done as a scenario that 'run' replays", func(cmd *cobra.Command, args []string) error {
		text, err := c.client.Scenario(cmd.Context())
		if err != nil {
			return classifyLabError(err)
		}
		if err := output.WriteFile(args[0], text, force); err != nil {
			return err
		}
		sc, err := catalog.Parse(args[0], text, nil)
		if err != nil {
			return runError(fmt.Errorf("the file is written, but will not run as it is: %w", err))
		}
		if strings.HasPrefix(sc.Description, lab.Incomplete) {
			warn(cmd, []string{sc.Description})
		}
		saved := map[string]any{"file": args[0], "connections": len(sc.Connections), "faults": len(sc.Faults), "duration_s": sc.Duration.Seconds()}
		return show(cmd, c.json, saved, fmt.Sprintf("wrote %s: %s and %s in %.1f s\n", textfmt.Inert(args[0]),
			textfmt.Count(len(sc.Connections), "connection"), textfmt.Count(len(sc.Faults), "fault"), sc.Duration.Seconds()))
	})
	cmd.Flags().BoolVar(&force, "force", false, "replace a file that exists")
	return cmd
}
