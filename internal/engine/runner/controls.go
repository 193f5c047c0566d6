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

// Controls is what the commands of Serve work with, and only they. Its times count from time 0.
type Controls struct {
	Plant   *plant.Plant
	Plane   *dataplane.Plane
	Damage  *faults.Damage
	Metrics *metrics.Collector
	Checker *faults.Checker

	d *director
	// excuses are the faults of the control plane that the checker may still have to allow for.
	excuses []*faults.Interval
}

// Now is the emulated time.
func (b *Controls) Now() time.Duration { return b.d.now - b.d.start }

// At schedules something.
func (b *Controls) At(at time.Duration, act func()) { b.d.script.Add(b.d.start+at, act) }

// Then calls a function once all that has been done so far shows in the plane and the tally.
func (b *Controls) Then(act func()) { b.At(b.Now(), func() { b.d.host.InOrder(act) }) }

// Offer gives a head end a request, now.
func (b *Controls) Offer(r traffic.Request) {
	r.At = b.d.now
	b.d.offer(r)
}

// Release asks a head end to end a connection.
func (b *Controls) Release(r traffic.Request) { b.d.release(r) }

// Reroute asks a head end to move a connection.
func (b *Controls) Reroute(r traffic.Request) { b.d.reroute(r.From, r.Number) }

// InjectFault schedules a fault, and returns its spells.
func (b *Controls) InjectFault(f scenario.Fault) []faults.Interval {
	alone := *b.d.sc
	alone.Faults = []scenario.Fault{f}
	spells := faults.Schedule(&alone, b.Plant)
	for i := range spells {
		b.d.schedule(&spells[i])
		if spells[i].ControlOnly() {
			b.excuses = append(b.excuses, &spells[i])
		}
	}
	b.d.unlisted++
	b.briefChecker()
	return spells
}

// Repair ends a spell before its time.
func (b *Controls) Repair(s *faults.Interval) {
	s.Until = b.Now()
	b.d.mend(s)
	b.briefChecker()
}

func (b *Controls) briefChecker() {
	rsvp := b.d.sc.Control.RSVP
	longAgo := b.Now() - rsvp.Lifetime() - rsvp.RestartTime - rsvp.RecoveryTime - rsvp.HelloDead()
	b.excuses = slices.DeleteFunc(b.excuses, func(s *faults.Interval) bool { return s.Until < longAgo && s.Impairment == nil })
	spells := make([]faults.Interval, len(b.excuses))
	for i, s := range b.excuses {
		spells[i] = *s
	}
	b.Checker.Start(b.d.start, spells)
}

// Inspect asks every node what it holds. The network and the script go on until done is called.
func (b *Controls) Inspect(done func([]actors.Snapshot)) { actors.Survey(b.d.host, done) }

// Result returns the result so far, without verdicts on the expectations. The caller may keep it.
func (b *Controls) Result() *result.Result {
	d := b.d
	r := heading(d.sc, d.Engine, false)
	r.DurationS, r.FaultsInjected, r.Violations = b.Now().Seconds(), d.faultsInjected(), slices.Clone(d.checker.Violations())
	r.Wall = d.wall()
	d.tally.Peek(r, d.now)
	return r
}
