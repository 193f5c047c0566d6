package delivery

import (
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/roundtrip"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// A missing acknowledgement may mean loss, or a peer with a long queue (RFC 8370 §4). A peer acknowledges
// messages in order, and that tells the two apart:
//
//   - If it has acknowledged a later message, this one was lost, and is retransmitted as RFC 2961 §6.2 says.
//   - If it is still acknowledging earlier ones, this one is in its queue.
//   - If it is silent for longer than its round trips have been, only a few messages are retransmitted
//     until it answers.
//
// New messages are never held back, so they keep their order.

const (
	// window is how many retransmissions a peer gets in one time-out, unless it acknowledges some.
	window = 4
	// longestWait keeps a doubled wait from overflowing.
	longestWait = 10 * 365 * 24 * time.Hour
)

// transmission is a message that has yet to be acknowledged.
type transmission struct {
	to      *Peer
	message rsvp.Message
	review  Review
	tag     machine.Tag
	roundtrip.Measurement
	// newest is the endpoint's highest message number when the last copy was sent.
	newest uint32
	// over is set once the message has been acknowledged or cancelled.
	over bool
}

// retransmitter holds one peer's unacknowledged messages, and what its acknowledgements have shown.
type retransmitter struct {
	// waiting is in order of message number. Messages that are over are removed lazily.
	waiting []*transmission
	// repeated holds the last few retransmitted messages whose other copies may yet be acknowledged.
	repeated []*transmission
	timer    *machine.Timer

	roundTrip    roundtrip.Estimator
	ackedAt      time.Duration
	highestAcked uint32
	// credit is how many retransmissions may be sent now. It was last renewed at renewedAt, and silences counts
	// the renewals since the last acknowledgement.
	credit    int
	renewedAt time.Duration
	silences  int
}

func (p *Peer) awaitAck(t *transmission) {
	e := p.endpoint
	t.tag = e.env.Tag
	t.noteSent()
	e.unacked[t.message.ID.Number] = t
	p.waiting = append(p.waiting, t)
	p.timer.StartBy(p.deadline(t))
}

func (t *transmission) noteSent() {
	e := t.to.endpoint
	t.Sent(e.env.Now())
	t.newest = e.lastID
}

// acknowledged takes in the peer's acknowledgement of a message.
func (p *Peer) acknowledged(number uint32) {
	e, now := p.endpoint, p.endpoint.env.Now()
	p.ackedAt = now
	p.silences = 0
	if p.highestAcked == 0 || int32(number-p.highestAcked) > 0 {
		p.highestAcked = number
	}
	if t := e.unacked[number]; t == nil {
		for _, r := range p.repeated {
			if r.message.ID.Number == number {
				r.Answered(now, &p.roundTrip)
			}
		}
	} else if _, complete := t.Answered(now, &p.roundTrip); complete {
		p.credit = window
	} else {
		// Each retransmission that gets through earns two, so a burst of losses is made good in few round trips.
		p.credit += 2
		p.awaitOtherAcks(t)
	}
	e.Cancel(number)
	for len(p.waiting) > 0 && p.waiting[0].over {
		p.waiting[0] = nil
		p.waiting = p.waiting[1:]
	}
	if len(p.waiting) == 0 {
		p.timer.Stop()
	} else {
		// The acknowledgement may have shown that others were lost, or have earned the credit for them.
		p.timer.StartBy(min(p.deadline(p.waiting[0]), now+e.cfg.RetransmitAfter/2))
	}
}

// expected is how long the peer's acknowledgement can be expected to take at most. A message and its
// acknowledgement each take a processor's time, and may each wait behind another.
func (p *Peer) expected() time.Duration {
	env := p.endpoint.env
	return max(p.roundTrip.Timeout(env.Now()), 4*env.Load.Processing)
}

// timeout is the wait for an acknowledgement, doubled n times.
func (p *Peer) timeout(n int) time.Duration {
	return roundtrip.Doubled(max(p.endpoint.cfg.RetransmitAfter, p.expected()), n, longestWait)
}

// deadline is when the last copy of a message counts as lost.
func (p *Peer) deadline(t *transmission) time.Duration {
	least := p.endpoint.cfg.RetransmitAfter
	if overtaken := p.highestAcked != 0 && int32(p.highestAcked-t.newest) > 0; overtaken {
		return t.LastSentAt() + roundtrip.Doubled(least, t.Copies()-1, longestWait)
	}
	return max(t.LastSentAt()+p.timeout(t.Copies()-1), p.ackedAt+max(least/2, p.expected()))
}

// renewal is when the credit is next renewed. The interval doubles for as long as the peer is silent.
func (p *Peer) renewal() time.Duration {
	return p.renewedAt + p.timeout(min(p.silences, p.endpoint.cfg.Transmissions-1))
}

// retransmitOverdue sends again, oldest first, as many overdue messages as the credit allows.
func (p *Peer) retransmitOverdue() {
	e, due := p.endpoint, p.timer.Deadline()
	// A message that had no turn is given up when it would have been after all its turns.
	abandonBefore := due - p.timeout(e.cfg.Transmissions-1)
	next := machine.Never
	for _, t := range p.waiting {
		switch {
		case t.over:
		case p.deadline(t) > due:
			next = min(next, p.deadline(t))
		case p.spendCredit():
			p.retransmit(t)
			next = min(next, p.deadline(t))
		case max(t.FirstSentAt(), p.ackedAt) < abandonBefore:
			e.Cancel(t.message.ID.Number)
		default:
			next = min(next, p.renewal())
		}
	}
	p.waiting = slices.DeleteFunc(p.waiting, func(t *transmission) bool { return t.over })
	if len(p.waiting) == 0 {
		p.silences = 0
	} else if next != machine.Never {
		p.timer.StartBy(next)
	}
}

// spendCredit reports whether one more retransmission may be sent now.
func (p *Peer) spendCredit() bool {
	if now := p.endpoint.env.Now(); now >= p.renewal() || p.renewedAt == 0 {
		p.credit = max(p.credit, window)
		p.renewedAt = now
		p.silences++
	}
	if p.credit == 0 {
		return false
	}
	p.credit--
	return true
}

func (p *Peer) retransmit(t *transmission) {
	e := p.endpoint
	e.env.Tag = t.tag
	if t.review != nil && !t.review() {
		e.Cancel(t.message.ID.Number)
		return
	}
	p.post(t.message)
	t.noteSent()
	if t.Copies() == e.cfg.Transmissions {
		e.Cancel(t.message.ID.Number)
		p.awaitOtherAcks(t)
	}
}

// awaitOtherAcks keeps a message that has been retransmitted, so that its round trip may yet be measured.
func (p *Peer) awaitOtherAcks(t *transmission) {
	if len(p.repeated) == 2*window {
		p.repeated = slices.Delete(p.repeated, 0, 1)
	}
	p.repeated = append(p.repeated, t)
}
