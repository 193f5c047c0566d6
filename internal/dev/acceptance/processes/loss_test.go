//go:build linux

package processes

import (
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/dev/testenv/natstest"
	"github.com/roadmlab/roadmlab/internal/model/result"
)

// byDomain gives north a worker of its own.
var byDomain = []string{"--workers", "3", "--placement", "domain"}

// shortHellos makes RSVP neighbours declare a silent node dead long before gossip does.
const shortHellos = "control.rsvp={hello: 150ms, restart_time: 300ms}"

// lost returns the one worker that a run has lost, which it must have noticed within 3 s.
func lost(t *testing.T, r result.Result) result.Worker {
	t.Helper()
	workers := slices.DeleteFunc(slices.Clone(r.Wall.Workers), func(w result.Worker) bool { return !w.Lost })
	if len(workers) != 1 || workers[0].DetectionS <= 0 || workers[0].DetectionS > 3 {
		t.Fatalf("workers %+v", r.Wall.Workers)
	}
	t.Logf("noticed in %.2f s", workers[0].DetectionS)
	return workers[0]
}

// checkLossOfNorth checks what became of the diamond's connections when north lost power for so long.
func checkLossOfNorth(t *testing.T, r result.Result, down time.Duration) {
	t.Helper()
	through, inside, apart := r.Connections[0], r.Connections[1], r.Connections[2]
	if through.OutageMs == 0 || !slices.Contains(through.Route, "south/S1") {
		t.Errorf("not restored by the other way: %+v", through)
	}
	if inside.OutageMs < result.Milliseconds(down) {
		t.Errorf("not dark for %v: %+v", down, inside)
	}
	if apart.OutageMs > 0 {
		t.Errorf("disturbed: %+v", apart)
	}
}

func TestAKilledWorkerIsRestartedAndTakesItsNodesBack(t *testing.T) {
	t.Parallel()
	p := run(t, diamond, append(byDomain, "--set", shortHellos)...)
	p.established()
	victim := p.hostOf("north/N1")
	p.signal(victim.PID, syscall.SIGKILL)
	r := p.passes()
	checkLossOfNorth(t, r, time.Second)
	if replacement := r.Wall.Workers[len(r.Wall.Workers)-1]; lost(t, r).PID != victim.PID || replacement.Name != victim.Worker || replacement.PID == victim.PID || replacement.Nodes != 2 {
		t.Errorf("workers %+v", r.Wall.Workers)
	}
}

func TestASurvivorTakesTheNodesOfAWorkerThatNobodyRestarts(t *testing.T) {
	t.Parallel()
	testenv.Long(t)
	url := natstest.Start(t, server.Options{}).ClientURL()
	p := run(t, diamond, "--await", "2", "--nats", url, "--gossip", "127.0.0.1:0")
	join := []string{"--nats", url, "--join", p.awaitLog("waiting for workers to join", nil).Gossip, "--log-level", "debug"}
	victim := start(t, nil, "node", append(join, "--domain", "north", "--name", "b")...)
	survivor := start(t, nil, "node", append(join, "--domain", "west", "--name", "a")...)
	for i, head := range []*process{survivor, victim, survivor} {
		head.awaitLog("established", func(e entry) bool { return e.Connection == i+1 })
	}
	victim.signal(victim.pid(), syscall.SIGKILL)
	r := p.passes()
	for _, w := range r.Wall.Workers {
		if w.Lost != (w.PID == victim.pid()) || !w.Lost && w.Nodes != r.Network.Nodes {
			t.Errorf("workers %+v", r.Wall.Workers)
		}
	}
	lost(t, r)
	if r.Connections[1].OutageMs < 1000 {
		t.Errorf("north never lost power: %+v", r.Connections[1])
	}
	survivor.awaitLog("dismissed", nil)
	survivor.signal(survivor.pid(), syscall.SIGTERM)
	survivor.exits(0)
}

func TestTheKillWorkerFault(t *testing.T) {
	t.Parallel()
	const fault = "faults=[{at: 3s, kill_worker: N2, for: 2s}]"
	t.Run("kills the worker", func(t *testing.T) {
		t.Parallel()
		testenv.Long(t)
		p := run(t, diamond, append(byDomain, "--set", fault, "--set", "duration=7s")...)
		r := p.passes()
		checkLossOfNorth(t, r, 1500*time.Millisecond)
		if lost(t, r).PID != p.hostOf("north/N2").PID || r.FaultsInjected != 1 {
			t.Errorf("%d faults, workers %+v", r.FaultsInjected, r.Wall.Workers)
		}
	})
	t.Run("even the only one, at speed", func(t *testing.T) {
		t.Parallel()
		testenv.Long(t)
		r := run(t, diamond, "--workers", "1", "--speed", "20", "--set", fault, "--set", "duration=10s").result(0)
		if lost(t, r).Nodes != r.Network.Nodes || r.Wall.Workers[1].Nodes != r.Network.Nodes {
			t.Errorf("workers %+v", r.Wall.Workers)
		}
	})
	t.Run("powers the domain off if there is none", func(t *testing.T) {
		t.Parallel()
		checkLossOfNorth(t, run(t, diamond, "--engine", "virtual", "--set", fault, "--set", "duration=7s").passes(), 2*time.Second)
	})
}

func TestAWorkerMayBeLostBeforeTheNodesBoot(t *testing.T) {
	t.Parallel()
	testenv.Long(t)
	broker := natstest.Start(t, server.Options{})
	reports, err := broker.Client().SubscribeSync("roadmlab.*.report.*")
	if err != nil {
		t.Fatal(err)
	}
	p := run(t, diamond, "--await", "2", "--nats", broker.ClientURL(), "--gossip", "127.0.0.1:0", "--set", "duration=2s")
	join := []string{"--nats", broker.ClientURL(), "--join", p.awaitLog("waiting for workers to join", nil).Gossip}
	victim := start(t, nil, "node", join...)
	testenv.Until(t, "it has joined the run", func() bool { n, _, _ := reports.Pending(); return n > 2 })
	victim.signal(victim.pid(), syscall.SIGKILL)
	start(t, nil, "node", join...) // with it there seem to be enough
	p.awaitLog("lost a worker", nil)
	start(t, nil, "node", join...) // in case the loss was noticed first
	if r := p.passes(); lost(t, r).PID != victim.pid() || r.Restoration.Affected > 0 {
		t.Errorf("restoration %+v, workers %+v", r.Restoration, r.Wall.Workers)
	}
}

func TestAWorkerMayBeLostBeforeTheNetworkHasConverged(t *testing.T) {
	t.Parallel()
	testenv.Long(t)
	p := run(t, diamond, append(byDomain, "--set", "duration=3s", "--set", "traffic=null",
		"--set", "control.delay_per_km=1ms", "--set", "connections=[{from: N1, to: N2, at: 2s}]")...) // convergence takes 400 ms
	victim := p.hostOf("north/N1")
	p.awaitLog("the nodes are booting", nil)
	p.signal(victim.PID, syscall.SIGKILL)
	if r := p.passes(); lost(t, r).PID != victim.PID {
		t.Errorf("workers %+v", r.Wall.Workers)
	}
}

func TestAFrozenWorkerWakesAsNoNode(t *testing.T) {
	t.Parallel()
	testenv.Long(t)
	broker := natstest.Start(t, server.Options{})
	tap := newTap(t, broker, "roadmlab.*.node.>")
	p := run(t, diamond, append(byDomain, "--nats", broker.ClientURL(), "--set", "duration=6s")...)
	p.established()
	frozen := p.hostOf("north/N1")
	p.signal(frozen.PID, syscall.SIGSTOP)
	powerLoss, _ := time.ParseDuration(p.awaitLog("fault", func(e entry) bool { return strings.HasPrefix(e.What, "power loss") }).Uptime)
	p.awaitLog("a worker takes over", nil)
	p.signal(frozen.PID, syscall.SIGCONT)

	// Whether it has anything left to say is a matter of chance, so say something in its name.
	var last frame
	testenv.Until(t, "north has sent a packet", func() bool {
		i := slices.IndexFunc(tap.frames(), func(f frame) bool { return f.source() == "198.18.1.1" })
		if i >= 0 {
			last = tap.frames()[i]
		}
		return i >= 0
	})
	tap.publish(last)

	r := p.passes()
	checkLossOfNorth(t, r, time.Second)
	for _, f := range tap.frames() {
		if f.sender == last.sender && f.due > powerLoss+time.Second/2 {
			t.Fatalf("it sent a packet due at %v, having lost power at %v", f.due, powerLoss)
		}
	}
	sessions := slices.DeleteFunc(slices.Clone(r.Wall.Workers), func(w result.Worker) bool { return w.PID != frozen.PID })
	if len(sessions) != 2 || !sessions[0].Lost || sessions[1].Lost || sessions[1].Nodes > 0 {
		t.Errorf("it was not lost and then admitted anew: %+v", r.Wall.Workers)
	}
	if r.Wall.Fenced == 0 {
		t.Error("its packets were heeded")
	}
}

func TestARunThatIsSuspendedAndResumedLosesNothing(t *testing.T) {
	t.Parallel()
	for name, sign := range map[string]int{"the whole group": -1, "the orchestrator alone": 1} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			testenv.Long(t)
			p := run(t, diamond, "--workers", "2", "--set", shortHellos, "--set", "duration=3s")
			p.established()
			p.signal(sign*p.pid(), syscall.SIGSTOP)
			time.Sleep(5 * time.Second) // longer than it takes to give a worker up
			p.signal(sign*p.pid(), syscall.SIGCONT)
			checkUndisturbed(t, p.passes())
		})
	}
}
