package lsa

import (
	"slices"
	"time"
)

// retransmissionList holds the LSAs that a neighbour has yet to acknowledge.
// A queue keeps them in the order of their sending, which is that of their deadlines.
type retransmissionList struct {
	queue []transmission // a removed LSA leaves a gap
	// head is the index of the first entry that is not a gap.
	head int
	// sent is the index of the first entry that has yet to be sent.
	sent  int
	place []int32 // by slot: the index in queue plus 1, or 0
}

type transmission struct {
	slot slot
	// repeated marks a retransmission, whose acknowledgement may answer an earlier copy.
	repeated bool
	sentAt   time.Duration
}

const gap slot = -1

func (l *retransmissionList) empty() bool { return l.head == len(l.queue) }

func (l *retransmissionList) unsent() bool { return l.sent < len(l.queue) }

func (l *retransmissionList) has(s slot) bool { return int(s) < len(l.place) && l.place[s] != 0 }

// add queues an LSA to be sent, in place of any earlier transmission.
func (l *retransmissionList) add(s slot) {
	l.remove(s)
	if missing := int(s) + 1 - len(l.place); missing > 0 {
		l.place = append(l.place, make([]int32, missing)...)
	}
	if len(l.queue) == cap(l.queue) {
		l.compact()
	}
	l.queue = append(l.queue, transmission{slot: s})
	l.place[s] = int32(len(l.queue))
}

// repeat queues an LSA to be sent again.
func (l *retransmissionList) repeat(s slot) {
	l.add(s)
	l.queue[len(l.queue)-1].repeated = true
}

// sentOnceAt returns when an LSA was sent, or 0 unless exactly one copy of it awaits acknowledgement.
func (l *retransmissionList) sentOnceAt(s slot) time.Duration {
	if !l.has(s) || l.queue[l.place[s]-1].repeated {
		return 0
	}
	return l.queue[l.place[s]-1].sentAt
}

// remove reports whether the LSA was on the list.
func (l *retransmissionList) remove(s slot) bool {
	if !l.has(s) {
		return false
	}
	l.queue[l.place[s]-1].slot, l.place[s] = gap, 0
	for !l.empty() && l.queue[l.head].slot == gap {
		l.head++
	}
	if l.empty() {
		l.queue = truncated(l.queue)
		l.head = 0
		l.sent = 0
	}
	return true
}

// compact closes the gaps, and leaves as much room again so that it is seldom needed.
func (l *retransmissionList) compact() {
	kept, sent := l.queue[:0], 0
	for i, t := range l.queue {
		if t.slot == gap {
			continue
		}
		kept = append(kept, t)
		l.place[t.slot] = int32(len(kept))
		if i < l.sent {
			sent++
		}
	}
	l.queue = slices.Grow(kept, len(kept))
	l.head = 0
	l.sent = sent
}

// take calls send for each LSA that has yet to be sent, and notes the time.
func (l *retransmissionList) take(now time.Duration, send func(transmission)) {
	for ; l.unsent(); l.sent++ {
		if t := &l.queue[l.sent]; t.slot != gap {
			t.sentAt = now
			send(*t)
		}
	}
}

// oldest returns the transmission with the earliest deadline, if any is awaiting its acknowledgement.
func (l *retransmissionList) oldest() (transmission, bool) {
	if l.head >= l.sent {
		return transmission{}, false
	}
	return l.queue[l.head], true
}
