package actors

import (
	"context"
	"fmt"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/rs/zerolog"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/host/cluster"
	"github.com/roadmlab/roadmlab/internal/model/plant"
)

// healthEvery is how often a worker reports unasked.
const healthEvery = 500 * time.Millisecond

// workerSession is a worker's side of a term: its actors, and the link to the orchestrator.
type workerSession struct {
	conn  *nats.Conn
	offer offer
	log   zerolog.Logger
	link  *cluster.Link[report, command]
	clock *clock
	group *actorGroup // nil until the scenario has come

	cancel context.CancelFunc
	done   chan struct{}

	// mu makes stamping a batch and queueing it one step, so that a report's stamp is a true watermark.
	mu   sync.Mutex
	next report
}

func startSession(conn *nats.Conn, o offer, log zerolog.Logger) (s *workerSession, err error) {
	s = &workerSession{conn: conn, offer: o, log: log, done: make(chan struct{})}
	var ctx context.Context
	ctx, s.cancel = context.WithCancel(context.Background())
	commands := make(chan func())
	down, up := linkSubjects(o.Run, o.Term)
	s.link, err = cluster.NewLink[report](conn, up, down, func(c command, err error) {
		act := func() { s.execute(c) }
		if err != nil {
			act = func() { s.link.Send(report{Failure: "a worker cannot understand the orchestrator: " + err.Error()}) }
		}
		select {
		case commands <- act:
		case <-ctx.Done():
		}
	})
	if err != nil {
		s.cancel()
		return nil, err
	}
	go s.work(ctx, commands)
	return s, nil
}

func (s *workerSession) work(ctx context.Context, commands <-chan func()) {
	defer close(s.done)
	ticker := time.NewTicker(healthEvery)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case act := <-commands:
			act()
		case <-ticker.C:
			if s.group != nil {
				s.updateReport(true, func(r *report) { r.Health = s.group.checkHealth() })
			}
		}
	}
}

func (s *workerSession) execute(c command) {
	if c.Scenario != nil {
		s.clock = newClock(c.Speed)
		s.group = newActorGroup(newHostConfig(Config{Scenario: c.Scenario, Plant: plant.New(c.Scenario.Network), Log: s.log}),
			runBinding{conn: s.conn, run: s.offer.Run, sender: s.offer.Term, clock: s.clock, report: s.report, fail: s.fail})
	}
	if s.group == nil {
		return
	}
	s.clock.synchronise(c.Clock)
	for _, term := range c.Fence {
		s.group.fenced.Store(term, true)
	}
	if c.Control != nil {
		s.group.SetControl(*c.Control)
	}
	s.host(c.Host)
	for _, o := range c.Inputs {
		s.group.inject(o.Node, o.Input)
	}
	if c.Measure || c.Rest {
		s.group.measuring.Store(c.Measure)
	}
	if c.Inspect != nil {
		h := s.group.checkHealth()
		s.group.inspect(c.Inspect.Databases, func(answers []nodeSnapshot) {
			s.updateReport(true, func(r *report) {
				r.Health, r.Batches = h, append(r.Batches, batch{Stamp: s.clock.stamp(), Inspection: c.Inspect.Number, Answers: answers})
			})
		})
	}
	if c.Beat {
		s.updateReport(true, func(*report) {})
	}
	if c.Die {
		s.die()
	}
}

func (s *workerSession) host(nodes map[int]persistentState) {
	for node, m := range nodes {
		if err := s.group.host(node, m); err != nil {
			s.fail(err)
		}
	}
	if len(nodes) > 0 {
		_ = s.conn.FlushTimeout(time.Second) // if NATS is away, the nodes' first Hellos are lost, and repeated
	}
}

// report queues events for the orchestrator. Only events about sent packets may wait for the next
// heartbeat. Any other leaves before the packets that it causes, so that it is known even if this
// process dies next.
func (s *workerSession) report(events []event.Event) {
	s.link.WaitForRoom()
	urgent := slices.ContainsFunc(events, func(e event.Event) bool { return e.Kind != event.Sent })
	s.updateReport(urgent, func(r *report) {
		r.Batches = append(r.Batches, batch{Stamp: s.clock.stamp(), Events: slices.Clone(events)})
	})
}

func (s *workerSession) fail(err error) {
	s.updateReport(true, func(r *report) { r.Failure = err.Error() })
}

// updateReport changes the next report, and sends it if asked to.
func (s *workerSession) updateReport(send bool, change func(*report)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	change(&s.next)
	if send {
		s.next.Clock = s.clock.read()
		s.link.Send(s.next)
		s.next = report{}
	}
}

// die carries out a kill_worker fault: the process ends without leaving the gossip or closing its link.
func (s *workerSession) die() {
	self, err := os.FindProcess(os.Getpid())
	if err == nil {
		err = self.Kill()
	}
	if err != nil {
		s.fail(fmt.Errorf("a worker cannot kill itself: %w", err))
	}
}

func (s *workerSession) stop() {
	s.cancel()
	s.link.Close()
	<-s.done
	if s.group != nil {
		s.group.stop()
	}
}
