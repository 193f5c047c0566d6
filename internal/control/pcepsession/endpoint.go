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
// client opens one when it first needs it and drops it when the server falls
// silent over a request, so sessions for requests alone need no keepalives (§7.3 allows none).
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

	env      *machine.Env
	clients  map[ipv4.Addr]*session // by server
	servers  map[ipv4.Addr]*session // by client
	slowness map[ipv4.Addr]slowness // by server
	// portCounter picks each session's ephemeral port. It starts at a random value.
	portCounter int
	// lastSessionID counts the Opens sent, as client or server (RFC 5440 §7.3).
	lastSessionID uint8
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
	// heardAt is when the server's last segment arrived, and probedAt when a Keepalive last asked for one.
	heardAt, probedAt time.Duration
	// pending holds the client's unanswered requests. They are sent once the session is up.
	pending []*pendingRequest
}

// pendingRequest is a PCReq message that awaits its reply.
type pendingRequest struct {
	requests []pcep.Request
	tag      machine.Tag
	session  *session
	timer    *machine.Timer
	// wait is the length of the current time-out, and extensions counts the earlier ones.
	wait       time.Duration
	extensions int
	sentAt     time.Duration
	done       func([]pcep.Response)
}

// New returns an endpoint with no sessions.
func New(env *machine.Env) *Endpoint {
	return &Endpoint{
		env: env, portCounter: env.Rand.IntN(ephemeralPorts), clients: map[ipv4.Addr]*session{}, servers: map[ipv4.Addr]*session{},
		slowness: map[ipv4.Addr]slowness{},
	}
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

// Request sends one PCReq. It calls done with the responses in the order of the requests, or with nil if the
// server is silent for the time-out. A server that is only slow is waited for: see timeout.go.
func (e *Endpoint) Request(server ipv4.Addr, requests []pcep.Request, timeout time.Duration, done func([]pcep.Response)) {
	c := &pendingRequest{requests: slices.Clone(requests), tag: e.env.Tag, done: done}
	for i := range c.requests {
		e.lastRequestID++
		c.requests[i].ID = e.lastRequestID
	}
	c.sentAt = e.env.Now()
	c.wait = timeout << e.slowness[server].doublings
	e.await(c)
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

// Receive acts on a TCP segment at once. An error means that it was malformed, and dropped.
func (e *Endpoint) Receive(h ipv4.Header, payload []byte) error {
	act, err := e.Accept(h, payload)
	if act != nil {
		act()
	}
	return err
}

// Accept takes in a TCP segment as it arrives, and acts on a message that opens, keeps or closes a session.
// For any other it returns the work to be done, which the caller may put off but must do in order.
// An error means that the segment was malformed, and dropped.
func (e *Endpoint) Accept(h ipv4.Header, payload []byte) (act func(), err error) {
	segment, data, err := ipv4.ParseSegment(h, payload)
	if err != nil {
		return nil, err
	}
	m, err := pcep.Decode(data)
	if err != nil {
		return nil, err
	}
	if segment.DstPort == pcep.Port {
		return e.fromClient(h.Src, segment, data, m), nil
	}
	if s := e.clients[h.Src]; s != nil && s.tcp.SrcPort == segment.DstPort {
		return e.fromServer(s, segment, data, m), nil
	}
	e.noteLateSegment(h.Src)
	return nil, nil
}

func (e *Endpoint) fromClient(client ipv4.Addr, segment ipv4.Segment, data []byte, m *pcep.Message) (act func()) {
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
	case m.Type == pcep.Keepalive:
		// The first acknowledges the Open. Each later one is answered, which shows that both streams are whole.
		if s.up {
			e.send(s, pcep.Message{Type: pcep.Keepalive})
		}
		s.up = true
		e.serve(s, m)
	default:
		return func() { e.serve(s, m) }
	}
	return nil
}

// serve acts on a client's message, unless the client has replaced the session since it arrived.
func (e *Endpoint) serve(s *session, m *pcep.Message) {
	switch {
	case e.servers[s.peer] != s:
	case m.Type == pcep.PCReq && len(m.Requests) > 0:
		e.Serve(s.peer, m.Requests, func(responses []pcep.Response) {
			for i := range responses {
				responses[i].ID = m.Requests[i].ID
			}
			e.send(s, pcep.Message{Type: pcep.PCRep, Responses: responses})
		})
	case e.Server != nil:
		e.Server.Received(s.peer, m)
	}
}

func (e *Endpoint) fromServer(s *session, segment ipv4.Segment, data []byte, m *pcep.Message) (act func()) {
	if m.Type == pcep.Close {
		e.reset(s)
		e.tellClient(s, m)
		return nil
	}
	if !s.accept(segment, data) {
		return nil
	}
	s.heardAt = e.env.Now()
	switch {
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
	case m.Type == pcep.Keepalive:
		e.tellClient(s, m)
	default:
		return func() { e.takeFromServer(s, m) }
	}
	return nil
}

// takeFromServer acts on a server's message, unless the session has been given up since it arrived.
func (e *Endpoint) takeFromServer(s *session, m *pcep.Message) {
	if e.clients[s.peer] != s {
		return
	}
	if m.Type != pcep.PCRep {
		e.tellClient(s, m)
		return
	}
	answers := func(req pcep.Request, rep pcep.Response) bool { return req.ID == rep.ID }
	if i := slices.IndexFunc(s.pending, func(c *pendingRequest) bool { return slices.EqualFunc(c.requests, m.Responses, answers) }); i >= 0 {
		c := s.pending[i]
		c.withdraw()
		e.noteReply(c)
		c.done(m.Responses)
	}
}

func (e *Endpoint) tellClient(s *session, m *pcep.Message) {
	if e.Client != nil {
		e.Client.Received(s.peer, m)
	}
}
