package cli

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/roadmlab/roadmlab/compose"
	"github.com/roadmlab/roadmlab/internal/base/textfmt"
)

func init() { verbs = append(verbs, composeCommand, composeSecretsCommand) }

func composeCommand() *cobra.Command {
	var f scenarioFlags
	var out string
	var force bool
	cmd := &cobra.Command{
		Use:   "compose SCENARIO",
		Short: "Write the files that run a scenario as a lab in containers",
		Long: `Write a Compose file with NATS, the orchestrator and a worker for each domain,
and beside it the scenario and fresh secrets.`,
		Example: `  orchestrator compose europe
  orchestrator compose mine.yaml --out lab --set traffic=null`,
		Args: oneScenario,
		RunE: func(cmd *cobra.Command, args []string) error {
			s, err := f.load(cmd, args[0])
			if err != nil {
				return err
			}
			dir := cmp.Or(out, strings.TrimSuffix(filepath.Base(args[0]), filepath.Ext(args[0]))+"-lab")
			if err := compose.Write(dir, s.YAML(), force); err != nil {
				return err
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), `Wrote compose.yaml, scenario.yaml and secrets/ in %s. Next:
  %s
  cd %s
  docker compose up --wait --force-recreate
  docker compose exec orchestrator orchestrator ctl show connections
  docker compose down
`, textfmt.Inert(dir), buildCommand(), shellPath(dir))
			return runError(err)
		},
	}
	f.register(cmd)
	cmd.Flags().StringVar(&out, "out", "", "write into `DIR` (default: the scenario's name, with -lab added)")
	cmd.Flags().BoolVar(&force, "force", false, "replace files that exist, secrets included")
	return cmd
}

// buildCommand builds the image from wherever the user is, if the source can be found.
func buildCommand() string {
	source, found := compose.Source()
	if !found {
		return "docker build -t " + compose.Image + " -f compose/Dockerfile .   # in a checkout of roadmlab"
	}
	return fmt.Sprintf("docker build -t %s -f %s %s", compose.Image, shellPath(filepath.Join(source, "compose", "Dockerfile")), shellPath(source))
}

var plainPath = regexp.MustCompile(`^[\w@./-]+$`)

// shellPath writes a path so that it can be pasted into a shell.
func shellPath(path string) string {
	path = textfmt.Inert(path)
	if strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	if plainPath.MatchString(path) {
		return path
	}
	return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
}

func composeSecretsCommand() *cobra.Command {
	return &cobra.Command{
		Use:    "compose-secrets DIR",
		Short:  "Make the secrets of the ready Compose file, in the volumes under DIR",
		Hidden: true, // only the ready-made Compose file uses it
		Args:   oneArgument("a folder"),
		RunE: func(cmd *cobra.Command, args []string) error {
			made, err := compose.FillVolumes(args[0])
			if err != nil {
				return err
			}
			if made {
				return show(cmd, false, nil, "Made fresh secrets.\n")
			}
			return show(cmd, false, nil, "Kept the secrets that were there.\n")
		},
	}
}
