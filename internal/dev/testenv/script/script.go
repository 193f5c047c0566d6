// Package script runs protocol tests that are written as text. A script is a
// txtar archive: a comment that states the rule, a scenario, and the transcript
// that the virtual engine must give for it, with times in milliseconds.
//
// Run go test with -update to write the transcripts anew, and review the diff.
package script

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/diff"
	"github.com/rogpeppe/go-internal/txtar"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/engine/runner"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/render/explain"
)

var update = flag.Bool("update", false, "write the scripts' transcripts anew")

// instant makes a hop of the default 100 km take one millisecond, and nothing else take any time.
var instant = []string{"control.delay_per_km=10us", "control.processing=0", "control.switching=0", "control.detection=0"}

// Run runs each script in testdata. A script's scenario must have expect lines,
// which hold the outcome fixed however the transcript is rewritten. If its
// comment has the line "show: switches", the transcript includes cross-connects,
// and with "show: upkeep" the messages of refresh reduction.
func Run(t *testing.T) {
	files, err := filepath.Glob("testdata/*.txtar")
	if err != nil || len(files) == 0 {
		t.Fatalf("no scripts: %v", err)
	}
	for _, file := range files {
		t.Run(strings.TrimSuffix(filepath.Base(file), ".txtar"), func(t *testing.T) { run(t, file) })
	}
}

func run(t *testing.T, file string) {
	archive, err := txtar.ParseFile(file)
	if err != nil || len(archive.Files) != 2 {
		t.Fatalf("want a scenario and a transcript: %v", err)
	}
	sc, err := scenario.Parse(file, archive.Files[0].Data, scenario.Options{Set: instant})
	if err != nil {
		t.Fatal(err)
	}
	explainer := explain.New(sc, 0)
	explainer.Switches = strings.Contains(string(archive.Comment), "show: switches")
	explainer.RefreshReduction = strings.Contains(string(archive.Comment), "show: upkeep")
	var transcript []byte
	ended := false // the final release is the same in every script
	r, err := runner.Run(t.Context(), sc, runner.Options{Engine: runner.Virtual, Watch: func(e event.Event) {
		ended = ended || e.Kind == event.End
		if ended {
			return
		}
		for _, line := range explainer.Text(e) {
			transcript = fmt.Appendln(transcript, line)
		}
	}})
	if err != nil {
		t.Fatal(err)
	}
	if len(r.Expectations) == 0 || !r.Passed() {
		t.Errorf("expectations %+v, violations %+v", r.Expectations, r.Violations)
	}
	if *update {
		archive.Files[1].Data = transcript
		if err := os.WriteFile(file, txtar.Format(archive), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if d := diff.Diff("want", archive.Files[1].Data, "got", transcript); d != nil {
		t.Errorf("the transcript differs:\n%s", d)
	}
}
