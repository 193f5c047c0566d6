package runner

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/actors"
	"github.com/roadmlab/roadmlab/faults"
	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/host/deviation"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// noteDeviations notes whether a run needs an injector, and refuses one on the live engine.
func (opt *Options) noteDeviations(sc *scenario.Scenario) error {
	i := slices.IndexFunc(sc.Faults, func(f scenario.Fault) bool { return f.Kind.Deviates() })
	opt.deviates = i >= 0 || opt.Trace != nil
	if i >= 0 && opt.Engine == Live {
		return &input.Error{
			File:    "--engine live",
			Problem: fmt.Sprintf("a %q fault counts packets or steps, whose order this engine does not repeat", sc.Faults[i].Kind),
			Remedy:  "use --engine virtual, or a messages or crash fault",
		}
	}
	return nil
}

// arm hands a deviation to the injector, which alone can tell when it strikes.
func (d *driver) arm(s *faults.Interval) {
	f := *s.Deviation
	d.deviations.Arm(s.Fault, f)
	d.script.await(d.start+f.At, func() {})
	if f.Kind == scenario.Restart {
		d.host.Inject(f.Nodes[0], actors.Input{At: max(d.start+f.At, d.now), Kind: actors.Restart})
	}
}

// deviated reports that a deviation has struck, or that its late packet arrives.
func (d *driver) deviated(fault int, at time.Duration, text string) {
	d.injected[fault] = true
	d.lossy = true
	d.lastFaultAt = at
	e := event.Event{Kind: event.Fault, At: at, Text: text}
	e.Log(&d.Log)
	d.observe(e)
}

// aftermath is how long a run goes on after a deviation, for a restart to be noticed and a set-up to time out.
func (d *driver) aftermath() time.Duration {
	return d.sc.Control.RSVP.Hello + d.sc.Control.SetupTimeout
}

// followDeviations prolongs a scenario without a duration until its late packets have arrived and had
// their effect. It also lets the last request or release finish, whose packets a fault may name.
func (d *driver) followDeviations(ctx context.Context) error {
	if d.deviations == nil || d.sc.Duration > 0 {
		return nil
	}
	for scriptEnd := d.now; d.now < max(scriptEnd, d.deviations.Last())+d.aftermath(); {
		if err := d.follow(ctx, max(scriptEnd, d.deviations.Last())+d.aftermath(), nil); err != nil {
			return err
		}
	}
	return nil
}

// stopDeviations disarms the deviations, and waits for the packets that the end of a duration has left in flight.
func (d *driver) stopDeviations(ctx context.Context) error {
	if d.deviations == nil {
		return nil
	}
	d.unusedFaults = d.deviations.Stop()
	if last := d.deviations.Last(); last > 0 && last+d.aftermath() > d.now {
		return d.run(ctx, last+d.aftermath(), nil)
	}
	return nil
}

// warnOfUnusedFaults adds a warning for each deviation that never struck.
func (d *driver) warnOfUnusedFaults(r *result.Result) {
	for _, f := range d.unusedFaults {
		r.Warnings = append(r.Warnings, fmt.Sprintf("the %s never took place: the run had no such packet or step after %v", deviation.Text(d.plant, f), f.At))
	}
}
