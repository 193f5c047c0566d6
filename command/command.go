// Package command is the orchestrator's whole command line. A program that
// registers its own routing policies and then calls Main has every engine and
// command with them. Its workers have them too, since it starts them from its own executable.
package command

import (
	"context"
	"os"

	"github.com/roadmlab/roadmlab/internal/cli"
	"github.com/roadmlab/roadmlab/internal/cli/gcpace"
)

// Main runs the command that the program's arguments give, and exits with its status.
func Main() {
	gcpace.Pace()
	cli.ExitIfMemoryRunsOut()
	os.Exit(cli.Main(context.Background(), os.Args[1:], os.Stdout, os.Stderr))
}
