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

// mailboxLimit is how many packets may wait for one node, and intakeLimit how many
// for all of a crew's in NATS's hands. More are dropped and counted, as a router's queue would.
const mailboxLimit, intakeLimit = 20_000, 200_000

// crew is the node actors of one run in one process. One goroutine gives it its orders.
type crew struct {
	*blueprint
	posting
	system *actor.ActorSystem
	pool   *pool
	actors map[int]*nodeActor

	subjects  []string // by node
	intake    chan *nats.Msg
	receivers sync.Map // the actor of each subject

	measuring atomic.Bool
	fenced    sync.Map // the senders that have been replaced

	mu     sync.Mutex
	health health
}

// posting ties a crew to its run. Its functions are called from many goroutines.
type posting struct {
	conn   *nats.Conn
	run    string
	sender uint32
	clock  *clock
	report func([]event.Event) // it must copy them
	fail   func(error)
}

func newCrew(b *blueprint, p posting) *crew {
	silent := actor.WithLoggerFactory(func(*actor.ActorSystem) *slog.Logger { return slog.New(slog.DiscardHandler) })
	c := &crew{
		blueprint: b, posting: p, system: actor.NewActorSystem(silent), pool: newPool(len(b.Plant.Nodes)),
		actors: map[int]*nodeActor{}, intake: make(chan *nats.Msg, intakeLimit),
	}
	for _, addr := range b.Plant.Addrs {
		c.subjects = append(c.subjects, nodeSubject(p.run, addr))
	}
	go c.sort()
	return c
}

// sort hands the packets to their actors. A goroutine for each subscription would have to be woken for nearly every one.
func (c *crew) sort() {
	for m := range c.intake {
		if m == nil {
			return
		}
		if a, ok := c.receivers.Load(m.Subject); ok {
			c.receive(a.(*nodeActor), m.Data)
		}
	}
}

// host takes a node on, without booting it. All its packets come by one subscription, which keeps each sender's in order.
func (c *crew) host(node int, m memory) (err error) {
	a := newNodeActor(c, node, m)
	c.actors[node] = a
	c.receivers.Store(c.subjects[node], a)
	a.subscription, err = c.conn.ChanSubscribe(c.subjects[node], c.intake)
	if err != nil {
		return fmt.Errorf("cannot subscribe to NATS: %w", err)
	}
	return nil
}

func (c *crew) receive(a *nodeActor, data []byte) {
	f, ok := parseFrame(data)
	_, replaced := c.fenced.Load(f.sender)
	switch {
	case !ok || f.Port > machine.Port(len(c.Plant.Interfaces[a.node.index])):
		c.count(&c.health.Unsent)
	case replaced:
		c.count(&c.health.Fenced)
	case a.backlog.Load() >= mailboxLimit:
		c.count(&c.health.Overflowed)
	default:
		if f.sender == 0 {
			f.At = c.clock.now() // an outsider does not know the time
		} else {
			c.clock.stamped.raise(f.stamp)
		}
		a.tell(f.Input)
	}
}

func (c *crew) count(counter *int64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	*counter++
}

// inject gives a node an input that is no packet, and must not be lost.
func (c *crew) inject(node int, in Input) { c.actors[node].tell(in) }

// answer is what a node holds.
type answer struct {
	Node     int
	Snapshot Snapshot
}

// inspect calls done, from some goroutine, after every node has reported the events that led up to its answer.
func (c *crew) inspect(databases bool, done func([]answer)) {
	var mu sync.Mutex
	answers, wanted := []answer{}, len(c.actors)
	for node, a := range c.actors {
		c.system.Root.Send(a.pid, func() {
			mu.Lock()
			defer mu.Unlock()
			answers = append(answers, answer{node, a.node.snapshot(databases)})
			if len(answers) == wanted {
				done(answers)
			}
		})
	}
	if wanted == 0 {
		done(answers)
	}
}

func (c *crew) checkHealth() *health {
	c.mu.Lock()
	h := c.health
	c.mu.Unlock()
	for _, a := range c.actors {
		if n, err := a.subscription.Dropped(); err == nil {
			h.Overflowed += int64(n)
		}
	}
	return &h
}

// stop waits for every actor to end. Report must no longer block.
func (c *crew) stop() {
	for _, a := range c.actors {
		_ = a.subscription.Unsubscribe() // it fails only if there is nothing left to do
		c.system.Root.Stop(a.pid)        // overtakes the mailbox
	}
	for _, a := range c.actors {
		<-a.stopped
	}
	c.intake <- nil // NATS may still be about to send, so it is not closed
	c.pool.stop()
	c.system.Shutdown()
}
