//go:build unix

package cli

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
)

// Each of these but the first starts small, and grows until it is stopped.
var hungryScenarios = map[string]string{
	"vast.yaml":    "{domains: [{name: wide, network: {ring: 9000}}], duration: 1s}",
	"delayed.yaml": "{domains: [{network: {ring: 6}}], control: {rsvp: {hello: 1ms}}, faults: [{at: 0s, messages: {delay: 1h}, for: 1h}], duration: 1h}",
	"colours.yaml": "{domains: [{network: {ring: 110}}], layer: transparent, capacity: {channels: 4000}, duration: 1s}",
	"held.yaml":    "{domains: [{network: {ring: 400}}], capacity: {channels: 4000}, traffic: {erlangs: 20000, holding: 1h, requests: 1000000}}",
}

// runLimited runs a command after a shell's limit on it, and checks its status and output.
func runLimited(t *testing.T, limit, command string, status int, want string) {
	t.Helper()
	dir := t.TempDir()
	for name, text := range hungryScenarios {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	cmd := exec.CommandContext(t.Context(), "sh", "-c", limit+"; exec orchestrator "+command)
	cmd.Dir = dir
	output, _ := cmd.CombinedOutput()
	words := strings.Join(strings.Fields(string(output)), " ")
	if cmd.ProcessState.ExitCode() != status || !regexp.MustCompile(want).MatchString(words) || strings.Contains(words, "goroutine") {
		t.Errorf("%v after:\n%s", cmd.ProcessState, output)
	}
}

func TestWhatDoesNotFitEndsWithItsCause(t *testing.T) {
	for _, c := range []struct {
		command string
		status  int
		want    string
	}{
		{"run vast.yaml --engine virtual", statusBadInput, `needs at least .* GOMEMLIMIT .* "wide" .* split`},
		{"run vast.yaml --workers 2", statusBadInput, "split"},
		{"chaos vast.yaml", statusBadInput, "split"},
		{"sweep vast.yaml --vary domains.0.network.ring=5,9000", statusBadInput, "split.* in the variant"},
		{"run vast.yaml --engine ideal", 0, "passed"},
		{"run delayed.yaml --engine virtual", statusRunError, "out of memory.* packets under way"},
		{"run colours.yaml --engine live", statusRunError, "out of memory.* link-state databases"},
		{"run held.yaml --engine ideal", statusRunError, "out of memory.* (connections|routes)"},
		{"chaos delayed.yaml --runs 2 --faults 0", statusFailed, "2 of 2 runs failed.* out of memory"},
		{"sweep delayed.yaml --vary duration=1h,2s --runs 1 --out out", statusFailed, "1 of 2 runs failed.* duration=1h seed 1: .*out of memory"},
		{"sweep delayed.yaml --vary duration=1h,2s --max-runs 2 --workers 1", statusFailed, "2 of 4 runs failed.* 1h - .* memory 2s "},
	} {
		t.Run(c.command, func(t *testing.T) { runLimited(t, "export GOMEMLIMIT=32MiB", c.command, c.status, c.want) })
	}
}

func TestARunawayStopsBeforeItsAddressSpaceEnds(t *testing.T) {
	testenv.Long(t)
	if runtime.GOOS != "linux" {
		t.Skip("only Linux limits the address space")
	}
	runLimited(t, "ulimit -v 4000000", "run delayed.yaml --engine virtual", statusRunError, "out of memory: ulimit -v")
}
