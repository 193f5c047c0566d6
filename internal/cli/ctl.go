package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/base/secret"
	"github.com/roadmlab/roadmlab/internal/lab"
)

// labVariable is the environment variable that gives the default of --lab.
const labVariable = "ROADMLAB_LAB"

// ctl is what the verbs of "ctl" share.
type ctl struct {
	address, tokenFile string
	json               bool
	client             *lab.Client // set before a verb runs
}

func init() { verbs = append(verbs, ctlCommand) }

func ctlCommand() *cobra.Command {
	c := &ctl{}
	cmd := group("ctl", "Drive a lab that 'up' keeps running",
		c.connect(), c.release(), c.cut(), c.repair(), c.crash(), c.restart(), c.drain(), c.undrain(), c.reroute(),
		c.show(), c.events(), c.wait(), c.capture(), c.save(), c.down())
	cmd.Long = `Drive a lab that 'orchestrator up' keeps running.

Exit status: 0 fine; 1 blocked, timed out, or a failed result; 2 bad input, or
refused by the lab; 3 no lab answers.`
	cmd.Example = `  orchestrator ctl connect nsf/Seattle arpa/Atlanta --id mine
  orchestrator ctl cut nsf/Seattle nsf/Palo-Alto
  orchestrator ctl wait 'connections.mine.state == up'
  orchestrator ctl show connection mine`
	flags := cmd.PersistentFlags()
	flags.StringVar(&c.address, "lab", "", "`URL` of the lab (default: $"+labVariable+", or http://"+lab.DefaultAddress+")")
	registerToken(flags, &c.tokenFile)
	flags.BoolVar(&c.json, "json", false, "print JSON")
	return cmd
}

func registerToken(flags *pflag.FlagSet, file *string) {
	flags.StringVar(file, "api-token-file", "", "`FILE` with the API's token (default: $"+secret.APIToken+")")
}

// group makes a command that only holds others. It refuses a misspelt one, for which cobra would print the help and
// exit with 0.
func group(name, short string, members ...*cobra.Command) *cobra.Command {
	cmd := &cobra.Command{Use: name, Short: short, Args: cobra.ArbitraryArgs, RunE: func(cmd *cobra.Command, args []string) error {
		var names []string
		for _, member := range members {
			names = append(names, member.Name())
		}
		if len(args) == 0 {
			return usageError(cmd, fmt.Errorf("%s needs one of: %s", name, strings.Join(names, ", ")))
		}
		if near := input.Suggest(args[0], names); near != "" {
			return fmt.Errorf("%s has no %s; did you mean %q?", name, input.Quote(args[0]), near)
		}
		return fmt.Errorf("%s has no %s; the choices are: %s", name, input.Quote(args[0]), strings.Join(names, ", "))
	}}
	cmd.AddCommand(members...)
	return cmd
}

// verb makes a command whose arguments are those that its usage names.
func (c *ctl) verb(use, short string, run func(cmd *cobra.Command, args []string) error) *cobra.Command {
	wanted := strings.Fields(use)[1:]
	return &cobra.Command{
		Use: use, Short: short,
		Args: func(cmd *cobra.Command, args []string) error {
			switch {
			case len(args) > len(wanted):
				return usageError(cmd, fmt.Errorf("unexpected argument %q; quote a name that has a space", args[len(wanted)]))
			case len(args) < len(wanted)-strings.Count(use, "[") || slices.Contains(args, ""):
				return usageError(cmd, fmt.Errorf("%s needs %s", cmd.Name(), strings.Join(wanted, " and ")))
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			token, err := secret.Read(c.tokenFile, secret.APIToken)
			if err == nil {
				c.client, err = lab.NewClient(cmp.Or(c.address, os.Getenv(labVariable), lab.DefaultAddress), token)
			}
			if err != nil {
				return err
			}
			return run(cmd, args)
		},
	}
}

// refused reports whether the lab has found fault with a request.
func refused(err error) bool {
	refusal, ok := errors.AsType[*lab.Error](err)
	return ok && refusal.Status < http.StatusInternalServerError
}

// classifyLabError returns a refusal of the request as it is, and marks any other error as a runError.
func classifyLabError(err error) error {
	if refused(err) {
		return err
	}
	return runError(err)
}

// call makes a request, and prints the answer.
func call[T any](c *ctl, cmd *cobra.Command, path string, body any, text func(T) string) (answer T, err error) {
	if err := c.client.Call(cmd.Context(), path, body, &answer); err != nil {
		return answer, classifyLabError(err)
	}
	return answer, show(cmd, c.json, answer, text(answer))
}

// unlessEnded drops an error that only says that the user, or the time allowed, has ended a stream.
func unlessEnded(ctx context.Context, err error) error {
	select {
	case <-ctx.Done():
		return nil
	default:
		return classifyLabError(err)
	}
}
