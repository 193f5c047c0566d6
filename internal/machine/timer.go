package machine

import (
	"container/heap"
	"math"
	"time"
)

// Never is the time of a timer that is not running.
const Never time.Duration = math.MaxInt64

// Timer calls a function at a later time. Timers due together fire in the
// order they were started. One started with no delay fires once the input in
// hand has been dealt with, which lets a protocol gather its output.
type Timer struct {
	env   *Env
	fire  func()
	tag   Tag
	due   time.Duration
	order uint64
	index int // in the heap; -1 when stopped
}

// NewTimer returns a stopped timer.
func (e *Env) NewTimer(fire func()) *Timer {
	return &Timer{env: e, fire: fire, index: -1}
}

// After returns a timer that is already running.
func (e *Env) After(d time.Duration, fire func()) *Timer {
	t := e.NewTimer(fire)
	t.Start(d)
	return t
}

// Start makes the timer fire d from now, in place of any earlier setting.
func (t *Timer) Start(d time.Duration) {
	t.env.started++
	t.tag = t.env.Tag
	t.due, t.order = t.env.now+min(max(d, 0), Never-t.env.now), t.env.started
	if t.Running() {
		heap.Fix(&t.env.timers, t.index)
	} else {
		heap.Push(&t.env.timers, t)
	}
}

// StartIfIdle starts the timer unless it is running.
func (t *Timer) StartIfIdle(d time.Duration) {
	if !t.Running() {
		t.Start(d)
	}
}

// Stop cancels the timer. A nil timer counts as stopped.
func (t *Timer) Stop() {
	if t.Running() {
		heap.Remove(&t.env.timers, t.index)
	}
}

// Running reports whether the timer has yet to fire.
func (t *Timer) Running() bool { return t != nil && t.index >= 0 }

// Advance moves time on to now, firing each timer at its own time on the way.
// Time never goes back.
func (e *Env) Advance(now time.Duration) {
	now = max(now, e.now)
	for len(e.timers) > 0 && e.timers[0].due <= now {
		t := e.timers[0]
		t.Stop()
		e.now, e.Tag = t.due, t.tag
		t.fire()
	}
	e.now = now
}

// NextTimer is when the earliest timer is due, or Never.
func (e *Env) NextTimer() time.Duration {
	if len(e.timers) == 0 {
		return Never
	}
	return e.timers[0].due
}

type timerHeap []*Timer

func (h *timerHeap) Len() int { return len(*h) }

func (h *timerHeap) Less(i, j int) bool {
	a, b := (*h)[i], (*h)[j]
	return a.due < b.due || a.due == b.due && a.order < b.order
}

func (h *timerHeap) Swap(i, j int) {
	s := *h
	s[i], s[j] = s[j], s[i]
	s[i].index, s[j].index = i, j
}

func (h *timerHeap) Push(x any) {
	t := x.(*Timer)
	t.index = len(*h)
	*h = append(*h, t)
}

func (h *timerHeap) Pop() any {
	last := len(*h) - 1
	t := (*h)[last]
	(*h)[last], *h = nil, (*h)[:last]
	t.index = -1
	return t
}
