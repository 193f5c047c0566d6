package lsa

import (
	"time"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/control/roundtrip"
	"github.com/roadmlab/roadmlab/internal/wire/ospf"
)

const (
	initialFlags = ospf.Init | ospf.More | ospf.Master
	// duplicateWindow is how far behind a Database Description (DD) sequence number may be and still count as a
	// late duplicate, and not as the random start of a restarted neighbour.
	duplicateWindow = 1 << 16
	// maxStalledIntervals is the number of retransmission intervals, at least, after which a stalled exchange starts over.
	maxStalledIntervals = 10
)

// databaseExchange is the state of a database exchange (RFC 2328 §10.6 and §10.8).
//
// Each router numbers the packets that it sends as master, or as would-be
// master, from a counter that only rises. So a late or repeated packet can be
// told from a neighbour that has started over, and need not end the adjacency.
type databaseExchange struct {
	ourSeq uint32
	// theirSeq is the neighbour's latest sequence number, if theirSeqKnown is set.
	theirSeq      uint32
	theirSeqKnown bool
	progressed    time.Duration
	// timeouts counts the time-outs of the last packet. stalls counts the times in a row that the exchange has started over.
	timeouts, stalls int

	sent    ospf.Description // the last packet, kept for retransmission
	headers []ospf.Header
	// next and end bound the slots that remain to be described.
	next, end slot
}

func (n *neighbour) weAreMaster() bool { return n.router.env.Self > n.link.Peer }

// startExchange enters ExStart, whether for the first time or after an error.
func (n *neighbour) startExchange() {
	n.enter(exStart)
	d := &n.exchange
	d.ourSeq++
	d.headers = nil
	n.queueDescription(initialFlags, d.ourSeq)
}

func (n *neighbour) receiveDescription(dd ospf.Description, headers []ospf.Header) {
	if n.state == initial {
		n.startExchange()
	}
	switch d := &n.exchange; {
	case n.state == down:
	case d.isDuplicate(dd):
		if n.state >= exchange && !n.weAreMaster() && dd.Seq == d.theirSeq {
			n.descriptionDue = true // the master has missed our answer
			n.router.scheduleFlush()
		}
	case dd.Flags == initialFlags && len(headers) == 0:
		n.receiveInitial(dd)
	case n.expects(dd):
		n.accept(dd, headers)
	case n.state != exStart:
		n.startExchange() // SeqNumberMismatch
	}
}

// isDuplicate reports whether a packet has a sequence number that has been handled already.
func (d *databaseExchange) isDuplicate(dd ospf.Description) bool {
	if dd.Flags&ospf.Master != 0 {
		return d.theirSeqKnown && d.theirSeq-dd.Seq < duplicateWindow
	}
	return d.ourSeq-1-dd.Seq < duplicateWindow
}

func (n *neighbour) receiveInitial(dd ospf.Description) {
	if n.state != exStart {
		n.startExchange()
	}
	if n.weAreMaster() {
		n.exchange.theirSeq, n.exchange.theirSeqKnown = dd.Seq, true
	} else {
		n.accept(dd, nil)
	}
}

// expects reports whether a packet without the Init bit is the next in sequence.
func (n *neighbour) expects(dd ospf.Description) bool {
	if n.weAreMaster() {
		return n.state <= exchange && dd.Flags&^ospf.More == 0 && dd.Seq == n.exchange.ourSeq
	}
	return n.state == exchange && dd.Flags&^ospf.More == ospf.Master && dd.Seq == n.exchange.theirSeq+1
}

// accept acts on the next packet of the exchange, and answers it.
func (n *neighbour) accept(dd ospf.Description, headers []ospf.Header) {
	d := &n.exchange
	if n.state == exStart {
		n.negotiationDone()
	}
	for _, h := range headers {
		if n.router.lacks(h) {
			n.requests.add(h)
		}
	}
	if n.weAreMaster() {
		d.ourSeq++
	} else {
		d.theirSeq, d.theirSeqKnown = dd.Seq, true
		n.describeNext(0, dd.Seq)
	}
	switch {
	case (dd.Flags|d.sent.Flags)&ospf.More == 0:
		d.stalls = 0
		n.enter(loading)
		n.checkLoaded()
	case n.weAreMaster():
		n.describeNext(ospf.Master, d.ourSeq)
	}
}

// negotiationDone enters Exchange. Expired LSAs are flooded, not described (RFC 2328 §10.3).
func (n *neighbour) negotiationDone() {
	db := &n.router.db
	n.enter(exchange)
	n.exchange.next = 0
	n.exchange.end = slot(len(db.entries))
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
	r, d := n.router, &n.exchange
	d.headers = d.headers[:0]
	for ; d.next < d.end && len(d.headers) < ospf.MaxDescribed; d.next++ {
		if e := &r.db.entries[d.next]; e.present && !e.Expired() {
			d.headers = append(d.headers, e.at(r.env.Now()))
		}
	}
	if d.next < d.end {
		flags |= ospf.More
	}
	n.queueDescription(flags, seq)
}

func (n *neighbour) queueDescription(flags ospf.Flags, seq uint32) {
	r, d := n.router, &n.exchange
	d.sent = ospf.Description{MTU: ipv4.MTU, Options: ospf.External | ospf.Opaque, Flags: flags, Seq: seq}
	d.progressed = r.env.Now()
	d.timeouts = 0
	n.descriptionDue = true
	n.descriptionTimer.Start(n.interval(0))
	r.scheduleFlush()
}

func (n *neighbour) sendDescription() {
	r := n.router
	r.out.Description, r.out.Headers = n.exchange.sent, n.exchange.headers
	r.send(n.link.Port, ospf.TypeDescription)
	n.descriptionDue = false
}

// descriptionUnanswered retransmits the last packet, which only a master may do. If the exchange stays
// stalled, one side is taking the other's packets for duplicates, so it starts again with new sequence
// numbers. The neighbour may only be slow, so the next exchange gets twice as long.
func (n *neighbour) descriptionUnanswered() {
	r, d := n.router, &n.exchange
	patience := roundtrip.Doubled(max(r.cfg.Timers.Dead, maxStalledIntervals*n.interval(0)), d.stalls, refreshTime)
	left := d.progressed + patience - r.env.Now()
	if left <= 0 {
		*d = databaseExchange{ourSeq: r.env.Rand.Uint32(), stalls: d.stalls + 1}
		n.startExchange()
		return
	}
	n.descriptionDue = d.sent.Flags&ospf.Master != 0
	d.timeouts++
	n.descriptionTimer.Start(min(n.interval(d.timeouts), left))
	r.scheduleFlush()
}
