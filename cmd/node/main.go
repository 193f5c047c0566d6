// Command node is a worker: it hosts emulated nodes for orchestrators that run
// elsewhere. Build it as roadmlab-node, so that it does not shadow Node.js.
package main

import (
	"context"
	"os"

	"github.com/roadmlab/roadmlab/internal/cli"
	"github.com/roadmlab/roadmlab/internal/cli/gcpace"
)

func main() {
	gcpace.Pace()
	cli.ExitIfMemoryRunsOut()
	os.Exit(cli.WorkerMain(context.Background(), os.Args[1:], os.Stdout, os.Stderr))
}
