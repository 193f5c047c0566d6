// Package deviation carries out the faults that strike one packet, or that restart a controller
// between two of its steps. It can also trace a run, to list where further such faults could strike.
//
// A step is a controller's handling of one input or one timer.
package deviation

import (
	"fmt"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/host/controlnet"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire"
)

// Injector holds the deviations of one run on the virtual engine. Its methods take the host's times.
type Injector struct {
	plant *plant.Plant
	trace *Trace // nil unless the run is traced
	// announce is told when a fault strikes, and when its late packet arrives.
	announce func(fault int, at time.Duration, text string)

	start    time.Duration
	active   bool
	armed    []*armed
	inFlight []latePacket
	last     time.Duration
}

// armed is a fault that has yet to strike.
type armed struct {
	scenario.Fault
	number int
	// seen counts the packets of the deviation's flow, or the steps of its controller, since the deviation's start.
	seen int
}

// latePacket is a held packet or a duplicate that has yet to arrive.
type latePacket struct {
	controlnet.Arrival
	datagram []byte
	fault    int
	text     string
}

// New returns an injector that does nothing before Start. The trace may be nil.
func New(p *plant.Plant, trace *Trace, announce func(fault int, at time.Duration, text string)) *Injector {
	return &Injector{plant: p, trace: trace, announce: announce}
}

// Start gives the host's time at time 0.
func (in *Injector) Start(at time.Duration) {
	in.start = at
	in.active = true
}

// Arm adds a fault, with the number by which it is announced.
func (in *Injector) Arm(number int, f scenario.Fault) {
	in.armed = append(in.armed, &armed{Fault: f, number: number})
}

// Stop ends the trace, and disarms and returns the faults that have not struck. Late packets still arrive.
func (in *Injector) Stop() (unused []scenario.Fault) {
	for _, a := range in.armed {
		unused = append(unused, a.Fault)
	}
	in.armed = nil
	in.active = false
	return unused
}

// Last returns the latest time at which a fault has struck, or at which a late packet arrives.
func (in *Injector) Last() time.Duration { return in.last }

// Send sends a node's packet, with any deviations that name it, and appends its arrivals to an empty list.
func (in *Injector) Send(sender *controlnet.Sender, from int, arrivals []controlnet.Arrival, p machine.Packet) []controlnet.Arrival {
	arrivals = sender.Send(arrivals, p)
	to, known := in.plant.NodeAt(p.Dst)
	if p.Port != machine.Routed {
		to, known = in.plant.To(in.plant.Leaving(from, p.Port)).Node, true
	}
	if !in.active || !known {
		return arrivals
	}
	flow := scenario.Flow{From: from, To: to, Type: wire.Classify(p.Datagram)}
	strikes := in.take(func(a *armed) bool {
		if a.Kind.OnPacket() && a.Packet.Flow == flow && p.At >= in.start+a.At {
			a.seen++
			return a.seen == a.Packet.Nth
		}
		return false
	})
	if len(arrivals) == 0 {
		in.trace.count(flow)
		return arrivals
	}
	due := arrivals[0]
	in.trace.sent(flow, p.Tag.Purpose, p.At-in.start, due.At-in.start)
	var copies []controlnet.Arrival
	for _, a := range strikes {
		in.strike(a, p.At)
		late := controlnet.Arrival{End: due.End, At: due.At + a.Delay}
		switch a.Kind {
		case scenario.Drop:
			arrivals = arrivals[:0]
			continue
		case scenario.Hold:
			arrivals = append(arrivals[:0], late)
			if flow.Type.OverTCP() {
				sender.HoldStream(late)
			}
		default:
			copies = append(copies, late)
		}
		in.last = max(in.last, late.At)
		in.inFlight = append(in.inFlight, latePacket{late, p.Datagram, a.number, "late arrival of " + packetText(in.plant, a.Packet)})
	}
	return append(arrivals, copies...)
}

// take disarms and returns the faults that are due.
func (in *Injector) take(due func(*armed) bool) (taken []*armed) {
	in.armed = slices.DeleteFunc(in.armed, func(a *armed) bool {
		isDue := due(a)
		if isDue {
			taken = append(taken, a)
		}
		return isDue
	})
	return taken
}

func (in *Injector) strike(a *armed, at time.Duration) {
	in.last = max(in.last, at)
	in.trace.struck(a.number, a.Kind, at-in.start)
	in.announce(a.number, at, Text(in.plant, a.Fault))
}

// Arrive notes a packet that is about to be given to a node.
func (in *Injector) Arrive(node int, at time.Duration, datagram []byte, purpose machine.Purpose) {
	i := slices.IndexFunc(in.inFlight, func(p latePacket) bool { return p.Node == node && p.At == at && &p.datagram[0] == &datagram[0] })
	if i >= 0 {
		in.trace.arrivedLate(in.inFlight[i].fault, at-in.start)
		in.announce(in.inFlight[i].fault, at, in.inFlight[i].text)
		in.inFlight = slices.Delete(in.inFlight, i, i+1)
	}
	if kind := wire.Classify(datagram); in.active && in.trace != nil && in.trace.covers(kind, purpose) {
		in.trace.notePacket(kind)
	}
}

// TraceStep says that the step under way handles a request or an alarm, or has an effect that a restart does not undo.
func (in *Injector) TraceStep() {
	if in.active && in.trace != nil {
		in.trace.traced = true
	}
}

// EndStep counts a step of a node's controller.
func (in *Injector) EndStep(node int, at time.Duration) {
	if !in.active {
		return
	}
	for _, a := range in.armed {
		if in.awaitsStep(a, node, at) {
			a.seen++
		}
	}
	in.trace.endStep(node, at-in.start)
}

// RestartDue reports whether a node's controller is to restart now. If so, the fault counts as having struck.
func (in *Injector) RestartDue(node int, at time.Duration) bool {
	due := in.take(func(a *armed) bool { return in.awaitsStep(a, node, at) && a.seen >= a.Steps })
	for _, a := range due {
		in.strike(a, at)
	}
	return len(due) > 0
}

func (in *Injector) awaitsStep(a *armed, node int, at time.Duration) bool {
	return a.Kind == scenario.Restart && a.Nodes[0] == node && at >= in.start+a.At
}

// Text names a deviation for a log, as in "drop of rsvp.path 2 from A to B".
func Text(p *plant.Plant, f scenario.Fault) string {
	switch {
	case f.Kind == scenario.Restart && f.Steps > 0:
		return fmt.Sprintf("controller restart at %s, after %s", p.Label(f.Nodes[0]), textfmt.Count(f.Steps, "step"))
	case f.Kind == scenario.Restart:
		return "controller restart at " + p.Label(f.Nodes[0])
	case f.Kind == scenario.Drop:
		return "drop of " + packetText(p, f.Packet)
	}
	return fmt.Sprintf("%s of %s, to arrive %v late", f.Kind, packetText(p, f.Packet), f.Delay)
}

func packetText(p *plant.Plant, packet scenario.Packet) string {
	return fmt.Sprintf("%s %d from %s to %s", packet.Type, packet.Nth, p.Label(packet.From), p.Label(packet.To))
}
