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

// meters are the measures of a control plane, beside the ledger that every engine keeps.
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
func (t *Collector) Start(at time.Duration) {
	t.start, t.overhead.start, t.overhead.started = at, at, true
	t.timeline.follow = func(last result.TimelineStep) result.TimelineStep {
		return result.TimelineStep{Up: last.Up, Dark: t.wasDark}
	}
	t.timeline.merge = func(a, b result.TimelineStep) result.TimelineStep {
		return result.TimelineStep{Accepted: a.Accepted + b.Accepted, Blocked: a.Blocked + b.Blocked, Up: b.Up, Dark: max(a.Dark, b.Dark)}
	}
}

func (t *Collector) countSent(e *event.Event) {
	connection := t.overhead.count(e)
	if connection == 0 {
		return
	}
	if c := t.open[connection]; c != nil {
		t.delays.sent(c, e)
		for _, g := range t.groupsOf(c) {
			g.Overhead.Count(e.Datagram)
		}
	}
	if c := t.named[connection]; c != nil {
		c.overhead.Count(e.Datagram)
	}
}

// measure takes in an event other than a packet, before the ledger does. c is nil unless it is of an open connection.
func (t *Collector) measure(e *event.Event, c *Entry) {
	switch e.Kind {
	case event.Fault:
		t.databases.fault(e, t.elapsed(e.At))
	case event.ViewChanged:
		t.databases.changed(e.At)
	case event.Belief:
		t.databases.compare(e, t.plant, t.plane)
	case event.Reallocating:
		t.Reallocate()
	case event.Planned:
		t.Plan(e.Plan)
	case event.Wiped:
		t.occupy(e.At, t.plant.Fibres[e.Node]...)
	case event.Connected, event.Disconnected, event.Reserved, event.Freed:
		if out := e.CrossConnect.Out; !out.IsClient() {
			t.occupy(e.At, t.plant.Leaving(e.Node, out.Port))
		} else if e.Kind == event.Disconnected {
			t.delays.disconnected(e)
		}
	}
	if c == nil {
		return
	}
	switch e.Kind {
	case event.Established:
		c.hops = len(t.route(c))
		t.delays.established(c, e.At, &t.sc.Control)
		t.ageAccepted()
		t.overhead.answer(c.Number, true)
		t.now(e.At).Accepted++
	case event.Blocked:
		if !c.Warmup {
			t.reasons[t.reason(c, e.Cause)]++
		}
		t.overhead.answer(c.Number, false)
		t.now(e.At).Blocked++
	case event.Released:
		t.delays.released(c, e.At)
	}
}

// occupy runs when channels have been taken or given back.
func (t *Collector) occupy(at time.Duration, fibres ...plant.Fibre) {
	if t.frozen {
		return
	}
	for _, f := range fibres {
		t.load.update(f, t.elapsed(at))
	}
	t.Occupy(at, t.inUse, t.spare)
	t.inUse, t.spare = t.plane.InUse()
}

// elapsed counts from time 0. A worker may be lost before that, which then counts as the start.
func (t *Collector) elapsed(at time.Duration) time.Duration {
	if !t.overhead.started {
		return 0
	}
	return at - t.start
}

// now returns the timeline's step for a time. What comes after the duration goes in its last.
func (t *Collector) now(at time.Duration) *result.TimelineStep {
	if t.frozen {
		at = t.end
	}
	return t.timeline.at(t.elapsed(at))
}

// takeCensus runs after each change to the ledger.
func (t *Collector) takeCensus(at time.Duration) {
	if !t.frozen {
		step := t.now(at)
		step.Up, t.wasDark = t.CountConnections()
		step.Dark = max(step.Dark, t.wasDark)
	}
}

func (t *Collector) fillMeasures(r *result.Result, end time.Duration) {
	r.Overhead = t.overhead.result(t.load.names)
	r.Overhead.Timers = t.sc.Control.Settings()
	r.Requests.ByReason, r.Delays, r.Links = maps.Clone(t.reasons), t.delays.result(), t.load.result(end-t.start)
	t.databases.fill(r)
	t.timeline.at(end - t.start - 1)
	for i, step := range t.timeline.steps {
		step.Step = t.timeline.step(i)
		r.Timeline = append(r.Timeline, step)
	}
}

// reason puts a refusal by another domain down to its policy, if there was room and the policy is one that declines.
func (t *Collector) reason(c *Entry, cause result.Cause) string {
	routable := t.Routable(c.Request)
	if routable && cause == result.RemoteDomain && !routing.NeverDeclines(t.sc.Routing.Settings.Policy) {
		return result.ForPolicy
	}
	return cause.Reason(routable)
}
