package actors

import (
	"context"
	"sync"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/host/cluster"
	"github.com/roadmlab/roadmlab/internal/host/controlnet"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/node/machine"
)

// localBackend is the backend of a run without workers: one actor group, in the orchestrator's own process.
type localBackend struct {
	oneProcess
	host  *live
	group *actorGroup
	// embedded says that NATS is in this process too, and so never out of reach.
	embedded bool

	mu sync.Mutex
	// Actors append to reported while the host reads passed, and pass swaps the two buffers.
	reported, passed []event.Event
}

func newLocalBackend(l *live, embedded bool) *localBackend {
	b := &localBackend{host: l, embedded: embedded}
	b.group = newActorGroup(l.hostConfig, runBinding{conn: l.broker.Conn, run: l.run, sender: 1, clock: l.clock, fail: l.fail, report: b.report})
	return b
}

// report adds to the events that wait for the host. An actor that finds too many waits until they have been taken.
func (b *localBackend) report(events []event.Event) {
	const most = 16 << 10
	b.mu.Lock()
	first := len(b.reported) == 0
	b.reported = append(b.reported, events...)
	full := len(b.reported) > most
	b.mu.Unlock()
	if full {
		taken := make(chan struct{})
		b.host.post(func() { b.pass(); close(taken) })
		select {
		case <-taken:
		case <-b.host.ended.Done():
		}
	} else if first {
		b.host.post(b.pass)
	}
}

// pass gives the host the events so far.
func (b *localBackend) pass() {
	b.mu.Lock()
	b.reported, b.passed = b.passed[:0], b.reported
	b.mu.Unlock()
	b.host.observe(b.passed)
	clear(b.passed)
}

func (b *localBackend) start(context.Context) error {
	for node := range b.group.Plant.Nodes {
		if err := b.group.host(node, b.group.initialState(node)); err != nil {
			return err
		}
	}
	return b.group.conn.FlushTimeout(cluster.Timeout)
}

func (b *localBackend) startClock() {
	l := b.host
	if b.embedded {
		l.clock.raiseLimit(machine.Never)
		return
	}
	l.clock.raiseLimit(l.maxLead())
	go l.everyHeartbeat(func() {
		if now := l.clock.now(); l.broker.IsConnected() && l.broker.FlushTimeout(cluster.Timeout) == nil {
			l.clock.raiseLimit(now + l.maxLead())
		}
	})
}

func (b *localBackend) Inject(node int, in Input) { b.group.inject(node, in) }

// shareControl has nothing to do, because the actors use the host's own control network.
func (b *localBackend) shareControl(controlnet.Condition) {}

func (b *localBackend) measure(on bool) { b.group.measuring.Store(on) }

func (b *localBackend) inspect(databases bool, done func([]nodeSnapshot)) {
	b.group.inspect(databases, func(answers []nodeSnapshot) { b.host.post(func() { b.pass(); done(answers) }) })
}

func (b *localBackend) checkHealth() (*health, []result.Worker) { return b.group.checkHealth(), nil }

func (b *localBackend) stop() { b.group.stop() }

// oneProcess is the part of a Host that has nothing to do where there are no workers.
type oneProcess struct{}

func (oneProcess) InOrder(act func())      { act() }
func (oneProcess) Kill(int, time.Duration) {}
