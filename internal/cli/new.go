package cli

import (
	_ "embed"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/roadmlab/roadmlab/internal/base/output"
	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/testbeds"
)

//go:embed starter.yaml
var starter []byte

func init() { verbs = append(verbs, newCommand) }

func newCommand() *cobra.Command {
	var from string
	var force bool
	cmd := &cobra.Command{
		Use:   "new NAME",
		Short: "Write a commented scenario to start from, as NAME.yaml",
		Example: `  orchestrator new mine
  orchestrator new mine --from two-domain`,
		Args: oneArgument("a name for the scenario"),
		RunE: func(cmd *cobra.Command, args []string) error {
			text, err := template(from)
			if err != nil {
				return err
			}
			path := args[0]
			if ext := filepath.Ext(path); ext != ".yaml" && ext != ".yml" {
				path += ".yaml"
			}
			if err := output.WriteFile(path, text, force); err != nil {
				return err
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "Wrote %[1]s. Edit it, then: orchestrator run %[1]s\n", textfmt.Inert(path))
			return runError(err)
		},
	}
	cmd.Flags().StringVar(&from, "from", "", "copy the built-in scenario `TESTBED`")
	cmd.Flags().BoolVar(&force, "force", false, "replace the file if it exists")
	return cmd
}

func template(testbed string) ([]byte, error) {
	if testbed == "" {
		return starter, nil
	}
	if text, ok := testbeds.Scenario(testbed); ok {
		return text, nil
	}
	return nil, fmt.Errorf("--from %q: the built-in scenarios are %s", testbed, strings.Join(testbeds.ScenarioNames(), ", "))
}
