// Package batch has what is common to commands that play many runs: sharing
// them among the cores, surviving one that breaks, and saying what was wrong.
package batch

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/roadmlab/roadmlab/internal/result"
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
		if done += more; progress != nil && n > 0 {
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

// Kinds of finding.
const (
	Invariant = "invariant"
	Expect    = "expect"
	Error     = "error"
)

// Finding is one thing that was wrong with a run.
type Finding struct {
	Cause
	Text string
}

// Cause is what findings in different runs can have in common. Check is the invariant's name or the expect line.
type Cause struct{ Kind, Check string }

// Broke is the finding for a run that could not finish.
func Broke(err error) Finding {
	line, _, _ := strings.Cut(err.Error(), "\n") // a stack has addresses, which vary
	return Finding{Cause{Kind: Error}, "the run broke: " + line}
}

// Findings lists all that is wrong in a result, invariants first.
func Findings(r *result.Result) (wrong []Finding) {
	for _, v := range r.Violations {
		wrong = append(wrong, Finding{Cause{Invariant, v.Invariant}, fmt.Sprintf("%s at %.3f s: %s", v.Invariant, v.AtS, v.Detail)})
	}
	for _, e := range r.Expectations {
		if !e.Met {
			wrong = append(wrong, Finding{Cause{Expect, e.Expect}, fmt.Sprintf("not met: %s (found %v)", e.Expect, cmp.Or(e.Actual, any("nothing")))})
		}
	}
	return wrong
}
