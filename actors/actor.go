package actors

import (
	"sync/atomic"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/nats-io/nats.go"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/node/eventqueue"
	"github.com/roadmlab/roadmlab/internal/node/machine"
)

// nodeActor runs one node against the wall clock. An input waits until its time
// has come, which is how a link's delay is emulated. The node then handles it
// as at that time, not at the slightly later one on the wall, so the slack of
// the machine's timers does not add up along a route.
//
// Its messages are an Input, a wake, or a function to call.
type nodeActor struct {
	group        *actorGroup
	node         *node
	pid          *actor.PID
	subscription *nats.Subscription
	stopped      chan struct{}

	// backlog counts the inputs that are in the mailbox, waiting for their time, or queued for the node's processor.
	backlog atomic.Int64
	// queued is the part of the backlog that waits for the node's processor.
	queued  int
	waiting eventqueue.Queue[Input]
	alarm   *time.Timer
	alarmAt time.Duration

	// These collect the node's output until flush sends it.
	events     []event.Event
	deliveries []delivery
	lags       []time.Duration
	scratch    []byte
}

// wake tells an actor that its alarm has gone off.
type wake struct{}

func newNodeActor(g *actorGroup, index int, m persistentState) *nodeActor {
	a := &nodeActor{group: g, alarmAt: machine.Never, stopped: make(chan struct{})}
	a.node = newNode(g.hostConfig, index, m, outputs{
		emit:    func(e event.Event) { a.events = append(a.events, e) },
		deliver: func(to int, in Input) { a.deliveries = append(a.deliveries, delivery{to, in}) },
	})
	a.node.converged = m.Converged
	a.alarm = time.AfterFunc(machine.Never, func() { g.system.Root.Send(a.pid, wake{}) })
	a.pid = g.system.Root.Copy().WithGuardian(a).Spawn(actor.PropsFromProducer(func() actor.Actor { return a }, actor.WithDispatcher(g.dispatcher)))
	return a
}

func (a *nodeActor) tell(in Input) {
	a.backlog.Add(1)
	a.group.system.Root.Send(a.pid, in)
}

// Receive implements actor.Actor.
func (a *nodeActor) Receive(ctx actor.Context) {
	switch m := ctx.Message().(type) {
	case Input:
		a.waiting.Add(m.At, m)
		a.catchUp()
	case wake:
		a.alarmAt = machine.Never
		a.catchUp()
	case func():
		m()
	case *actor.Stopped:
		a.alarm.Stop()
		close(a.stopped)
	}
}

// HandleFailure implements actor.SupervisorStrategy. By default an actor that
// panics is quietly restarted with its state lost; here it fails the run.
func (a *nodeActor) HandleFailure(_ *actor.ActorSystem, _ actor.Supervisor, _ *actor.PID, _ *actor.RestartStatistics, reason, _ any) {
	a.group.fail(panicked(a.node, reason))
}

func (a *nodeActor) next() time.Duration { return min(a.waiting.Next(), a.node.nextTimer()) }

// catchUp handles all that is due, and sets the alarm for what comes next.
func (a *nodeActor) catchUp() {
	clock := a.group.clock
	for now := clock.now(); a.next() <= now || a.busyBriefly(now); {
		in := Input{At: a.next(), Kind: Tick}
		taken := 0
		if a.waiting.Next() == in.At {
			_, in = a.waiting.Pop()
			taken++
		}
		a.lags = append(a.lags, max(now-in.At, 0))
		if now-in.At > maxLag {
			clock.holdBackFor(in.At)
			now = max(clock.now(), in.At)
		}
		a.node.step(&in)
		a.countQueue(taken)
	}
	a.flush()
	if next := a.next(); next < a.alarmAt {
		a.alarmAt = next
		a.alarm.Reset(clock.wallUntil(next))
	}
}

// busyBriefly reports whether a packet's processing ends next, and sooner than an alarm could go off.
// The actor need not wait for that, since any input that came meanwhile would queue behind the packet.
func (a *nodeActor) busyBriefly(now time.Duration) bool {
	const brief = 100 * time.Microsecond
	return a.queued > 0 && a.node.controller.queue.processor.Due() == a.next() && a.next() <= now+brief
}

// countQueue keeps a packet in the backlog until the controller has processed it.
func (a *nodeActor) countQueue(taken int) {
	before := a.queued + taken
	a.queued = 0
	if a.node.controller != nil {
		a.queued = a.node.controller.queue.len()
	}
	a.backlog.Add(int64(a.queued - before))
}

// flush reports events before it sends packets, so the observer sees causes before their effects.
func (a *nodeActor) flush() {
	g := a.group
	if len(a.events) > 0 {
		g.report(a.events)
		clear(a.events)
		a.events = a.events[:0]
	}
	for _, d := range a.deliveries {
		a.scratch = frame{g.sender, g.clock.stamped.get(), d.in}.append(a.scratch[:0])
		if g.conn.Publish(g.subjects[d.to], a.scratch) != nil {
			g.count(&g.health.Unsent)
		}
	}
	if len(a.lags) > 0 && g.measuring.Load() {
		g.mu.Lock()
		for _, lag := range a.lags {
			g.health.Lag.add(lag)
		}
		g.mu.Unlock()
	}
	a.deliveries = a.deliveries[:0]
	a.lags = a.lags[:0]
}
