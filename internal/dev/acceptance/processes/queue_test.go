//go:build linux

package processes

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/dev/testenv/natstest"
)

func output(t *testing.T, status int, args ...string) string {
	t.Helper()
	p := start(t, nil, "orchestrator", args...)
	p.exits(status)
	return p.stdout.String()
}

func TestQueuedRunsGiveWhatLocalOnesDo(t *testing.T) {
	t.Parallel()
	// This scenario is larger than a NATS message may be.
	var trace strings.Builder
	for i := range 100_000 {
		fmt.Fprintf(&trace, "%.3f,Seattle,Atlanta,0.0%d\n", float64(i)/1000, 1+i%9)
	}
	dir := t.TempDir()
	for name, text := range map[string]string{
		"trace.csv": "at,from,to,for\n" + trace.String(), "long.yaml": "{domains: [{network: nsfnet}], traffic: {trace: trace.csv}, engine: ideal}",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for command, status := range map[string]int{
		"sweep " + filepath.Join(dir, "long.yaml") + " --runs 2":                                                            0,
		"sweep protected --vary engine=ideal,virtual --set duration=7s --set traffic.erlangs=10 --runs 2 --invariants-only": 0,
		"sweep coronet --engine ideal --precision 10% --max-runs 20":                                                        0,
		"chaos tiny --exhaustive single --invariants-only":                                                                  0,
		"chaos tiny --runs 8 --set expect=[overhead.bytes<0] --force --out " + dir:                                          1,
	} {
		t.Run(strings.ReplaceAll(command, dir, "DIR"), func(t *testing.T) {
			testenv.LongUnless(t, strings.HasPrefix(command, "chaos tiny --exhaustive"))
			args := strings.Fields(command + " --json")
			if local, queued := output(t, status, args...), output(t, status, append(args, "--workers", "2")...); local != queued || local == "" {
				t.Errorf("%s:\n%.2000s\nbut by the queue:\n%.2000s", command, local, queued)
			}
		})
	}
}

func TestALostQueueWorkersRunsAreRedone(t *testing.T) {
	t.Parallel()
	testenv.Long(t)
	campaign := strings.Fields("chaos two-domain --runs 4 --invariants-only --set duration=null --set traffic.requests=200 --json")
	want := output(t, 0, campaign...)
	for name, harm := range map[string]func(*process, *natstest.Server){
		"killed":       func(w *process, _ *natstest.Server) { w.signal(w.pid(), syscall.SIGKILL) },
		"frozen":       func(w *process, _ *natstest.Server) { w.signal(w.pid(), syscall.SIGSTOP) },
		"NATS restart": func(_ *process, s *natstest.Server) { s.Stop(); s.Restart() },
		"tickets lost": func(w *process, s *natstest.Server) {
			w.signal(w.pid(), syscall.SIGKILL)
			store := s.StoreDir()
			s.Stop()
			if err := os.RemoveAll(store); err != nil {
				w.t.Fatal(err)
			}
			s.Restart()
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := natstest.Start(t, server.Options{JetStream: true, StoreDir: t.TempDir(), MaxPayload: 16 << 10})
			worker := []string{"--nats", s.ClientURL(), "--queue", "--jobs", "2", "--log-level", "info"}
			first, p := start(t, nil, "node", worker...), start(t, nil, "orchestrator", append([]string{"--nats", s.ClientURL()}, campaign...)...)
			first.awaitLog("playing a run", nil)
			harm(first, s)
			start(t, nil, "node", worker...)
			p.exits(0)
			if p.stdout.String() != want {
				t.Errorf("%.2000s", &p.stdout)
			}
		})
	}
}

func TestAQueueNeedsJetStream(t *testing.T) {
	t.Parallel()
	s := natstest.Start(t, server.Options{})
	start(t, nil, "orchestrator", "sweep", "tiny", "--nats", s.ClientURL()).refuses("--jetstream")
	start(t, nil, "node", "--queue", "--nats", s.ClientURL()).refuses("--jetstream")
}
