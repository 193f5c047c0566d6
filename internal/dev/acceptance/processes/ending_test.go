//go:build linux

package processes

import (
	"syscall"
	"testing"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/dev/testenv/natstest"
)

// A normal end is covered by every other test: see process.exits.
func TestNoEndLeavesAProcessBehindThoughOneIsFrozen(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name   string
		sign   int // negative for the whole group
		signal syscall.Signal
		status int
	}{
		{"Ctrl-C", -1, syscall.SIGINT, 130},
		{"SIGTERM", 1, syscall.SIGTERM, 130},
		{"SIGKILL", 1, syscall.SIGKILL, -1},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			testenv.LongUnless(t, c.signal != syscall.SIGTERM)
			p := run(t, diamond, "--workers", "2", "--set", "duration=1h", "--set", "traffic=null")
			p.established()
			if n := len(p.group()); n != 3 {
				t.Fatalf("%d processes", n)
			}
			p.signal(p.hostOf("north/N1").PID, syscall.SIGSTOP)
			p.signal(c.sign*p.pid(), c.signal)
			p.exits(c.status)
		})
	}
}

func TestCtrlCWhileWaitingForWorkers(t *testing.T) {
	t.Parallel()
	p := run(t, diamond, "--workers", "1", "--await", "1", "--nats", natstest.Start(t, server.Options{}).ClientURL(), "--gossip", "127.0.0.1:0")
	p.awaitLog("engaged", nil)
	p.signal(-p.pid(), syscall.SIGINT)
	if r := p.result(130); !r.Interrupted || r.Overhead.Messages > 0 {
		t.Errorf("%+v", r)
	}
}
