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

// MaxSpeed is the live engine's greatest. At this, a message spends longer in NATS than on any fibre.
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

	// host, if set, stands in for the engine: tests break nodes with it.
	host func(actors.Config) (actors.Host, error)
}

type director struct {
	Options
	sc    *scenario.Scenario
	plant *plant.Plant
	host  actors.Host
	began time.Time

	spells   []faults.Interval
	damage   *faults.Damage
	dark     map[plant.Fibre]bool // as the nodes have been told
	injected map[int]bool         // the faults that have begun
	lossy    bool                 // one of them may have cost messages or state
	unlisted int                  // faults inflicted from a Controls, which are not numbered

	plane   *dataplane.Plane
	tally   *metrics.Collector
	checker *faults.Checker
	capture *recorder

	script    script
	buffer    buffer
	lastSeen  []actors.Snapshot
	converged int           // nodes
	disturbed time.Duration // when a fault last began or ended
	// start is time 0 and end the end of the duration, on the host's clock like now.
	start, now, end time.Duration
}

// Run plays a scenario. If ctx ends first, the result is partial and says so.
func Run(ctx context.Context, sc *scenario.Scenario, opt Options) (*result.Result, error) {
	if opt.Engine == Ideal {
		return runIdeal(ctx, sc, opt)
	}
	return direct(ctx, sc, opt, (*director).play)
}

// direct starts the engine, has play do its work, and gathers the result.
func direct(ctx context.Context, sc *scenario.Scenario, opt Options, play func(*director, context.Context) error) (*result.Result, error) {
	d := &director{Options: opt, sc: sc, plant: plant.New(sc.Network), began: time.Now()}
	d.spells, d.damage, d.injected = faults.Schedule(sc, d.plant), faults.NewDamage(d.plant, sc.Control.InFibre), map[int]bool{}
	d.dark, d.buffer = map[plant.Fibre]bool{}, newBuffer(sc)
	d.plane = dataplane.New(d.plant)
	d.tally = metrics.New(sc, d.plant, d.plane)
	d.checker = faults.NewChecker(sc, d.plant, d.plane, d.damage)
	d.tally.Routable = d.checker.Routable
	if err := d.open(ctx); err != nil {
		return nil, err
	}
	err := play(d, ctx)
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

func (d *director) faultsInjected() int { return cmp.Or(d.unlisted, len(d.injected)) }

func (d *director) wall() result.Wall {
	wall := d.host.Health()
	wall.Seconds, wall.Warnings = time.Since(d.began).Seconds(), append([]string{}, wall.Warnings...)
	return wall
}

func (d *director) open(ctx context.Context) (err error) {
	if d.Capture != nil {
		d.capture = &recorder{}
		d.capture.writer, err = pcap.NewWriter(d.Capture)
		if err != nil {
			return fmt.Errorf("cannot write the capture: %w", err)
		}
	}
	cfg := actors.Config{Scenario: d.sc, Plant: d.plant, Log: d.Log, Observe: d.observe, PowerFailure: d.powerFailure}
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

func (d *director) observe(e event.Event) {
	if !d.buffer.absorbs(&e) {
		d.checker.Observe(e)
		d.tally.Observe(e)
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

// announce reports something that the director itself does.
func (d *director) announce(e event.Event) {
	e.At = d.now
	e.Log(&d.Log)
	d.host.InOrder(func() { d.observe(e) })
}

// freeze ends the duration, unless it has ended.
func (d *director) freeze() {
	if d.end == 0 {
		d.end = d.now
	}
	d.tally.Freeze(d.end)
}

// heading starts a result with what was run.
func heading(sc *scenario.Scenario, engine string, interrupted bool) *result.Result {
	n := sc.Network
	return &result.Result{
		Version: result.Version, Scenario: sc.Name, Engine: engine, Seed: sc.Seed, Interrupted: interrupted,
		Network:      result.Network{Nodes: len(n.Nodes), Links: len(n.Links), Domains: len(n.Domains)},
		Expectations: []result.Expectation{},
	}
}

func (d *director) result(wall result.Wall, interrupted bool) *result.Result {
	d.freeze()
	r := heading(d.sc, d.Engine, interrupted)
	r.DurationS, r.FaultsInjected, r.Violations, r.Wall = (d.end - d.start).Seconds(), d.faultsInjected(), d.checker.Violations(), wall
	d.tally.Fill(r)
	fillQueues(r, d.lastSeen)
	if !interrupted {
		r.Expectations = append(r.Expectations, expect.Check(d.sc.Expect, r)...)
	}
	return r
}

// recorder writes a frame for each message, as it is sent.
type recorder struct {
	writer *pcap.Writer
	last   time.Duration
	err    error
}

func (r *recorder) record(e event.Event) {
	if r != nil && r.err == nil {
		r.last = max(r.last, e.At) // live nodes report a little out of step
		r.err = r.writer.Write(r.last, e.Datagram)
	}
}
