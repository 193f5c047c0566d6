package cli

import (
	"github.com/spf13/cobra"

	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

func init() { verbs = append(verbs, schemaCommand) }

func schemaCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "schema",
		Short: "Print the JSON Schema of scenario files, for an editor",
		Long: `Print the JSON Schema of scenario files. Editors that use the YAML language
server then complete and check a scenario that begins with this line:

  # yaml-language-server: $schema=scenario.schema.json`,
		Example: "  orchestrator schema > scenario.schema.json",
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return show(cmd, false, nil, string(scenario.Schema())) },
	}
}
