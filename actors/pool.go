package actors

import (
	"math"
	"runtime"
	"sync/atomic"
	"time"
)

// pool runs the actors' mailboxes on a few goroutines that stay. Protoactor's own
// dispatcher starts one each time that an actor wakes, which must then grow its stack anew.
type pool struct {
	ready   chan func()
	size    int
	moving  atomic.Bool // a mailbox has been taken since the watch last looked
	stopped chan struct{}
}

// newPool has room for every mailbox, as each waits at most once. So Schedule never blocks.
func newPool(actors int) *pool {
	p := &pool{size: 2 * runtime.GOMAXPROCS(0), stopped: make(chan struct{})}
	p.ready = make(chan func(), actors+p.size)
	for range p.size {
		go func() {
			for run := <-p.ready; run != nil; run = <-p.ready {
				if !p.moving.Load() {
					p.moving.Store(true)
				}
				run()
			}
		}()
	}
	go p.watch()
	return p
}

// watch gives the waiting mailboxes goroutines of their own when all of the pool's are held by ones that never empty.
func (p *pool) watch() {
	defer func() {
		for range p.size {
			p.ready <- nil
		}
	}()
	ticker := time.NewTicker(5 * time.Millisecond)
	defer ticker.Stop()
	for {
		select {
		case <-p.stopped:
			return
		case <-ticker.C:
		}
		for stuck := !p.moving.Swap(false); stuck; {
			select {
			case run := <-p.ready:
				go run()
			default:
				stuck = false
			}
		}
	}
}

// Schedule implements actor.Dispatcher.
func (p *pool) Schedule(run func()) { p.ready <- run }

// Throughput implements actor.Dispatcher. A mailbox that yielded would keep its goroutine all the same.
func (p *pool) Throughput() int { return math.MaxInt }

func (p *pool) stop() { close(p.stopped) }
