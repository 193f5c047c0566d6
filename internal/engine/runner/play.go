package runner

import (
	"context"
	"fmt"
	"iter"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/timing"

	"github.com/roadmlab/roadmlab/actors"
	"github.com/roadmlab/roadmlab/internal/model/traffic"
	"github.com/roadmlab/roadmlab/internal/node/eventqueue"
	"github.com/roadmlab/roadmlab/internal/node/machine"
)

const (
	// convergenceLimit is far beyond what any working network needs to start.
	convergenceLimit = time.Hour
	progressSteps    = 200
)

func (d *driver) play(ctx context.Context) error {
	for _, phase := range []func(context.Context) error{d.converge, d.playScript, d.followDeviations, d.settle, d.audit, d.releaseAll} {
		if err := phase(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (d *driver) run(ctx context.Context, until time.Duration, done func() bool) (err error) {
	d.now, err = d.host.Run(ctx, until, done)
	return err
}

func (d *driver) converge(ctx context.Context) error {
	all := func() bool { return d.converged == len(d.plant.Nodes) }
	err := d.run(ctx, convergenceLimit, all)
	d.start = d.now
	d.collector.Start(d.start)
	d.checker.Start(d.start, d.intervals)
	if d.deviations != nil {
		d.deviations.Start(d.start)
	}
	if err == nil && !all() {
		return fmt.Errorf("only %d of %d link-state databases converged in %v: are the timers in control.lsa longer than the delays?",
			d.converged, len(d.plant.Nodes), convergenceLimit)
	}
	d.Log.Info().Stringer("uptime", d.start).Msg("the link-state databases have converged")
	return err
}

// script is what the driver has yet to do. Requests are drawn one at a time, so it stays small.
type script struct {
	eventqueue.Queue[func()]
	// awaited counts the items that the run waits for: all but the releases of Poisson traffic.
	awaited int
	spacer  timing.Spacer
}

func (s *script) await(at time.Duration, act func()) {
	s.awaited++
	s.Add(at, func() {
		s.awaited--
		act()
	})
}

// playScript goes through the requests and faults, to the end of the duration if there is one.
func (d *driver) playScript(ctx context.Context) error {
	end, span := machine.Never, traffic.Span(d.sc)
	d.scheduleFaults()
	for _, s := range d.intervals {
		span = max(span, s.From)
	}
	for i, c := range d.sc.Connections {
		for _, at := range c.RerouteAt {
			d.script.await(d.start+at, func() { d.reroute(c.From, uint32(i+1)) })
		}
	}
	if d.sc.Duration > 0 {
		end = d.start + d.sc.Duration
		span = d.sc.Duration
		d.script.await(end, func() {})
	}
	requests, stop := iter.Pull(traffic.Requests(d.sc))
	defer stop()
	d.offerNext(requests)
	for i := 1; d.Progress != nil && i < progressSteps; i++ {
		d.script.Add(d.start+span/progressSteps*time.Duration(i), func() { d.Progress(float64(i) / progressSteps) })
	}
	d.flooding.due = d.start + floodingCheckInterval
	for d.script.awaited > 0 && d.script.Next() <= end {
		err := d.follow(ctx, min(d.script.Next(), d.flooding.due), nil)
		if err == nil && d.now >= d.flooding.due {
			err = d.checkFlooding(ctx)
		}
		if err != nil {
			return err
		}
	}
	d.closeBuffer()
	return nil
}

// follow runs the network and the script together until the given time, or until done.
func (d *driver) follow(ctx context.Context, until time.Duration, done func() bool) error {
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

func (d *driver) offerNext(requests func() (traffic.Request, bool)) {
	r, ok := requests()
	if !ok {
		return
	}
	d.script.spacer.Space(&d.sc.Control, &r)
	r.At += d.start
	d.script.await(r.At, func() {
		d.offer(r)
		d.offerNext(requests)
	})
}

func (d *driver) offer(r traffic.Request) {
	d.collector.Offer(r)
	d.checker.Offer(r)
	if !d.blockIfBufferFull(&r) {
		d.connect(r, r.At)
	}
}

func (d *driver) connect(r traffic.Request, at time.Duration) {
	attempt := d.buffer.begin(r)
	d.host.Inject(r.From, actors.Input{
		At: at, Kind: actors.Connect, Connection: r.Number, To: d.plant.Addrs[r.To], Bidirectional: r.Bidirectional, Service: r.Service, Until: r.Until(at),
	})
	release := func() {
		if !attempt.refused {
			d.release(r)
		}
	}
	switch {
	case r.For == 0:
	case r.Name != "":
		d.script.await(at+r.For, release)
	default:
		d.script.Add(at+r.For, release)
	}
}

func (d *driver) release(r traffic.Request) {
	if d.buffer.Taken() && d.collector.IsOpen(r.Number) {
		d.retryBuffered()
	}
	d.host.Inject(r.From, actors.Input{At: d.now, Kind: actors.Release, Connection: r.Number})
}

func (d *driver) reroute(head int, connection uint32) {
	d.host.Inject(head, actors.Input{At: d.now, Kind: actors.Reroute, Connection: connection})
}
