//go:build unix

package cli

import (
	"bytes"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"testing"
)

func TestCtrlCKeepsASweepsFinishedRuns(t *testing.T) {
	if signal.Ignored(os.Interrupt) {
		t.Skip("Ctrl-C is ignored here, as in a shell's background job")
	}
	dir := t.TempDir()
	var output bytes.Buffer
	sweepFor := func(runs string) *exec.Cmd {
		cmd := exec.CommandContext(t.Context(), "orchestrator", "sweep", "tiny", "--vary", "layer=opaque,transparent", "--runs", runs, "--out", dir)
		cmd.Stdout, cmd.Stderr = &output, &output
		return cmd
	}
	cmd := sweepFor("100000")
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	until(t, "a run is in the journal", func() bool {
		journal, _ := os.ReadFile(filepath.Join(dir, "journal.jsonl"))
		return bytes.Contains(journal, []byte(`"run":0`))
	})
	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	_ = cmd.Wait()
	table, _ := os.ReadFile(filepath.Join(dir, "sweep.txt"))
	if cmd.ProcessState.ExitCode() != statusInterrupted || !bytes.HasPrefix(table, []byte("tiny: INTERRUPTED")) {
		t.Fatalf("%v after:\n%s", cmd.ProcessState, &output)
	}
	if err := sweepFor("2").Run(); err != nil || !strings.Contains(output.String(), "resuming after") {
		t.Errorf("%v after:\n%s", err, &output)
	}
}
