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

// keepalivesPerDeadTimer is how many keepalives may go missing before a peer counts as dead (RFC 5440 §7.3).
const keepalivesPerDeadTimer = 4

// Speaker is what a client needs of a head end's [signaling.Speaker].
type Speaker interface {
	Connections() []uint32
	Delegation(connection uint32) (signaling.Delegation, bool)
	Move(connection uint32, lspID uint16, links []routing.LinkID, wavelength spectrum.Channel)
	MoveBackup(connection uint32, lspID uint16, links []routing.LinkID)
	Suspend(connection uint32, lspID uint16)
}

// Client is a head end's path computation client (PCC). It reports the delegated LSPs to the PCE, and passes
// the PCE's updates on to the head end.
type Client struct {
	Speaker Speaker

	env            *machine.Env
	pcep           *pcepsession.Endpoint
	server         ipv4.Addr
	keepalive      time.Duration
	requestTimeout time.Duration // for MakeRoom
	lastHeard      time.Duration

	// reported holds the LSP last reported for each connection. A backup's PLSP-ID is one more than
	// the PLSP-ID of its working LSP.
	reported      map[uint32]pcep.LSP
	lastPLSPID    uint32
	changed       []uint32
	pendingSRPIDs map[uint32]uint32 // by connection, the update that has yet to be answered

	flushTimer, keepaliveTimer *machine.Timer
}

// NewClient starts a session with a domain's PCE, and keeps one up. The caller must set Speaker.
func NewClient(env *machine.Env, endpoint *pcepsession.Endpoint, server ipv4.Addr, control *scenario.Control) *Client {
	keepalive := control.PCEP.Keepalive
	c := &Client{
		env: env, pcep: endpoint, server: server, keepalive: keepalive, lastHeard: env.Now(), requestTimeout: control.SetupTimeout + control.PCEP.Timeout,
		reported: map[uint32]pcep.LSP{}, pendingSRPIDs: map[uint32]uint32{},
	}
	seconds := uint8(keepalive / time.Second)
	endpoint.Client, endpoint.PCE = c, server
	endpoint.StatefulOpen = pcep.Session{Keepalive: seconds, DeadTimer: keepalivesPerDeadTimer * seconds, Stateful: true}
	c.flushTimer = env.NewTimer(c.flush)
	c.keepaliveTimer = env.After(0, c.keepAlive)
	return c
}

// keepAlive sends the periodic Keepalive, and first replaces the session if its dead timer has run out.
func (c *Client) keepAlive() {
	c.env.Tag = machine.Tag{Purpose: machine.KeepAlive}
	if c.env.Now()-c.lastHeard >= keepalivesPerDeadTimer*c.keepalive {
		c.lastHeard = c.env.Now()
		c.pcep.Reopen(c.server)
	}
	c.pcep.SendToServer(c.server, pcep.Message{Type: pcep.Keepalive})
	c.keepaliveTimer.Start(c.keepalive)
}

// Opened reports every delegated LSP on a new session, and then the end of synchronisation (RFC 8231 §5.6).
func (c *Client) Opened(peer ipv4.Addr) {
	if peer != c.server {
		return
	}
	c.lastHeard = c.env.Now()
	clear(c.reported)
	clear(c.pendingSRPIDs)
	for _, connection := range c.Speaker.Connections() {
		c.report(connection, pcep.Synchronising)
	}
	c.send(0, pcep.State{})
}

// Received passes the PCE's updates on to the head end, and has each answered with a report.
func (c *Client) Received(peer ipv4.Addr, m *pcep.Message) {
	if peer != c.server {
		return
	}
	c.lastHeard = c.env.Now()
	// The PCE has restarted and lost its state, so open a new session at once.
	if m.Type == pcep.Close {
		c.pcep.SendToServer(c.server, pcep.Message{Type: pcep.Keepalive})
	}
	for _, s := range m.States {
		c.pendingSRPIDs[s.Tunnel] = s.Update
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

// Changed schedules a report on a connection, to be sent once the current input has been handled.
func (c *Client) Changed(connection uint32) {
	if !slices.Contains(c.changed, connection) {
		c.changed = append(c.changed, connection)
	}
	c.flushTimer.StartIfIdle(0)
}

// Blocked reports a working LSP that never came up.
func (c *Client) Blocked(connection uint32) {
	c.send(connection, pcep.State{LSP: pcep.LSP{PLSPID: c.newPLSPID(), Flags: pcep.Removed | pcep.AdminUp, Tunnel: connection, Head: c.env.Self}})
}

// MakeRoom asks the PCE to move other connections so that a blocked one fits. The request carries an LSP
// object with the Delegate flag, which tells it apart from a plain path request.
func (c *Client) MakeRoom(o signaling.Order, answer func([]routing.LinkID, spectrum.Channel)) {
	lsp := &pcep.LSP{Flags: pcep.Delegated | pcep.AdminUp, Tunnel: o.Connection, Head: c.env.Self, Tail: o.To}
	c.env.Tag.Connection = o.Connection
	c.pcep.Request(c.server, []pcep.Request{{From: c.env.Self, To: o.To, Bidirectional: o.Bidirectional, LSP: lsp}}, c.requestTimeout, func(responses []pcep.Response) {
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

// newPLSPID returns an even number of 20 bits, but never 0. The odd number below it is left for a backup's
// working LSP.
func (c *Client) newPLSPID() uint32 {
	c.lastPLSPID = c.lastPLSPID%(1<<20-2) + 2
	return c.lastPLSPID
}

// report sends the state of a connection, or its removal. A connection that is moving is reported when the
// move ends, except during synchronisation.
func (c *Client) report(connection uint32, flags pcep.Flags) {
	d, exists := c.Speaker.Delegation(connection)
	last, known := c.reported[connection]
	update := c.pendingSRPIDs[connection]
	switch {
	case d.Moving && flags == 0, !exists && !known && update == 0:
		return
	case !known:
		last = pcep.LSP{PLSPID: c.newPLSPID(), Tunnel: connection, Head: c.env.Self}
	}
	delete(c.pendingSRPIDs, connection)
	delete(c.reported, connection)
	state := pcep.State{Update: update, LSP: last}
	state.Flags = pcep.Removed | pcep.Delegated
	if exists {
		state.Flags = flags | pcep.AdminUp | pcep.Delegated
		state.Tail = d.To
		state.Bidirectional = d.Bidirectional
		state.Until = d.Until
		state.LSPID = d.WorkingLSP
		state.Protecting = d.Backup != nil
		state.Links = pcepsession.Labelled(d.Working, d.Wavelength)
		c.reported[connection] = state.LSP
		if len(d.Working) > 0 {
			state.Flags |= pcep.Active
		}
	}
	if !state.Protecting {
		c.send(connection, state)
		return
	}
	// A backup is reported after its working LSP, which is not delegated.
	working := pcep.State{LSP: state.LSP, Links: state.Links}
	working.PLSPID = state.PLSPID - 1
	working.Flags = state.Flags &^ pcep.Delegated
	working.Protecting = false
	state.LSPID = d.BackupLSP
	state.Links = pcepsession.Links(d.Backup)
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
