// Package parallel shares jobs among the cores, and survives one that panics.
package parallel

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
)

// Each does jobs 0 to n-1, starting them in order and so many at once, until
// ctx ends. Progress, unless nil, is told one call at a time how many are done.
func Each(ctx context.Context, n, atOnce int, job func(i int), progress func(done int)) {
	var (
		next    atomic.Int64
		workers sync.WaitGroup
		mu      sync.Mutex
		done    int
	)
	tell := func(more int) {
		mu.Lock()
		defer mu.Unlock()
		done += more
		if progress != nil && n > 0 {
			progress(done)
		}
	}
	tell(0)
	for range min(atOnce, n) {
		workers.Go(func() {
			for i := int(next.Add(1)) - 1; i < n && ctx.Err() == nil; i = int(next.Add(1)) - 1 {
				job(i)
				tell(1)
			}
		})
	}
	workers.Wait()
}

// Guard turns a panic into an error, since on a worker it would end the process and lose every other run.
func Guard[T any](run func() (T, error)) (x T, err error) {
	defer func() {
		if reason := recover(); reason != nil {
			err = fmt.Errorf("%v", reason)
		}
	}()
	return run()
}
