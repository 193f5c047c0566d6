package signaling

import (
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
	"github.com/roadmlab/roadmlab/signaling/internal/delivery"
)

// A node sets its switch on the word of a Path, whose sender may since have
// given the set-up up. If two such Paths cross with the same channel, and each
// end accepts the other's, two strangers are joined. The RFCs leave that open.
// Two short memories close it, both kept for the set-up time-out.

// departedLSPs is what a port remembers of LSPs that are gone.
type departedLSPs struct {
	// holdDowns are channels that this node has claimed and given up, and that the
	// neighbour may yet switch. It accepts no claim to them until it knows better.
	holdDowns []labelHoldDown
	// tombstones hold the last identifier heard for each LSP that the neighbour sent
	// and this node dropped, so that a late copy of its Path does not revive it.
	tombstones map[legKey]tombstone
	// expiries lists them, oldest first.
	expiries []tombstoneExpiry
}

type labelHoldDown struct {
	channel spectrum.Channel
	// tear is the PathTear whose acknowledgement ends the hold-down.
	tear  uint32
	until time.Duration
	// activated is set for the claim of a backup. No other could take a channel that the neighbour keeps spare.
	activated bool
}

type tombstone struct {
	id    rsvp.MessageID
	until time.Duration
}

type tombstoneExpiry struct {
	key   legKey
	until time.Duration
}

// holdDownLabel notes that a downstream leg has let go of its upstream label.
func (l *leg) holdDownLabel(tear uint32) {
	// A claim that was answered can only come back as a duplicate. Without
	// acknowledgements, to guard against that would idle every released channel.
	if l.path.UpstreamLabel == 0 || l.isSecondary() || l.committed() && !l.s.cfg.Control.RSVP.Acks {
		return
	}
	p := l.link
	p.holdDowns = append(p.heldDown(), labelHoldDown{l.path.UpstreamLabel.Channel(), tear, l.s.env.Now() + l.s.cfg.Control.SetupTimeout, l.sharing.Is(activated)})
}

func (p *port) heldDown() []labelHoldDown {
	p.holdDowns = slices.DeleteFunc(p.holdDowns, func(d labelHoldDown) bool { return d.until <= p.s.env.Now() })
	return p.holdDowns
}

func (p *port) endHoldDowns(acks []rsvp.MessageID) {
	p.holdDowns = slices.DeleteFunc(p.holdDowns, func(d labelHoldDown) bool {
		return slices.Contains(acks, p.s.delivery.ID(d.tear))
	})
}

// grantable returns the channels that an upstream leg may be given.
func (l *leg) grantable() spectrum.Set {
	usable, shared := l.usable(), l.junction.session.shared(l.link, upstream)
	for _, d := range l.link.heldDown() {
		if !shared.Has(d.channel) && (d.activated || !l.sharing.Is(activated)) {
			usable.Remove(d.channel)
		}
	}
	return usable
}

// addTombstone remembers the last message about an LSP from upstream that this node no longer has.
func (p *port) addTombstone(lsp *rsvp.Message, id rsvp.MessageID) {
	if id.Number == 0 || p.isLateDuplicate(lsp, id) {
		return
	}
	now := p.s.env.Now()
	for ; len(p.expiries) > 0 && p.expiries[0].until <= now; p.expiries = p.expiries[1:] {
		if key := p.expiries[0].key; p.tombstones[key].until <= now {
			delete(p.tombstones, key)
		}
	}
	key, until := legKey{session: lsp.Session, sender: lsp.Sender}, now+p.s.cfg.Control.SetupTimeout
	p.tombstones[key], p.expiries = tombstone{id, until}, append(p.expiries, tombstoneExpiry{key, until})
}

// isLateDuplicate reports whether a message is no newer than the last about an LSP that is gone.
func (p *port) isLateDuplicate(lsp *rsvp.Message, id rsvp.MessageID) bool {
	g := p.tombstones[legKey{session: lsp.Session, sender: lsp.Sender}]
	return g.until > p.s.env.Now() && (id == g.id || delivery.Before(id, g.id))
}
