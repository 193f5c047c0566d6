package actors

import (
	"time"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/node/machine"
)

// stepwise is step for a run with deviations. It fires the timers one by one, so that the controller
// can restart between any two.
func (n *node) stepwise(in *Input) {
	n.fireEachTimer(in.At)
	switch in.Kind {
	case Tick, Restart:
		return
	case Packet:
		n.Deviations.Arrive(n.index, in.At, in.Datagram, machine.Unpack(in.Connection).Purpose)
	default:
		n.Deviations.TraceStep()
	}
	n.act(in)
	n.endStep()
	n.fireEachTimer(in.At)
}

// fireEachTimer brings the controller up to a time, and restarts it on the way if a fault says so.
func (n *node) fireEachTimer(to time.Duration) {
	n.now = max(n.now, to)
	for {
		// A controller that is down stays down.
		if n.Deviations.RestartDue(n.index, to) && n.controller != nil {
			n.act(&Input{At: to, Kind: Crash})
			n.act(&Input{At: to, Kind: Boot})
		}
		if n.nextTimer() > to {
			break
		}
		n.controller.env.FireNext()
		n.endStep()
	}
	n.advance(to)
}

func (n *node) endStep() {
	if n.controller != nil {
		n.send()
	}
	n.Deviations.EndStep(n.index, n.now)
}

// observeStepwise passes an event on, and tells the injector of those that a restart does not undo.
func (b *hostConfig) observeStepwise(e event.Event) {
	switch e.Kind {
	case event.Connected, event.Disconnected, event.Reserved, event.Freed, event.Established, event.Blocked, event.Released:
		b.Deviations.TraceStep()
	}
	b.Observe(e)
}
