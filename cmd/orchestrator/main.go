// Command orchestrator emulates the control plane of multi-domain optical networks.
package main

import (
	"context"
	"os"

	"github.com/roadmlab/roadmlab/internal/cli"
)

func main() {
	os.Exit(cli.Main(context.Background(), os.Args[1:], os.Stdout, os.Stderr))
}
