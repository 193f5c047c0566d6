package actors

import (
	"context"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/node/eventqueue"
	"github.com/roadmlab/roadmlab/internal/node/machine"
)

// stepsPerPoll is how often the virtual engine looks whether it has been interrupted.
const stepsPerPoll = 1024

type virtual struct {
	*hostConfig
	oneProcess
	nodes []*node
	queue eventqueue.Queue[delivery]
	// ticks holds the times of the ticks queued for each node, with the earliest last.
	ticks [][]time.Duration
	now   time.Duration
}

type delivery struct {
	to int
	in Input
}

// Virtual hosts the nodes on one queue in virtual time. Inputs of one instant
// are handled in the order they were made, so one seed always gives the same bytes.
func Virtual(cfg Config) Host {
	v := &virtual{hostConfig: newHostConfig(cfg)}
	emit := cfg.Observe
	if cfg.Deviations != nil {
		emit = v.observeStepwise
	}
	for i := range cfg.Plant.Nodes {
		v.nodes = append(v.nodes, newNode(v.hostConfig, i, v.initialState(i), outputs{emit: emit, deliver: v.Inject}))
		v.ticks = append(v.ticks, []time.Duration{machine.Never})
		v.Inject(i, Input{Kind: Boot})
	}
	return v
}

func (v *virtual) Inject(node int, in Input) { v.queue.Add(in.At, delivery{node, in}) }

func (v *virtual) Run(ctx context.Context, until time.Duration, done func() bool) (_ time.Duration, err error) {
	var d delivery
	defer func() {
		if reason := recover(); reason != nil {
			err = fmt.Errorf("%w\n%s", panicked(v.nodes[d.to], reason), debug.Stack())
		}
	}()
	for steps := 0; done == nil || !done(); steps++ {
		if steps%stepsPerPoll == 0 && ctx.Err() != nil {
			return v.now, ctx.Err()
		}
		if v.queue.Next() > until {
			v.now = max(v.now, until)
			break
		}
		v.now, d = v.queue.Pop()
		v.step(&d)
	}
	return v.now, nil
}

// step gives a node an input, and queues a Tick for its next timer unless one is due by then. A node
// returns to the same distant timer after each packet, so the queue would otherwise fill with copies.
func (v *virtual) step(d *delivery) {
	n, ticks := v.nodes[d.to], &v.ticks[d.to]
	if d.in.Kind == Tick {
		*ticks = (*ticks)[:len(*ticks)-1]
	}
	switch {
	case v.Deviations != nil:
		n.stepwise(&d.in)
	case d.in.Kind == Tick:
		n.advance(d.in.At)
	default:
		n.step(&d.in)
	}
	if next := n.nextTimer(); next < (*ticks)[len(*ticks)-1] {
		*ticks = append(*ticks, next)
		v.Inject(d.to, Input{At: next, Kind: Tick})
	}
}

func (v *virtual) Inspect(_ context.Context, databases bool) ([]Snapshot, error) {
	snapshots := make([]Snapshot, len(v.nodes))
	for i, n := range v.nodes {
		snapshots[i] = n.snapshot(databases)
	}
	return snapshots, nil
}

func (v *virtual) Health() result.Wall { return result.Wall{} }

func (v *virtual) Rest() {}

func (v *virtual) Close() {}

func panicked(n *node, reason any) error {
	return fmt.Errorf("node %q panicked: %v", n.Plant.Label(n.index), reason)
}
