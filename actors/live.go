package actors

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/roadmlab/roadmlab/internal/event"
	"github.com/roadmlab/roadmlab/internal/result"
)

const (
	// reportBacklog is how many batches of events may wait for the observer before the actors have to.
	reportBacklog = 4096
	// distortingLag is of the order of a set-up across a few links.
	distortingLag = 10 * time.Millisecond
)

type live struct {
	*blueprint
	clock  clock
	bus    *bus
	system *actor.ActorSystem
	actors []*nodeActor

	// starting counts the nodes yet to converge. Lag before then distorts nothing, and is not reported.
	starting    atomic.Int64
	heldAtStart int64

	reports chan []event.Event
	answers chan answer
	// broken ends, with its cause, when the run cannot go on or is closed.
	broken context.Context
	fail   context.CancelCauseFunc
}

// answer is a node's reply to Inspect.
type answer struct {
	node     int
	snapshot Snapshot
}

// Live hosts each node in a protoactor actor, on a NATS server embedded in this
// process. Emulated time runs speed times as fast as the wall clock.
func Live(cfg Config, speed float64) (Host, error) {
	b, err := startBus()
	if err != nil {
		return nil, err
	}
	l := &live{
		blueprint: newBlueprint(cfg),
		bus:       b,
		reports:   make(chan []event.Event, reportBacklog),
		answers:   make(chan answer, len(cfg.Plant.Nodes)),
		system: actor.NewActorSystem(actor.WithLoggerFactory(func(*actor.ActorSystem) *slog.Logger {
			return slog.New(slog.DiscardHandler)
		})),
	}
	l.broken, l.fail = context.WithCancelCause(context.Background())
	l.clock.speed = speed
	l.starting.Store(int64(len(cfg.Plant.Nodes)))
	if err := l.spawn(); err != nil {
		l.Close()
		return nil, err
	}
	return l, nil
}

// spawn boots no node until all can hear: NATS drops what is sent to nobody.
func (l *live) spawn() error {
	for i := range l.Plant.Nodes {
		a := newNodeActor(l, i)
		l.actors = append(l.actors, a)
		if err := l.bus.subscribe(l.Plant.Addrs[i], func(in Input) { l.system.Root.Send(a.pid, in) }); err != nil {
			return err
		}
	}
	if err := l.bus.flush(); err != nil {
		return err
	}
	l.clock.start = time.Now()
	for _, a := range l.actors {
		l.system.Root.Send(a.pid, Input{Kind: Boot})
	}
	return nil
}

func (l *live) Inject(node int, in Input) {
	if err := l.bus.publish(l.Plant.Addrs[node], in); err != nil {
		l.fail(fmt.Errorf("cannot publish to NATS: %w", err))
	}
}

func (l *live) Run(ctx context.Context, until time.Duration, done func() bool) (time.Duration, error) {
	deadline := time.NewTimer(l.clock.wallUntil(until))
	defer deadline.Stop()
	for done == nil || !done() {
		select {
		case batch := <-l.reports:
			l.observe(batch)
		case <-deadline.C:
			if l.clock.now() >= until {
				l.clock.waitFor(until)
				return until, nil
			}
			deadline.Reset(l.clock.wallUntil(until)) // the clock has been held back
		case <-l.broken.Done():
			return l.clock.now(), context.Cause(l.broken)
		case <-ctx.Done():
			return l.clock.now(), ctx.Err()
		}
	}
	return min(l.clock.now(), until), nil
}

func (l *live) observe(batch []event.Event) {
	for _, e := range batch {
		if e.Kind == event.Converged && l.starting.Add(-1) == 0 {
			l.heldAtStart = l.clock.held.Load()
		}
		l.Observe(e)
	}
}

func (l *live) Inspect(ctx context.Context, databases bool) ([]Snapshot, error) {
	for _, a := range l.actors {
		l.system.Root.Send(a.pid, inspect{databases})
	}
	snapshots := make([]Snapshot, len(l.actors))
	for waiting := len(l.actors); waiting > 0; {
		select {
		case a := <-l.answers:
			snapshots[a.node] = a.snapshot
			waiting--
		case batch := <-l.reports:
			l.observe(batch)
		case <-l.broken.Done():
			return nil, context.Cause(l.broken)
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
	for range len(l.reports) { // all that led up to the snapshots
		l.observe(<-l.reports)
	}
	return snapshots, nil
}

func (l *live) Health() result.Wall { return result.Wall{} }

func (l *live) Close() { l.close() }

func (l *live) close() result.Wall {
	l.fail(errors.New("the engine is closed"))
	var lag histogram
	for _, a := range l.actors {
		l.system.Root.Stop(a.pid) // overtakes the mailbox
	}
	for _, a := range l.actors {
		<-a.stopped
		lag.merge(&a.lag)
	}
	l.system.Shutdown()
	wall := result.Wall{
		LagMs:    result.Milliseconds(lag.percentile(0.99)),
		MaxLagMs: result.Milliseconds(lag.max),
		HeldS:    time.Duration(l.clock.held.Load()-l.heldAtStart).Seconds() / l.clock.speed,
		Dropped:  l.bus.close(),
	}
	if lag.percentile(0.99) > distortingLag {
		wall.Warnings = append(wall.Warnings, fmt.Sprintf(
			"the machine fell behind: 1 input in 100 was handled over %.0f ms late, and the clocks were held for %.1f s. "+
				"That distorts timings; lower --speed or use --engine virtual", wall.LagMs, wall.HeldS))
	}
	if wall.Dropped > 0 {
		wall.Warnings = append(wall.Warnings, fmt.Sprintf(
			"NATS dropped %d messages that the nodes could not take in time; lower --speed", wall.Dropped))
	}
	return wall
}
