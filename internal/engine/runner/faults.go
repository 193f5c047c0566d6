package runner

import (
	"fmt"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/actors"
	"github.com/roadmlab/roadmlab/faults"
	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/node/machine"
)

func (d *driver) scheduleFaults() {
	for i := range d.intervals {
		d.schedule(&d.intervals[i])
	}
}

func (d *driver) schedule(s *faults.Interval) {
	if s.Deviation != nil {
		d.arm(s)
		return
	}
	if s.KillsWorkerOf != nil && d.Deployment.Distributed() {
		d.script.await(d.start+s.From, func() { d.kill(s) })
		d.script.await(d.start+s.Until, func() {})
		return
	}
	d.script.await(d.start+s.From, func() { d.begin(s) })
	if s.Until != machine.Never {
		d.script.await(d.start+s.Until, func() { d.repair(s) })
	}
}

func (d *driver) begin(s *faults.Interval) {
	d.injected[s.Fault] = true
	d.lossy = d.lossy || s.ControlOnly() || len(s.PoweredOff) > 0 || d.sc.Control.InFibre
	d.change(s, s.Text, d.damage.Begin)
}

// kill only ends a process. What that does to the network is for the host to find out: see powerFailure.
func (d *driver) kill(s *faults.Interval) {
	d.injected[s.Fault] = true
	d.lastFaultAt = d.now
	d.announce(event.Event{Kind: event.Fault, Text: "kill of the worker that hosts " + d.plant.Label(*s.KillsWorkerOf)})
	d.host.Kill(*s.KillsWorkerOf, s.Until-s.From)
}

func (d *driver) powerFailure(at time.Duration, worker string, nodes []int) (over func(time.Duration)) {
	s := &faults.Interval{Until: machine.Never, PoweredOff: nodes, Text: fmt.Sprintf("power loss at the %d nodes of worker %q", len(nodes), worker)}
	d.now = max(d.now, at)
	d.change(s, s.Text, d.damage.Begin)
	return func(at time.Duration) {
		d.now = max(d.now, at)
		d.repair(s)
	}
}

// repair ends an interval, unless it has been ended early.
func (d *driver) repair(s *faults.Interval) {
	if slices.Contains(d.damage.Active(), s) {
		d.change(s, "end of "+s.Text, d.damage.End)
	}
}

// stopFaults ends every fault but lasting damage to fibres and nodes, which the network must live with.
func (d *driver) stopFaults() {
	for _, s := range d.damage.Active() {
		if s.Until != machine.Never || !s.Darkens() {
			d.repair(s)
		}
	}
}

// change begins or ends an interval, and carries out the difference that it makes.
func (d *driver) change(s *faults.Interval, text string, apply func(*faults.Interval)) {
	d.announce(event.Event{Kind: event.Fault, Text: text})
	d.lastFaultAt = d.now
	nodes := slices.Compact(slices.Sorted(slices.Values(slices.Concat(s.PoweredOff, s.Crashed))))
	before := make([]actors.InputKind, len(nodes))
	for i, node := range nodes {
		before[i] = d.inputFor(node)
	}
	apply(s)
	d.host.SetControl(d.damage.Control())
	for _, f := range d.damage.Fibres(s) {
		d.setLight(f)
	}
	for _, f := range s.Drained {
		d.setDrained(f)
	}
	for i, node := range nodes {
		if kind := d.inputFor(node); kind != before[i] {
			d.host.Inject(node, actors.Input{At: d.now, Kind: kind})
		}
	}
}

// inputFor returns the input that puts a node in the state that the damage calls for.
func (d *driver) inputFor(node int) actors.InputKind {
	switch {
	case d.damage.Running(node):
		return actors.Boot
	case d.damage.Powered(node):
		return actors.Crash
	}
	return actors.PowerOff
}

// setLight darkens or lights a fibre.
func (d *driver) setLight(f plant.Fibre) {
	dark, alarm := d.damage.Dark(f), actors.LightBack
	if dark == d.dark[f] {
		return
	}
	d.dark[f] = dark
	if dark {
		alarm = actors.LightLost
	}
	at := d.now
	d.host.InOrder(func() {
		d.plane.SetCut(f, dark)
		d.checker.FibreChanged(f, at)
		d.collector.FibreChanged(f, at)
	})
	to := d.plant.To(f)
	d.host.Inject(to.Node, actors.Input{At: d.now, Kind: alarm, Port: to.Port})
}

func (d *driver) setDrained(f plant.Fibre) {
	from, kind := d.plant.From(f), actors.Undrain
	if d.damage.Drained(f) {
		kind = actors.Drain
	}
	d.host.Inject(from.Node, actors.Input{At: d.now, Kind: kind, Port: from.Port})
}
