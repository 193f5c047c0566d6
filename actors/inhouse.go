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

// inHouse is the staff of a run without workers: one crew, in the orchestrator's own process.
type inHouse struct {
	oneProcess
	host *live
	crew *crew
	// embedded says that NATS is in this process too, and so never out of reach.
	embedded bool

	mu               sync.Mutex
	reported, passed []event.Event // they take turns
}

func newInHouse(l *live, embedded bool) *inHouse {
	s := &inHouse{host: l, embedded: embedded}
	s.crew = newCrew(l.blueprint, posting{conn: l.broker.Conn, run: l.run, sender: 1, clock: l.clock, fail: l.fail, report: s.report})
	return s
}

// report adds to the events that wait for the host. An actor that finds too many waits until they have been taken.
func (s *inHouse) report(events []event.Event) {
	const most = 16 << 10
	s.mu.Lock()
	first := len(s.reported) == 0
	s.reported = append(s.reported, events...)
	full := len(s.reported) > most
	s.mu.Unlock()
	if full {
		taken := make(chan struct{})
		s.host.post(func() { s.pass(); close(taken) })
		select {
		case <-taken:
		case <-s.host.broken.Done():
		}
	} else if first {
		s.host.post(s.pass)
	}
}

// pass gives the host the events so far.
func (s *inHouse) pass() {
	s.mu.Lock()
	s.reported, s.passed = s.passed[:0], s.reported
	s.mu.Unlock()
	s.host.observe(s.passed)
	clear(s.passed)
}

func (s *inHouse) hire(context.Context) error {
	for node := range s.crew.Plant.Nodes {
		if err := s.crew.host(node, s.crew.blankMemory(node)); err != nil {
			return err
		}
	}
	return s.crew.conn.FlushTimeout(cluster.Timeout)
}

func (s *inHouse) startClock() {
	l := s.host
	if s.embedded {
		l.clock.allow(machine.Never)
		return
	}
	l.clock.allow(l.leeway())
	go l.everyBeat(func() {
		if now := l.clock.now(); l.broker.IsConnected() && l.broker.FlushTimeout(cluster.Timeout) == nil {
			l.clock.allow(now + l.leeway())
		}
	})
}

func (s *inHouse) Inject(node int, in Input) { s.crew.inject(node, in) }

func (s *inHouse) shareControl(controlnet.Condition) {} // the crew has the host's own control network

func (s *inHouse) measure(on bool) { s.crew.measuring.Store(on) }

func (s *inHouse) inspect(databases bool, done func([]answer)) {
	s.crew.inspect(databases, func(answers []answer) { s.host.post(func() { s.pass(); done(answers) }) })
}

func (s *inHouse) checkHealth() (*health, []result.Worker) { return s.crew.checkHealth(), nil }

func (s *inHouse) dismiss() { s.crew.stop() }

// oneProcess is the part of a Host that has nothing to do where there are no workers.
type oneProcess struct{}

func (oneProcess) InOrder(act func())      { act() }
func (oneProcess) Kill(int, time.Duration) {}
