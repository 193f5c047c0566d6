// Package pce is a domain's stateful path computation element (RFC 8231), and the
// client in each head end that reports to it. The PCE plans where connections
// and shared backups should move; head ends do the signalling, and may refuse. It is pure.
package pce

import (
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/control/pcepsession"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/pcep"
	"github.com/roadmlab/roadmlab/routing"
	"github.com/roadmlab/roadmlab/signaling"
)

// deadAfter is how many keepalives may go missing (RFC 5440 §7.3).
const deadAfter = 4

// Client keeps the PCE informed of what a head end has delegated, and passes on its updates.
type Client struct {
	Speaker *signaling.Speaker

	env       *machine.Env
	pcep      *pcepsession.Endpoint
	server    ipv4.Addr
	keepalive time.Duration
	patience  time.Duration // with a request for room
	heardAt   time.Duration

	reported map[uint32]pcep.LSP // the last that was of each connection; if that is a backup, its working LSP has the PLSP-ID before
	lastID   uint32
	changed  []uint32
	updates  map[uint32]uint32 // by connection, those that have yet to be answered

	flushing, ticking *machine.Timer
}

// NewClient starts a session with a domain's PCE, and keeps one up. The caller must set Speaker.
func NewClient(env *machine.Env, endpoint *pcepsession.Endpoint, server ipv4.Addr, control *scenario.Control) *Client {
	keepalive := control.PCEP.Keepalive
	c := &Client{
		env: env, pcep: endpoint, server: server, keepalive: keepalive, heardAt: env.Now(), patience: control.SetupTimeout + control.PCEP.Timeout,
		reported: map[uint32]pcep.LSP{}, updates: map[uint32]uint32{},
	}
	seconds := uint8(keepalive / time.Second)
	endpoint.Client, endpoint.PCE = c, server
	endpoint.StatefulOpen = pcep.Session{Keepalive: seconds, DeadTimer: deadAfter * seconds, Stateful: true}
	c.flushing, c.ticking = env.NewTimer(c.flush), env.After(0, c.tick)
	return c
}

func (c *Client) tick() {
	c.env.Tag = machine.Tag{Purpose: machine.KeepAlive}
	if c.env.Now()-c.heardAt >= deadAfter*c.keepalive {
		c.heardAt = c.env.Now()
		c.pcep.Reopen(c.server)
	}
	c.pcep.SendToServer(c.server, pcep.Message{Type: pcep.Keepalive})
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

// Received acts on updates.
func (c *Client) Received(peer ipv4.Addr, m *pcep.Message) {
	if peer != c.server {
		return
	}
	c.heardAt = c.env.Now()
	if m.Type == pcep.Close { // the PCE has restarted, and knows nothing
		c.pcep.SendToServer(c.server, pcep.Message{Type: pcep.Keepalive})
	}
	for _, s := range m.States {
		c.updates[s.Tunnel] = s.Update
		c.env.Tag = machine.Tag{Connection: s.Tunnel, Purpose: machine.Rerouting}
		switch {
		case s.Protecting:
			c.Speaker.MoveBackup(s.Tunnel, s.LSPID, pcepsession.LinkIDs(s.Links))
		case s.Flags&pcep.AdminUp == 0:
			c.Speaker.Suspend(s.Tunnel, s.LSPID)
		default:
			c.Speaker.Move(s.Tunnel, s.LSPID, pcepsession.LinkIDs(s.Links), pcepsession.Wavelength(s.Links))
		}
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
	c.send(connection, pcep.State{LSP: pcep.LSP{PLSPID: c.newID(), Flags: pcep.Removed | pcep.AdminUp, Tunnel: connection, Head: c.env.Self}})
}

// MakeRoom sends a request that names an LSP to be delegated.
func (c *Client) MakeRoom(o signaling.Order, answer func([]routing.LinkID, spectrum.Channel)) {
	lsp := &pcep.LSP{Flags: pcep.Delegated | pcep.AdminUp, Tunnel: o.Connection, Head: c.env.Self, Tail: o.To}
	c.env.Tag.Connection = o.Connection
	c.pcep.Request(c.server, []pcep.Request{{From: c.env.Self, To: o.To, Bidirectional: o.Bidirectional, LSP: lsp}}, c.patience, func(responses []pcep.Response) {
		var links []pcep.Link
		if responses != nil {
			links = responses[0].Links
		}
		answer(pcepsession.LinkIDs(links), pcepsession.Wavelength(links))
	})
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
	last, known := c.reported[connection]
	update := c.updates[connection]
	switch {
	case d.Moving && flags == 0, !exists && !known && update == 0:
		return
	case !known:
		last = pcep.LSP{PLSPID: c.newID(), Tunnel: connection, Head: c.env.Self}
	}
	delete(c.updates, connection)
	delete(c.reported, connection)
	state := pcep.State{Update: update, LSP: last}
	state.Flags = pcep.Removed | pcep.Delegated
	if exists {
		state.Flags, state.Tail, state.Bidirectional, state.Until = flags|pcep.AdminUp|pcep.Delegated, d.To, d.Bidirectional, d.Until
		state.LSPID, state.Protecting, state.Links = d.WorkingLSP, d.Backup != nil, pcepsession.Labelled(d.Working, d.Wavelength)
		c.reported[connection] = state.LSP
		if len(d.Working) > 0 {
			state.Flags |= pcep.Active
		}
	}
	if !state.Protecting {
		c.send(connection, state)
		return
	}
	working := pcep.State{LSP: state.LSP, Links: state.Links}
	working.PLSPID, working.Flags, working.Protecting = state.PLSPID-1, state.Flags&^pcep.Delegated, false
	state.LSPID, state.Links = d.BackupLSP, pcepsession.Links(d.Backup)
	if exists {
		state.Flags ^= pcep.Active | pcep.Up
	}
	c.send(connection, working, state)
}

func (c *Client) send(connection uint32, states ...pcep.State) {
	tag := c.env.Tag
	c.env.Tag = machine.Tag{Connection: connection}
	c.pcep.SendToServer(c.server, pcep.Message{Type: pcep.PCRpt, States: states})
	c.env.Tag = tag
}
