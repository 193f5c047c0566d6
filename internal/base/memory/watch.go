package memory

import (
	"context"
	"runtime/debug"
	"sync"
	"time"
)

const (
	sampleInterval = 10 * time.Millisecond
	// limitLifetime is how long a limit is trusted before it is read again.
	limitLifetime = 500 * time.Millisecond
	// stopTime is how long work gets to stop while memory is critically short.
	stopTime = 5 * time.Second
)

// ExhaustedError says that the process was about to run out of memory.
type ExhaustedError struct {
	Limit Limit
	Sites []Site
	// Shared is set if other work was being watched too, and so may be to blame.
	Shared bool
}

func (e *ExhaustedError) Error() string { return "out of memory: " + e.Limit.String() }

// watchdog samples the process's memory while any work is watched. There is one, as all work shares one heap.
var watchdog struct {
	sync.Mutex
	watched    map[context.Context]context.CancelCauseFunc
	lastResort func(*ExhaustedError)
	running    bool

	// goLimit is the runtime's own limit, which the watchdog may lower while it runs.
	goLimit   int64
	limit     Limit
	limitRead time.Time
	allocated int64
	// burst is the most that was allocated between two samples, and so a bound on the largest allocation.
	burst int64
	// stopped is when work was last told to stop.
	stopped time.Time
}

// Available returns the tightest limit on the process.
func Available() Limit {
	watchdog.Lock()
	defer watchdog.Unlock()
	noteGoLimit()
	refreshLimit(limitLifetime)
	return watchdog.limit
}

func noteGoLimit() {
	if !watchdog.running {
		watchdog.goLimit = debug.SetMemoryLimit(-1)
	}
}

func refreshLimit(lifetime time.Duration) {
	if time.Since(watchdog.limitRead) >= lifetime {
		watchdog.limit = findLimit(readUsage(), watchdog.goLimit)
		watchdog.limitRead = time.Now()
	}
}

// Watch calls work with a context that ends if memory runs short. It returns an error in that case, after it has
// collected the garbage that work has left.
func Watch(parent context.Context, work func(context.Context)) *ExhaustedError {
	ctx, cancel := context.WithCancelCause(parent)
	defer cancel(nil)
	watchdog.Lock()
	if len(watchdog.watched) == 0 {
		watchdog.watched = map[context.Context]context.CancelCauseFunc{}
		watchdog.burst = 0
	}
	watchdog.watched[ctx] = cancel
	start()
	watchdog.Unlock()
	defer func() {
		watchdog.Lock()
		defer watchdog.Unlock()
		delete(watchdog.watched, ctx)
	}()

	work(ctx)
	exhausted, _ := context.Cause(ctx).(*ExhaustedError) //nolint:errorlint // only the watchdog's own cause counts
	if exhausted != nil {
		debug.FreeOSMemory()
	}
	return exhausted
}

// SetLastResort watches the process for the rest of its life. If memory is critically short, and no work can be stopped
// to free it, end is called. It should end the process.
func SetLastResort(end func(*ExhaustedError)) {
	watchdog.Lock()
	defer watchdog.Unlock()
	watchdog.lastResort = end
	start()
}

func start() {
	if watchdog.running {
		return
	}
	noteGoLimit()
	watchdog.running = true
	watchdog.allocated = readUsage().allocated
	go func() {
		for sample() {
			time.Sleep(sampleInterval)
		}
	}()
}

// sample looks at the memory once, and reports whether to go on.
func sample() bool {
	w := &watchdog
	w.Lock()
	defer w.Unlock()
	if len(w.watched) == 0 && w.lastResort == nil {
		debug.SetMemoryLimit(w.goLimit)
		w.running = false
		return false
	}
	u := readUsage()
	w.burst = max(w.burst, u.allocated-w.allocated)
	w.allocated = u.allocated
	if u.resident > w.limit.Bytes/8 {
		refreshLimit(2 * sampleInterval)
	} else {
		refreshLimit(limitLifetime)
	}
	debug.SetMemoryLimit(min(w.limit.share(targetShare), w.goLimit))

	if w.limit.short(u, w.burst) {
		stopWork()
	}
	if w.limit.critical(u) && w.lastResort != nil && (len(w.watched) == 0 || time.Since(w.stopped) > stopTime) {
		w.lastResort(&ExhaustedError{Limit: w.limit, Sites: liveSites()})
	}
	return true
}

func stopWork() {
	var exhausted *ExhaustedError
	for ctx, cancel := range watchdog.watched {
		if ctx.Err() != nil {
			continue
		}
		if exhausted == nil {
			exhausted = &ExhaustedError{Limit: watchdog.limit, Sites: liveSites(), Shared: len(watchdog.watched) > 1}
			watchdog.stopped = time.Now()
		}
		cancel(exhausted)
	}
}

// short reports whether work should stop, given a bound on the largest allocation so far.
func (l Limit) short(u usage, largest int64) bool {
	// A slice that grows needs a larger copy of itself, in one piece. Little of a heap's idle space is in one piece.
	const growth, fragmentation = 1.5, 4
	next := int64(growth * float64(largest))
	fits := !l.addressSpace || next < l.unmapped || next < u.idle/fragmentation
	return u.live > l.Usable() || !fits || !l.soft && u.live+next > l.share(criticalShare) || l.critical(u)
}

func (l Limit) critical(u usage) bool { return !l.soft && u.resident > l.share(criticalShare) }
