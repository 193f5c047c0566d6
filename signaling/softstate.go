package signaling

import (
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/node/spectrum"

	"github.com/roadmlab/roadmlab/internal/model/scenario"

	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// idsPerSummary keeps an Srefresh within one datagram.
const idsPerSummary = 320

// softState keeps a leg alive. Each end refreshes the message that it owns, and
// lets the other's expire (RFC 2205 §3.7).
type softState struct {
	refresh, expiry *machine.Timer
	lifetime        time.Duration
	// The identifiers of the last trigger sent and of the last one heard.
	sentID  uint32
	heardID rsvp.MessageID
	// resync is set from a neighbour's restart, or this node's, until the two agree on the leg again.
	resync bool
}

// outgoing returns the message that this node refreshes on a leg, or nil if it has none to send.
func (l *leg) outgoing() *rsvp.Message {
	if l.gaveWay() {
		return nil
	}
	switch {
	case l.side == upstream && l.resync:
		return nil // a restarted node hears no Resv until it has sent its Path: RFC 3473 §9.5.3
	case l.side == upstream:
		return l.resv
	case l.resync:
		path := *l.path
		path.RecoveryLabel = l.channel.Label()
		return &path
	case l.channel == spectrum.None && l.path.UpstreamLabel == 0:
		// The label set must not go on offering what has been taken since it was first sent.
		path := *l.path
		path.LabelSet = path.LabelSet.Intersect(l.usable())
		return &path
	}
	return l.path
}

// advertise sends a leg's state as news, and keeps refreshing it.
func (s *Speaker) advertise(l *leg) {
	if m := l.outgoing(); m != nil {
		s.settle(l.sentID)
		l.sentID = s.trigger(l.link.peer, *m)
		if t := s.unacked[l.sentID]; t != nil {
			t.leg = l
		}
	}
	s.keepRefreshing(l)
}

func (s *Speaker) keepRefreshing(l *leg) {
	if s.cfg.Control.RSVP.SummaryRefresh {
		if !l.link.summary.Running() {
			l.link.summary.Start(s.refreshPeriod())
		}
	} else {
		l.refresh.Start(s.refreshPeriod())
	}
}

func (s *Speaker) refreshPeriod() time.Duration {
	return s.env.Jitter(s.cfg.Control.RSVP.Refresh, 0.5, 1.5)
}

func (s *Speaker) onRefresh(l *leg) {
	s.tagPurpose(machine.Refresh)
	if !l.link.lost { // RFC 3473 §9.3
		if m := l.outgoing(); m != nil {
			s.repeat(l.link.peer, *m, l.sentID)
		}
		s.repeatFailure(l)
	}
	s.keepRefreshing(l)
}

// sendSummary refreshes all of a port's legs by their identifiers alone (RFC 2961 §5).
func (s *Speaker) sendSummary(p *port) {
	s.tagPurpose(machine.Refresh)
	if len(p.legs) > 0 {
		p.summary.Start(s.refreshPeriod())
	}
	if p.lost {
		return
	}
	var numbers []uint32
	for _, l := range p.legs {
		if l.outgoing() != nil {
			numbers = append(numbers, l.sentID)
		}
		s.repeatFailure(l)
	}
	for chunk := range slices.Chunk(numbers, idsPerSummary) {
		s.repeat(p.peer, rsvp.Message{Type: rsvp.Srefresh, Refreshed: rsvp.IDList{Epoch: s.epoch, Numbers: chunk}}, 0)
	}
}

// onSummary refreshes the state that it knows, and asks for the rest in full (RFC 2961 §5.4).
func (s *Speaker) onSummary(p *port, list rsvp.IDList) {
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
			p.peer.nacks = append(p.peer.nacks, id)
			s.flushSoon(p.peer)
		}
	}
}

func (s *Speaker) onNacks(p *port, nacks []rsvp.MessageID) {
	for _, id := range nacks {
		if i := slices.IndexFunc(p.legs, func(l *leg) bool { return l.sentID == id.Number }); i >= 0 && id.Epoch == s.epoch {
			s.advertise(p.legs[i])
		}
	}
}

// isOvertaken reports whether a message was overtaken by a later one about the same leg (RFC 2961 §4.5).
func (l *leg) isOvertaken(m *rsvp.Message) bool { return before(m.ID, l.heardID) }

// before compares the identifiers of one life of a node, allowing for wrap-around.
func before(a, b rsvp.MessageID) bool {
	return a.Number != 0 && a.Epoch == b.Epoch && int32(a.Number-b.Number) < 0
}

// noteRefresh notes that the neighbour still wants its state on a leg, for a time that follows from its own refresh period.
func (l *leg) noteRefresh(m *rsvp.Message) {
	l.heardID, l.lifetime = m.ID, scenario.RSVP{Refresh: m.Refresh}.Lifetime()
	l.expiry.Start(l.lifetime)
}

func (s *Speaker) onExpiry(l *leg) {
	s.tagPurpose(machine.Refresh)
	if l.link.patience.Running() {
		l.expiry.Start(s.cfg.Control.RSVP.Refresh) // the neighbour may be restarting: RFC 3473 §9.3
	} else {
		s.expire(l)
	}
}

// expire acts as if the neighbour had torn its state down.
func (s *Speaker) expire(l *leg) {
	if l.side == downstream {
		s.unreserve(l)
		return
	}
	s.sendResvTear(l)
	s.dropUpstream(l)
}
