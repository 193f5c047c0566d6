//go:build linux

package processes

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/dev/testenv/natstest"
	"github.com/roadmlab/roadmlab/internal/model/result"
)

func withAndWithoutWorkers(t *testing.T, test func(t *testing.T, workers string)) {
	t.Parallel()
	for _, workers := range []string{"--workers=0", "--workers=2"} {
		t.Run(workers, func(t *testing.T) {
			t.Parallel()
			testenv.LongUnless(t, workers == "--workers=2")
			test(t, workers)
		})
	}
}

func checkUndisturbed(t *testing.T, r result.Result) {
	t.Helper()
	if r.Restoration.Affected > 0 || r.Availability != 1 || slices.ContainsFunc(r.Wall.Workers, func(w result.Worker) bool { return w.Lost }) {
		t.Errorf("restoration %+v, availability %v, wall %+v", r.Restoration, r.Availability, r.Wall)
	}
}

func warns(r result.Result, words string) bool {
	return strings.Contains(strings.Join(r.Wall.Warnings, "\n"), words)
}

func TestANATSRestartLosesNoConnection(t *testing.T) {
	withAndWithoutWorkers(t, func(t *testing.T, workers string) {
		const outage = 2 * time.Second // far more than the restart time
		broker := natstest.Start(t, server.Options{})
		p := run(t, diamond, workers, "--nats", broker.ClientURL(), "--set", shortHellos, "--set", "duration=4s")
		p.established()
		broker.Stop()
		time.Sleep(outage)
		broker.Restart()
		r := p.passes()
		checkUndisturbed(t, r)
		if r.Wall.HeldS < outage.Seconds()-0.5 || !warns(r, "NATS was out of reach for a while") {
			t.Errorf("wall %+v", r.Wall)
		}
	})
}

func TestTheLossOfOneServerOfThreeLosesNoConnection(t *testing.T) {
	testenv.Long(t)
	withAndWithoutWorkers(t, func(t *testing.T, workers string) {
		servers := natstest.Cluster(t, 3)
		urls := servers[0].ClientURL() // the cluster tells of the others
		if workers != "--workers=0" {
			urls += "," + servers[1].ClientURL() + "," + servers[2].ClientURL()
		}
		p := run(t, diamond, workers, "--nats", urls, "--set", shortHellos, "--set", "duration=4s", "--set", "control.lsa.hello=1s")
		p.established()
		slices.MaxFunc(servers, func(a, b *natstest.Server) int { return a.NumClients() - b.NumClients() }).Stop()
		p.awaitLog("NATS is back", nil)
		checkUndisturbed(t, p.passes())
	})
}

// The two runs have the same router IDs and connection numbers, so any packet that strayed would be acted on.
func TestRunsThatShareAServerDoNotDisturbEachOther(t *testing.T) {
	testenv.Long(t)
	withAndWithoutWorkers(t, func(t *testing.T, workers string) {
		shared := []string{workers, "--nats", natstest.Start(t, server.Options{}).ClientURL()}
		calm := run(t, diamond, append(shared, "--set", "duration=5s")...)
		calm.established()
		rough := run(t, diamond, append(shared, "--seed", "2", "--set", "duration=4s", "--set", "faults=[{at: 2s, cut: [W2, N1]}]")...)
		first, second := calm.passes(), rough.passes()
		checkUndisturbed(t, first)
		if first.Wall.Run == second.Wall.Run || second.Restoration.Affected == 0 || first.Requests.Blocked > 0 {
			t.Errorf("runs %s and %s, restoration %+v, requests %+v", first.Wall.Run, second.Wall.Run, second.Restoration, first.Requests)
		}
	})
}

func TestWorkersServeRunsAtOnceAndInTurn(t *testing.T) {
	t.Parallel()
	testenv.Long(t)
	url := natstest.Start(t, server.Options{}).ClientURL()
	flags := []string{"--nats", url, "--await", "2", "--set", "duration=2s"}
	for range 2 { // neither knows of the other
		worker := start(t, nil, "node", "--nats", url, "--gossip", "127.0.0.1:0", "--log-level", "info")
		flags = append(flags, "--join", worker.awaitLog("ready for work", nil).Gossip)
	}
	first, second := run(t, diamond, flags...), run(t, diamond, flags...)
	checkUndisturbed(t, first.passes())
	checkUndisturbed(t, second.passes())
	checkUndisturbed(t, run(t, diamond, flags...).passes())
}
