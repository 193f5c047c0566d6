package lsa

import (
	"bytes"
	"math"

	"github.com/roadmlab/roadmlab/internal/wire/ospf"
)

// infTransDelay is the seconds that an LSA ages on each link (RFC 2328 §9).
const infTransDelay = 1

// receiveUpdate follows RFC 2328 §13. The LSAs came in a packet of size bytes.
func (n *neighbour) receiveUpdate(lsas []ospf.LSA, size int) {
	r := n.router
	for i := range lsas {
		l := &lsas[i]
		s, e := r.db.find(l.Key)
		switch order := r.compare(l, e); {
		case e == nil && l.Expired() && !r.synchronising():
			n.acknowledgeNow(l.Header)
		case order > 0:
			if e == nil {
				s = r.db.add(l.Key)
			}
			n.receiveNewer(s, *l, size)
		case order == 0:
			n.satisfyRequest(&l.Header)
			n.receiveDuplicate(s, l.Header)
		default:
			n.receiveOlder(s, e)
		}
	}
}

// compare is positive if l should replace e, and 0 if they are the same.
//
// A restarted router can reuse a sequence number, and the checksum cannot tell
// a byte of 0x00 from one of 0xFF: eight busy channels from eight free ones.
// So where the headers agree the bodies decide, and the originator always
// takes a difference as a reason to issue another instance.
func (r *Router) compare(l *ospf.LSA, e *entry) int {
	if e == nil {
		return 1
	}
	if order := l.Compare(e.at(r.env.Now())); order != 0 || l.Expired() {
		return order
	}
	order := bytes.Compare(l.Body, e.Body)
	if order != 0 && l.Router == r.env.Self {
		return 1
	}
	return order
}

func (n *neighbour) receiveNewer(s slot, l ospf.LSA, size int) {
	r := n.router
	if 2*int(l.Length) < size {
		l.Body = bytes.Clone(l.Body) // Without a copy, a small LSA would keep a large datagram alive.
	}
	from := n
	if e := &r.db.entries[s]; e.present && int64(l.Seq)-int64(e.Seq) > math.MaxInt32 {
		// Such a leap is probably a late copy from before the numbers wrapped. Flood it back to the sender too, which
		// has moved on since, or the originator may never learn of it and replace it.
		from = nil
	}
	r.install(s, l, from)
	n.acknowledge(l.Header)
	if l.Router == r.env.Self {
		r.receiveSelfOriginated(s)
	}
}

// receiveDuplicate takes the copy as an implied acknowledgement if one was awaited (RFC 2328 §13.5).
func (n *neighbour) receiveDuplicate(s slot, h ospf.Header) {
	n.noteCrossing(s, h.Seq)
	if !n.acknowledged(s) {
		n.acknowledgeNow(h)
	}
}

// receiveOlder sends the neighbour our newer instance, unless that is on its way already.
func (n *neighbour) receiveOlder(s slot, ours *entry) {
	wrapping := ours.Expired() && ours.Seq == ospf.MaxSeq
	if !wrapping && !n.unacked.has(s) {
		n.replies = append(n.replies, s)
		n.router.scheduleFlush()
	}
}

// install stores an instance, shows it in the view, and floods it to every neighbour but from.
func (r *Router) install(s slot, l ospf.LSA, from *neighbour) {
	e := &r.db.entries[s]
	if l.Expired() && (!e.present || !e.Expired()) {
		r.expired = append(r.expired, s)
	}
	*e = entry{LSA: l, installed: r.env.Now(), present: true}
	if !l.Expired() {
		r.scheduleAgeing(e.expiry())
	}
	r.updateView(&e.LSA)
	for _, n := range r.neighbours {
		n.flood(s, &e.Header, n == from)
	}
	r.scheduleFlush()
}

// flood offers the neighbour an instance that has just been installed (RFC 2328 §13.3).
func (n *neighbour) flood(s slot, h *ospf.Header, isSender bool) {
	if n.state < exchange {
		return
	}
	if hasIt := n.satisfyRequest(h); hasIt || isSender {
		n.unacked.remove(s)
		n.stopTiming(s)
	} else {
		n.unacked.add(s)
	}
}

// sendUpdates packs the replies, and the LSAs to be flooded, into as few updates as their order allows.
func (n *neighbour) sendUpdates() {
	r := n.router
	now := r.env.Now()
	for _, s := range n.replies {
		n.stopTiming(s)
	}
	if n.unacked.unsent() {
		n.takeUnsent()
	}
	r.out.LSAs = r.out.LSAs[:0]
	size := 0
	for _, s := range n.replies {
		e := &r.db.entries[s]
		if !e.present {
			continue
		}
		if size > 0 && size+int(e.Length) > ospf.MaxUpdateBytes {
			r.send(n.link.Port, ospf.TypeUpdate)
			r.out.LSAs, size = r.out.LSAs[:0], 0
		}
		l := ospf.LSA{Header: e.at(now), Body: e.Body}
		l.Age = min(l.Age+infTransDelay, ospf.MaxAge)
		r.out.LSAs = append(r.out.LSAs, l)
		size += int(l.Length)
	}
	if size > 0 {
		r.send(n.link.Port, ospf.TypeUpdate)
	}
	n.replies = truncated(n.replies)
}

// takeUnsent moves the LSAs that are to be flooded to the replies, unless a congested neighbour must wait for them.
func (n *neighbour) takeUnsent() {
	now := n.router.env.Now()
	if wait := n.floodedAt + n.floodingGap - now; wait > 0 {
		n.floodTimer.Start(wait)
		return
	}
	n.floodedAt = now
	n.floodingGap = n.queueing()
	n.unacked.take(now, func(t transmission) {
		n.replies = append(n.replies, t.slot)
		n.noteFlooded(t)
	})
	n.watchOldest()
}

// watchOldest has retransmit called no later than the earliest deadline.
func (n *neighbour) watchOldest() {
	if t, ok := n.unacked.oldest(); ok {
		n.retransmitTimer.StartBy(n.deadline(t))
	}
}

// retransmit queues again whatever is overdue (RFC 2328 §13.6). Acknowledgements
// leave the timer running, so often there is nothing to do.
func (n *neighbour) retransmit() {
	overdue := false
	for t, ok := n.unacked.oldest(); ok && n.deadline(t) <= n.retransmitTimer.Deadline(); t, ok = n.unacked.oldest() {
		n.unacked.repeat(t.slot)
		overdue = true
	}
	if overdue {
		n.noteTimeout()
		n.floodingGap = 0 // Retransmissions have their own back-off.
		n.router.scheduleFlush()
	}
	n.watchOldest()
}
