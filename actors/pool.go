package actors

import (
	"math"
	"runtime"
)

// pool runs the actors' mailboxes on a few goroutines that stay. Protoactor's own
// dispatcher starts one each time that an actor wakes, which must then grow its stack anew.
type pool struct {
	ready chan func()
	size  int
}

// newPool has room for every mailbox, as each waits at most once. So Schedule never blocks.
func newPool(actors int) *pool {
	p := &pool{size: 2 * runtime.GOMAXPROCS(0)}
	p.ready = make(chan func(), actors+p.size)
	for range p.size {
		go func() {
			for run := <-p.ready; run != nil; run = <-p.ready {
				run()
			}
		}()
	}
	return p
}

// Schedule implements actor.Dispatcher.
func (p *pool) Schedule(run func()) { p.ready <- run }

// Throughput implements actor.Dispatcher. A mailbox that yielded would keep its goroutine all the same.
func (p *pool) Throughput() int { return math.MaxInt }

func (p *pool) stop() {
	for range p.size {
		p.ready <- nil
	}
}
