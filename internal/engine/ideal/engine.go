// Package ideal is the engine without packets. Each domain has one exact view,
// and a set-up takes no time, as the papers assume. It takes every decision
// from the code that the nodes use, and only carries it out differently.
package ideal

import (
	"context"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/headend"
	"github.com/roadmlab/roadmlab/internal/control/timing"
	"github.com/roadmlab/roadmlab/internal/engine/metrics"
	"github.com/roadmlab/roadmlab/internal/host/dataplane"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/model/traffic"
	"github.com/roadmlab/roadmlab/internal/node/eventqueue"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/multidomain"
	"github.com/roadmlab/roadmlab/routing"
)

// requestsPerReport is the number of requests between two reports of progress.
const requestsPerReport = 1 << 12

// Engine plays a scenario's traffic. The caller breaks and mends the network between calls to Play.
type Engine struct {
	sc       *scenario.Scenario
	network  *network
	choosers []*multidomain.Chooser // by domain
	counters *metrics.Counters
	now      time.Duration

	source   *traffic.Source
	spacer   timing.Spacer
	upcoming traffic.Request
	// more says that upcoming holds a request.
	more  bool
	tasks eventqueue.Queue[task]
	// lastRelease is when the last named connection is released, or moved by the operator. A run waits for that time.
	lastRelease time.Duration

	// open holds the accepted connections, and idle holds released ones whose memory can be reused.
	open, idle []*connection
	// named holds the scenario's named connections, in the scenario's order.
	named []*connection

	buffer traffic.Buffer
	// waiting is the request in the buffer, if any, and refusal is why it was last refused.
	waiting *connection
	refusal result.Cause
	// pces holds each domain's PCE, or is nil if the scenario has no PCE.
	pces []pce
	// repairs counts, by domain, the links that have come up.
	repairs []int
	// drains counts how often each fibre has been drained or put back.
	drains map[plant.Fibre]int

	// These are reused, so that a request within one domain allocates nothing.
	query headend.Query
	route headend.Route
	hops  []dataplane.Hop
	links []routing.LinkID
}

// task is a scheduled release of a connection or, if release is nil, a function to call.
type task struct {
	release *connection
	act     func()
}

// connection is one member of a request. Only a request's first member is in the counters and in Engine.open.
type connection struct {
	metrics.Entry
	head ingress
	// backup is nil unless the connection has a guarantee.
	backup      *backup
	first, next *connection
	// index is the connection's position in Engine.open.
	index int
	until time.Duration
	// equipped says that the connection holds a transponder at its head end.
	equipped bool
	// place says which of a service plan's routes between its ends the connection uses, counting from 1.
	place int
}

// New returns an engine at time 0, with an idle network.
func New(sc *scenario.Scenario, p *plant.Plant) *Engine {
	e := &Engine{sc: sc, network: newNetwork(sc, p), counters: metrics.NewCounters(sc, p), source: traffic.NewSource(sc)}
	for d, cfg := range multidomain.Configure(sc, p) {
		e.choosers = append(e.choosers, multidomain.NewChooser(cfg, e.network.views[d]))
	}
	for _, c := range sc.Connections {
		e.named = append(e.named, &connection{Entry: metrics.Entry{Request: traffic.Request{Name: c.ID}}})
	}
	e.buffer.Traffic = &sc.Traffic
	e.startPCEs()
	e.startRerouteTriggers()
	e.draw()
	return e
}

func (e *Engine) draw() {
	e.more = e.source.Next(&e.upcoming)
	if e.more {
		e.spacer.Space(&e.sc.Control, &e.upcoming)
	}
}

// Now is the time that the engine has reached.
func (e *Engine) Now() time.Duration { return e.now }

// Play runs until the given time. With machine.Never, it runs to the last request or the last release of a named connection.
func (e *Engine) Play(ctx context.Context, until time.Duration, progress func(now time.Duration)) error {
	for n := 0; e.more && e.upcoming.At <= until; n++ {
		if n%requestsPerReport == 0 {
			progress(e.now)
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		e.advance(e.upcoming.At)
		e.arrive()
		e.draw()
	}
	if until == machine.Never {
		until = e.lastRelease
	}
	e.advance(max(until, e.now))
	return nil
}

// Settle runs until every connection has its light, but not past the given time.
func (e *Engine) Settle(limit time.Duration) {
	for !e.counters.Settled() && e.now < limit {
		e.advance(min(e.tasks.Next(), limit))
	}
}

func (e *Engine) advance(until time.Duration) {
	for e.tasks.Next() <= until {
		at, t := e.tasks.Pop()
		e.setTime(at)
		if t.release != nil {
			e.release(t.release)
		} else {
			t.act()
		}
	}
	e.setTime(until)
}

func (e *Engine) setTime(now time.Duration) {
	e.now = now
	e.counters.Occupy(now, e.network.inUse, e.network.spare)
	for _, c := range e.choosers {
		c.Advance(now)
	}
}

func (e *Engine) arrive() {
	c := e.newConnection()
	e.counters.Enter(&c.Entry)
	if e.waiting != nil && e.buffer.Serves(&c.Request) {
		if !e.buffer.Overdue(&c.Request) {
			e.block(c, result.BufferFull)
			return
		}
		e.block(e.waiting, e.refusal)
	}
	e.admit(c)
}

func (e *Engine) block(c *connection, cause result.Cause) {
	e.counters.Block(&c.Entry, e.now, cause)
	e.unbuffer(c)
	e.recycle(c)
}

func (e *Engine) unbuffer(c *connection) {
	if c == e.waiting {
		e.waiting = nil
		e.buffer.Clear()
	}
}

func (e *Engine) admit(c *connection) {
	if failure := e.setUp(c); failure != "" {
		if e.buffer.Hold(&c.Request) {
			e.waiting, e.refusal = c, failure
		} else {
			e.block(c, failure)
		}
		return
	}
	e.counters.Accept(&c.Entry, e.now, e.hopsOf(&c.head.working))
	if !e.counters.Plain(&c.Entry) {
		e.counters.AcceptMembers(&c.Entry, e.members(c))
	}
	e.unbuffer(c)
	c.index, c.until, e.open = len(e.open), c.Until(e.now), append(e.open, c)
	e.countTrigger(c, scenario.Entered)
	if c.For > 0 {
		e.tasks.Add(e.now+c.For, task{release: c})
		if c.Name != "" {
			e.lastRelease = max(e.lastRelease, e.now+c.For)
		}
	}
}

func (e *Engine) newConnection() (c *connection) {
	switch last := len(e.idle) - 1; {
	case e.upcoming.Name != "":
		c = e.named[e.upcoming.Number-1]
	case last >= 0:
		c, e.idle = e.idle[last], e.idle[:last]
	default:
		c = &connection{}
	}
	c.Request = e.upcoming
	if e.sc.Customer.Plan != nil {
		e.joinPool(c)
	}
	return c
}

func (e *Engine) recycle(c *connection) {
	if c.Name == "" {
		e.idle = append(e.idle, c)
	}
}

func (e *Engine) release(c *connection) {
	e.counters.Release(&c.Entry, e.now)
	e.countTrigger(c, scenario.Departed)
	if c.place > 0 {
		e.leavePool(c)
	}
	e.tearDown(c)
	if e.waiting != nil {
		e.tasks.Add(e.now+timing.BeforePCEPlan(&e.sc.Control), task{act: func() {
			if e.waiting != nil {
				e.admit(e.waiting)
			}
		}})
	}
	last := e.open[len(e.open)-1]
	e.open[c.index], last.index = last, c.index
	e.open = e.open[:len(e.open)-1]
	e.recycle(c)
}

// hopsOf returns an LSP's hops through every domain. The slice is valid until the next call.
func (e *Engine) hopsOf(l *lsp) []dataplane.Hop {
	if l.next == nil {
		return l.hops
	}
	e.hops = append(e.hops[:0], l.hops...)
	for in := l.next; in != nil; in = in.working.next {
		e.hops = append(e.hops, in.working.hops...)
	}
	return e.hops
}

// Finish ends the duration, writes the result, and releases everything.
func (e *Engine) Finish(r *result.Result) {
	if e.waiting != nil {
		e.block(e.waiting, e.refusal)
	}
	entries := make([]*metrics.Entry, len(e.open))
	for i, c := range e.open {
		entries[i] = &c.Entry
	}
	e.counters.Close(entries, e.now)
	r.Connections = []result.Connection{}
	for _, c := range e.named {
		r.Connections = append(r.Connections, e.counters.Describe(&c.Entry, e.members(c)))
	}
	e.counters.Fill(r)
	for _, c := range slices.Clone(e.open) {
		e.release(c)
	}
	r.Violations = e.network.audit(e.now)
}
