// Package pce is a domain's stateful path computation element (RFC 8231), and the
// client in each head end that reports to it. The PCE plans where shared backups
// should move; head ends do the signalling, and may refuse. It is pure.
package pce

import (
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/machine"
	"github.com/roadmlab/roadmlab/internal/peering"
	"github.com/roadmlab/roadmlab/internal/wire/ipv4"
	"github.com/roadmlab/roadmlab/internal/wire/pcep"
	"github.com/roadmlab/roadmlab/signaling"
)

// deadAfter is how many keepalives may go missing (RFC 5440 §7.3).
const deadAfter = 4

// Client keeps the PCE informed of a head end's backups, and passes on its updates.
type Client struct {
	Speaker *signaling.Speaker

	env       *machine.Env
	pcep      *peering.Endpoint
	server    ipv4.Addr
	keepalive time.Duration
	heardAt   time.Duration

	reported map[uint32]uint32 // the PLSP-ID of each backup; its working LSP has the one before
	lastID   uint32
	changed  []uint32
	updates  map[uint32]uint32 // by connection, those that have yet to be answered

	flushing, ticking *machine.Timer
}

// NewClient starts a session with a domain's PCE, and keeps one up. The caller must set Speaker.
func NewClient(env *machine.Env, endpoint *peering.Endpoint, server ipv4.Addr, keepalive time.Duration) *Client {
	c := &Client{
		env: env, pcep: endpoint, server: server, keepalive: keepalive, heardAt: env.Now(),
		reported: map[uint32]uint32{}, updates: map[uint32]uint32{},
	}
	seconds := uint8(keepalive / time.Second)
	endpoint.Client, endpoint.Offer = c, pcep.Session{Keepalive: seconds, DeadTimer: deadAfter * seconds, Stateful: true}
	c.flushing, c.ticking = env.NewTimer(c.flush), env.After(0, c.tick)
	return c
}

func (c *Client) tick() {
	c.env.Tag = machine.Tag{Purpose: machine.KeepAlive}
	if c.env.Now()-c.heardAt >= deadAfter*c.keepalive {
		c.heardAt = c.env.Now()
		c.pcep.Reopen(c.server)
	}
	c.pcep.Tell(c.server, pcep.Message{Type: pcep.Keepalive})
	c.ticking.Start(c.keepalive)
}

// Opened synchronises the PCE (RFC 8231 §5.6).
func (c *Client) Opened(peer ipv4.Addr) {
	if peer != c.server {
		return
	}
	c.heardAt = c.env.Now()
	clear(c.reported)
	clear(c.updates)
	for _, connection := range c.Speaker.Connections() {
		c.report(connection, pcep.Synchronising)
	}
	c.send(0, pcep.State{})
}

// Heard acts on updates.
func (c *Client) Heard(peer ipv4.Addr, m *pcep.Message) {
	if peer != c.server {
		return
	}
	c.heardAt = c.env.Now()
	for _, s := range m.States {
		c.updates[s.Tunnel] = s.Update
		c.Speaker.MoveBackup(s.Tunnel, s.LSPID, peering.LinkIDs(s.Links))
		c.Changed(s.Tunnel)
	}
}

// Changed has a connection reported once the input in hand has been dealt with.
func (c *Client) Changed(connection uint32) {
	if !slices.Contains(c.changed, connection) {
		c.changed = append(c.changed, connection)
	}
	c.flushing.StartIfIdle(0)
}

// Blocked reports a working LSP that never came up.
func (c *Client) Blocked(connection uint32) {
	c.send(connection, pcep.State{LSP: pcep.LSP{PLSPID: c.newID(), Flags: pcep.Removed | pcep.Wanted, Tunnel: connection, Head: c.env.Self}})
}

func (c *Client) flush() {
	for _, connection := range c.changed {
		c.report(connection, 0)
	}
	c.changed = c.changed[:0]
}

// newID returns an even number of 20 bits, but never 0.
func (c *Client) newID() uint32 {
	c.lastID = c.lastID%(1<<20-2) + 2
	return c.lastID
}

func (c *Client) report(connection uint32, flags pcep.Flags) {
	d, exists := c.Speaker.Delegation(connection)
	id, update := c.reported[connection], c.updates[connection]
	switch {
	case d.Moving && flags == 0, !exists && id == 0 && update == 0:
		return
	case id == 0:
		id = c.newID()
	}
	delete(c.updates, connection)
	working := pcep.State{
		LSP:   pcep.LSP{PLSPID: id - 1, Flags: flags, Tunnel: connection, Head: c.env.Self, Tail: d.Tail, LSPID: d.WorkingLSP, Bidirectional: d.Bidirectional},
		Links: peering.Links(d.Working),
	}
	backup := working
	backup.Update, backup.PLSPID, backup.LSPID, backup.Protecting, backup.Links = update, id, d.BackupLSP, true, peering.Links(d.Backup)
	if c.reported[connection] = id; exists {
		working.Flags |= pcep.Wanted | pcep.Active
		backup.Flags |= pcep.Wanted | pcep.Up | pcep.Delegated
	} else {
		working.Flags, backup.Flags = pcep.Removed, pcep.Removed
		delete(c.reported, connection)
	}
	c.send(connection, working, backup)
}

func (c *Client) send(connection uint32, states ...pcep.State) {
	tag := c.env.Tag
	c.env.Tag = machine.Tag{Connection: connection}
	c.pcep.Tell(c.server, pcep.Message{Type: pcep.PCRpt, States: states})
	c.env.Tag = tag
}
