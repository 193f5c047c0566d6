//go:build unix

package cli

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab"
	"github.com/roadmlab/roadmlab/internal/experiment/journal"
)

// startRun starts a run of an hour.
func startRun(t *testing.T, dir, pcap string) (*exec.Cmd, *bytes.Buffer) {
	t.Helper()
	return start(t, dir, "run", "tiny", "--set", "duration=1h", "--pcap", pcap)
}

// start starts a command, and waits until it has begun its files in dir and so is ready for Ctrl-C.
func start(t *testing.T, dir string, args ...string) (*exec.Cmd, *bytes.Buffer) {
	t.Helper()
	if signal.Ignored(os.Interrupt) {
		t.Skip("Ctrl-C is ignored here, as in a shell's background job")
	}
	var output bytes.Buffer
	cmd := exec.CommandContext(t.Context(), "orchestrator", append(args, "--out", dir)...)
	cmd.Stdout, cmd.Stderr = &output, &output
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	until(t, "the run has begun its files", func() bool { return len(drafts(dir)) > 0 || journal.Exists(dir) })
	return cmd, &output
}

func drafts(dir string) []string {
	names, _ := filepath.Glob(filepath.Join(dir, ".partial-*"))
	return names
}

func until(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting until " + what)
		}
	}
}

func TestCtrlCPrintsThePartialResultAndFinishesTheFiles(t *testing.T) {
	dir := t.TempDir()
	pcap := filepath.Join(dir, "control.pcap")
	cmd, output := startRun(t, dir, pcap)
	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	_ = cmd.Wait()
	if cmd.ProcessState.ExitCode() != statusInterrupted || !strings.Contains(output.String(), "tiny: INTERRUPTED") {
		t.Fatalf("%v after:\n%s", cmd.ProcessState, output)
	}
	var result roadmlab.Result
	data, _ := os.ReadFile(filepath.Join(dir, "result.json"))
	if err := json.Unmarshal(data, &result); err != nil || !result.Interrupted {
		t.Errorf("result.json is not marked as interrupted: %v", err)
	}
	if info, err := os.Stat(pcap); err != nil || info.Size() < result.Overhead.Bytes {
		t.Errorf("the capture is missing or short: %v", err)
	}
	if left := drafts(dir); left != nil {
		t.Errorf("left behind: %v", left)
	}
}

func TestCtrlCEndsACampaignWithItsPartialReport(t *testing.T) {
	dir := t.TempDir()
	cmd, output := start(t, dir, "chaos", "tiny", "--runs", "1000000")
	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	_ = cmd.Wait()
	junit, _ := os.ReadFile(filepath.Join(dir, "junit.xml"))
	if cmd.ProcessState.ExitCode() != statusInterrupted || !strings.Contains(output.String(), "tiny: INTERRUPTED") || !bytes.Contains(junit, []byte("interrupted")) {
		t.Fatalf("%v after:\n%s%s", cmd.ProcessState, output, junit)
	}
}

func TestASecondCtrlCKills(t *testing.T) {
	dir := t.TempDir()
	pipe := filepath.Join(dir, "pipe") // nobody reads it, so the run is stuck
	if err := syscall.Mkfifo(pipe, 0o600); err != nil {
		t.Fatal(err)
	}
	cmd, _ := startRun(t, dir, pipe)
	ended := make(chan error, 1)
	go func() { ended <- cmd.Wait() }()
	until(t, "the run has ended", func() bool {
		_ = cmd.Process.Signal(os.Interrupt)
		return len(ended) > 0
	})
	if err := <-ended; err == nil {
		t.Error("it ended well")
	}
	if state := cmd.ProcessState.Sys().(syscall.WaitStatus); state.Signal() != syscall.SIGINT {
		t.Errorf("ended with %v", cmd.ProcessState)
	}
}
