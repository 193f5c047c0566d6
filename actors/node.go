package actors

import (
	"slices"
	"time"

	"github.com/rs/zerolog"

	"github.com/roadmlab/roadmlab/internal/base/rng"
	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/host/controlnet"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/node/fabric"
	"github.com/roadmlab/roadmlab/internal/node/machine"
)

// node is a switch and the controller that drives it. Like its protocols it is pure: step takes
// inputs, and events and packets leave through its outputs.
//
// The switch and the persistent state outlive a controller.
type node struct {
	*hostConfig
	outputs
	index  int
	log    zerolog.Logger
	sender *controlnet.Sender

	persistentState
	fabric *fabric.Switch
	// mirroring suppresses events while a replica copies a change to the real node's switch.
	mirroring bool

	// controller is nil while the controller is down.
	controller *controller
	// intactSince is when the controller crashed, if the switch has had power since; otherwise it is negative.
	intactSince time.Duration
	// now keeps the node's time while the controller is down.
	now       time.Duration
	converged bool
	// linksUp counts the links that are up in the database.
	linksUp int
	queue   Queue
	// arrivals is a buffer that is reused.
	arrivals []controlnet.Arrival
}

// outputs are the functions through which a host takes a node's events and packets.
type outputs struct {
	emit    func(event.Event)
	deliver func(to int, in Input)
}

func newNode(b *hostConfig, index int, m persistentState, out outputs) *node {
	n := &node{hostConfig: b, outputs: out, index: index, persistentState: m, intactSince: -1, converged: m.Lives > 0}
	n.log = b.Log.With().Str("node", b.Plant.Label(index)).Logger()
	n.sender = b.control.Sender(index, rng.New(b.Scenario.Seed, rng.Impairment, uint64(index)))
	n.fabric = fabric.New(n.switched)
	n.fabric.Relabelled = func(x fabric.CrossConnect) { n.reportSwitch(event.Relabelled, x) }
	return n
}

// step fires the timers that are due by the input's time, and then acts on it.
func (n *node) step(in *Input) {
	n.advance(in.At)
	n.act(in)
	n.advance(in.At)
}

func (n *node) act(in *Input) {
	n.noteInput(in)
	switch in.Kind {
	case Boot:
		n.boot()
	case Crash:
		n.halt()
	case PowerOff:
		n.halt()
		n.intactSince = -1
		n.fabric.Clear()
	}
	if n.controller != nil {
		n.sampleDatabase(in)
		n.controller.handle(in)
	} else {
		n.answerWhileDown(*in)
	}
}

// advance brings the controller up to a time, and sends what it has made.
func (n *node) advance(to time.Duration) {
	n.now = max(n.now, to)
	c := n.controller
	if c == nil {
		return
	}
	c.env.Advance(to)
	n.send()
	up := c.view.LinksUp()
	if !n.converged && up == n.fibres[n.index] {
		n.converged = true
		n.report(event.Event{Kind: event.Converged})
	} else if n.converged && up != n.linksUp {
		n.report(event.Event{Kind: event.ViewChanged})
		if up > n.linksUp {
			c.speaker.LinkRepaired()
		}
	}
	n.linksUp = up
}

// send passes on the packets that the controller has made.
func (n *node) send() {
	for _, p := range n.controller.env.Sent() {
		n.emit(event.Event{
			Kind: event.Sent, At: p.At, Node: n.index, Datagram: p.Datagram, Port: p.Port, Connection: p.Tag.Connection, Purpose: p.Tag.Purpose,
		})
		if n.Deviations == nil {
			n.arrivals = n.sender.Send(n.arrivals[:0], p)
		} else {
			n.arrivals = n.Deviations.Send(n.sender, n.index, n.arrivals[:0], p)
		}
		for _, a := range n.arrivals {
			n.deliver(a.Node, Input{At: a.At, Kind: Packet, Port: a.Port, Datagram: p.Datagram, Connection: p.Tag.Pack()})
		}
	}
}

// sampleDatabase reports the link-state database at some requests, to measure its staleness. A larger
// database is sampled less often.
func (n *node) sampleDatabase(in *Input) {
	const linksPerRequest = 8
	if in.Kind == Connect && (in.Connection-1)%uint32(1+n.fibres[n.index]/linksPerRequest) == 0 {
		n.report(event.Event{Kind: event.Belief, Links: slices.Collect(n.controller.view.Links())})
	}
}

func (n *node) boot() {
	// Neighbours keep a silent node's state for its restart time after they miss it. Later than that there is nothing to recover.
	rsvp := n.Scenario.Control.RSVP
	graceful := n.intactSince >= 0 && rsvp.RestartTime > 0 && n.now-n.intactSince < rsvp.RestartTime+rsvp.HelloDead()
	if !graceful {
		n.fabric.Clear()
	}
	n.controller = newController(n, graceful)
	for i, dark := range n.Dark {
		n.controller.speaker.SetLight(machine.Port(i+1), !dark)
		n.controller.speaker.SetDrained(machine.Port(i+1), n.Drained[i])
	}
	for _, r := range n.requests() {
		n.controller.speaker.Resume(r.Input.order())
	}
}

// halt discards the controller, and with it the set-ups under way.
func (n *node) halt() {
	if n.controller != nil {
		n.controller = nil
		n.intactSince = n.now
	}
	n.report(event.Event{Kind: event.Wiped})
	for _, r := range n.requests() {
		if !r.Accepted {
			n.answerWhileDown(r.Input)
		} else if r.Unwanted {
			n.answerWhileDown(Input{Kind: Release, Connection: r.Input.Connection})
		}
	}
}

// answerWhileDown answers the user while the controller is down.
func (n *node) answerWhileDown(in Input) {
	_, ordered := n.Requests[in.Connection]
	switch {
	case in.Kind == Connect:
		n.report(event.Event{Kind: event.Blocked, Connection: in.Connection, Cause: result.NodeDown})
	case in.Kind == Release && ordered:
		n.report(event.Event{Kind: event.Released, Connection: in.Connection})
	}
}

// nextTimer is when the node next needs a Tick.
func (n *node) nextTimer() time.Duration {
	if n.controller == nil {
		return machine.Never
	}
	return n.controller.env.NextTimer()
}

func (n *node) switched(x fabric.CrossConnect, connected bool) {
	kind := event.Disconnected
	if connected {
		kind = event.Connected
	}
	n.reportSwitch(kind, x)
}

func (n *node) reportSwitch(kind event.Kind, x fabric.CrossConnect) {
	if !n.mirroring {
		n.report(event.Event{Kind: kind, Connection: x.Connection, CrossConnect: x})
	}
}

// mirror applies to a replica an event that the real node has reported.
func (n *node) mirror(e event.Event) {
	n.noteEvent(e)
	n.mirroring = true
	switch e.Kind {
	case event.Connected, event.Relabelled:
		n.fabric.Connect(e.CrossConnect)
	case event.Disconnected:
		n.fabric.Disconnect(e.CrossConnect.Out)
	}
	n.mirroring = false
}

func (n *node) report(e event.Event) {
	n.noteEvent(e)
	e.At = n.now
	e.Node = n.index
	if n.controller != nil {
		e.At = n.controller.env.Now()
	}
	e.Log(&n.log)
	n.emit(e)
}
