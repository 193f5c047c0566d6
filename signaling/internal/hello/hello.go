// Package hello tells from RSVP Hellos (RFC 3209 §5) whether a neighbour is
// there, and whether it has restarted (RFC 3473 §9).
package hello

import (
	"time"

	"github.com/roadmlab/roadmlab/internal/base/fsm"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// Local is what a node says of itself in its Hellos.
type Local struct {
	scenario.RSVP
	// Instance counts the node's starts, from 1.
	Instance uint32
	// Graceful says that the node has restarted, and that its switch has kept its cross-connects.
	Graceful bool
}

// Link is the node's side of one adjacency.
type Link interface {
	SendHello(g rsvp.HelloBody)
	// NeighbourLost says that the two nodes no longer hear each other.
	NeighbourLost()
	// NeighbourGone says that a lost neighbour has outstayed its restart time.
	NeighbourGone()
	// NeighbourBack says that the two hear each other again.
	NeighbourBack()
	// NeighbourRestarted gives the time that the neighbour allows for recovery, which is 0 if it has kept nothing.
	NeighbourRestarted(recovery time.Duration)
}

type state uint8

const (
	// up: each node hears the other. A network starts like this.
	up state = iota
	// awaitingRestart: the neighbour is lost, and its state is kept in case it restarts.
	awaitingRestart
	// down: the two have yet to hear each other, after a restart or a long loss.
	down
)

var states = []fsm.Row[state]{
	up:              {Name: "up", Next: []state{awaitingRestart, down}},
	awaitingRestart: {Name: "awaiting a restart", Next: []state{up, down}},
	down:            {Name: "down", Next: []state{up}},
}

func (state) Table() []fsm.Row[state] { return states }

// Adjacency is what Hellos have told a node about one neighbour.
type Adjacency struct {
	env   *machine.Env
	local *Local
	link  Link
	state fsm.Machine[state]

	// These come from the neighbour's latest Hello.
	instance    uint32
	heardAt     time.Duration
	restartTime time.Duration
	backlogged  bool

	deadTimer, restartTimer *machine.Timer
}

// New returns an adjacency that counts as up.
func New(env *machine.Env, local *Local, link Link) *Adjacency {
	a := &Adjacency{env: env, local: local, link: link, heardAt: -machine.Never / 2}
	if local.Instance == 1 {
		a.instance = 1 // The nodes of a network start together.
	}
	a.deadTimer = env.NewTimer(a.onDead)
	a.restartTimer = env.NewTimer(a.onRestartTimeOver)
	return a
}

// Start begins to expect Hellos. After a restart the adjacency is down, as the neighbour
// must learn of that before there is any new state for it to confuse with the old.
func (a *Adjacency) Start() {
	if a.local.Instance == 1 {
		a.expectHello()
	} else {
		a.enter(down)
	}
}

// Up reports whether the two nodes hear each other.
func (a *Adjacency) Up() bool { return a.state.Is(up) }

// AwaitsRestart reports whether the neighbour is lost, but may yet restart and recover its state.
func (a *Adjacency) AwaitsRestart() bool { return a.state.Is(awaitingRestart) }

// Backlogged reports whether a neighbour that has restarted says that it is behind with its packets.
func (a *Adjacency) Backlogged() bool { return a.Up() && a.backlogged }

// Instance returns the neighbour's count of its starts, or 0 if that is not known.
func (a *Adjacency) Instance() uint32 { return a.instance }

// Request sends a Hello that asks for an answer.
func (a *Adjacency) Request() { a.send(false) }

// Receive acts on a Hello. One from before the neighbour's last restart is dropped.
func (a *Adjacency) Receive(g rsvp.HelloBody) {
	if g.SrcInstance < a.instance {
		return
	}
	// A neighbour that is heard for the first time may have started at any time. To resynchronise then does no harm; to drop its state would.
	restarted := g.SrcInstance > a.instance && (a.instance != 0 || g.Recovery > 0)
	a.instance, a.heardAt, a.restartTime = g.SrcInstance, a.env.Now(), g.Restart
	a.backlogged = g.Recovery >= a.local.RecoveryTime+a.local.Hello && g.Recovery > 0
	if !g.Ack {
		a.send(true)
	}
	if restarted {
		a.Request() // Its answer shows at once that the neighbour hears this node.
		if a.AwaitsRestart() {
			a.enter(down)
		}
		a.link.NeighbourRestarted(g.Recovery)
	}
	if g.DstInstance != a.local.Instance {
		return
	}
	a.expectHello()
	if !a.Up() {
		a.enter(up)
		a.link.NeighbourBack()
	}
}

// expectHello starts the dead interval, unless there are no periodic Hellos.
func (a *Adjacency) expectHello() {
	if a.local.Hello > 0 {
		a.deadTimer.Start(a.local.HelloDead())
	}
}

func (a *Adjacency) send(ack bool) {
	g := rsvp.HelloBody{Ack: ack, SrcInstance: a.local.Instance, Restart: a.local.RestartTime}
	if a.env.Now()-a.heardAt <= a.local.HelloDead() {
		g.DstInstance = a.instance
	}
	if a.local.RestartTime > 0 {
		g.Capability = rsvp.RecoveryPathTransmit
	}
	if a.local.Graceful {
		g.Recovery = a.local.RecoveryTime
		if backlog := a.env.Backlog(); backlog >= a.local.Hello {
			g.Recovery += backlog
		}
		g.Capability |= rsvp.RecoveryPathDesired // Only a node that is recovering may ask (RFC 5063 §4.4.2).
	}
	a.link.SendHello(g)
}

func (a *Adjacency) enter(next state) {
	a.state.Enter(next)
	a.restartTimer.Stop()
}

func (a *Adjacency) onDead() {
	a.enter(awaitingRestart)
	a.link.NeighbourLost()
	a.restartTimer.Start(a.restartTime)
}

func (a *Adjacency) onRestartTimeOver() {
	a.enter(down)
	a.link.NeighbourGone()
}
