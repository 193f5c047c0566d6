package runner

import (
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/actors"
	"github.com/roadmlab/roadmlab/faults"
	"github.com/roadmlab/roadmlab/internal/engine/metrics"
	"github.com/roadmlab/roadmlab/internal/host/dataplane"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/model/traffic"
)

// Controls is the means by which the commands of Serve act on a running network. Only they may use it.
// Its times count from time 0.
type Controls struct {
	Plant   *plant.Plant
	Plane   *dataplane.Plane
	Damage  *faults.Damage
	Metrics *metrics.Collector
	Checker *faults.Checker

	d *driver
	// controlFaults are the faults of the control plane that the checker may still have to allow for.
	controlFaults []*faults.Interval
}

// Now is the emulated time.
func (c *Controls) Now() time.Duration { return c.d.now - c.d.start }

// At schedules a function for an emulated time.
func (c *Controls) At(at time.Duration, act func()) { c.d.script.Add(c.d.start+at, act) }

// Then calls a function once all that has been done so far shows in the data plane and the metrics.
func (c *Controls) Then(act func()) { c.At(c.Now(), func() { c.d.host.InOrder(act) }) }

// Offer gives a head end a request, now.
func (c *Controls) Offer(r traffic.Request) {
	r.At = c.d.now
	c.d.offer(r)
}

// Release asks a head end to end a connection.
func (c *Controls) Release(r traffic.Request) { c.d.release(r) }

// Reroute asks a head end to move a connection.
func (c *Controls) Reroute(r traffic.Request) { c.d.reroute(r.From, r.Number) }

// InjectFault schedules a fault, and returns its intervals.
func (c *Controls) InjectFault(f scenario.Fault) []faults.Interval {
	alone := *c.d.sc
	alone.Faults = []scenario.Fault{f}
	intervals := faults.Schedule(&alone, c.Plant)
	for i := range intervals {
		c.d.schedule(&intervals[i])
		if intervals[i].ControlOnly() {
			c.controlFaults = append(c.controlFaults, &intervals[i])
		}
	}
	c.d.injectedByControls++
	c.updateChecker()
	return intervals
}

// Repair ends a fault's interval early.
func (c *Controls) Repair(s *faults.Interval) {
	s.Until = c.Now()
	c.d.repair(s)
	c.updateChecker()
}

// updateChecker gives the checker the control faults that are recent enough to matter.
func (c *Controls) updateChecker() {
	rsvp := c.d.sc.Control.RSVP
	longAgo := c.Now() - rsvp.Lifetime() - rsvp.RestartTime - rsvp.RecoveryTime - rsvp.HelloDead()
	c.controlFaults = slices.DeleteFunc(c.controlFaults, func(s *faults.Interval) bool { return s.Until < longAgo && s.Impairment == nil })
	intervals := make([]faults.Interval, len(c.controlFaults))
	for i, s := range c.controlFaults {
		intervals[i] = *s
	}
	c.Checker.Start(c.d.start, intervals)
}

// Inspect asks every node what it holds. The network and the script go on until done is called.
func (c *Controls) Inspect(done func([]actors.Snapshot)) { actors.Survey(c.d.host, done) }

// Result returns the result so far, without verdicts on the expectations. The caller may keep it.
func (c *Controls) Result() *result.Result {
	d := c.d
	r := newResult(d.sc, d.Engine, false)
	r.DurationS = c.Now().Seconds()
	r.FaultsInjected = d.faultsInjected()
	r.Violations = slices.Clone(d.checker.Violations())
	r.Wall = d.wall()
	d.collector.Peek(r, d.now)
	return r
}
