package signaling

import (
	"time"

	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// Each proposal of an LSP to a neighbour has a generation: the handle in its RSVP_HOP, which
// rises throughout its sender's life. Once a node has refused or dropped a proposal, it never
// takes it up again, however late a copy of its Path comes.

// tombstones tells which of a neighbour's proposals are dead.
type tombstones struct {
	// recent holds the latest dead proposal of each LSP, and queue lists those LSPs, oldest first.
	recent map[lspName]tombstone
	queue  []queuedTombstone
	// floor is the highest handle of a tombstone that has been forgotten. Every new proposal up to it counts as dead.
	// So forgetting can only cost a set-up that is very late, and can never revive one.
	floor uint32
}

type lspName struct {
	session rsvp.Session
	sender  rsvp.Sender
}

type tombstone struct {
	handle uint32
	// torn says that the neighbour has ended the proposal itself, and so needs no answer to a late copy.
	torn bool
}

type queuedTombstone struct {
	name   lspName
	handle uint32
	at     time.Duration
}

// add notes that the proposal which a message is about, and every earlier one of its LSP, is dead.
func (t *tombstones) add(m *rsvp.Message, now time.Duration) {
	name, handle := lspName{m.Session, m.Sender}, m.Hop.Handle
	if old, known := t.recent[name]; known && (old.handle > handle || old.handle == handle && old.torn) {
		return
	}
	if t.recent == nil {
		t.recent = map[lspName]tombstone{}
	}
	t.recent[name] = tombstone{handle, m.Type == rsvp.PathTear}
	t.queue = append(t.queue, queuedTombstone{name, handle, now})
}

// forget raises the floor in place of the tombstones from before a time.
func (t *tombstones) forget(before time.Duration) {
	for ; len(t.queue) > 0 && t.queue[0].at < before; t.queue = t.queue[1:] {
		if old := t.queue[0]; t.recent[old.name].handle == old.handle {
			t.floor = max(t.floor, old.handle)
			delete(t.recent, old.name)
		}
	}
}

// find reports whether a Path is of a proposal that has a tombstone, and whether its sender has torn that down.
func (t *tombstones) find(path *rsvp.Message) (dead, torn bool) {
	old, known := t.recent[lspName{path.Session, path.Sender}]
	dead = known && path.Hop.Handle <= old.handle
	return dead, dead && old.torn
}

// belowFloor reports whether a Path may be of a proposal whose tombstone has been forgotten.
func (t *tombstones) belowFloor(path *rsvp.Message) bool {
	return t.floor > 0 && path.Hop.Handle <= t.floor
}

// addTombstone keeps a tombstone for as long as a set-up may take. A node that is recovering keeps
// them all, since a floor could turn away the late Path of an LSP that has light.
func (p *port) addTombstone(m *rsvp.Message) {
	now := p.s.env.Now()
	if len(p.s.preserved.connections) == 0 {
		p.tombstones.forget(now - 2*p.s.cfg.Control.SetupTimeout)
	}
	p.tombstones.add(m, now)
}
