package metrics

import (
	"maps"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/host/dataplane"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/routing"
)

// meters are the measures that only an engine with a control plane has.
type meters struct {
	start, end time.Duration
	overhead   *overhead
	load       *load
	delays     delays
	databases  databases
	timeline   series[result.TimelineStep]
	reasons    map[string]int
}

func newMeters(p *plant.Plant, plane *dataplane.Plane) meters {
	return meters{
		overhead:  newOverhead(p),
		load:      newLoad(p, plane),
		delays:    delays{limit: delaySample, releasing: map[uint32]release{}},
		databases: databases{convergence: sample{limit: delaySample}},
		reasons:   map[string]int{},
	}
}

// Start marks time 0: what has been sent so far is the overhead of starting up.
func (col *Collector) Start(at time.Duration) {
	col.start = at
	col.overhead.start = at
	col.overhead.started = true
	col.timeline.follow = func(last result.TimelineStep) result.TimelineStep {
		return result.TimelineStep{Up: last.Up, Dark: col.wasDark}
	}
	col.timeline.merge = func(a, b result.TimelineStep) result.TimelineStep {
		return result.TimelineStep{Accepted: a.Accepted + b.Accepted, Blocked: a.Blocked + b.Blocked, Up: b.Up, Dark: max(a.Dark, b.Dark)}
	}
}

func (col *Collector) countSent(e *event.Event) {
	connection := col.overhead.count(e)
	if connection == 0 {
		return
	}
	if c := col.open[connection]; c != nil {
		col.delays.sent(c, e)
		for _, g := range col.groupsOf(c) {
			g.Overhead.Count(e.Datagram)
		}
	}
	if c := col.named[connection]; c != nil {
		c.overhead.Count(e.Datagram)
	}
}

// measure takes in an event other than a packet, before the counters do. c is nil unless the event is
// about an open connection.
func (col *Collector) measure(e *event.Event, c *Entry) {
	switch e.Kind {
	case event.Fault:
		col.databases.fault(e, col.elapsed(e.At))
	case event.ViewChanged:
		col.databases.changed(e.At)
	case event.Belief:
		col.databases.compare(e, col.plant, col.plane)
	case event.Reallocating:
		col.Reallocate()
	case event.Planned:
		col.Plan(e.Plan)
	case event.Wiped:
		col.occupy(e.At, col.plant.Fibres[e.Node]...)
	case event.Connected, event.Disconnected, event.Reserved, event.Freed:
		if out := e.CrossConnect.Out; !out.IsClient() {
			col.occupy(e.At, col.plant.Leaving(e.Node, out.Port))
		} else if e.Kind == event.Disconnected {
			col.delays.disconnected(e)
		}
	}
	if c == nil {
		return
	}
	switch e.Kind {
	case event.Established:
		c.hops = len(col.route(c))
		col.delays.established(c, e.At, &col.sc.Control)
		col.ageAccepted()
		col.overhead.answer(c.Number, true)
		col.now(e.At).Accepted++
	case event.Blocked:
		if !c.Warmup {
			col.reasons[col.reason(c, e.Cause)]++
		}
		col.overhead.answer(c.Number, false)
		col.now(e.At).Blocked++
	case event.Released:
		col.delays.released(c, e.At)
	}
}

// occupy runs when channels have been taken or given back.
func (col *Collector) occupy(at time.Duration, fibres ...plant.Fibre) {
	if col.frozen {
		return
	}
	for _, f := range fibres {
		col.load.update(f, col.elapsed(at))
	}
	col.Occupy(at, col.inUse, col.spare)
	col.inUse, col.spare = col.plane.InUse()
}

// elapsed counts from time 0. A worker may be lost before that, which then counts as the start.
func (col *Collector) elapsed(at time.Duration) time.Duration {
	if !col.overhead.started {
		return 0
	}
	return at - col.start
}

// now returns the timeline's step for a time. What comes after the duration goes in its last.
func (col *Collector) now(at time.Duration) *result.TimelineStep {
	if col.frozen {
		at = col.end
	}
	return col.timeline.at(col.elapsed(at))
}

// updateTimeline records how many connections are up and dark. It runs after each change to the counters.
func (col *Collector) updateTimeline(at time.Duration) {
	if !col.frozen {
		step := col.now(at)
		step.Up, col.wasDark = col.CountConnections()
		step.Dark = max(step.Dark, col.wasDark)
	}
}

func (col *Collector) fillMeasures(r *result.Result, end time.Duration) {
	r.Overhead = col.overhead.result(col.load.names)
	r.Overhead.Timers = col.sc.Control.Settings()
	r.Requests.ByReason, r.Delays, r.Links = maps.Clone(col.reasons), col.delays.result(), col.load.result(end-col.start)
	col.databases.fill(r)
	col.timeline.at(end - col.start - 1)
	for i, step := range col.timeline.steps {
		step.Step = col.timeline.step(i)
		r.Timeline = append(r.Timeline, step)
	}
}

// reason classifies a refusal. One by another domain is put down to policy if there was room and the
// policy may decline.
func (col *Collector) reason(c *Entry, cause result.Cause) string {
	routable := col.Routable(c.Request)
	if routable && cause == result.RemoteDomain && !routing.NeverDeclines(col.sc.Routing.Settings.Policy) {
		return result.ForPolicy
	}
	return cause.Reason(routable)
}
