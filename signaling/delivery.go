package signaling

import (
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

const (
	sendTTL = 255
	// acksPerMessage keeps an Ack within one datagram; a tenth as many may ride on another message.
	acksPerMessage = 120
	maxBundleLen   = ipv4.MTU - ipv4.HeaderLen - rsvp.HeaderLen
)

// courier gets messages to other nodes, with the identifiers,
// acknowledgements, retransmission and bundling of RFC 2961.
type courier struct {
	epoch, lastID uint32
	unacked       map[uint32]*transmission
	distant       map[ipv4.Addr]*peer // the nodes that Notify messages go to and come from
	scratch       []byte
}

// peer is a node that messages go to, and what is waiting to go there.
type peer struct {
	via         machine.Port
	addr        ipv4.Addr
	acks, nacks []rsvp.MessageID
	bundle      [][]byte
	flush       *machine.Timer
}

// transmission is a message that has yet to be acknowledged.
type transmission struct {
	to      *peer
	message rsvp.Message
	leg     *leg // if the message is that leg's state
	sent    int
	wait    time.Duration
	timer   *machine.Timer
}

func (s *Speaker) newPeer(via machine.Port, addr ipv4.Addr) *peer {
	to := &peer{via: via, addr: addr}
	to.flush = s.env.NewTimer(func() { s.flush(to) })
	return to
}

func (s *Speaker) distantPeer(addr ipv4.Addr) *peer {
	if s.distant[addr] == nil {
		s.distant[addr] = s.newPeer(machine.Routed, addr)
	}
	return s.distant[addr]
}

// about starts a message on the same LSP and link as another.
func about(t rsvp.Type, m *rsvp.Message) *rsvp.Message {
	return &rsvp.Message{
		Type: t, Session: m.Session, Sender: m.Sender, Bandwidth: m.Bandwidth, Hop: m.Hop,
		Style: m.Style, Label: m.Label, UpstreamLabel: m.UpstreamLabel,
	}
}

// send gives a neighbour news. GMPLS addresses it to that neighbour (RFC 3473 §10.2).
func (s *Speaker) send(p *port, m *rsvp.Message) { s.trigger(p.peer, *m) }

// trigger sends a message that says something new, as reliably as the settings
// allow. It returns the message's number, or 0 if messages have none.
func (s *Speaker) trigger(to *peer, m rsvp.Message) uint32 {
	cfg := s.cfg.Control.RSVP
	if !cfg.MessageIDs {
		s.repeat(to, m, 0)
		return 0
	}
	s.lastID++
	m.ID, m.AckDesired = rsvp.MessageID{Epoch: s.epoch, Number: s.lastID}, cfg.Acks
	s.post(to, m)
	if cfg.Retransmission && cfg.Transmissions > 1 {
		t := &transmission{to: to, message: m, sent: 1, wait: cfg.RetransmitAfter}
		t.timer = s.env.After(t.wait, func() { s.retransmit(t) })
		s.unacked[s.lastID] = t
	}
	return s.lastID
}

// repeat sends a message that will come round again anyway, and so asks for no
// acknowledgement. A refresh bears the number of its trigger (RFC 2961 §4.5).
func (s *Speaker) repeat(to *peer, m rsvp.Message, number uint32) {
	m.ID, m.AckDesired = rsvp.MessageID{}, false
	if number != 0 {
		m.ID = rsvp.MessageID{Epoch: s.epoch, Number: number}
	}
	s.post(to, m)
}

// retransmit backs off exponentially (RFC 2961 §6.2).
func (s *Speaker) retransmit(t *transmission) {
	if l := t.leg; l != nil && l.gaveWay() {
		s.tearDown(l)
		s.onRefusedDownstream(l, s.refusalAt(l.link, rsvp.LabelAllocationFailure, l.usable()))
		return
	}
	if t.leg != nil && t.leg.side == downstream {
		t.message.LabelSet = t.leg.outgoing().LabelSet
	}
	s.post(t.to, t.message)
	t.sent++
	if t.sent == s.cfg.Control.RSVP.Transmissions {
		s.settle(t.message.ID.Number)
		return
	}
	t.wait *= 2
	t.timer.Start(t.wait)
}

// settle ends the retransmission of a message that has arrived, or no longer matters.
func (s *Speaker) settle(number uint32) {
	if t := s.unacked[number]; t != nil {
		t.timer.Stop()
		delete(s.unacked, number)
	}
}

// takeAcks deals with a message's own request for an acknowledgement, and with those that it carries.
func (s *Speaker) takeAcks(from *peer, m *rsvp.Message) {
	if m.AckDesired {
		from.acks = append(from.acks, m.ID)
		s.flushSoon(from)
	}
	for _, id := range m.Acks {
		if id.Epoch == s.epoch {
			s.settle(id.Number)
		}
	}
}

// post encodes a message, with any acknowledgements that are waiting, and sends it alone or in a bundle.
func (s *Speaker) post(to *peer, m rsvp.Message) {
	cfg := s.cfg.Control.RSVP
	m.TTL, m.Refresh, m.RefreshReduction = sendTTL, cfg.Refresh, cfg.MessageIDs || cfg.Bundling
	if m.Type == rsvp.Hello {
		m.TTL = 1 // RFC 3209 §5.1
	}
	if m.Type != rsvp.Ack {
		s.env.Tag.Connection = m.Session.Tunnel
		if len(m.Notified) == 1 {
			s.env.Tag.Connection = m.Notified[0].Session.Tunnel
		}
		m.Acks, m.Nacks = nil, nil
		if len(to.acks)+len(to.nacks) <= acksPerMessage/10 {
			m.Acks, m.Nacks, to.acks, to.nacks = to.acks, to.nacks, to.acks[:0], to.nacks[:0]
		}
	}
	// Only messages about a session are bundled: Hellos must not wait, and the rest are summaries already.
	if cfg.Bundling && to.via != machine.Routed && m.Session.Egress != 0 {
		to.bundle = append(to.bundle, m.Append(nil))
		s.flushSoon(to)
		return
	}
	s.scratch = m.Append(s.scratch[:0])
	s.env.Send(to.via, to.addr, ipv4.RSVP, m.TTL, s.scratch)
}

func (s *Speaker) flushSoon(to *peer) {
	if cfg := s.cfg.Control.RSVP; cfg.Bundling {
		to.flush.StartIfIdle(cfg.BundleDelay)
	} else {
		to.flush.StartIfIdle(0)
	}
}

func (s *Speaker) flush(to *peer) {
	for len(to.bundle) > 0 {
		n, size := 1, len(to.bundle[0])
		for ; n < len(to.bundle) && size+len(to.bundle[n]) <= maxBundleLen; n++ {
			size += len(to.bundle[n])
		}
		payload := to.bundle[0]
		if n > 1 {
			s.scratch = rsvp.AppendBundle(s.scratch[:0], sendTTL, to.bundle[:n])
			payload = s.scratch
		}
		s.env.Send(to.via, to.addr, ipv4.RSVP, sendTTL, payload)
		to.bundle = to.bundle[n:]
	}
	for acks := range slices.Chunk(to.acks, acksPerMessage) {
		s.post(to, rsvp.Message{Type: rsvp.Ack, Acks: acks})
	}
	for nacks := range slices.Chunk(to.nacks, acksPerMessage) {
		s.post(to, rsvp.Message{Type: rsvp.Ack, Nacks: nacks})
	}
	to.acks, to.nacks = to.acks[:0], to.nacks[:0]
}

// tagPurpose says, for the accounts, why the messages that follow are sent.
func (s *Speaker) tagPurpose(p machine.Purpose) { s.env.Tag.Purpose = p }

// tagAsCrankback counts what follows a set-up's first failure as crankback. A restoration's stays restoration.
func (s *Speaker) tagAsCrankback() {
	if s.env.Tag.Purpose == machine.Setup {
		s.tagPurpose(machine.Crankback)
	}
}
