package machine

import (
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
	// index is the timer's position in the heap, or -1 when it is stopped.
	index int
	// timeout marks a timer from NewTimeout, and postponed one that is already waiting for the backlog.
	timeout, postponed bool
	// deadline is what due was before any postponement.
	deadline time.Duration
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
	t.postponed = false
	t.due = t.env.now + min(max(d, 0), Never-t.env.now)
	t.deadline = t.due
	t.order = t.env.started
	if !t.Running() {
		t.index = len(t.env.timers)
		t.env.timers = append(t.env.timers, t)
	}
	t.env.timers.sift(t, t.index)
}

// StartIfIdle starts the timer unless it is running.
func (t *Timer) StartIfIdle(d time.Duration) {
	if !t.Running() {
		t.Start(d)
	}
}

// StartBy makes the timer fall due at the given time, unless it is set for an earlier one.
func (t *Timer) StartBy(at time.Duration) {
	if !t.Running() || max(at, t.env.now) < t.deadline {
		t.Start(at - t.env.now)
	}
}

// Stop cancels the timer. A nil timer counts as stopped.
func (t *Timer) Stop() {
	if t.Running() {
		t.env.timers.remove(t)
	}
}

// Running reports whether the timer has yet to fire.
func (t *Timer) Running() bool { return t != nil && t.index >= 0 }

// Due is when the timer fires, if it is running.
func (t *Timer) Due() time.Duration { return t.due }

// Advance moves time on to now, firing each timer at its own time on the way.
// Time never goes back.
func (e *Env) Advance(now time.Duration) {
	now = max(now, e.now)
	for len(e.timers) > 0 && e.timers[0].due <= now {
		e.FireNext()
	}
	e.now = now
}

// FireNext moves time on to the earliest timer, which must exist, and fires it alone.
func (e *Env) FireNext() {
	t := e.timers[0]
	t.Stop()
	e.now, e.Tag = t.due, t.tag
	if !t.postpone() {
		t.fire()
	}
}

// NextTimer is when the earliest timer is due, or Never.
func (e *Env) NextTimer() time.Duration {
	if len(e.timers) == 0 {
		return Never
	}
	return e.timers[0].due
}

// timerHeap is a binary heap in which each timer knows its index. With container/heap it would be twice as
// slow.
type timerHeap []*Timer

func (t *Timer) before(u *Timer) bool { return t.due < u.due || t.due == u.due && t.order < u.order }

// sift moves a timer up or down to where it belongs, starting from the vacant index i.
func (h timerHeap) sift(t *Timer, i int) {
	for ; i > 0 && t.before(h[(i-1)/2]); i = (i - 1) / 2 {
		h.put(h[(i-1)/2], i)
	}
	for child := 2*i + 1; child < len(h); i, child = child, 2*child+1 {
		if child+1 < len(h) && h[child+1].before(h[child]) {
			child++
		}
		if t.before(h[child]) {
			break
		}
		h.put(h[child], i)
	}
	h.put(t, i)
}

func (h timerHeap) put(t *Timer, i int) { h[i], t.index = t, i }

func (h *timerHeap) remove(t *Timer) {
	n := len(*h) - 1
	last := (*h)[n]
	(*h)[n], *h = nil, (*h)[:n]
	if last != t {
		h.sift(last, t.index)
	}
	t.index = -1
}
