package hello_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
	"github.com/roadmlab/roadmlab/signaling/internal/hello"
)

// node is one end of an adjacency. It records the Hellos that it sends, and what it is told and when.
type node struct {
	*hello.Adjacency
	t    *testing.T
	env  *machine.Env
	sent []rsvp.HelloBody
	news []string
}

func start(t *testing.T, instance uint32, graceful bool) *node {
	n := &node{t: t, env: machine.NewEnv(1, 0, nil, zerolog.Nop())}
	settings := scenario.RSVP{Hello: time.Second, RestartTime: time.Minute, RecoveryTime: 2 * time.Minute}
	n.Adjacency = hello.New(n.env, &hello.Local{RSVP: settings, Instance: instance, Graceful: graceful}, n)
	n.Start()
	return n
}

func (n *node) SendHello(g rsvp.HelloBody) { n.sent = append(n.sent, g) }

func (n *node) NeighbourLost() { n.note("lost") }

func (n *node) NeighbourGone() { n.note("gone") }

func (n *node) NeighbourBack() { n.note("back") }

func (n *node) NeighbourRestarted(recovery time.Duration) {
	n.note("restarted with " + recovery.String())
}

func (n *node) note(what string) { n.news = append(n.news, fmt.Sprintf("%v %s", n.env.Now(), what)) }

func (n *node) receiveAt(at time.Duration, g rsvp.HelloBody) {
	n.env.Advance(at)
	n.Receive(g)
}

func (n *node) want(up bool, news ...string) {
	n.t.Helper()
	if n.Up() != up || !slices.Equal(n.news, news) {
		n.t.Fatalf("up is %v after %q, want %v after %q", n.Up(), n.news, up, news)
	}
}

// ack is the answer of a neighbour whose restart time is 10 s.
func ack(src, dst uint32) rsvp.HelloBody {
	return rsvp.HelloBody{Ack: true, SrcInstance: src, DstInstance: dst, Restart: 10 * time.Second}
}

// A request is answered with the sender's instance, and an answer is not answered (RFC 3209 §5.3).
func TestOnlyRequestsAreAnswered(t *testing.T) {
	n := start(t, 2, false)
	n.Receive(rsvp.HelloBody{SrcInstance: 7})
	n.Receive(ack(7, 2))
	want := rsvp.HelloBody{Ack: true, SrcInstance: 2, DstInstance: 7, Restart: time.Minute, Capability: rsvp.RecoveryPathTransmit}
	if len(n.sent) != 1 || n.sent[0] != want {
		t.Errorf("sent %+v, want %+v", n.sent, want)
	}
}

// A neighbour is lost after 3.5 intervals (RFC 3209 §5.3), and gone after its own restart time (RFC 3473 §9.3).
func TestSilentNeighbour(t *testing.T) {
	n := start(t, 1, false)
	n.receiveAt(time.Second, ack(1, 1))
	n.env.Advance(5 * time.Second)
	if !n.AwaitsRestart() {
		t.Error("the node does not wait for a restart")
	}
	n.Request()
	if got := n.sent[0].DstInstance; got != 0 {
		t.Errorf("a lost neighbour is still named as instance %d", got)
	}
	n.env.Advance(time.Hour)
	n.want(false, "4.5s lost", "14.5s gone")
}

// A neighbour that does not reflect this node's instance is lost too (RFC 3209 §5.3).
func TestOneWayLoss(t *testing.T) {
	n := start(t, 1, false)
	n.receiveAt(3*time.Second, ack(1, 0))
	n.env.Advance(4 * time.Second)
	n.want(false, "3.5s lost")
}

// The same instance after a loss means that only the control channel failed (RFC 3473 §9.4).
func TestControlChannelFault(t *testing.T) {
	n := start(t, 1, false)
	n.Receive(ack(1, 1))
	n.receiveAt(12*time.Second, ack(1, 1))
	n.env.Advance(15 * time.Second)
	n.want(true, "3.5s lost", "12s back")
}

// A new instance means a restart (RFC 3473 §9.5). A late Hello from the old one changes nothing.
func TestNeighbourRestarts(t *testing.T) {
	n := start(t, 1, false)
	n.Receive(ack(1, 1))
	n.receiveAt(5*time.Second, rsvp.HelloBody{SrcInstance: 2, Recovery: 30 * time.Second})
	n.receiveAt(6*time.Second, ack(1, 1))
	n.want(false, "3.5s lost", "5s restarted with 30s")
	n.receiveAt(20*time.Second, ack(2, 1))
	n.want(true, "3.5s lost", "5s restarted with 30s", "20s back")
}

// A restarted node offers a recovery time only if its switch has kept its state (RFC 3473 §9.1), and is down until its new instance is reflected.
func TestOwnRestart(t *testing.T) {
	for graceful, recovery := range map[bool]time.Duration{false: 0, true: 2 * time.Minute} {
		n := start(t, 2, graceful)
		n.Request()
		if g := n.sent[0]; g.Recovery != recovery || (g.Capability&rsvp.RecoveryPathDesired != 0) != graceful {
			t.Errorf("with graceful %v, it sent %+v", graceful, g)
		}
		n.Receive(ack(1, 1))
		n.want(false)
		n.Receive(ack(1, 2))
		n.want(true, "0s back")
	}
}
