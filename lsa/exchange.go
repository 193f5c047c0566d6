package lsa

import (
	"fmt"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/wire/ospf"
)

const (
	opening = ospf.Init | ospf.More | ospf.Master
	// stragglerWindow is how far behind a DD sequence number may be and still
	// be taken for a late copy, not the random start of a new life.
	stragglerWindow = 1 << 16
	// patience is the number of retransmission intervals, at least, after which a stalled exchange starts over.
	patience = 10
)

// dialogue is the state of a database exchange (RFC 2328 §10.6 and §10.8).
//
// Each router numbers the packets that it sends as master, or as would-be
// master, from a counter that only rises. So a late or repeated packet can be
// told from a neighbour that has started over, and need not end the adjacency.
type dialogue struct {
	ours       uint32
	theirs     uint32 // the latest seen, if heard
	heard      bool
	progressed time.Duration

	sent      ospf.Description // the last packet, kept for retransmission
	headers   []ospf.Header
	next, end slot // what remains to be described
}

func (n *neighbour) weAreMaster() bool { return n.router.env.Self > n.link.Peer }

// startExchange enters ExStart, whether for the first time or after an error.
func (n *neighbour) startExchange() {
	n.enter(exStart)
	d := &n.dialogue
	d.ours++
	d.headers = nil
	n.say(opening, d.ours)
}

func (n *neighbour) receiveDescription(dd ospf.Description, headers []ospf.Header) error {
	if dd.MTU > ipv4.MTU {
		return fmt.Errorf("the neighbour's MTU of %d exceeds %d", dd.MTU, ipv4.MTU)
	}
	if n.state == initial {
		n.startExchange()
	}
	switch d := &n.dialogue; {
	case n.state == down:
	case d.straggler(dd):
		if n.state >= exchange && !n.weAreMaster() && dd.Seq == d.theirs {
			n.descriptionDue = true // the master has missed our answer
			n.router.wake()
		}
	case dd.Flags == opening && len(headers) == 0:
		n.receiveOpening(dd)
	case n.expects(dd):
		n.accept(dd, headers)
	case n.state != exStart:
		n.startExchange() // SeqNumberMismatch
	}
	return nil
}

// straggler reports whether a packet is numbered as one already dealt with.
func (d *dialogue) straggler(dd ospf.Description) bool {
	if dd.Flags&ospf.Master != 0 {
		return d.heard && d.theirs-dd.Seq < stragglerWindow
	}
	return d.ours-1-dd.Seq < stragglerWindow
}

func (n *neighbour) receiveOpening(dd ospf.Description) {
	if n.state != exStart {
		n.startExchange()
	}
	if n.weAreMaster() {
		n.dialogue.theirs, n.dialogue.heard = dd.Seq, true
	} else {
		n.accept(dd, nil)
	}
}

// expects reports whether a packet other than an opening is the next in sequence.
func (n *neighbour) expects(dd ospf.Description) bool {
	if n.weAreMaster() {
		return n.state <= exchange && dd.Flags&^ospf.More == 0 && dd.Seq == n.dialogue.ours
	}
	return n.state == exchange && dd.Flags&^ospf.More == ospf.Master && dd.Seq == n.dialogue.theirs+1
}

// accept acts on the next packet of the exchange, and answers it.
func (n *neighbour) accept(dd ospf.Description, headers []ospf.Header) {
	d := &n.dialogue
	if n.state == exStart {
		n.negotiationDone()
	}
	for _, h := range headers {
		if n.router.lacks(h) {
			n.requests.add(h)
		}
	}
	if n.weAreMaster() {
		d.ours++
	} else {
		d.theirs, d.heard = dd.Seq, true
		n.describeNext(0, dd.Seq)
	}
	switch {
	case (dd.Flags|d.sent.Flags)&ospf.More == 0:
		n.enter(loading)
		n.checkLoaded()
	case n.weAreMaster():
		n.describeNext(ospf.Master, d.ours)
	}
}

// negotiationDone enters Exchange. Expired LSAs are flooded, not described (RFC 2328 §10.3).
func (n *neighbour) negotiationDone() {
	db := &n.router.db
	n.enter(exchange)
	n.dialogue.next, n.dialogue.end = 0, slot(len(db.entries))
	for _, s := range n.router.expired {
		if e := &db.entries[s]; e.present && e.Expired() {
			n.unacked.add(s)
		}
	}
}

// lacks reports whether an instance that a neighbour describes should be
// requested. That includes what looks like our own current one: it may be from
// before a restart, and differ in a way that the checksum does not show.
func (r *Router) lacks(h ospf.Header) bool {
	_, e := r.db.find(h.Key)
	if e == nil {
		return true
	}
	order := h.Compare(e.at(r.env.Now()))
	return order > 0 || order == 0 && h.Router == r.env.Self
}

// describeNext prepares a packet with the next part of the database.
func (n *neighbour) describeNext(flags ospf.Flags, seq uint32) {
	r, d := n.router, &n.dialogue
	d.headers = d.headers[:0]
	for ; d.next < d.end && len(d.headers) < ospf.MaxDescribed; d.next++ {
		if e := &r.db.entries[d.next]; e.present && !e.Expired() {
			d.headers = append(d.headers, e.at(r.env.Now()))
		}
	}
	if d.next < d.end {
		flags |= ospf.More
	}
	n.say(flags, seq)
}

func (n *neighbour) say(flags ospf.Flags, seq uint32) {
	r, d := n.router, &n.dialogue
	d.sent = ospf.Description{MTU: ipv4.MTU, Options: ospf.External | ospf.Opaque, Flags: flags, Seq: seq}
	d.progressed, n.descriptionDue = r.env.Now(), true
	n.descriptionTimer.Start(r.cfg.Timers.Retransmit)
	r.wake()
}

func (n *neighbour) sendDescription() {
	r := n.router
	r.out.Description, r.out.Headers = n.dialogue.sent, n.dialogue.headers
	r.send(n.link.Port, ospf.TypeDescription)
	n.descriptionDue = false
}

// descriptionUnanswered retransmits, as only a master may. If that is of no
// use for long, one side is taking the other's packets for stragglers, and
// both counters are given up.
func (n *neighbour) descriptionUnanswered() {
	r, d := n.router, &n.dialogue
	if t := r.cfg.Timers; r.env.Now()-d.progressed >= max(t.Dead, patience*t.Retransmit) {
		*d = dialogue{ours: r.env.Rand.Uint32()}
		n.startExchange()
		return
	}
	n.descriptionDue = d.sent.Flags&ospf.Master != 0
	n.descriptionTimer.Start(r.cfg.Timers.Retransmit)
	r.wake()
}
