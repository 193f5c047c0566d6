package cli

import (
	"fmt"
	"os"

	"github.com/roadmlab/roadmlab/internal/base/memory"
	"github.com/roadmlab/roadmlab/internal/engine/runner"
)

// ExitIfMemoryRunsOut ends the process with the cause, where the Go runtime would print its stacks or the kernel would
// kill it. Runs stop by themselves before that; this is for all else that a command does.
func ExitIfMemoryRunsOut() {
	memory.SetLastResort(func(e *memory.ExhaustedError) {
		fmt.Fprintln(os.Stderr, "error:", runner.ExplainExhaustion(e))
		os.Exit(statusRunError)
	})
}
