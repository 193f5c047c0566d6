package signaling

import (
	"time"

	"github.com/roadmlab/roadmlab/internal/machine"
	"github.com/roadmlab/roadmlab/internal/wire/ipv4"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

const sendTTL = 255

// about starts a message on the same LSP and link as another.
func about(t rsvp.Type, m *rsvp.Message) *rsvp.Message {
	return &rsvp.Message{
		Type: t, Session: m.Session, Sender: m.Sender, Bandwidth: m.Bandwidth, Hop: m.Hop,
		Style: m.Style, Label: m.Label, UpstreamLabel: m.UpstreamLabel,
	}
}

// send gives a message to a neighbour. GMPLS addresses it to that neighbour (RFC 3473 §10.2).
func (s *Speaker) send(p *port, m *rsvp.Message) { s.transmit(p.Port, p.Peer, *m) }

// sendFar gives a message to a node anywhere in the control network.
func (s *Speaker) sendFar(to ipv4.Addr, m *rsvp.Message) { s.transmit(machine.Routed, to, *m) }

func (s *Speaker) transmit(via machine.Port, to ipv4.Addr, m rsvp.Message) {
	m.TTL, m.Refresh = sendTTL, s.cfg.Control.RSVP.Refresh
	s.scratch = m.Append(s.scratch[:0])
	s.env.Send(via, to, ipv4.RSVP, m.TTL, s.scratch)
}

// advertise sends the state that this node owns on a leg, and keeps refreshing it.
func (s *Speaker) advertise(l *leg) {
	if l.side == downstream {
		s.send(l.link, l.path)
	} else {
		s.send(l.link, l.resv)
	}
	l.refresh.Start(s.env.Jitter(s.cfg.Control.RSVP.Refresh, 0.5, 1.5)) // RFC 2205 §3.7
}

func (s *Speaker) onRefresh(l *leg) {
	s.advertise(l)
	if l.failure.Code != 0 {
		s.sendFailure(l)
	}
}

// heard notes that the neighbour still wants its state on a leg.
func (s *Speaker) heard(l *leg, m *rsvp.Message) { l.expiry.Start(lifetime(m.Refresh)) }

// lifetime is how long state outlives its last refresh: (K + 0.5) × 1.5 × R with K = 3 (RFC 2205 §3.7).
func lifetime(refresh time.Duration) time.Duration { return refresh * 21 / 4 }

func (s *Speaker) onExpiry(l *leg) {
	if l.side == downstream {
		s.unreserve(l)
		return
	}
	s.withdraw(l)
	s.rewire(l.junction.session)
	s.dropUpstream(l)
}
