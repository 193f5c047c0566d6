//go:build unix

package cli

import (
	"bytes"
	"maps"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"testing"
)

func TestAStoppedCampaignEndsWithTheFilesOfAnUnbrokenOne(t *testing.T) {
	campaignIn := func(dir, runs string) *exec.Cmd {
		cmd := exec.CommandContext(t.Context(), "orchestrator", "chaos", "tiny", "--set", "expect=[network.nodes == 0]", "--faults", "2",
			"--shrink", "1", "--runs", runs, "--out", "out", "--junit", "out/j.xml")
		cmd.Dir = dir
		return cmd
	}
	finishIn := func(dir string) map[string]string {
		cmd := campaignIn(dir, "110")
		if output, _ := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != statusFailed {
			t.Fatalf("%v after:\n%s", cmd.ProcessState, output)
		}
		files := map[string]string{}
		entries, _ := os.ReadDir(filepath.Join(dir, "out"))
		for _, e := range entries {
			text, _ := os.ReadFile(filepath.Join(dir, "out", e.Name()))
			files[e.Name()] = string(text)
		}
		delete(files, "journal.jsonl") // it may hold runs beyond the last
		return files
	}
	want := finishIn(t.TempDir())
	for _, stop := range []os.Signal{os.Kill, os.Interrupt} {
		if signal.Ignored(stop) {
			continue // as Ctrl-C is in a shell's background job
		}
		dir := t.TempDir()
		cmd := campaignIn(dir, "100000")
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		until(t, "a run is in the journal", func() bool {
			journal, _ := os.ReadFile(filepath.Join(dir, "out", "journal.jsonl"))
			return bytes.Contains(journal, []byte(`"seed-1"`))
		})
		if err := cmd.Process.Signal(stop); err != nil {
			t.Fatal(err)
		}
		_ = cmd.Wait()
		if got := finishIn(dir); !maps.Equal(got, want) {
			t.Errorf("after %v the files differ: %v", stop, slices.Sorted(maps.Keys(got)))
		}
	}
}
