// Package runner plays a scenario on an engine: it waits for the network to
// converge, offers the requests, breaks what the scenario says, releases
// everything, and gathers the result. It takes no part in any routing decision.
package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/rs/zerolog"

	"github.com/roadmlab/roadmlab/actors"
	"github.com/roadmlab/roadmlab/faults"
	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/engine/metrics"
	"github.com/roadmlab/roadmlab/internal/host/cluster"
	"github.com/roadmlab/roadmlab/internal/host/dataplane"
	"github.com/roadmlab/roadmlab/internal/host/deviation"
	"github.com/roadmlab/roadmlab/internal/model/expect"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/wire/pcap"
)

// Engines.
const (
	Live    = "live"
	Virtual = "virtual"
	Ideal   = "ideal"
)

// MaxSpeed is the live engine's highest speed. At that speed a message spends longer in NATS than on any fibre.
const MaxSpeed = 1000

// Options say how to run a scenario.
type Options struct {
	Engine     string
	Speed      float64
	Deployment cluster.Deployment
	Capture    io.Writer
	Log        zerolog.Logger
	Progress   func(done float64)
	// Watch, if set, sees every event, with its time counted from time 0.
	Watch func(event.Event)
	// Trace, if set, is filled with the points at which a deviation could strike. It needs the virtual engine.
	Trace *deviation.Trace

	// deviates says that the run needs an injector of deviations.
	deviates bool
	// host, if set, stands in for the engine: tests break nodes with it.
	host func(actors.Config) (actors.Host, error)
}

// driver plays one scenario on the virtual or the live engine.
type driver struct {
	Options
	sc    *scenario.Scenario
	plant *plant.Plant
	host  actors.Host
	began time.Time

	intervals []faults.Interval
	damage    *faults.Damage
	// dark holds the fibres that the nodes have been told are dark.
	dark     map[plant.Fibre]bool
	injected map[int]bool // the faults that have begun
	// lossy says that an injected fault may have cost messages or state.
	lossy              bool
	injectedByControls int // faults injected through Controls, which are not numbered

	deviations   *deviation.Injector // nil unless the run has deviations or is traced
	unusedFaults []scenario.Fault    // the deviations that never struck

	plane     *dataplane.Plane
	collector *metrics.Collector
	checker   *faults.Checker
	capture   *recorder

	script      script
	buffer      buffer
	flooding    floodingCheck
	lastSeen    []actors.Snapshot
	converged   int           // how many nodes have converged
	lastFaultAt time.Duration // when a fault last began or ended
	// start is time 0 and end the end of the duration, on the host's clock like now.
	start, now, end time.Duration
}

// Run plays a scenario. If ctx ends first, the result is partial and says so.
func Run(ctx context.Context, sc *scenario.Scenario, opt Options) (*result.Result, error) {
	if opt.Engine == Ideal {
		return watchMemory(ctx, sc, opt, func(ctx context.Context) (*result.Result, error) { return runIdeal(ctx, sc, opt) })
	}
	if err := opt.noteDeviations(sc); err != nil {
		return nil, err
	}
	return watchMemory(ctx, sc, opt, func(ctx context.Context) (*result.Result, error) { return drive(ctx, sc, opt, (*driver).play) })
}

// drive starts the engine, has play do its work, and gathers the result.
func drive(ctx context.Context, sc *scenario.Scenario, opt Options, play func(*driver, context.Context) error) (*result.Result, error) {
	d := &driver{Options: opt, sc: sc, plant: plant.New(sc.Network), began: time.Now()}
	d.intervals, d.damage, d.injected = faults.Schedule(sc, d.plant), faults.NewDamage(d.plant, sc.Control.InFibre), map[int]bool{}
	d.dark = map[plant.Fibre]bool{}
	d.buffer = newBuffer(sc)
	d.plane = dataplane.New(d.plant)
	d.collector = metrics.New(sc, d.plant, d.plane)
	d.checker = faults.NewChecker(sc, d.plant, d.plane, d.damage)
	d.collector.Routable = d.checker.Routable
	if err := d.open(ctx); err != nil {
		return nil, err
	}
	err := play(d, ctx)
	if err != nil && ranOutOfMemory(ctx) {
		d.host.Close()
		return nil, err
	}
	wall := d.wall()
	d.host.Close()
	interrupted := err != nil && errors.Is(err, ctx.Err())
	if err != nil && !interrupted {
		return nil, err
	}
	if d.capture != nil && d.capture.err != nil {
		return nil, fmt.Errorf("cannot write the capture: %w", d.capture.err)
	}
	return d.result(wall, interrupted), nil
}

func (d *driver) faultsInjected() int { return cmp.Or(d.injectedByControls, len(d.injected)) }

func (d *driver) wall() result.Wall {
	wall := d.host.Health()
	wall.Seconds = time.Since(d.began).Seconds()
	wall.Warnings = append([]string{}, wall.Warnings...)
	return wall
}

func (d *driver) open(ctx context.Context) (err error) {
	if d.Capture != nil {
		d.capture = &recorder{}
		d.capture.writer, err = pcap.NewWriter(d.Capture)
		if err != nil {
			return fmt.Errorf("cannot write the capture: %w", err)
		}
	}
	cfg := actors.Config{Scenario: d.sc, Plant: d.plant, Log: d.Log, Observe: d.observe, PowerFailure: d.powerFailure}
	if d.deviates {
		d.deviations = deviation.New(d.plant, d.Trace, d.deviated)
		cfg.Deviations = d.deviations
	}
	d.lossy = d.Deployment.Distributed() || d.Deployment.NATS != ""
	switch {
	case d.Options.host != nil:
		d.host, err = d.Options.host(cfg)
	case d.Engine == Virtual && d.lossy:
		err = &input.Error{File: "--engine virtual", Problem: "this engine has no use for workers or NATS", Remedy: "leave them out, or use --engine live"}
	case d.Engine == Virtual:
		d.host = actors.Virtual(cfg)
	case d.Engine == Live:
		d.host, err = actors.Live(ctx, cfg, d.Speed, d.Deployment)
	default:
		err = fmt.Errorf("there is no engine %q: use %s, %s or %s", d.Engine, Live, Virtual, Ideal)
	}
	return err
}

func (d *driver) observe(e event.Event) {
	if !d.buffer.intercept(&e) {
		// The checker applies the event to the data plane, which the collector reads, so it must come first.
		d.checker.Observe(e)
		d.collector.Observe(e)
	}
	switch e.Kind {
	case event.Sent:
		d.capture.record(e)
	case event.Converged:
		d.converged++
	}
	if d.Watch != nil && d.converged == len(d.plant.Nodes) && !e.Kind.Measurement() {
		e.At -= d.start
		d.Watch(e)
	}
}

// announce reports something that the driver itself does.
func (d *driver) announce(e event.Event) {
	e.At = d.now
	e.Log(&d.Log)
	d.host.InOrder(func() { d.observe(e) })
}

// freeze ends the duration, unless it has ended.
func (d *driver) freeze() {
	if d.end == 0 {
		d.end = d.now
	}
	d.collector.Freeze(d.end)
}

// newResult returns a result that says only what was run.
func newResult(sc *scenario.Scenario, engine string, interrupted bool) *result.Result {
	n := sc.Network
	return &result.Result{
		Version: result.Version, Scenario: sc.Name, Engine: engine, Seed: sc.Seed, Interrupted: interrupted,
		Network:      result.Network{Nodes: len(n.Nodes), Links: len(n.Links), Domains: len(n.Domains)},
		Expectations: []result.Expectation{},
		Warnings:     []string{},
	}
}

func (d *driver) result(wall result.Wall, interrupted bool) *result.Result {
	d.freeze()
	r := newResult(d.sc, d.Engine, interrupted)
	r.DurationS = (d.end - d.start).Seconds()
	r.FaultsInjected = d.faultsInjected()
	r.Violations = d.checker.Violations()
	r.Wall = wall
	d.collector.Fill(r)
	fillQueues(r, d.lastSeen)
	r.Warnings = append(r.Warnings, d.sc.Control.Warnings()...)
	warnOfOverload(r)
	d.warnOfUnusedFaults(r)
	if !interrupted {
		r.Expectations = append(r.Expectations, expect.Check(d.sc.Expect, r)...)
	}
	return r
}
