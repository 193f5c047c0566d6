package runner

import (
	"context"
	"errors"
	"iter"
	"time"

	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/model/traffic"
	"github.com/roadmlab/roadmlab/internal/node/machine"
)

const (
	// FirstOfTraffic is where the numbers of a served scenario's traffic begin. Those below are free for
	// named connections, and the highest still fits in a packet's machine.Tag.
	FirstOfTraffic = 1 << 28
	// sampleSize bounds the set-up times and outages that are kept for their percentiles.
	sampleSize = 10_000
	// minCommandGap is the wall time that the network has to itself after each command.
	minCommandGap = 200 * time.Microsecond
)

// Serve keeps a scenario's network and traffic going, whatever its duration.
// At time 0 it calls open, which is left to schedule any named connections and
// faults; after that it calls commands as they come. All are called on one
// goroutine, as is Options.Watch. When ctx ends, it finishes as Run does at the
// end of a duration.
func Serve(ctx context.Context, sc *scenario.Scenario, opt Options, open func(*Controls), commands <-chan func()) (*result.Result, error) {
	if err := opt.noteDeviations(sc); err != nil {
		return nil, err
	}
	endless := *sc
	endless.Duration = 0
	endless.Connections = nil
	endless.Faults = nil
	endless.RandomFaults = nil
	play := func(d *driver, ctx context.Context) error {
		if err := d.converge(ctx); err != nil {
			return err
		}
		d.collector.Limit(sampleSize)
		open(&Controls{d: d, Plant: d.plant, Plane: d.plane, Damage: d.damage, Metrics: d.collector, Checker: d.checker})
		if err := d.serve(ctx, commands); err != nil {
			return err
		}
		if ranOutOfMemory(ctx) {
			return ctx.Err()
		}
		uncancelled := context.WithoutCancel(ctx)
		if err := d.audit(uncancelled); err != nil {
			return err
		}
		return d.releaseAll(uncancelled)
	}
	return watchMemory(ctx, &endless, opt, func(ctx context.Context) (*result.Result, error) { return drive(ctx, &endless, opt, play) })
}

// serve returns nil once ctx has ended.
func (d *driver) serve(ctx context.Context, commands <-chan func()) error {
	requests, stop := iter.Pull(traffic.Requests(d.sc))
	defer stop()
	d.offerNext(func() (traffic.Request, bool) {
		r, ok := requests()
		r.Number = FirstOfTraffic + r.Number&scenario.MaxConcatenated
		return r, ok
	})
	for command := func() {}; command != nil; {
		began := time.Now()
		command()
		// Whatever a command has scheduled for now must be done before the next command runs.
		err := d.follow(context.WithoutCancel(ctx), d.now, nil)
		if err != nil {
			return err
		}
		// However fast commands come, they get no more than half the time.
		command, err = d.awaitCommand(ctx, commands, max(time.Since(began), minCommandGap))
		if err != nil {
			return err
		}
	}
	d.closeBuffer()
	// As at the end of a duration, what is due at the last instant is still done.
	return d.follow(context.WithoutCancel(ctx), d.now, nil)
}

// awaitCommand follows the script for at least the given gap, and until a command comes. It returns none if ctx ends first.
func (d *driver) awaitCommand(ctx context.Context, commands <-chan func(), gap time.Duration) (func(), error) {
	waiting, wake := context.WithCancel(ctx)
	taken := make(chan func(), 1)
	go func() {
		defer close(taken)
		defer wake()
		time.Sleep(gap)
		if waiting.Err() != nil {
			return
		}
		select {
		case command := <-commands:
			taken <- command
		case <-waiting.Done():
		}
	}()
	err := d.follow(waiting, machine.Never, nil)
	if errors.Is(err, waiting.Err()) {
		err = nil
	}
	wake()
	return <-taken, err
}
