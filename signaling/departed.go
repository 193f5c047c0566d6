package signaling

import (
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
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
	expiries   []tombstoneExpiry // oldest first
}

type labelHoldDown struct {
	channel spectrum.Channel
	tear    uint32 // the PathTear whose acknowledgement ends the doubt
	until   time.Duration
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
func (s *Speaker) holdDownLabel(down *leg, tear uint32) {
	// A claim that was answered can only come back as a duplicate. Without
	// acknowledgements, to guard against that would idle every released channel.
	if down.path.UpstreamLabel == 0 || down.spare || down.committed && !s.cfg.Control.RSVP.Acks {
		return
	}
	p := down.link
	p.holdDowns = append(s.heldDown(p), labelHoldDown{down.path.UpstreamLabel.Channel(), tear, s.env.Now() + s.cfg.Control.SetupTimeout, down.activated})
}

func (s *Speaker) heldDown(p *port) []labelHoldDown {
	p.holdDowns = slices.DeleteFunc(p.holdDowns, func(d labelHoldDown) bool { return d.until <= s.env.Now() })
	return p.holdDowns
}

func (s *Speaker) endHoldDowns(p *port, acks []rsvp.MessageID) {
	p.holdDowns = slices.DeleteFunc(p.holdDowns, func(d labelHoldDown) bool {
		return slices.Contains(acks, rsvp.MessageID{Epoch: s.epoch, Number: d.tear})
	})
}

// grantable returns the channels that an upstream leg may be given.
func (s *Speaker) grantable(up *leg) spectrum.Set {
	usable, shared := up.usable(), up.junction.session.shared(up.link, upstream)
	for _, d := range s.heldDown(up.link) {
		if !shared.Has(d.channel) && (d.activated || !up.activated) {
			usable.Remove(d.channel)
		}
	}
	return usable
}

// addTombstone remembers the last message about an LSP from upstream that this node no longer has.
func (s *Speaker) addTombstone(p *port, lsp *rsvp.Message, id rsvp.MessageID) {
	if id.Number == 0 || s.isLateDuplicate(p, lsp, id) {
		return
	}
	now := s.env.Now()
	for ; len(p.expiries) > 0 && p.expiries[0].until <= now; p.expiries = p.expiries[1:] {
		if key := p.expiries[0].key; p.tombstones[key].until <= now {
			delete(p.tombstones, key)
		}
	}
	key, until := legKey{session: lsp.Session, sender: lsp.Sender}, now+s.cfg.Control.SetupTimeout
	p.tombstones[key], p.expiries = tombstone{id, until}, append(p.expiries, tombstoneExpiry{key, until})
}

// isLateDuplicate reports whether a message is no newer than the last about an LSP that is gone.
func (s *Speaker) isLateDuplicate(p *port, lsp *rsvp.Message, id rsvp.MessageID) bool {
	g := p.tombstones[legKey{session: lsp.Session, sender: lsp.Sender}]
	return g.until > s.env.Now() && (id == g.id || before(id, g.id))
}
