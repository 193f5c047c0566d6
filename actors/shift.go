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

// shift is a worker's side of a term: a crew, and the link to its orchestrator.
type shift struct {
	conn  *nats.Conn
	offer offer
	log   zerolog.Logger
	link  *cluster.Link[report, command]
	clock *clock
	crew  *crew // nil until the scenario has come

	cancel context.CancelFunc
	done   chan struct{}

	// mu makes stamping a batch and queueing it one step, so that a report's stamp is a true frontier.
	mu   sync.Mutex
	next report
}

func startShift(conn *nats.Conn, o offer, log zerolog.Logger) (s *shift, err error) {
	s = &shift{conn: conn, offer: o, log: log, done: make(chan struct{})}
	var ctx context.Context
	ctx, s.cancel = context.WithCancel(context.Background())
	commands := make(chan func())
	down, up := linkSubjects(o.Run, o.Term)
	s.link, err = cluster.NewLink[report](conn, up, down, func(c command, err error) {
		act := func() { s.obey(c) }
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

func (s *shift) work(ctx context.Context, commands <-chan func()) {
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
			if s.crew != nil {
				s.amend(true, func(r *report) { r.Health = s.crew.checkHealth() })
			}
		}
	}
}

func (s *shift) obey(c command) {
	if c.Scenario != nil {
		s.clock = newClock(c.Speed)
		s.crew = newCrew(newBlueprint(Config{Scenario: c.Scenario, Plant: plant.New(c.Scenario.Network), Log: s.log}),
			posting{conn: s.conn, run: s.offer.Run, sender: s.offer.Term, clock: s.clock, report: s.report, fail: s.fail})
	}
	if s.crew == nil {
		return
	}
	s.clock.hear(c.Clock)
	for _, term := range c.Fence {
		s.crew.fenced.Store(term, true)
	}
	if c.Control != nil {
		s.crew.SetControl(*c.Control)
	}
	s.host(c.Host)
	for _, o := range c.Inputs {
		s.crew.inject(o.Node, o.Input)
	}
	if c.Measure || c.Rest {
		s.crew.measuring.Store(c.Measure)
	}
	if c.Inspect != nil {
		h := s.crew.checkHealth()
		s.crew.inspect(c.Inspect.Databases, func(answers []answer) {
			s.amend(true, func(r *report) {
				r.Health, r.Batches = h, append(r.Batches, batch{Stamp: s.clock.stamp(), Inspection: c.Inspect.Number, Answers: answers})
			})
		})
	}
	if c.Beat {
		s.amend(true, func(*report) {})
	}
	if c.Die {
		s.die()
	}
}

func (s *shift) host(nodes map[int]memory) {
	for node, m := range nodes {
		if err := s.crew.host(node, m); err != nil {
			s.fail(err)
		}
	}
	if len(nodes) > 0 {
		_ = s.conn.FlushTimeout(time.Second) // if NATS is away, the nodes' first Hellos are lost, and repeated
	}
}

// report holds back only the news of packets sent. Anything else leaves before
// the packets that follow from it, so it is known even if this process dies next.
func (s *shift) report(events []event.Event) {
	s.link.WaitForRoom()
	urgent := slices.ContainsFunc(events, func(e event.Event) bool { return e.Kind != event.Sent })
	s.amend(urgent, func(r *report) {
		r.Batches = append(r.Batches, batch{Stamp: s.clock.stamp(), Events: slices.Clone(events)})
	})
}

func (s *shift) fail(err error) { s.amend(true, func(r *report) { r.Failure = err.Error() }) }

// amend changes the next report, and sends it if asked to.
func (s *shift) amend(send bool, change func(*report)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	change(&s.next)
	if send {
		s.next.Clock = s.clock.read()
		s.link.Send(s.next)
		s.next = report{}
	}
}

// die carries out a fault: the process ends with no chance to say goodbye.
func (s *shift) die() {
	self, err := os.FindProcess(os.Getpid())
	if err == nil {
		err = self.Kill()
	}
	if err != nil {
		s.fail(fmt.Errorf("a worker cannot kill itself: %w", err))
	}
}

func (s *shift) stop() {
	s.cancel()
	s.link.Close()
	<-s.done
	if s.crew != nil {
		s.crew.stop()
	}
}
