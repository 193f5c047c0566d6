package delivery

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

const (
	sendTTL = 255
	// These limits keep a message within one datagram.
	acksPerAck     = 120
	acksPerMessage = 12
	idsPerSummary  = 320
	maxBundleLen   = ipv4.MTU - ipv4.HeaderLen - rsvp.HeaderLen
)

// Peer is a node that messages go to, and what is waiting to go there.
type Peer struct {
	endpoint *Endpoint
	via      machine.Port
	addr     ipv4.Addr
	// instance returns the neighbour's count of its starts, or 0 if that is not known. It is nil for a distant node.
	instance func() uint32
	// held has the messages that wait until the neighbour's instance is known.
	held        []rsvp.Message
	acks, nacks []rsvp.MessageID
	bundle      [][]byte
	flushTimer  *machine.Timer
	retransmitter
}

// Neighbour returns a new peer at the far end of a link. GMPLS addresses every message to that node (RFC 3473 §10.2).
func (e *Endpoint) Neighbour(via machine.Port, addr ipv4.Addr, instance func() uint32) *Peer {
	p := &Peer{endpoint: e, via: via, addr: addr, instance: instance}
	p.flushTimer = e.env.NewTimer(p.flush)
	p.timer = e.env.NewTimeout(p.retransmitOverdue)
	return p
}

// Distant returns the peer for a node that Notify messages go to or come from.
func (e *Endpoint) Distant(addr ipv4.Addr) *Peer {
	if e.distant[addr] == nil {
		e.distant[addr] = e.Neighbour(machine.Routed, addr, nil)
	}
	return e.distant[addr]
}

// Trigger sends a message that says something new, as reliably as the settings allow.
// Review may be nil. It returns the message's number, or 0 if messages have none.
func (p *Peer) Trigger(m rsvp.Message, review Review) uint32 {
	e := p.endpoint
	if !e.cfg.MessageIDs {
		p.Refresh(m, 0)
		return 0
	}
	e.lastID++
	m.ID, m.AckDesired = e.ID(e.lastID), e.cfg.Acks
	p.post(m)
	if e.cfg.Retransmission && e.cfg.Transmissions > 1 {
		p.awaitAck(&transmission{to: p, message: m, review: review})
	}
	return e.lastID
}

// Refresh sends a message that will be sent again anyway, and so asks for no
// acknowledgement. It bears the number of its trigger, if it had one (RFC 2961 §4.5).
func (p *Peer) Refresh(m rsvp.Message, number uint32) {
	m.ID, m.AckDesired = rsvp.MessageID{}, false
	if number != 0 {
		m.ID = p.endpoint.ID(number)
	}
	p.post(m)
}

// Repeat sends a message once more under the number of its trigger, and asks again for its acknowledgement.
func (p *Peer) Repeat(m rsvp.Message, number uint32) {
	m.ID, m.AckDesired = p.endpoint.ID(number), true
	p.post(m)
}

// Summarise refreshes messages by their numbers alone (RFC 2961 §5).
func (p *Peer) Summarise(numbers []uint32) {
	for chunk := range slices.Chunk(numbers, idsPerSummary) {
		p.Refresh(rsvp.Message{Type: rsvp.Srefresh, Refreshed: rsvp.IDList{Epoch: p.endpoint.epoch, Numbers: chunk}}, 0)
	}
}

// Nack asks for a summarised message in full (RFC 2961 §5.4).
func (p *Peer) Nack(id rsvp.MessageID) {
	p.nacks = append(p.nacks, id)
	p.flushSoon()
}

// Receive acknowledges a message from the peer if it asks for that, and takes in the acknowledgements that it carries.
func (p *Peer) Receive(m *rsvp.Message) {
	if m.AckDesired {
		p.acks = append(p.acks, m.ID)
		p.flushSoon()
	}
	for _, id := range m.Acks {
		if id.Epoch == p.endpoint.epoch {
			p.acknowledged(id.Number)
		}
	}
}

// post encodes a message, with any acknowledgements that are waiting, and sends it alone or in a bundle.
func (p *Peer) post(m rsvp.Message) {
	if p.hold(&m) {
		return
	}
	e := p.endpoint
	m.TTL, m.Refresh, m.RefreshReduction = sendTTL, e.cfg.Refresh, e.cfg.MessageIDs || e.cfg.Bundling
	if m.Type == rsvp.Hello {
		m.TTL = 1 // RFC 3209 §5.1
	}
	m.Generations = p.generations(&m)
	if m.Type != rsvp.Ack {
		e.env.Tag.Connection = connectionOf(&m)
		m.Acks, m.Nacks = nil, nil
		// A Hello overtakes the receiver's queue, and would put acknowledgements out of order.
		if m.Type != rsvp.Hello && len(p.acks)+len(p.nacks) <= acksPerMessage {
			m.Acks, m.Nacks = p.acks, p.nacks
			p.acks, p.nacks = p.acks[:0], p.nacks[:0]
		}
	}
	// Only messages about a session are bundled: Hellos must not wait, and the rest are summaries already.
	if e.cfg.Bundling && p.via != machine.Routed && m.Session.Egress != 0 {
		p.bundle = append(p.bundle, m.Append(nil))
		p.flushSoon()
		return
	}
	e.scratch = m.Append(e.scratch[:0])
	e.env.Send(p.via, p.addr, ipv4.RSVP, m.TTL, e.scratch)
}

// connectionOf returns the one connection that a message is about, or 0.
func connectionOf(m *rsvp.Message) uint32 {
	if len(m.Notified) == 1 {
		return m.Notified[0].Session.Tunnel
	}
	return m.Session.Tunnel
}

func (p *Peer) flushSoon() {
	if cfg := &p.endpoint.cfg; cfg.Bundling {
		p.flushTimer.StartIfIdle(cfg.BundleDelay)
	} else {
		p.flushTimer.StartIfIdle(0)
	}
}

func (p *Peer) flush() {
	for len(p.bundle) > 0 {
		p.sendBundle()
	}
	for acks := range slices.Chunk(p.acks, acksPerAck) {
		p.post(rsvp.Message{Type: rsvp.Ack, Acks: acks})
	}
	for nacks := range slices.Chunk(p.nacks, acksPerAck) {
		p.post(rsvp.Message{Type: rsvp.Ack, Nacks: nacks})
	}
	p.acks, p.nacks = p.acks[:0], p.nacks[:0]
}

// sendBundle sends as many of the waiting messages as fit one datagram (RFC 2961 §3). One alone needs no bundle.
func (p *Peer) sendBundle() {
	e := p.endpoint
	n, size := 1, len(p.bundle[0])
	for ; n < len(p.bundle) && size+len(p.bundle[n]) <= maxBundleLen; n++ {
		size += len(p.bundle[n])
	}
	payload := p.bundle[0]
	if n > 1 {
		e.scratch = rsvp.AppendBundle(e.scratch[:0], sendTTL, p.bundle[:n])
		payload = e.scratch
	}
	e.env.Send(p.via, p.addr, ipv4.RSVP, sendTTL, payload)
	p.bundle = p.bundle[n:]
}
