package cli

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/base/output"
	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/network/export"
	"github.com/roadmlab/roadmlab/topology"
)

func init() { verbs = append(verbs, convertCommand) }

type convertFlags struct {
	networkFlags
	to, out string
	force   bool
}

func convertCommand() *cobra.Command {
	var f convertFlags
	cmd := &cobra.Command{
		Use:   "convert NETWORK|SCENARIO [FILE]",
		Short: "Write a network in roadmlab's own format, in GraphML or in DOT",
		Example: `  orchestrator convert Geant2012.gml geant.yaml
  orchestrator convert links.csv --nodes nodes.csv mine.graphml
  orchestrator convert two-domain --to dot | dot -Tsvg > two-domain.svg`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) > 1 && f.out == "" {
				f.out = args[1]
				args = append(args[:1:1], args[2:]...)
			}
			return oneArgument(aNetwork)(cmd, args)
		},
		RunE: func(cmd *cobra.Command, args []string) error { return f.convert(cmd, args[0]) },
	}
	f.add(cmd)
	cmd.Flags().StringVar(&f.to, "to", "", "the `FORMAT`: yaml, graphml or dot (default: by the file's extension, or else yaml)")
	cmd.Flags().StringVar(&f.out, "out", "", "write to `FILE` and not to standard output, as a second argument does")
	cmd.Flags().BoolVar(&f.force, "force", false, "replace the file if it exists")
	return cmd
}

// writers is keyed by the name of a format, and by its file extension.
var writers = map[string]func(*topology.Network) []byte{
	"yaml": (*topology.Network).YAML, "yml": (*topology.Network).YAML,
	"graphml": export.GraphML,
	"dot":     export.DOT, "gv": export.DOT,
}

func (f *convertFlags) convert(cmd *cobra.Command, nameOrFile string) error {
	format := cmp.Or(f.to, strings.TrimPrefix(filepath.Ext(f.out), "."), "yaml")
	write := writers[strings.ToLower(format)]
	if write == nil {
		return usageError(cmd, fmt.Errorf("cannot write %q: give --to yaml, graphml or dot", format))
	}
	n, err := f.load(nameOrFile)
	if err != nil {
		return err
	}
	if len(n.Domains) == 1 {
		n.Domains = []string{""} // With an unnamed domain, the nodes keep their own names.
	}
	text := write(n)
	if err := checkReadable(text); err != nil {
		return err
	}
	warn(cmd, n.Warnings)
	if f.out == "" || f.out == "-" {
		_, err := cmd.OutOrStdout().Write(text)
		return runError(err)
	}
	if err := output.WriteFile(f.out, text, f.force); err != nil {
		return err
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s: %s\n", textfmt.Inert(f.out), overviewOf(n).size())
	return runError(err)
}

// checkReadable refuses a result that is past the limits of its format.
func checkReadable(text []byte) error {
	if input.SyntaxOf(text) == input.DOT {
		return nil
	}
	_, err := topology.Parse("", text)
	if e, ok := errors.AsType[*input.Error](err); ok {
		return &input.Error{Problem: "the result could not be read back: " + e.Problem, Remedy: "use a smaller network, or GraphML, which holds more than YAML"}
	}
	return err
}
