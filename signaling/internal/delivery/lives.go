package delivery

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// A message between neighbours holds only for the two lives that it was written between. A node
// that has restarted has forgotten what it said, and what it was told to forget.

// firstLives is what a message without the object stands for, so that it costs nothing until a node restarts.
var firstLives = rsvp.Generations{Src: 1, Dst: 1}

// generations returns the object for a message to the peer. A Hello has the instances in its own body.
func (p *Peer) generations(m *rsvp.Message) rsvp.Generations {
	if p.instance == nil || m.Type == rsvp.Hello {
		return rsvp.Generations{}
	}
	g := rsvp.Generations{Src: p.endpoint.instance, Dst: p.instance()}
	if m.Type == rsvp.PathErr {
		g.Handle = m.Hop.Handle
	}
	if g == firstLives {
		return rsvp.Generations{}
	}
	return g
}

// Current reports whether a message from a neighbour was written by its present life, for this node's present life.
// Hellos always pass, as they bring the news of a restart, and so do Bundles, whose messages are judged one by one.
func (p *Peer) Current(m *rsvp.Message) bool {
	g := m.Generations
	if g == (rsvp.Generations{}) {
		g = firstLives
	}
	return m.Type == rsvp.Hello || m.Type == rsvp.Bundle || g.Src == p.instance() && g.Dst == p.endpoint.instance
}

// Restarted ends the retransmission of all that was meant for the neighbour's last life.
func (p *Peer) Restarted() {
	p.held = slices.DeleteFunc(p.held, func(m rsvp.Message) bool { return m.Type == rsvp.Path })
	for number, t := range p.endpoint.unacked { // Each is only cancelled, so the order does not matter.
		if t.to == p {
			p.endpoint.Cancel(number)
		}
	}
}

// hold keeps a message back if it could name no life of the neighbour, and reports whether it has.
func (p *Peer) hold(m *rsvp.Message) bool {
	if p.instance == nil || p.instance() != 0 || m.Type == rsvp.Hello {
		return false
	}
	if m.ID.Number == 0 || !slices.ContainsFunc(p.held, func(held rsvp.Message) bool { return held.ID == m.ID }) {
		p.held = append(p.held, *m)
	}
	return true
}

// SendHeld sends what has waited for the neighbour's first Hello.
func (p *Peer) SendHeld() {
	held := p.held
	p.held = nil
	for _, m := range held {
		p.post(m)
	}
}
