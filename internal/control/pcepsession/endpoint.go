// Package pcepsession runs the sessions of the Path Computation Element Protocol (PCEP). It is pure: see
// package machine.
package pcepsession

import (
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire/pcep"
)

const (
	firstEphemeralPort = 49152
	ephemeralPorts     = 16384
	tcpTTL             = 64
)

// Endpoint holds a node's PCEP sessions (RFC 5440), as client and as server. A
// client opens one when it first needs it and drops it when a request times
// out, so sessions for requests alone need no keepalives (§7.3 allows none).
//
// Each session is a TCP connection of its own from an ephemeral port, where §5
// asks for port 4189 at both ends: that is how a server tells a new connection
// from an old one without the handshake, which is not emulated.
type Endpoint struct {
	// Serve answers requests, now or later.
	Serve func(client ipv4.Addr, requests []pcep.Request, reply func([]pcep.Response))
	// Client and Server, unless nil, get every message other than a request or reply. Client listens on the
	// sessions that this node opened, and Server on those that it accepted.
	Client, Server Listener
	// StatefulOpen is the content of this node's Open messages on sessions to or from the stateful PCE, whose
	// address is PCE. On other sessions an Open asks for no keepalives.
	StatefulOpen pcep.Session
	PCE          ipv4.Addr

	env           *machine.Env
	clients       map[ipv4.Addr]*session // by server
	servers       map[ipv4.Addr]*session // by client
	portCounter   int                    // picks each session's ephemeral port; it starts at random
	lastSessionID uint8                  // counts the Opens sent, as client or server (RFC 5440 §7.3)
	lastRequestID uint32
}

// Listener is one side of a stateful PCE's sessions (RFC 8231).
type Listener interface {
	// Opened is called when a new session with a peer is up. It replaces any earlier one.
	Opened(peer ipv4.Addr)
	Received(peer ipv4.Addr, m *pcep.Message)
}

type session struct {
	peer ipv4.Addr
	tcp  ipv4.Segment // the header of the next segment
	up   bool
	// pending holds the client's unanswered requests. They are sent once the session is up.
	pending []*pendingRequest
}

// pendingRequest is a PCReq message that awaits its reply.
type pendingRequest struct {
	requests []pcep.Request
	tag      machine.Tag
	session  *session
	timer    *machine.Timer
	done     func([]pcep.Response)
}

// New returns an endpoint with no sessions.
func New(env *machine.Env) *Endpoint {
	return &Endpoint{env: env, portCounter: env.Rand.IntN(ephemeralPorts), clients: map[ipv4.Addr]*session{}, servers: map[ipv4.Addr]*session{}}
}

// SendToServer sends a message if the session with the server is up. Otherwise it drops the message, and opens
// a session if there is none.
func (e *Endpoint) SendToServer(server ipv4.Addr, m pcep.Message) {
	if s := e.open(server); s.up {
		e.send(s, m)
	}
}

// SendToClient sends a client a message, if it has a session.
func (e *Endpoint) SendToClient(client ipv4.Addr, m pcep.Message) {
	if s := e.servers[client]; s != nil {
		e.send(s, m)
	}
}

// Reopen gives up any session with a server, and opens another.
func (e *Endpoint) Reopen(server ipv4.Addr) {
	if s := e.clients[server]; s != nil {
		e.reset(s)
	}
	e.open(server)
}

// Request sends one PCReq. It calls done with the responses in the order of the requests, or with nil after
// the time-out.
func (e *Endpoint) Request(server ipv4.Addr, requests []pcep.Request, timeout time.Duration, done func([]pcep.Response)) {
	c := &pendingRequest{requests: slices.Clone(requests), tag: e.env.Tag, done: done}
	for i := range c.requests {
		e.lastRequestID++
		c.requests[i].ID = e.lastRequestID
	}
	c.timer = e.env.After(timeout, func() {
		c.withdraw()
		e.reset(c.session)
		done(nil)
	})
	e.submit(server, c)
}

func (c *pendingRequest) withdraw() {
	c.timer.Stop()
	c.session.pending = slices.DeleteFunc(c.session.pending, func(other *pendingRequest) bool { return other == c })
}

// open returns the session with a server, and starts one if there is none.
func (e *Endpoint) open(server ipv4.Addr) *session {
	s := e.clients[server]
	if s == nil {
		e.portCounter++
		port := uint16(firstEphemeralPort + e.portCounter%ephemeralPorts)
		s = &session{peer: server, tcp: ipv4.Segment{SrcPort: port, DstPort: pcep.Port, Seq: 1, Ack: 1}}
		e.clients[server] = s
		e.sendOpen(s)
	}
	return s
}

func (e *Endpoint) submit(server ipv4.Addr, c *pendingRequest) {
	s := e.open(server)
	c.session = s
	s.pending = append(s.pending, c)
	if s.up {
		e.sendRequest(c)
	}
}

func (e *Endpoint) sendRequest(c *pendingRequest) {
	e.env.Tag = c.tag
	e.send(c.session, pcep.Message{Type: pcep.PCReq, Requests: c.requests})
}

// reset gives a client's session up, and moves its other requests to a new one.
func (e *Endpoint) reset(s *session) {
	delete(e.clients, s.peer)
	for _, c := range s.pending {
		e.submit(s.peer, c)
	}
}

func (e *Endpoint) sendOpen(s *session) {
	var offer pcep.Session
	if s.peer == e.PCE || e.env.Self == e.PCE && s.tcp.SrcPort == pcep.Port {
		offer = e.StatefulOpen
	}
	e.lastSessionID++
	offer.ID = e.lastSessionID
	e.send(s, pcep.Message{Type: pcep.Open, Session: offer})
}

func (e *Endpoint) send(s *session, m pcep.Message) {
	data := m.Append(nil)
	e.env.Send(machine.Routed, s.peer, ipv4.TCP, tcpTTL, s.tcp.Append(nil, e.env.Self, s.peer, data))
	s.tcp.Seq += uint32(len(data))
}

// accept reports whether a segment is the next of the stream, and if so takes it in. Only a partition leaves a
// gap, and the stream then stalls until the client gives it up.
func (s *session) accept(segment ipv4.Segment, data []byte) bool {
	if segment.Seq != s.tcp.Ack {
		return false
	}
	s.tcp.Ack += uint32(len(data))
	return true
}

// Receive acts on a TCP segment. An error means that it was malformed, and dropped.
func (e *Endpoint) Receive(h ipv4.Header, payload []byte) error {
	segment, data, err := ipv4.ParseSegment(h, payload)
	if err != nil {
		return err
	}
	m, err := pcep.Decode(data)
	if err != nil {
		return err
	}
	if segment.DstPort == pcep.Port {
		e.fromClient(h.Src, segment, data, m)
	} else if s := e.clients[h.Src]; s != nil && s.tcp.SrcPort == segment.DstPort {
		e.fromServer(s, segment, data, m)
	}
	return nil
}

func (e *Endpoint) fromClient(client ipv4.Addr, segment ipv4.Segment, data []byte, m *pcep.Message) {
	s := e.servers[client]
	known := s != nil && s.tcp.DstPort == segment.SrcPort
	if !known {
		s = &session{peer: client, tcp: ipv4.Segment{SrcPort: pcep.Port, DstPort: segment.SrcPort, Seq: segment.Ack, Ack: segment.Seq}}
	}
	switch {
	case !s.accept(segment, data):
	case m.Type == pcep.Open:
		e.servers[client] = s
		e.sendOpen(s)
		e.send(s, pcep.Message{Type: pcep.Keepalive})
		if e.Server != nil {
			e.Server.Opened(client)
		}
	// This node has restarted and lost the session. A Close stands in for TCP's reset.
	case !known:
		e.send(s, pcep.Message{Type: pcep.Close, Reason: pcep.NoExplanation})
	case m.Type == pcep.PCReq && len(m.Requests) > 0:
		e.Serve(client, m.Requests, func(responses []pcep.Response) {
			for i := range responses {
				responses[i].ID = m.Requests[i].ID
			}
			e.send(s, pcep.Message{Type: pcep.PCRep, Responses: responses})
		})
	case e.Server != nil:
		e.Server.Received(client, m)
	}
}

func (e *Endpoint) fromServer(s *session, segment ipv4.Segment, data []byte, m *pcep.Message) {
	switch {
	case m.Type == pcep.Close:
		e.reset(s)
		if e.Client != nil {
			e.Client.Received(s.peer, m)
		}
	case !s.accept(segment, data):
	case m.Type == pcep.Open:
		e.send(s, pcep.Message{Type: pcep.Keepalive})
	case m.Type == pcep.Keepalive && !s.up:
		s.up = true
		waiting := slices.Clone(s.pending)
		if e.Client != nil { // synchronisation comes before any request (RFC 8231 §5.6)
			e.Client.Opened(s.peer)
		}
		for _, c := range waiting {
			e.sendRequest(c)
		}
	case m.Type == pcep.PCRep:
		answers := func(req pcep.Request, rep pcep.Response) bool { return req.ID == rep.ID }
		if i := slices.IndexFunc(s.pending, func(c *pendingRequest) bool { return slices.EqualFunc(c.requests, m.Responses, answers) }); i >= 0 {
			c := s.pending[i]
			c.withdraw()
			c.done(m.Responses)
		}
	case e.Client != nil:
		e.Client.Received(s.peer, m)
	}
}
