package actors

import (
	"math"
	"runtime"
	"sync/atomic"
	"time"
)

// dispatcher runs the actors' mailboxes on a fixed pool of goroutines. Protoactor's own starts a
// goroutine each time that an actor wakes, which must then grow its stack anew.
type dispatcher struct {
	ready chan func()
	size  int
	// moving says that a mailbox has been taken since the last check for progress.
	moving  atomic.Bool
	stopped chan struct{}
}

// newDispatcher makes room for every mailbox. Each waits at most once, so Schedule never blocks.
func newDispatcher(actors int) *dispatcher {
	d := &dispatcher{size: 2 * runtime.GOMAXPROCS(0), stopped: make(chan struct{})}
	d.ready = make(chan func(), actors+d.size)
	for range d.size {
		go func() {
			for run := <-d.ready; run != nil; run = <-d.ready {
				if !d.moving.Load() {
					d.moving.Store(true)
				}
				run()
			}
		}()
	}
	go d.watch()
	return d
}

// watch prevents starvation. When every goroutine of the pool is held by a mailbox that never empties,
// it starts one for each mailbox that waits.
func (d *dispatcher) watch() {
	defer func() {
		for range d.size {
			d.ready <- nil
		}
	}()
	ticker := time.NewTicker(5 * time.Millisecond)
	defer ticker.Stop()
	for {
		select {
		case <-d.stopped:
			return
		case <-ticker.C:
		}
		for stuck := !d.moving.Swap(false); stuck; {
			select {
			case run := <-d.ready:
				go run()
			default:
				stuck = false
			}
		}
	}
}

// Schedule implements actor.Dispatcher.
func (d *dispatcher) Schedule(run func()) { d.ready <- run }

// Throughput implements actor.Dispatcher. A mailbox that yielded would keep its goroutine all the same.
func (d *dispatcher) Throughput() int { return math.MaxInt }

func (d *dispatcher) stop() { close(d.stopped) }
