package signaling

import (
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
	"github.com/roadmlab/roadmlab/signaling/internal/delivery"
)

// softState keeps a leg alive. Each end refreshes the message that it owns, and
// lets the other's expire (RFC 2205 §3.7).
type softState struct {
	refresh, expiry *machine.Timer
	lifetime        time.Duration
	// sentID and heardID identify the last trigger message sent, and the last one heard.
	sentID  uint32
	heardID rsvp.MessageID
}

// outgoing returns the message that this node refreshes on a leg, or nil if it has none to send.
func (l *leg) outgoing() *rsvp.Message {
	switch {
	case l.reservation.Is(yielded, removed):
		return nil
	case l.side == upstream && l.recovery.Is(resynchronising):
		return nil // A restarted node hears no Resv until it has sent its Path (RFC 3473 §9.5.3).
	case l.side == upstream:
		return l.resv
	case l.recovery.Is(resynchronising):
		path := *l.path
		path.RecoveryLabel = l.channel().Label()
		return &path
	}
	return l.path
}

// advertise sends a leg's state as news, and keeps refreshing it.
func (l *leg) advertise() {
	if m := l.outgoing(); m != nil {
		l.stopRetransmitting()
		l.sentID = l.link.peer.Trigger(*m, l.beforeRetransmission)
	}
	l.keepRefreshing()
}

func (l *leg) stopRetransmitting() { l.s.delivery.Cancel(l.sentID) }

// beforeRetransmission holds back the Path of a leg that has yielded. The refusal seems to be lost, so the leg gives up.
func (l *leg) beforeRetransmission() (send bool) {
	if l.reservation.Is(yielded) {
		l.giveUp(l.link.refusal(rsvp.LabelAllocationFailure, l.usable()))
		return false
	}
	return true
}

func (l *leg) keepRefreshing() {
	if l.s.cfg.Control.RSVP.SummaryRefresh {
		if !l.link.summaryTimer.Running() {
			l.link.summaryTimer.Start(l.s.refreshPeriod())
		}
	} else {
		l.refresh.Start(l.s.refreshPeriod())
	}
}

func (s *Speaker) refreshPeriod() time.Duration {
	return s.env.Jitter(s.cfg.Control.RSVP.Refresh, 0.5, 1.5)
}

func (l *leg) onRefresh() {
	l.s.tagPurpose(machine.Refresh)
	if l.link.adjacency.Up() { // RFC 3473 §9.3
		if m := l.outgoing(); m != nil {
			l.link.peer.Refresh(*m, l.sentID)
		}
		l.repeatFailure()
	}
	l.keepRefreshing()
}

// sendSummary refreshes all of a port's legs by their identifiers alone (RFC 2961 §5).
func (p *port) sendSummary() {
	p.s.tagPurpose(machine.Refresh)
	if len(p.legs) > 0 {
		p.summaryTimer.Start(p.s.refreshPeriod())
	}
	if !p.adjacency.Up() {
		return
	}
	var numbers []uint32
	for _, l := range p.legs {
		if l.outgoing() != nil {
			numbers = append(numbers, l.sentID)
		}
		l.repeatFailure()
	}
	p.peer.Summarise(numbers)
}

// onSummary refreshes the state that it knows, and asks for the rest in full (RFC 2961 §5.4).
func (p *port) onSummary(list rsvp.IDList) {
	known := make(map[rsvp.MessageID]*leg, len(p.legs))
	for _, l := range p.legs {
		if l.expiry.Running() {
			known[l.heardID] = l
		}
	}
	for _, number := range list.Numbers {
		id := rsvp.MessageID{Epoch: list.Epoch, Number: number}
		if l := known[id]; l != nil {
			l.expiry.Start(l.lifetime)
		} else {
			p.peer.Nack(id)
		}
	}
}

func (p *port) onNacks(nacks []rsvp.MessageID) {
	for _, id := range nacks {
		if i := slices.IndexFunc(p.legs, func(l *leg) bool { return p.s.delivery.ID(l.sentID) == id }); i >= 0 {
			p.legs[i].advertise()
		}
	}
}

// isOvertaken reports whether a message was overtaken by a later one about the same leg (RFC 2961 §4.5).
func (l *leg) isOvertaken(m *rsvp.Message) bool { return delivery.Before(m.ID, l.heardID) }

// noteRefresh notes that the neighbour still wants its state on a leg, for a time that follows from its own refresh period.
func (l *leg) noteRefresh(m *rsvp.Message) {
	l.heardID, l.lifetime = m.ID, scenario.RSVP{Refresh: m.Refresh}.Lifetime()
	l.expiry.Start(l.lifetime)
}

func (l *leg) onExpiry() {
	l.s.tagPurpose(machine.Refresh)
	// State is kept for a neighbour that may be restarting (RFC 3473 §9.3), and if this node may have dropped its refreshes.
	if l.link.adjacency.AwaitsRestart() || l.s.env.DroppedWithin(l.lifetime) {
		l.expiry.Start(l.s.cfg.Control.RSVP.Refresh)
	} else {
		l.expire()
	}
}

// expire acts as if the neighbour had torn its state down.
func (l *leg) expire() {
	switch {
	case l.side == upstream:
		l.abandon()
	case l.committed():
		l.unreserve()
	default:
		l.giveUp(l.link.refusal(rsvp.NoRoute, nil))
	}
}
