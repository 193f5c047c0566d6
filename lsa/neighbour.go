package lsa

import (
	"fmt"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire/ospf"
)

// state is a neighbour's state (RFC 2328 §10.1). On a point-to-point link
// 2-Way leads straight to ExStart, so it never lasts.
type state uint8

const (
	down state = iota
	initial
	exStart
	exchange
	loading
	full
)

func (s state) String() string {
	return [...]string{"Down", "Init", "ExStart", "Exchange", "Loading", "Full"}[s]
}

// neighbour is the router at the far end of one interior link.
type neighbour struct {
	router    *Router
	link      *link
	state     state
	lastHeard time.Duration // when its last packet came

	ourGeneration, theirGeneration uint64

	congestion

	exchange databaseExchange
	requests requestList
	unacked  retransmissionList
	replies  []slot // LSAs to send once, without awaiting an acknowledgement
	// acks holds the acknowledgements that are yet to be sent.
	acks []ospf.Header

	helloDue, descriptionDue, acksDue bool // what the next flush is to send

	deadTimer, descriptionTimer, requestTimer, retransmitTimer, floodTimer *machine.Timer
}

func newNeighbour(r *Router, l *link) *neighbour {
	n := &neighbour{router: r, link: l, ourGeneration: r.firstGeneration()}
	n.exchange.ourSeq = r.env.Rand.Uint32()
	n.deadTimer = r.env.NewTimer(n.checkAlive)
	n.descriptionTimer = r.env.NewTimeout(n.descriptionUnanswered)
	n.requestTimer = r.env.NewTimeout(n.requestUnanswered)
	n.retransmitTimer = r.env.NewTimeout(n.retransmit)
	n.floodTimer = r.env.NewTimer(r.scheduleFlush)
	return n
}

func (n *neighbour) receive(p *ospf.Packet, size int) error {
	if err := n.router.checkParameters(p); err != nil || n.outdated(p) {
		return err
	}
	n.noteGeneration(p.Generation)
	switch {
	case p.Type == ospf.TypeHello:
		n.receiveHello(&p.Hello)
	case p.Type == ospf.TypeDescription:
		n.receiveDescription(p.Description, p.Headers)
	case n.state < exchange:
	case p.Type == ospf.TypeRequest:
		n.receiveRequest(p.Requests)
	case p.Type == ospf.TypeUpdate:
		n.receiveUpdate(p.LSAs, size)
	case p.Type == ospf.TypeAck:
		n.receiveAck(p.Headers)
	}
	n.lastHeard = n.router.env.Now() // any packet is a sign of life: RFC 4222 §2
	return nil
}

// checkParameters refuses a packet from a neighbour whose settings do not suit ours (RFC 2328 §10.5 and §10.6).
func (r *Router) checkParameters(p *ospf.Packet) error {
	switch h, ours := &p.Hello, r.hello(); {
	case p.Type == ospf.TypeHello && (h.Interval != ours.Interval || h.Dead != ours.Dead || h.Options&ospf.External == 0):
		return fmt.Errorf("a Hello every %d s, dead after %d s, with options %#x, does not match ours: %d s, %d s, %#x",
			h.Interval, h.Dead, h.Options, ours.Interval, ours.Dead, ours.Options)
	case p.Type == ospf.TypeDescription && p.Description.MTU > ipv4.MTU:
		return fmt.Errorf("the neighbour's MTU of %d exceeds %d", p.Description.MTU, ipv4.MTU)
	}
	return nil
}

// enter changes state, and drops what belongs to the old one.
func (n *neighbour) enter(next state) {
	r, was := n.router, n.state
	n.state = next
	r.env.Log.Debug().Uint32("port", uint32(n.link.Port)).Stringer("state", next).Msg("OSPF neighbour")
	if next <= exStart {
		n.ourGeneration++
		n.requests, n.unacked = requestList{}, retransmissionList{}
		n.replies = nil
		n.acks = nil
		n.descriptionDue = false
		n.requestTimer.Stop()
		n.retransmitTimer.Stop()
		n.congestion = congestion{roundTrip: n.roundTrip}
	}
	if next != exchange {
		n.descriptionTimer.Stop()
	}
	if (was == full) != (next == full) {
		r.forceOrigination(routerOrigin)
		r.linkChanged(n.link)
	}
	r.scheduleFlush()
}

func (n *neighbour) busy() bool {
	return n.state >= exStart && n.state < full || !n.unacked.empty() || len(n.acks) > 0
}

// flush sends all that is due. A description goes before any update, because
// it may be what lets the neighbour accept one.
func (n *neighbour) flush() {
	if n.helloDue {
		n.sendHello()
	}
	if n.descriptionDue {
		n.sendDescription()
	}
	if n.requests.due() {
		n.sendRequest()
	}
	if len(n.replies) > 0 || n.unacked.unsent() {
		n.sendUpdates()
	}
	if n.acksDue {
		n.sendAcks()
	}
}

// queueHellos queues the periodic Hellos. Jitter only shortens the interval, so no Hello is late for the dead
// timer.
func (r *Router) queueHellos() {
	for _, n := range r.neighbours {
		n.queueHello()
	}
	r.helloTimer.Start(r.env.Jitter(r.cfg.Timers.Hello, 0.9, 1))
}

func (n *neighbour) queueHello() {
	n.helloDue = true
	n.router.scheduleFlush()
}

// hello returns the fields on which neighbours must agree.
func (r *Router) hello() ospf.Hello {
	t := r.cfg.Timers
	return ospf.Hello{Interval: uint16(t.Hello / time.Second), Dead: uint32(t.Dead / time.Second), Options: ospf.External}
}

func (n *neighbour) sendHello() {
	r := n.router
	neighbours := r.out.Hello.Neighbours[:0]
	if n.state != down {
		neighbours = append(neighbours, n.link.Peer)
	}
	r.out.Hello = r.hello()
	r.out.Hello.Neighbours = neighbours
	r.send(n.link.Port, ospf.TypeHello)
	n.helloDue = false
}

// receiveHello follows RFC 2328 §10.5, but answers at once when the neighbour has something to learn.
func (n *neighbour) receiveHello(h *ospf.Hello) {
	r := n.router
	hearsUs := slices.Contains(h.Neighbours, r.env.Self)
	if n.state == down || !hearsUs {
		n.queueHello()
	}
	n.deadTimer.StartIfIdle(r.cfg.Timers.Dead)
	switch {
	case !hearsUs && n.state != initial:
		n.enter(initial)
	case hearsUs && n.state <= initial:
		n.startExchange()
	}
}

// checkAlive stands for the inactivity timer, which would otherwise have to be restarted for every packet.
func (n *neighbour) checkAlive() {
	if left := n.lastHeard + n.router.cfg.Timers.Dead - n.router.env.Now(); left > 0 {
		n.deadTimer.Start(left)
		return
	}
	n.enter(down)
	n.queueHello()
}
