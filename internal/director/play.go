package director

import (
	"context"
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/actors"
	"github.com/roadmlab/roadmlab/faults"
	"github.com/roadmlab/roadmlab/internal/agenda"
	"github.com/roadmlab/roadmlab/internal/event"
	"github.com/roadmlab/roadmlab/internal/machine"
	"github.com/roadmlab/roadmlab/internal/traffic"
)

const (
	// convergenceLimit is far beyond what any working network needs to start.
	convergenceLimit = time.Hour
	progressSteps    = 200
)

func (d *director) play(ctx context.Context) error {
	for _, act := range []func(context.Context) error{d.converge, d.perform, d.settle, d.releaseAll} {
		if err := act(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (d *director) run(ctx context.Context, until time.Duration, done func() bool) (err error) {
	d.now, err = d.host.Run(ctx, until, done)
	return err
}

func (d *director) converge(ctx context.Context) error {
	all := func() bool { return d.converged == len(d.plant.Nodes) }
	err := d.run(ctx, convergenceLimit, all)
	d.start = d.now
	d.tally.Start()
	d.checker.Start(d.start)
	if err == nil && !all() {
		return fmt.Errorf("only %d of %d link-state databases converged in %v: are the timers in control.lsa longer than the delays?",
			d.converged, len(d.plant.Nodes), convergenceLimit)
	}
	d.Log.Info().Stringer("uptime", d.start).Msg("the link-state databases have converged")
	return err
}

// script is what the director has yet to do. Requests are drawn one at a time, so it stays small.
type script struct {
	agenda.Agenda[func()]
	// awaited counts the items that the run waits for: all but the releases of Poisson traffic.
	awaited int
}

func (s *script) await(at time.Duration, act func()) {
	s.awaited++
	s.Add(at, func() {
		s.awaited--
		act()
	})
}

// perform goes through the requests and faults, to the end of the duration if there is one.
func (d *director) perform(ctx context.Context) error {
	end, span := machine.Never, traffic.Span(d.sc)
	for _, step := range faults.Schedule(d.sc.Faults) {
		d.script.await(d.start+step.At, func() { d.apply(step) })
		span = max(span, step.At)
	}
	if d.sc.Duration > 0 {
		end, span = d.start+d.sc.Duration, d.sc.Duration
		d.script.await(end, func() {})
	}
	requests, stop := iter.Pull(traffic.Requests(d.sc))
	defer stop()
	d.offerNext(requests)
	for i := 1; d.Progress != nil && i < progressSteps; i++ {
		d.script.Add(d.start+span/progressSteps*time.Duration(i), func() { d.Progress(float64(i) / progressSteps) })
	}
	for d.script.awaited > 0 && d.script.Next() <= end {
		if err := d.follow(ctx, d.script.Next(), nil); err != nil {
			return err
		}
	}
	return nil
}

// follow runs the network and the script together until the given time, or until done.
func (d *director) follow(ctx context.Context, until time.Duration, done func() bool) error {
	for {
		next := d.script.Next()
		if err := d.run(ctx, min(next, until), done); err != nil || d.now < next {
			return err
		}
		for d.script.Next() == next {
			_, act := d.script.Pop()
			act()
		}
	}
}

func (d *director) offerNext(requests func() (traffic.Request, bool)) {
	r, ok := requests()
	if !ok {
		return
	}
	r.At += d.start
	d.script.await(r.At, func() {
		d.tally.Offer(r)
		d.host.Inject(r.From, actors.Input{
			At: r.At, Kind: actors.Connect, Connection: r.Number, To: d.plant.Addrs[r.To], Bidirectional: r.Bidirectional,
		})
		switch release := func() { d.release(r) }; {
		case r.For == 0:
		case r.Name != "":
			d.script.await(r.At+r.For, release)
		default:
			d.script.Add(r.At+r.For, release)
		}
		d.offerNext(requests)
	})
}

func (d *director) release(r traffic.Request) {
	d.host.Inject(r.From, actors.Input{At: d.now, Kind: actors.Release, Connection: r.Number})
}

// apply cuts or repairs a fibre. The node at its far end notices after the detection time.
func (d *director) apply(step faults.Step) {
	from, to := d.plant.From(step.Fibre), d.plant.To(step.Fibre)
	alarm, message := actors.LightBack, "fibre repaired"
	if step.Cut {
		alarm, message = actors.LightLost, "fibre cut"
	}
	e := event.Event{Kind: event.Fault, At: d.now, Text: fmt.Sprintf("%s from %s to %s", message, d.plant.Label(from.Node), d.plant.Label(to.Node))}
	e.Log(&d.Log)
	d.observe(e)
	d.plane.SetCut(step.Fibre, step.Cut)
	d.tally.FibreChanged(step.Fibre, d.now)
	d.host.Inject(to.Node, actors.Input{At: d.now + d.sc.Control.Detection, Kind: alarm, Port: to.Port})
	d.disturbed = d.now
}

// roundLimit is the longest that a round of attempts can take: each may wait for other domains and then for its own answer.
func (d *director) roundLimit() time.Duration {
	c := d.sc.Control
	return time.Duration(c.Crankback+1) * (c.SetupTimeout + 6*c.PCEP.Timeout)
}

// settle stands in for a duration. It waits for every request's answer, for
// reversions, and for dark connections until they have had one more try.
func (d *director) settle(ctx context.Context) error {
	if d.sc.Duration > 0 {
		return nil
	}
	c, rec := d.sc.Control, d.sc.Recovery
	if rec.Revert && d.disturbed > 0 {
		if err := d.follow(ctx, max(d.now, d.disturbed+c.Detection+2*rec.WaitToRestore+c.SetupTimeout), nil); err != nil {
			return err
		}
	}
	if err := d.follow(ctx, d.now+convergenceLimit, func() bool { return d.tally.Pending() == 0 }); err != nil {
		return err
	}
	retried := d.disturbed + c.Detection + c.LSA.MinInterval + rec.MaxBackoff*3/2 + c.SetupTimeout
	if err := d.follow(ctx, max(d.now, retried), d.tally.Settled); err != nil {
		return err
	}
	_, err := d.poll(ctx, func(n actors.Snapshot) bool { return n.Busy })
	return err
}

// poll lets the network run until no node is still at it, or until nothing has
// changed for as long as a round can take. It returns what the nodes then hold.
func (d *director) poll(ctx context.Context, stillAtIt func(actors.Snapshot) bool) ([]actors.Snapshot, error) {
	began := d.now
	for wait := time.Millisecond; ; wait *= 2 {
		if err := d.run(ctx, d.now+wait, nil); err != nil {
			return nil, err
		}
		nodes, err := d.host.Inspect(ctx)
		if err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(nodes, stillAtIt) && d.tally.Pending() == 0 || d.now > max(began, d.tally.Changed())+d.roundLimit() {
			return nodes, nil
		}
	}
}

// releaseAll ends every connection, and checks that nothing stays reserved. It
// does not wait for soft state to expire, which would hide a leak.
func (d *director) releaseAll(ctx context.Context) error {
	d.freeze()
	d.observe(event.Event{Kind: event.End, At: d.now})
	for _, r := range d.tally.Open() {
		d.release(r)
	}
	nodes, err := d.poll(ctx, func(n actors.Snapshot) bool { return !n.Empty() })
	d.checker.Released(d.now, nodes)
	return err
}
