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
func (d *driver) roundLimit() time.Duration {
	c := d.sc.Control
	return time.Duration(c.Crankback+1) * (c.SetupTimeout + 8*c.PCEP.Timeout)
}

// recoveryLimit is how long the network gets to put something right. It includes the wait for soft
// state to expire only if messages or state may have been lost, because expiry would otherwise hide a
// leak.
func (d *driver) recoveryLimit() time.Duration {
	c := d.sc.Control
	limit := d.roundLimit() + c.Detection + c.LSA.MinInterval + 2*d.sc.Recovery.MaxBackoff
	if d.sc.Rerouting.Interrupts() {
		limit += timing.Suspension(&c)
	}
	// Each step of a round may wait in a queue at every hop, there and back.
	const hops = 16
	queues := allQueues(d.lastSeen)
	limit += time.Duration(c.Crankback+1) * 2 * hops * (queues.MaxWait + c.Processing)
	if d.lossy || queues.Dropped > 0 {
		limit = 4*limit + 2*c.RSVP.Lifetime() + c.RSVP.RestartTime + c.RSVP.RecoveryTime + c.LSA.Dead + 4*c.LSA.Retransmit
	}
	return limit
}

// settlingTimes returns two delays after a fault. By the first, it has been noticed, any reversion has
// been made and a new backup has been sought. By the second, a dark connection has had another try.
func settlingTimes(sc *scenario.Scenario) (settled, retried time.Duration) {
	c, rec := sc.Control, sc.Recovery
	settled = c.Detection
	if rec.Revert {
		settled += 2*rec.WaitToRestore + c.SetupTimeout
	}
	if sc.Rerouting.AfterRepair && !rec.Revert {
		settled += 2*rec.WaitToRestore + c.SetupTimeout
	}
	if sc.Protects() {
		settled += c.SetupTimeout + 2*rec.Backoff
	}
	return settled, c.Detection + c.LSA.MinInterval + rec.MaxBackoff*3/2 + c.SetupTimeout
}

// settle ends a scenario that has no duration. It waits for every request's answer, for reversions,
// and for dark connections until they have had one more try.
func (d *driver) settle(ctx context.Context) error {
	if d.sc.Duration > 0 {
		return nil
	}
	settled, retried := settlingTimes(d.sc)
	if len(d.injected) > 0 {
		if err := d.follow(ctx, max(d.now, d.lastFaultAt+settled), nil); err != nil {
			return err
		}
	}
	if err := d.follow(ctx, d.now+convergenceLimit, func() bool { return d.collector.Pending() == 0 }); err != nil {
		return err
	}
	if err := d.follow(ctx, max(d.now, d.lastFaultAt+retried), d.collector.Settled); err != nil {
		return err
	}
	return d.poll(ctx, false, func(nodes []actors.Snapshot) bool {
		return !slices.ContainsFunc(nodes, func(n actors.Snapshot) bool { return n.Signalling })
	})
}

// audit ends the duration and the faults, and checks that the network comes to rest in good order.
func (d *driver) audit(ctx context.Context) error {
	d.end = d.now
	d.host.Rest()
	d.host.InOrder(d.freeze)
	d.announce(event.Event{Kind: event.End})
	d.stopFaults()
	if err := d.stopDeviations(ctx); err != nil {
		return err
	}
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
func (d *driver) releaseAll(ctx context.Context) error {
	for _, r := range d.collector.Open() {
		d.release(r)
	}
	if err := d.require(ctx, false, d.checker.Leftovers); err != nil {
		return err
	}
	return d.require(ctx, true, d.checker.Databases)
}

// require waits until a check finds nothing wrong, or else records what it found last.
func (d *driver) require(ctx context.Context, databases bool, check func([]actors.Snapshot) []faults.Finding) error {
	var findings []faults.Finding
	err := d.poll(ctx, databases, func(nodes []actors.Snapshot) bool {
		findings = check(nodes)
		// Waiting longer for a database that nothing is mending would only let the refresh hide it.
		if databases && len(findings) > 0 && len(d.confirmUnflooded(nodes)) > 0 {
			return true
		}
		return len(findings) == 0 && !slices.ContainsFunc(nodes, func(n actors.Snapshot) bool { return n.Recovering })
	})
	if err == nil {
		d.checker.Record(d.now, findings...)
	}
	return err
}

// poll looks at the nodes, less and less often, until they satisfy done or recoveryLimit has passed.
func (d *driver) poll(ctx context.Context, databases bool, done func([]actors.Snapshot) bool) error {
	began, wait := d.now, time.Millisecond
	if databases {
		// Databases are costly to copy, and change no faster than advertisements are sent.
		wait = max(wait, d.sc.Control.LSA.MinInterval/4)
	}
	for ; ; wait = max(wait, (d.now-began)/4) {
		if err := d.run(ctx, d.now+wait, nil); err != nil {
			return err
		}
		// Dropping the last snapshots first avoids holding two copies of every database.
		d.lastSeen = nil
		nodes, err := d.host.Inspect(ctx, databases)
		d.lastSeen = nodes
		// Progress extends the wait, but only up to a bound, because it may be an oscillation.
		if err != nil || done(nodes) || d.now > min(max(began, d.collector.Changed()), began+3*d.recoveryLimit())+d.recoveryLimit() {
			return err
		}
	}
}
