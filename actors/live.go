package actors

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/host/cluster"
	"github.com/roadmlab/roadmlab/internal/host/controlnet"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/node/machine"
)

const (
	// inboxSize is how much work may wait for the host's goroutine before the actors have to.
	inboxSize = 4096
	// absenceLimit is how long a run waits for NATS to come back, or for workers: at its start, or when it has lost them all.
	absenceLimit = 2 * time.Minute
)

// live is the orchestrator's side of the live engine. Other goroutines leave
// work in its inbox, and it is all done within the Host's methods.
type live struct {
	*hostConfig
	backend
	run    string
	clock  *clock
	broker *cluster.Broker
	inbox  chan func()
	// ended is cancelled, with the cause, when the run cannot go on or is closed.
	ended context.Context
	fail  context.CancelCauseFunc

	// starting counts the nodes that have yet to converge.
	starting int
	// Lag is measured from time 0 to the end of the duration. Before and after that it distorts nothing.
	measuring              bool
	heldBefore, heldDuring time.Duration
}

// backend runs the nodes, either in this process or in workers.
type backend interface {
	Inject(node int, in Input)
	InOrder(act func())
	Kill(node int, down time.Duration)
	// start returns once every node is hosted and can receive packets.
	start(ctx context.Context) error
	// startClock starts the clock, which from then on waits for any node that is out of reach.
	startClock()
	shareControl(controlnet.Condition)
	measure(on bool)
	// inspect has done called, by way of the inbox, after the events that led up to the answers.
	inspect(databases bool, done func([]nodeSnapshot))
	checkHealth() (*health, []result.Worker)
	stop()
}

// Live hosts each node in a protoactor actor, and sends every packet over NATS.
// Emulated time runs speed times as fast as the wall clock. If ctx ends while
// it waits for workers, it returns a host whose nodes never boot.
func Live(ctx context.Context, cfg Config, speed float64, d cluster.Deployment) (Host, error) {
	if err := d.Check(); err != nil {
		return nil, err
	}
	broker, err := d.Broker(cfg.Log)
	if err != nil {
		return nil, err
	}
	l := &live{
		hostConfig: newHostConfig(cfg),
		run:        cluster.NewID(),
		clock:      newClock(speed),
		broker:     broker,
		inbox:      make(chan func(), inboxSize),
		starting:   len(cfg.Plant.Nodes),
	}
	l.ended, l.fail = context.WithCancelCause(context.Background())
	if d.Distributed() {
		l.backend = newCoordinator(l, d)
	} else {
		l.backend = newLocalBackend(l, d.NATS == "")
	}
	go func() { l.fail(broker.Watch(l.ended, absenceLimit)) }()
	switch err := l.start(ctx); { // NATS drops what is sent to nobody, so no node boots before this
	case err != nil && errors.Is(err, ctx.Err()):
		return l, nil
	case err != nil:
		l.Close()
		return nil, err
	}
	l.Log.Info().Str("run", l.run).Msg("the nodes are booting")
	l.startClock()
	for node := range cfg.Plant.Nodes {
		l.Inject(node, Input{Kind: Boot})
	}
	return l, nil
}

// maxLead is how far the clocks may run beyond the last time at which every node was known to be
// reachable. NATS and the workers are no part of the emulated network, so their outages must not make
// a node give up on a neighbour.
func (l *live) maxLead() time.Duration {
	// This is ample time for a heartbeat and its report.
	const wallTime = 250 * time.Millisecond
	rsvp := l.Scenario.Control.RSVP
	return min(time.Duration(float64(wallTime)*l.clock.speed), time.Second, rsvp.Refresh, cmp.Or(rsvp.Hello, time.Second))
}

func (l *live) everyHeartbeat(act func()) {
	ticker := time.NewTicker(heartbeat)
	defer ticker.Stop()
	for range ticker.C {
		if l.ended.Err() != nil {
			return
		}
		act()
	}
}

// post leaves work for the host's goroutine.
func (l *live) post(work func()) {
	select {
	case l.inbox <- work:
	case <-l.ended.Done():
	}
}

func (l *live) Run(ctx context.Context, until time.Duration, done func() bool) (time.Duration, error) {
	deadline := time.NewTimer(l.clock.wallUntil(until))
	defer deadline.Stop()
	for done == nil || !done() {
		select {
		case work := <-l.inbox:
			work()
		case <-deadline.C:
			if l.clock.now() >= until {
				l.clock.holdBackFor(until)
				return until, nil
			}
			deadline.Reset(l.clock.wallUntil(until)) // the clock has been held back
		case <-l.ended.Done():
			return l.clock.now(), context.Cause(l.ended)
		case <-ctx.Done():
			return min(l.clock.now(), until), ctx.Err()
		}
	}
	return min(l.clock.now(), until), nil
}

// await does the work that comes until done reports true.
func (l *live) await(ctx context.Context, done func() bool) error {
	_, err := l.Run(ctx, machine.Never, done)
	return err
}

func (l *live) observe(batch []event.Event) {
	for _, e := range batch {
		if e.Kind == event.Converged {
			l.starting--
			if l.starting == 0 {
				l.measuring, l.heldBefore = true, l.clock.held.get()
				l.measure(true)
			}
		}
		l.Observe(e)
	}
}

func (l *live) SetControl(c controlnet.Condition) {
	l.hostConfig.SetControl(c)
	l.shareControl(c)
}

func (l *live) Inspect(ctx context.Context, databases bool) ([]Snapshot, error) {
	var snapshots []Snapshot
	l.inspect(databases, func(answers []nodeSnapshot) {
		snapshots = make([]Snapshot, len(l.Plant.Nodes))
		for _, a := range answers {
			snapshots[a.Node] = a.Snapshot
		}
	})
	err := l.await(ctx, func() bool { return snapshots != nil })
	return snapshots, err
}

func (l *live) noteHeld() {
	if l.measuring {
		l.heldDuring = l.clock.held.get() - l.heldBefore
	}
}

func (l *live) Rest() {
	l.noteHeld()
	l.measuring = false
	l.measure(false)
}

func (l *live) Health() result.Wall {
	h, workers := l.checkHealth()
	l.noteHeld()
	wall := h.wall(time.Duration(float64(l.heldDuring) / l.clock.speed))
	wall.Run = l.run
	wall.Workers = workers
	if l.broker.Stats().Reconnects > 0 {
		wall.Warnings = append(wall.Warnings, "NATS was out of reach for a while: the clocks waited for it, but the packets then under way were lost")
	}
	for _, w := range workers {
		if w.Lost {
			wall.Warnings = append(wall.Warnings, fmt.Sprintf(
				"worker %q was lost, and its %d nodes lost power; that was noticed in %.1f s", w.Name, w.Nodes, w.DetectionS))
		}
	}
	return wall
}

func (l *live) Close() {
	l.fail(errors.New("the engine is closed"))
	l.stop()
	l.broker.Close()
}
