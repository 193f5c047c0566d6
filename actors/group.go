package actors

import (
	"fmt"
	"log/slog"
	"sync"
	"sync/atomic"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/nats-io/nats.go"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/node/machine"
)

// Packets beyond these limits are dropped and counted, as in a router's queue.
const (
	mailboxLimit = 20_000  // packets that wait for one node
	intakeLimit  = 200_000 // packets from NATS that wait to be handed to an actor
)

// actorGroup holds the node actors of one run in one process. A single goroutine controls it.
type actorGroup struct {
	*hostConfig
	runBinding
	system     *actor.ActorSystem
	dispatcher *dispatcher
	actors     map[int]*nodeActor

	subjects  []string // by node
	intake    chan *nats.Msg
	receivers sync.Map // the actor of each subject

	measuring atomic.Bool
	fenced    sync.Map // the senders that have been replaced

	mu     sync.Mutex
	health health
}

// runBinding connects an actor group to its run. Its functions are called from many goroutines. The
// report function must copy the events that it keeps.
type runBinding struct {
	conn   *nats.Conn
	run    string
	sender uint32
	clock  *clock
	report func([]event.Event)
	fail   func(error)
}

func newActorGroup(b *hostConfig, p runBinding) *actorGroup {
	silent := actor.WithLoggerFactory(func(*actor.ActorSystem) *slog.Logger { return slog.New(slog.DiscardHandler) })
	g := &actorGroup{
		hostConfig: b, runBinding: p, system: actor.NewActorSystem(silent), dispatcher: newDispatcher(len(b.Plant.Nodes)),
		actors: map[int]*nodeActor{}, intake: make(chan *nats.Msg, intakeLimit),
	}
	for _, addr := range b.Plant.Addrs {
		g.subjects = append(g.subjects, nodeSubject(p.run, addr))
	}
	go g.dispatch()
	return g
}

// dispatch hands incoming packets to their actors. One goroutine serves all subscriptions, because a
// goroutine for each would have to be woken for nearly every packet.
func (g *actorGroup) dispatch() {
	for m := range g.intake {
		if m == nil {
			return
		}
		if a, ok := g.receivers.Load(m.Subject); ok {
			g.receive(a.(*nodeActor), m.Data)
		}
	}
}

// host starts an actor for a node, without booting it. All its packets come by one subscription, which
// keeps each sender's packets in order.
func (g *actorGroup) host(node int, m persistentState) (err error) {
	a := newNodeActor(g, node, m)
	g.actors[node] = a
	g.receivers.Store(g.subjects[node], a)
	a.subscription, err = g.conn.ChanSubscribe(g.subjects[node], g.intake)
	if err != nil {
		return fmt.Errorf("cannot subscribe to NATS: %w", err)
	}
	return nil
}

func (g *actorGroup) receive(a *nodeActor, data []byte) {
	f, ok := parseFrame(data)
	_, replaced := g.fenced.Load(f.sender)
	switch {
	case !ok || f.Port > machine.Port(len(g.Plant.Interfaces[a.node.index])):
		g.count(&g.health.Unsent)
	case replaced:
		g.count(&g.health.Fenced)
	case a.backlog.Load() >= mailboxLimit:
		g.count(&g.health.Overflowed)
	default:
		if f.sender == 0 {
			f.At = g.clock.now() // an outsider does not know the time
		} else {
			g.clock.stamped.raise(f.stamp)
		}
		a.tell(f.Input)
	}
}

func (g *actorGroup) count(counter *int64) {
	g.mu.Lock()
	defer g.mu.Unlock()
	*counter++
}

// inject gives a node an input other than a packet. It bypasses NATS, because it must not be lost.
func (g *actorGroup) inject(node int, in Input) { g.actors[node].tell(in) }

// nodeSnapshot is one node's answer to an inspection.
type nodeSnapshot struct {
	Node     int
	Snapshot Snapshot
}

// inspect calls done, from some goroutine, after every node has reported the events that led up to its answer.
func (g *actorGroup) inspect(databases bool, done func([]nodeSnapshot)) {
	var mu sync.Mutex
	answers, wanted := []nodeSnapshot{}, len(g.actors)
	for node, a := range g.actors {
		g.system.Root.Send(a.pid, func() {
			mu.Lock()
			defer mu.Unlock()
			answers = append(answers, nodeSnapshot{node, a.node.snapshot(databases)})
			if len(answers) == wanted {
				done(answers)
			}
		})
	}
	if wanted == 0 {
		done(answers)
	}
}

func (g *actorGroup) checkHealth() *health {
	g.mu.Lock()
	h := g.health
	g.mu.Unlock()
	for _, a := range g.actors {
		if n, err := a.subscription.Dropped(); err == nil {
			h.Overflowed += int64(n)
		}
	}
	return &h
}

// stop waits for every actor to end. The caller must first make sure that report cannot block.
func (g *actorGroup) stop() {
	for _, a := range g.actors {
		_ = a.subscription.Unsubscribe() // This fails only if the subscription has already ended.
		g.system.Root.Stop(a.pid)        // Stop takes effect ahead of the messages in the mailbox.
	}
	for _, a := range g.actors {
		<-a.stopped
	}
	g.intake <- nil // NATS may still be about to send, so it is not closed
	g.dispatcher.stop()
	g.system.Shutdown()
}
