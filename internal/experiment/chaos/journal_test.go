package chaos

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/roadmlab/roadmlab/internal/engine/catalog"
	"github.com/roadmlab/roadmlab/internal/engine/runner"
	"github.com/roadmlab/roadmlab/internal/experiment/journal"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

func writeFile(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestAKilledCampaignPlaysOnlyWhatIsMissing(t *testing.T) {
	for _, opt := range []Options{{Runs: 6, Shrink: -1}, {Runs: 2, Shrink: -1, Exhaustive: single}, {Shrink: -1, Exhaustive: messages}} {
		sc := load(t, "tiny", busy, "chaos.faults=2", "expect=[restoration.lost == 0]")
		if opt.Exhaustive == messages {
			sc = must(catalog.Parse("s.yaml", []byte("{domains: [{network: {links: [[A, B]]}}], connections: [{from: A, to: B}], duration: 100ms}"), nil))
		}
		want := must(Run(t.Context(), sc, opt))
		opt.Journal = t.TempDir()
		path := filepath.Join(opt.Journal, journal.FileName)
		must(Run(t.Context(), sc, opt))
		whole := string(must(os.ReadFile(path)))
		torn := whole[:len(whole)/2]
		writeFile(t, path, torn)

		var played atomic.Int64
		c := campaign{Options: opt, base: sc, play: func(ctx context.Context, sc *scenario.Scenario) (*result.Result, error) {
			played.Add(1)
			return runner.Run(ctx, sc, runner.Options{Engine: runner.Virtual})
		}}
		if got := must(c.run(t.Context())); !reflect.DeepEqual(got, want) {
			t.Errorf("resumed, it gives\n%+v, and unbroken\n%+v", got, want)
		}
		missing := strings.Count(whole[len(torn):], "\n")
		if opt.Exhaustive == messages {
			missing++ // A search plays its undisturbed run before it opens the journal.
		}
		if int(played.Load()) != missing || string(must(os.ReadFile(path))) != whole {
			t.Errorf("played %d runs for the %d missing, or the journal differs", played.Load(), missing)
		}
	}
}

func TestOnlyTheSameCampaignResumes(t *testing.T) {
	dir := t.TempDir()
	must(Run(t.Context(), load(t, "tiny"), Options{Runs: 1, Shrink: -1, Journal: dir}))
	for name, c := range map[string]struct {
		change string
		Options
	}{
		"seed":       {change: "seed=2"},
		"faults":     {change: "chaos.faults=1"},
		"expect":     {"seed=1", Options{InvariantsOnly: true}},
		"exhaustive": {"seed=1", Options{Exhaustive: single}},
	} {
		c.Journal = dir
		if _, err := Run(t.Context(), load(t, "tiny", c.change), c.Options); !strings.Contains(fmt.Sprint(err), "another campaign") {
			t.Errorf("with another %s: %v", name, err)
		}
	}
}
