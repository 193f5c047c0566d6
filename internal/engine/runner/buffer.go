package runner

import (
	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/control/timing"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/model/traffic"
)

// buffer emulates the input buffer, which stands in front of the network and is no part of any node.
type buffer struct {
	traffic.Buffer
	// attempts holds the attempts that await an answer, by request.
	attempts map[uint32]*attempt
	cause    result.Cause // why the request in the slot was last refused
	closed   bool
}

type attempt struct {
	request traffic.Request
	// refused says that the request went back to the buffer, so its holding time has not begun.
	refused bool
}

func newBuffer(sc *scenario.Scenario) buffer {
	return buffer{Buffer: traffic.Buffer{Traffic: &sc.Traffic}, attempts: map[uint32]*attempt{}}
}

func (b *buffer) begin(r traffic.Request) *attempt {
	a := &attempt{request: r}
	if b.Serves(&r) {
		b.attempts[r.Number] = a
	}
	return a
}

// waiting reports whether the slot holds a request that is not being tried.
func (b *buffer) waiting() bool { return b.Taken() && b.attempts[b.Request.Number] == nil }

// intercept takes in a head end's answer. It reports whether that is a refusal which puts the request
// in the buffer, and so does not count as blocking.
func (b *buffer) intercept(e *event.Event) bool {
	if e.Kind != event.Established && e.Kind != event.Blocked || b.attempts[e.Connection] == nil {
		return false
	}
	a := b.attempts[e.Connection]
	delete(b.attempts, e.Connection)
	a.refused = e.Kind == event.Blocked && !b.closed && b.Hold(&a.request)
	if a.refused {
		b.cause = e.Cause
	} else if b.Request.Number == e.Connection {
		b.Clear()
	}
	return a.refused
}

// blockIfBufferFull blocks a request that finds the slot taken, and reports whether it has.
func (d *driver) blockIfBufferFull(r *traffic.Request) bool {
	if !d.buffer.Serves(r) {
		return false
	}
	if d.buffer.Overdue(r) {
		d.emptyBuffer()
	}
	if d.buffer.Taken() {
		d.announce(event.Event{Kind: event.Blocked, Node: r.From, Connection: r.Number, Cause: result.BufferFull})
	}
	return d.buffer.Taken()
}

func (d *driver) emptyBuffer() {
	if r := d.buffer.Request; d.buffer.waiting() {
		d.buffer.Clear()
		d.announce(event.Event{Kind: event.Blocked, Node: r.From, Connection: r.Number, Cause: d.buffer.cause})
	}
}

// closeBuffer blocks the waiting request, and makes every later refusal final.
func (d *driver) closeBuffer() {
	d.buffer.closed = true
	d.emptyBuffer()
}

// retryBuffered tries the waiting request again, once a release has had time to free its channels.
func (d *driver) retryBuffered() {
	d.script.Add(d.now+timing.BeforePCEPlan(&d.sc.Control), func() {
		if d.buffer.waiting() {
			d.connect(d.buffer.Request, d.now)
		}
	})
}
