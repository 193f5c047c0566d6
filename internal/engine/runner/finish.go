package runner

import (
	"context"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/timing"
	"github.com/roadmlab/roadmlab/internal/model/scenario"

	"github.com/roadmlab/roadmlab/actors"
	"github.com/roadmlab/roadmlab/faults"
	"github.com/roadmlab/roadmlab/internal/control/event"
)

// roundLimit is the longest that a round of attempts can take: each may wait for other domains and then for its own answer.
func (d *director) roundLimit() time.Duration {
	c := d.sc.Control
	return time.Duration(c.Crankback+1) * (c.SetupTimeout + 8*c.PCEP.Timeout)
}

// patience is how long the network gets to put something right. Only if
// messages or state may have been lost does that include the wait for soft
// state to expire: otherwise expiry would hide a leak.
func (d *director) patience() time.Duration {
	c := d.sc.Control
	patience := d.roundLimit() + c.Detection + c.LSA.MinInterval + 2*d.sc.Recovery.MaxBackoff
	if d.sc.Rerouting.Interrupts() {
		patience += timing.Suspension(&c)
	}
	if d.lossy {
		patience = 4*patience + 2*c.RSVP.Lifetime() + c.RSVP.RestartTime + c.RSVP.RecoveryTime + c.LSA.Dead + 4*c.LSA.Retransmit
	}
	return patience
}

// settlingTimes says how long after a fault it has been noticed, any
// reversion made and a new backup sought, and how long until a dark connection has had another try.
func settlingTimes(sc *scenario.Scenario) (calm, retried time.Duration) {
	c, rec := sc.Control, sc.Recovery
	calm = c.Detection
	if rec.Revert {
		calm += 2*rec.WaitToRestore + c.SetupTimeout
	}
	if sc.Rerouting.AfterRepair && !rec.Revert {
		calm += 2*rec.WaitToRestore + c.SetupTimeout
	}
	if sc.Protects() {
		calm += c.SetupTimeout + 2*rec.Backoff
	}
	return calm, c.Detection + c.LSA.MinInterval + rec.MaxBackoff*3/2 + c.SetupTimeout
}

// settle stands in for a duration. It waits for every request's answer, for
// reversions, and for dark connections until they have had one more try.
func (d *director) settle(ctx context.Context) error {
	if d.sc.Duration > 0 {
		return nil
	}
	calm, retried := settlingTimes(d.sc)
	if len(d.injected) > 0 {
		if err := d.follow(ctx, max(d.now, d.disturbed+calm), nil); err != nil {
			return err
		}
	}
	if err := d.follow(ctx, d.now+convergenceLimit, func() bool { return d.tally.Pending() == 0 }); err != nil {
		return err
	}
	if err := d.follow(ctx, max(d.now, d.disturbed+retried), d.tally.Settled); err != nil {
		return err
	}
	return d.poll(ctx, false, func(nodes []actors.Snapshot) bool {
		return !slices.ContainsFunc(nodes, func(n actors.Snapshot) bool { return n.Signalling })
	})
}

// audit ends the duration and the faults, and checks that the network comes to rest in good order.
func (d *director) audit(ctx context.Context) error {
	d.end = d.now
	d.host.Rest()
	d.host.InOrder(d.freeze)
	d.announce(event.Event{Kind: event.End})
	d.stopFaults()
	if err := d.require(ctx, false, d.checker.Beliefs); err != nil {
		return err
	}
	// A head end that keeps trying keeps the databases moving.
	if d.checker.AllLit() && !slices.ContainsFunc(d.lastSeen, func(n actors.Snapshot) bool { return n.Seeking }) {
		return d.require(ctx, true, d.checker.Databases)
	}
	return nil
}

// releaseAll ends every connection, and checks that nothing stays reserved and that every database knows it.
func (d *director) releaseAll(ctx context.Context) error {
	for _, r := range d.tally.Open() {
		d.release(r)
	}
	if err := d.require(ctx, false, d.checker.Leftovers); err != nil {
		return err
	}
	return d.require(ctx, true, d.checker.Databases)
}

// require waits until a check finds nothing wrong, or else records what it found last.
func (d *director) require(ctx context.Context, databases bool, check func([]actors.Snapshot) []faults.Finding) error {
	var findings []faults.Finding
	err := d.poll(ctx, databases, func(nodes []actors.Snapshot) bool {
		findings = check(nodes)
		return len(findings) == 0 && !slices.ContainsFunc(nodes, func(n actors.Snapshot) bool { return n.Recovering })
	})
	if err == nil {
		d.checker.Record(d.now, findings...)
	}
	return err
}

// poll looks at the nodes, less and less often, until they satisfy done or patience runs out.
func (d *director) poll(ctx context.Context, databases bool, done func([]actors.Snapshot) bool) error {
	began, wait := d.now, time.Millisecond
	if databases {
		wait = max(wait, d.sc.Control.LSA.MinInterval/4) // they are large, and advertisements are held back
	}
	for ; ; wait = max(wait, (d.now-began)/4) {
		if err := d.run(ctx, d.now+wait, nil); err != nil {
			return err
		}
		d.lastSeen = nil // so that two copies of every database are never held at once
		nodes, err := d.host.Inspect(ctx, databases)
		d.lastSeen = nodes
		// Progress renews the patience, but only so often: it may be an oscillation.
		if err != nil || done(nodes) || d.now > min(max(began, d.tally.Changed()), began+3*d.patience())+d.patience() {
			return err
		}
	}
}
