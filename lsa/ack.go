package lsa

import "github.com/roadmlab/roadmlab/internal/wire/ospf"

// acknowledge queues a delayed acknowledgement (RFC 2328 §13.5).
func (n *neighbour) acknowledge(h ospf.Header) {
	r := n.router
	n.acks = append(n.acks, h)
	if len(n.acks) == ospf.MaxAcks {
		n.sendAcks()
	} else {
		r.ackTimer.StartIfIdle(r.cfg.Timers.AckDelay)
	}
}

// acknowledgeNow queues a direct acknowledgement. The delayed ones go with it.
func (n *neighbour) acknowledgeNow(h ospf.Header) {
	n.acksDue = true
	n.router.scheduleFlush()
	n.acknowledge(h)
}

func (r *Router) sendDelayedAcks() {
	for _, n := range r.neighbours {
		n.sendAcks()
	}
}

func (n *neighbour) sendAcks() {
	if len(n.acks) > 0 {
		n.router.out.Headers = n.acks
		n.router.send(n.link.Port, ospf.TypeAck)
	}
	n.router.out.Headers = nil
	n.acks = truncated(n.acks)
	n.acksDue = false
}

// truncated empties a list. It keeps the memory for reuse, unless a burst such as that at start-up has made it
// large.
func truncated[T any](list []T) []T {
	const large = 32
	if cap(list) > large && len(list) < large/4 {
		return nil
	}
	return list[:0]
}

// receiveAck follows RFC 2328 §13.7.
func (n *neighbour) receiveAck(headers []ospf.Header) {
	r := n.router
	for _, h := range headers {
		s, e := r.db.find(h.Key)
		if e == nil {
			continue
		}
		n.noteAck(s, h.Seq)
		if h.Compare(e.at(r.env.Now())) == 0 {
			n.reached = max(n.reached, n.unacked.sentOnceAt(s))
			n.acknowledged(s)
		}
	}
	n.ackedAt = r.env.Now()
	n.timeouts = 0
	n.floodingGap = min(n.floodingGap, n.queueing())
	n.watchOldest()
	if n.unacked.unsent() {
		r.scheduleFlush()
	}
}

// acknowledged takes an LSA off the retransmission list, and reports whether it was there.
func (n *neighbour) acknowledged(s slot) bool {
	if len(n.router.expired) > 0 {
		n.router.scheduleFlush() // this may be what purge is waiting for
	}
	if n.timed.slot == s {
		n.timed = timedLSA{}
	}
	return n.unacked.remove(s)
}
