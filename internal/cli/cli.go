// Package cli is the command line of the orchestrator. Each verb has a file.
package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/host/cluster"
)

// Exit statuses.
const (
	statusFailed      = 1 // an expectation or invariant failed
	statusBadInput    = 2
	statusRunError    = 3   // the run itself broke
	statusInterrupted = 130 // as a shell reports Ctrl-C
)

// exit ends the program with a status. Any other error is bad input.
type exit struct {
	status int
	cause  error // nil if the output has already explained the status
}

func (e exit) Error() string { return fmt.Sprint(e.cause) }

// runError gives an error the status of a run that broke, as opposed to bad input. It returns nil for nil.
func runError(err error) error {
	if err == nil {
		return nil
	}
	return exit{statusRunError, err}
}

// classify returns an input error as it is, and marks any other as a runError.
func classify(err error) error {
	if _, ok := errors.AsType[*input.Error](err); ok {
		return err
	}
	return runError(err)
}

// exitStatus returns the exit status of a command that has a verdict. err is the error, if any, from writing its
// output, and takes precedence.
func exitStatus(err error, interrupted, passed bool) error {
	switch {
	case err != nil:
		return runError(err)
	case interrupted:
		return exit{status: statusInterrupted}
	case !passed:
		return exit{status: statusFailed}
	}
	return nil
}

// Main runs a command and returns its exit status. Results go to stdout;
// errors, logs and progress go to stderr.
func Main(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	return execute(ctx, rootCommand(), args, stdout, stderr)
}

func execute(ctx context.Context, root *cobra.Command, args []string, stdout, stderr io.Writer) (status int) {
	defer func() {
		// Left alone, a panic would exit with 2 and put the blame on the input.
		if cause := recover(); cause != nil {
			fmt.Fprintf(stderr, "internal error: %v\n%s", cause, debug.Stack())
			status = statusRunError
		}
	}()
	root.Version = cluster.Version()
	root.SilenceErrors, root.SilenceUsage = true, true
	root.SetFlagErrorFunc(usageError)
	root.SetArgs(append([]string{}, args...)) // cobra takes nil to mean os.Args
	root.SetOut(stdout)
	root.SetErr(stderr)
	err := root.ExecuteContext(ctx)
	if err == nil {
		return 0
	}
	end := exit{statusBadInput, err}
	errors.As(err, &end)
	if end.cause != nil {
		for line := range strings.SplitSeq("error: "+strings.TrimSpace(end.cause.Error()), "\n") {
			fmt.Fprintln(stderr, textfmt.Inert(strings.ReplaceAll(line, "\t", "  ")))
		}
	}
	return end.status
}

// verbs holds the constructors of the commands. Each command's file adds its own.
var verbs []func() *cobra.Command

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "orchestrator",
		Short: "Emulate the control plane of multi-domain optical networks",
		Example: `  orchestrator run two-domain    watch two domains restore after a fibre cut
  orchestrator chaos two-domain  try it under a hundred mixes of random faults
  orchestrator testbeds          list what is built in
  orchestrator new mine          start a scenario of your own`,
	}
	for _, verb := range verbs {
		root.AddCommand(verb())
	}
	return root
}

func usageError(cmd *cobra.Command, err error) error {
	return fmt.Errorf("%w; see '%s --help'", err, cmd.CommandPath())
}

// oneArgument demands exactly one argument, and says what it should be.
func oneArgument(what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) == 0 || args[0] == "":
			return usageError(cmd, fmt.Errorf("%s needs %s", cmd.Name(), what))
		case len(args) > 1:
			return usageError(cmd, fmt.Errorf("unexpected argument %q", args[1]))
		}
		return nil
	}
}

func writeJSON(w io.Writer, v any) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false) // expect lines are full of < and >
	return encoder.Encode(v)
}

// show prints a command's result, as JSON or as the text that stands for it.
func show(cmd *cobra.Command, asJSON bool, v any, text string) error {
	if asJSON {
		return runError(writeJSON(cmd.OutOrStdout(), v))
	}
	_, err := io.WriteString(cmd.OutOrStdout(), text)
	return runError(err)
}
