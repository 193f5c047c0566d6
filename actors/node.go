package actors

import (
	"maps"
	"slices"
	"time"

	"github.com/rs/zerolog"

	"github.com/roadmlab/roadmlab/internal/controlnet"
	"github.com/roadmlab/roadmlab/internal/event"
	"github.com/roadmlab/roadmlab/internal/fabric"
	"github.com/roadmlab/roadmlab/internal/machine"
	"github.com/roadmlab/roadmlab/internal/result"
	"github.com/roadmlab/roadmlab/internal/stream"
)

// node is a switch and the controller that drives it. It is as pure as its
// protocols: inputs go in by step, and events and packets come out by its outlet.
//
// What is kept here outlives a controller: the switch, the alarms on its ports,
// and the orders for connections, which a real node holds in its configuration.
type node struct {
	*blueprint
	outlet
	index  int
	log    zerolog.Logger
	sender *controlnet.Sender

	fabric *fabric.Switch
	dark   []bool // by port, less 1
	orders map[uint32]order

	controller *controller // nil while it is down
	lives      int         // how often it has booted
	// intactSince is when the controller crashed, if the switch has had power since; otherwise it is negative.
	intactSince time.Duration
	now         time.Duration // while the controller is down
	converged   bool
	arrivals    []controlnet.Arrival // reused
}

// order is a request for a connection from this node.
type order struct {
	Input
	accepted bool
}

// outlet is how a host takes a node's output.
type outlet struct {
	emit    func(event.Event)
	deliver func(to int, in Input)
}

func newNode(b *blueprint, index int, out outlet) *node {
	n := &node{blueprint: b, outlet: out, index: index, orders: map[uint32]order{}, intactSince: -1}
	n.log = b.Log.With().Str("node", b.Plant.Label(index)).Logger()
	n.sender = b.control.Sender(index, stream.New(b.Scenario.Seed, stream.Impairment, uint64(index)))
	n.fabric = fabric.New(n.switched)
	n.dark = make([]bool, len(b.Plant.Interfaces[index]))
	return n
}

// step fires the timers that are due by the input's time, and then acts on it.
func (n *node) step(in Input) {
	n.advance(in.At)
	switch in.Kind {
	case Boot:
		n.boot()
	case Crash:
		n.halt()
	case PowerOff:
		n.halt()
		n.intactSince = -1
		n.fabric.Clear()
	case Connect:
		n.orders[in.Connection] = order{Input: in}
	case LightLost, LightBack:
		n.dark[in.Port-1] = in.Kind == LightLost
	}
	if n.controller != nil {
		n.controller.handle(in)
	} else {
		n.turnAway(in)
	}
	n.advance(in.At)
}

// advance brings the controller up to a time, and sends what it has made.
func (n *node) advance(to time.Duration) {
	n.now = max(n.now, to)
	c := n.controller
	if c == nil {
		return
	}
	c.env.Advance(to)
	for _, p := range c.env.Sent() {
		n.emit(event.Event{Kind: event.Sent, At: p.At, Node: n.index, Datagram: p.Datagram, Port: p.Port, Connection: p.Tag.Connection})
		n.arrivals = n.sender.Send(n.arrivals[:0], p)
		for _, a := range n.arrivals {
			n.deliver(a.Node, Input{At: a.At, Kind: Packet, Port: a.Port, Datagram: p.Datagram, Connection: p.Tag.Connection})
		}
	}
	if !n.converged && c.view.LinksUp() == n.fibres[n.index] {
		n.converged = true
		n.report(event.Event{Kind: event.Converged})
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
	n.lives++
	for i, dark := range n.dark {
		n.controller.speaker.SetLight(machine.Port(i+1), !dark)
	}
	for _, connection := range slices.Sorted(maps.Keys(n.orders)) {
		o := n.orders[connection]
		n.controller.speaker.Resume(connection, o.To, o.Bidirectional)
	}
}

// halt loses the controller, and with it the set-ups under way.
func (n *node) halt() {
	if n.controller == nil {
		return
	}
	n.controller, n.intactSince = nil, n.now
	for _, connection := range slices.Sorted(maps.Keys(n.orders)) {
		if o := n.orders[connection]; !o.accepted {
			n.turnAway(o.Input)
		}
	}
}

// turnAway answers the user while the controller is down.
func (n *node) turnAway(in Input) {
	_, ordered := n.orders[in.Connection]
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
	n.report(event.Event{Kind: kind, Connection: x.Connection, CrossConnect: x})
}

func (n *node) report(e event.Event) {
	switch e.Kind {
	case event.Established:
		n.orders[e.Connection] = order{n.orders[e.Connection].Input, true}
	case event.Blocked, event.Released:
		delete(n.orders, e.Connection)
	}
	e.At, e.Node = n.now, n.index
	if n.controller != nil {
		e.At = n.controller.env.Now()
	}
	e.Log(&n.log)
	n.emit(e)
}
