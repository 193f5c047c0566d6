package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
)

// planKinds holds the constructors of the commands under plan. Each command's file adds its own.
var planKinds []func() *cobra.Command

func init() { verbs = append(verbs, planCommand) }

func planCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "plan KIND",
		Short: "Work something out ahead of a run, such as the capacity of each link",
		// Left to itself, cobra answers a kind that it does not know with the help and a status of 0.
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return nil
			}
			var kinds []string
			for _, kind := range cmd.Commands() {
				kinds = append(kinds, kind.Name())
			}
			return usageError(cmd, fmt.Errorf("there is no plan %q: the kinds are %s", args[0], strings.Join(kinds, ", ")))
		},
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	for _, kind := range planKinds {
		cmd.AddCommand(kind())
	}
	return cmd
}
