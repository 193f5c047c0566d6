package actors

import (
	"time"

	"github.com/rs/zerolog"

	"github.com/roadmlab/roadmlab/internal/event"
	"github.com/roadmlab/roadmlab/internal/fabric"
	"github.com/roadmlab/roadmlab/internal/machine"
)

// node is a switch and the controller that drives it. It is as pure as its
// protocols: inputs go in by step, and events and packets come out by its outlet.
type node struct {
	*blueprint
	outlet
	index      int
	log        zerolog.Logger
	fabric     *fabric.Switch
	controller *controller // nil until it boots
	converged  bool
}

// outlet is how a host takes a node's output.
type outlet struct {
	emit    func(event.Event)
	deliver func(to int, in Input)
}

func newNode(b *blueprint, index int, out outlet) *node {
	n := &node{blueprint: b, outlet: out, index: index}
	n.log = b.Log.With().Str("node", b.Plant.Label(index)).Logger()
	n.fabric = fabric.New(n.switched)
	return n
}

// step fires the timers that are due by the input's time, and then acts on it.
func (n *node) step(in Input) {
	if in.Kind == Boot {
		n.controller = newController(n, in.At)
	}
	c := n.controller
	if c == nil {
		return
	}
	c.env.Advance(in.At)
	switch in.Kind {
	case Packet:
		c.receive(in)
	case Connect:
		c.speaker.Connect(in.Connection, in.To, in.Bidirectional)
	case Release:
		c.speaker.Release(in.Connection)
	case LightLost, LightBack:
		c.speaker.SetLight(in.Port, in.Kind == LightBack)
	}
	c.env.Advance(in.At)
	n.send()
	if !n.converged && c.view.LinksUp() == n.fibres[n.index] {
		n.converged = true
		n.report(event.Event{Kind: event.Converged})
	}
}

func (n *node) send() {
	for _, p := range n.controller.env.Sent() {
		n.emit(event.Event{Kind: event.Sent, At: p.At, Node: n.index, Datagram: p.Datagram})
		if a, ok := n.control.Carry(n.index, p); ok {
			n.deliver(a.Node, Input{At: a.At, Kind: Packet, Port: a.Port, Datagram: p.Datagram})
		}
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
	e.At, e.Node = n.controller.env.Now(), n.index
	e.Log(&n.log)
	n.emit(e)
}

func (n *node) snapshot() Snapshot {
	s := Snapshot{CrossConnects: n.fabric.Table()}
	if n.controller != nil {
		s.Holdings, s.Busy = n.controller.speaker.Holdings(), n.controller.speaker.Busy()
	}
	return s
}
