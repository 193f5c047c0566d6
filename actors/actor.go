package actors

import (
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/roadmlab/roadmlab/internal/agenda"
	"github.com/roadmlab/roadmlab/internal/event"
	"github.com/roadmlab/roadmlab/internal/machine"
)

// nodeActor runs one node against the wall clock. An input waits until its time
// has come, which is how a link's delay is emulated. The node then handles it
// as at that time, not at the slightly later one on the wall, so the slack of
// the machine's timers does not add up along a route.
type nodeActor struct {
	host *live
	node *node
	pid  *actor.PID

	waiting agenda.Agenda[Input]
	alarm   *time.Timer
	alarmAt time.Duration
	lag     histogram
	stopped chan struct{}

	// The output of the step in hand.
	events     []event.Event
	deliveries []delivery
}

// Messages to a nodeActor, beside Input.
type (
	wake    struct{}
	inspect struct{ database bool }
)

func newNodeActor(l *live, index int) *nodeActor {
	a := &nodeActor{host: l, alarmAt: machine.Never, stopped: make(chan struct{})}
	a.node = newNode(l.blueprint, index, outlet{
		emit:    func(e event.Event) { a.events = append(a.events, e) },
		deliver: func(to int, in Input) { a.deliveries = append(a.deliveries, delivery{to, in}) },
	})
	a.alarm = time.AfterFunc(machine.Never, func() { l.system.Root.Send(a.pid, wake{}) })
	a.pid = l.system.Root.WithGuardian(a).Spawn(actor.PropsFromProducer(func() actor.Actor { return a }))
	return a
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
	case inspect:
		a.host.answers <- answer{a.node.index, a.node.snapshot(m.database)}
	case *actor.Stopped:
		a.alarm.Stop()
		close(a.stopped)
	}
}

// HandleFailure implements actor.SupervisorStrategy. By default an actor that
// panics is quietly restarted with its state lost; here it fails the run.
func (a *nodeActor) HandleFailure(_ *actor.ActorSystem, _ actor.Supervisor, _ *actor.PID, _ *actor.RestartStatistics, reason, _ any) {
	a.host.fail(panicked(a.node, reason))
}

func (a *nodeActor) next() time.Duration { return min(a.waiting.Next(), a.node.nextTimer()) }

// catchUp handles all that is due, and sets the alarm for what comes next.
func (a *nodeActor) catchUp() {
	now := a.host.clock.now()
	for a.next() <= now {
		in := Input{At: a.next(), Kind: Tick}
		if a.waiting.Next() == in.At {
			_, in = a.waiting.Pop()
		}
		if a.host.starting.Load() <= 0 {
			a.lag.add(now - in.At)
		}
		if now-in.At > maxLag {
			a.host.clock.waitFor(in.At)
			now = max(a.host.clock.now(), in.At)
		}
		a.node.step(in)
	}
	a.flush()
	if next := a.next(); next < a.alarmAt {
		a.alarmAt = next
		a.alarm.Reset(a.host.clock.wallUntil(next))
	}
}

// flush reports events before it sends packets, so the observer sees causes before their effects.
func (a *nodeActor) flush() {
	if len(a.events) > 0 {
		select {
		case a.host.reports <- a.events:
		case <-a.host.broken.Done():
		}
		a.events = nil
	}
	for _, d := range a.deliveries {
		a.host.Inject(d.to, d.in)
	}
	a.deliveries = a.deliveries[:0]
}
