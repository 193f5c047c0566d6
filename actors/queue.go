package actors

import (
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/node/machine"
)

// packetQueue holds the packets that wait for a controller's one processor, which takes them in order of
// arrival and spends the processing time on each.
type packetQueue struct {
	env     *machine.Env
	limit   int
	process func(*queued)
	stats   *Queue

	packets []queued
	// head is the index of the packet that the processor is working on.
	head      int
	processor *machine.Timer
	// keepAliveWaiting is set while the queue holds a turn for keep-alives.
	keepAliveWaiting bool
}

// queued is a turn on the processor.
type queued struct {
	at       time.Duration
	port     machine.Port
	tag      machine.Tag
	datagram []byte
	// act stands in for the datagram of a TCP segment, which has been decoded already.
	act       func()
	keepAlive bool
}

func newPacketQueue(env *machine.Env, limit int, stats *Queue, process func(*queued)) *packetQueue {
	q := &packetQueue{env: env, limit: limit, stats: stats, process: process}
	q.processor = env.NewTimer(q.finishHead)
	return q
}

// len counts the packets that have not been processed yet.
func (q *packetQueue) len() int { return len(q.packets) - q.head }

// offer queues a datagram, or drops it if the queue is full.
func (q *packetQueue) offer(p queued) {
	if q.len() > q.limit {
		q.stats.Dropped++
		q.env.Load.DroppedAt = q.env.Now()
		return
	}
	q.add(p)
}

// chargeKeepAlive takes the processor's time for a keep-alive that has been acted on. Those that arrive
// before its turn is over share that turn, so keep-alives never hold a packet up for more than one.
func (q *packetQueue) chargeKeepAlive() {
	if !q.keepAliveWaiting && q.len() <= q.limit && q.env.Load.Processing > 0 {
		q.keepAliveWaiting = true
		q.add(queued{at: q.env.Now(), keepAlive: true})
	}
}

// add queues a packet whether or not the queue is full.
func (q *packetQueue) add(p queued) {
	load := &q.env.Load
	if load.Processing == 0 {
		q.process(&p)
		return
	}
	q.packets = append(q.packets, p)
	q.stats.MaxLength = max(q.stats.MaxLength, q.len()-1)
	load.BusyUntil = max(load.BusyUntil, q.env.Now()) + load.Processing
	q.processor.StartIfIdle(load.Processing)
}

func (q *packetQueue) finishHead() {
	p, processing := q.packets[q.head], q.env.Load.Processing
	wait := max(q.env.Now()-processing-p.at, 0)
	q.stats.Packets++
	q.stats.Wait += wait
	q.stats.MaxWait = max(q.stats.MaxWait, wait)
	q.head++
	if q.head >= q.len() {
		q.packets = slices.Delete(q.packets, 0, q.head)
		q.head = 0
	}
	if p.keepAlive {
		q.keepAliveWaiting = false
	} else {
		q.process(&p)
	}
	if q.len() > 0 {
		q.processor.Start(processing)
	}
}
