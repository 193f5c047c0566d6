// Package parallel shares jobs among the cores, and survives one that panics.
package parallel

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
)

// Each runs jobs 0 to n-1, at most atOnce at a time. It starts them in order, and starts none after
// ctx ends. If progress is not nil, it is called with the number of finished jobs, never concurrently.
func Each(ctx context.Context, n, atOnce int, job func(i int), progress func(done int)) {
	var (
		next    atomic.Int64
		workers sync.WaitGroup
		mu      sync.Mutex
		done    int
	)
	report := func(more int) {
		mu.Lock()
		defer mu.Unlock()
		done += more
		if progress != nil && n > 0 {
			progress(done)
		}
	}
	report(0)
	for range min(atOnce, n) {
		workers.Go(func() {
			for i := int(next.Add(1)) - 1; i < n && ctx.Err() == nil; i = int(next.Add(1)) - 1 {
				job(i)
				report(1)
			}
		})
	}
	workers.Wait()
}

// Guard turns a panic into an error. In a job's goroutine, a panic would end the process and every other job.
func Guard[T any](run func() (T, error)) (x T, err error) {
	defer func() {
		if reason := recover(); reason != nil {
			err = fmt.Errorf("%v", reason)
		}
	}()
	return run()
}
