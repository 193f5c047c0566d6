package actors

import (
	"context"
	"time"

	"github.com/roadmlab/roadmlab/internal/cluster"
	"github.com/roadmlab/roadmlab/internal/controlnet"
	"github.com/roadmlab/roadmlab/internal/event"
	"github.com/roadmlab/roadmlab/internal/machine"
	"github.com/roadmlab/roadmlab/internal/result"
)

// inHouse is the staff of a run without workers: one crew, in the orchestrator's own process.
type inHouse struct {
	oneProcess
	host *live
	crew *crew
	// embedded says that NATS is in this process too, and so never out of reach.
	embedded bool
}

func newInHouse(l *live, embedded bool) *inHouse {
	return &inHouse{host: l, embedded: embedded, crew: newCrew(l.blueprint, posting{
		conn: l.broker.Conn, run: l.run, sender: 1, clock: l.clock, fail: l.fail,
		report: func(batch []event.Event) { l.post(func() { l.observe(batch) }) },
	})}
}

func (s *inHouse) hire(context.Context) error {
	for node := range s.crew.Plant.Nodes {
		if err := s.crew.host(node, s.crew.blankMemory(node)); err != nil {
			return err
		}
	}
	return s.crew.conn.FlushTimeout(cluster.Patience)
}

func (s *inHouse) startClock() {
	l := s.host
	if s.embedded {
		l.clock.allow(machine.Never)
		return
	}
	l.clock.allow(l.leeway())
	go l.everyBeat(func() {
		if now := l.clock.now(); l.broker.IsConnected() && l.broker.FlushTimeout(cluster.Patience) == nil {
			l.clock.allow(now + l.leeway())
		}
	})
}

func (s *inHouse) Inject(node int, in Input) { s.crew.inject(node, in) }

func (s *inHouse) shareControl(controlnet.Condition) {} // the crew has the host's own control network

func (s *inHouse) measure() { s.crew.measuring.Store(true) }

func (s *inHouse) inspect(databases bool, done func([]answer)) {
	s.crew.inspect(databases, func(answers []answer) { s.host.post(func() { done(answers) }) })
}

func (s *inHouse) checkHealth() (*health, []result.Worker) { return s.crew.checkHealth(), nil }

func (s *inHouse) dismiss() { s.crew.stop() }

// oneProcess is the part of a Host that has nothing to do where there are no workers.
type oneProcess struct{}

func (oneProcess) InOrder(act func())      { act() }
func (oneProcess) Kill(int, time.Duration) {}
