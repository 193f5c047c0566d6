package signaling_test

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/fabric"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
	"github.com/roadmlab/roadmlab/routing"
	"github.com/roadmlab/roadmlab/signaling"
)

// The speaker under test has three neighbours. Only the eastern one has a higher ID, and so wins a contention with it.
const (
	westAddr ipv4.Addr = 10<<24 + 1 + iota
	northAddr
	self
	eastAddr
)

const (
	channels  = 4
	switching = 10 * time.Millisecond
	// farPort is every neighbour's port towards the speaker.
	farPort = 9
)

// harness runs one speaker among fake neighbours, with which it exchanges encoded messages.
type harness struct {
	*signaling.Speaker
	t   *testing.T
	env *machine.Env
	cfg signaling.Config

	west, east, north *neighbour
	links             fakeLinkState
	events            []event.Event
}

// newHarness starts a speaker on the opaque layer, unless the options change that.
func newHarness(t *testing.T, options ...func(*signaling.Config)) *harness {
	h := &harness{t: t, links: fakeLinkState{free: map[machine.Port]spectrum.Set{}, unusable: map[machine.Port]bool{}}}
	h.cfg = signaling.Config{
		Control: scenario.Control{Switching: switching, SetupTimeout: time.Second, RSVP: scenario.RSVP{
			Refresh: 30 * time.Second, MessageIDs: true, Acks: true,
			Retransmission: true, RetransmitAfter: 500 * time.Millisecond, Transmissions: 3,
			Hello: time.Second, RestartTime: 10 * time.Second, RecoveryTime: 20 * time.Second,
		}},
		Switch:    fabric.New(func(fabric.CrossConnect, bool) {}),
		Router:    fakeRouter{},
		LinkState: h.links,
		Report:    func(e event.Event) { h.events = append(h.events, e) },
	}
	h.west = h.addNeighbour(westAddr)
	h.east = h.addNeighbour(eastAddr)
	h.north = h.addNeighbour(northAddr)
	for _, option := range options {
		option(&h.cfg)
	}
	h.start(0)
	return h
}

func (h *harness) addNeighbour(addr ipv4.Addr) *neighbour {
	port := machine.Port(len(h.cfg.Interfaces) + 1)
	h.cfg.Interfaces = append(h.cfg.Interfaces, machine.Interface{Port: port, Peer: addr, PeerPort: farPort, Channels: channels})
	return &neighbour{h: h, addr: addr, port: port, ownHandles: map[lspID]uint32{}, speakerHandles: map[lspID]uint32{}}
}

func (h *harness) start(now time.Duration) {
	h.env = machine.NewEnv(self, now, rand.New(rand.NewPCG(1, uint64(h.cfg.Restarts))), zerolog.Nop())
	h.Speaker = signaling.New(h.env, h.cfg)
	h.advance(0)
}

// restart replaces the speaker with a new one. The switch keeps its cross-connects.
func (h *harness) restart() {
	h.cfg.Restarts++
	h.cfg.Graceful = true
	h.start(h.env.Now())
}

// advance lets time pass, over links that have no delay.
func (h *harness) advance(d time.Duration) {
	end := h.env.Now() + d
	for h.deliver(); h.env.NextTimer() <= end; h.deliver() {
		h.env.Advance(h.env.NextTimer())
	}
	h.env.Advance(end)
}

// deliver hands the speaker's packets to the neighbours that they are addressed to, until it has no more.
func (h *harness) deliver() {
	for sent := h.env.Sent(); len(sent) > 0; sent = h.env.Sent() {
		for _, p := range slices.Clone(sent) {
			m, err := rsvp.Decode(p.Datagram[ipv4.HeaderLen:])
			if err != nil {
				h.t.Fatalf("the speaker sent a malformed message: %v", err)
			}
			for _, n := range []*neighbour{h.west, h.east, h.north} {
				if n.addr == p.Dst {
					n.receive(p.Port, m)
				}
			}
		}
	}
}

// wantSwitch checks that the switch holds these cross-connects, each an input and an output, and no others.
func (h *harness) wantSwitch(want ...[2]fabric.Endpoint) {
	h.t.Helper()
	table := h.cfg.Switch.Table()
	unwanted := func(x fabric.CrossConnect) bool { return !slices.Contains(want, [2]fabric.Endpoint{x.In, x.Out}) }
	if len(table) != len(want) || slices.ContainsFunc(table, unwanted) {
		h.t.Fatalf("the switch holds %v, want %v", table, want)
	}
}

// wantNoState checks that the speaker has no session, channel or cross-connect left.
func (h *harness) wantNoState() {
	h.t.Helper()
	h.wantSwitch()
	if st := h.Status(); st.Sessions != 0 || st.Channels != 0 {
		h.t.Fatalf("%d sessions and %d channels are left", st.Sessions, st.Channels)
	}
}

type lspID struct {
	session rsvp.Session
	sender  rsvp.Sender
}

// neighbour is a fake node. It answers Hellos and acknowledges messages by itself, and otherwise sends only what a test tells it to.
type neighbour struct {
	h    *harness
	addr ipv4.Addr
	port machine.Port
	// inbox holds the messages about LSPs that the test has yet to look at.
	inbox         []*rsvp.Message
	withholdsAcks bool

	lastID, lastHandle uint32
	// ownHandles holds the RSVP_HOP handles of the Paths that it has sent, and speakerHandles those of the Paths that it has received.
	ownHandles, speakerHandles map[lspID]uint32
}

func (n *neighbour) receive(via machine.Port, m *rsvp.Message) {
	if m.AckDesired && !n.withholdsAcks {
		n.transmit(via, rsvp.Message{Type: rsvp.Ack, Acks: []rsvp.MessageID{m.ID}})
	}
	switch m.Type {
	case rsvp.Ack:
	case rsvp.Bundle:
		for i := range m.Bundled {
			n.receive(via, &m.Bundled[i])
		}
	case rsvp.Hello:
		if !m.HelloBody.Ack {
			body := rsvp.HelloBody{Ack: true, SrcInstance: 1, DstInstance: m.HelloBody.SrcInstance, Restart: n.h.cfg.Control.RSVP.RestartTime}
			n.transmit(via, rsvp.Message{Type: rsvp.Hello, HelloBody: body})
		}
	case rsvp.Path:
		n.speakerHandles[lspID{m.Session, m.Sender}] = m.Hop.Handle
		fallthrough
	default:
		n.inbox = append(n.inbox, m)
	}
}

// send gives the speaker a trigger message, and runs the timers that are due at once.
// It fills in the MESSAGE_ID and the RSVP_HOP, unless the test has done so.
func (n *neighbour) send(m rsvp.Message) {
	n.h.t.Helper()
	if m.ID.Number == 0 {
		n.lastID++
		m.ID = rsvp.MessageID{Epoch: 1, Number: n.lastID}
		m.AckDesired = true
	}
	if m.Hop.Addr == 0 {
		m.Hop = n.hop(&m)
	}
	m.Refresh = n.h.cfg.Control.RSVP.Refresh
	n.transmit(n.port, m)
	n.h.advance(0)
}

// hop gives each new Path a higher handle than the last, which its refreshes and its tear repeat.
// A message that goes upstream echoes the speaker's handle (RFC 2205 §3.1.4).
func (n *neighbour) hop(m *rsvp.Message) rsvp.Hop {
	id := lspID{m.Session, m.Sender}
	if m.Type != rsvp.Path && m.Type != rsvp.PathTear && m.Type != rsvp.ResvErr {
		return rsvp.Hop{Addr: n.addr, Handle: n.speakerHandles[id], Interface: rsvp.Interface{Router: self, ID: uint32(n.port)}}
	}
	if m.Type == rsvp.Path && n.ownHandles[id] == 0 {
		n.renewHandle(m)
	}
	hop := rsvp.Hop{Addr: n.addr, Handle: n.ownHandles[id], Interface: n.iface()}
	if m.Type == rsvp.PathTear {
		delete(n.ownHandles, id)
	}
	return hop
}

// renewHandle makes the LSP's next Path a new one, as after a refusal or for an activation.
func (n *neighbour) renewHandle(path *rsvp.Message) {
	n.lastHandle++
	n.ownHandles[lspID{path.Session, path.Sender}] = n.lastHandle
}

func (n *neighbour) transmit(via machine.Port, m rsvp.Message) {
	n.h.t.Helper()
	m.Generations = rsvp.Generations{Src: 1, Dst: uint32(n.h.cfg.Restarts) + 1}
	if m.Type == rsvp.PathErr {
		m.Generations.Handle = m.Hop.Handle
	}
	if err := n.h.Receive(via, n.addr, m.Append(nil)); err != nil {
		n.h.t.Fatalf("the speaker dropped a %v: %v", m.Type, err)
	}
}

// take empties the inbox, and returns what was in it.
func (n *neighbour) take() []*rsvp.Message {
	inbox := n.inbox
	n.inbox = nil
	return inbox
}

// want empties the inbox, and checks that it held messages of exactly these types. It returns the last, or nil.
func (n *neighbour) want(types ...rsvp.Type) (last *rsvp.Message) {
	n.h.t.Helper()
	var got []rsvp.Type
	for _, last = range n.take() {
		got = append(got, last.Type)
	}
	if !slices.Equal(got, types) {
		n.h.t.Fatalf("%v has received %v, want %v", n.addr, got, types)
	}
	return last
}

// iface names the neighbour's end of its link.
func (n *neighbour) iface() rsvp.Interface { return rsvp.Interface{Router: n.addr, ID: farPort} }

// on names a channel of the speaker's port towards the neighbour.
func (n *neighbour) on(c spectrum.Channel) fabric.Endpoint {
	return fabric.Endpoint{Port: n.port, Channel: c}
}

// path returns a unidirectional Path from the neighbour through the speaker to another. If that is nil, the speaker is the tail.
func (n *neighbour) path(connection uint32, to *neighbour) rsvp.Message {
	m := rsvp.Message{
		Type:         rsvp.Path,
		Session:      rsvp.Session{Ingress: n.addr, Egress: self, Tunnel: connection},
		Sender:       rsvp.Sender{Addr: n.addr, LSPID: 1},
		Bandwidth:    spectrum.ChannelRate,
		LabelRequest: rsvp.LabelRequest{Encoding: 8, Switching: 150, GPID: 37},
		ERO:          []rsvp.Subobject{{Kind: rsvp.LinkHop, Addr: self, Interface: uint32(n.port)}},
		RRO:          []rsvp.Subobject{{Kind: rsvp.LinkHop, Addr: n.addr, Interface: farPort}},
		NotifyTo:     n.addr,
	}
	if to != nil {
		m.Session.Egress = to.addr
		m.ERO = append(m.ERO, rsvp.Subobject{Kind: rsvp.LinkHop, Addr: to.addr, Interface: farPort})
	}
	return m
}

// bidirectional returns the Path with an upstream label.
func bidirectional(path rsvp.Message, c spectrum.Channel) rsvp.Message {
	path.UpstreamLabel = c.Label()
	path.LabelSet = spectrum.Of(c)
	return path
}

// about returns a message of another type about the LSP of a Path.
func about(t rsvp.Type, path *rsvp.Message) rsvp.Message {
	return rsvp.Message{Type: t, Session: path.Session, Sender: path.Sender, Bandwidth: path.Bandwidth, UpstreamLabel: path.UpstreamLabel}
}

// resv returns the Resv that answers a Path with a label.
func resv(path *rsvp.Message, c spectrum.Channel) rsvp.Message {
	m := about(rsvp.Resv, path)
	m.Style = rsvp.SharedExplicit
	m.Label = c.Label()
	m.Admin = path.Admin & rsvp.Testing
	return m
}

// setUp signals a Path through the speaker, has it answered with a channel, and returns the Resv that comes back.
func (h *harness) setUp(from, to *neighbour, path rsvp.Message, c spectrum.Channel) *rsvp.Message {
	h.t.Helper()
	from.send(path)
	to.send(resv(to.want(rsvp.Path), c))
	h.advance(switching)
	return from.want(rsvp.Resv)
}

// fakeRouter serves a transit node or a tail, in a network of one domain. It panics if it is asked for a route.
type fakeRouter struct{ signaling.Router }

func (fakeRouter) Inside(ipv4.Addr) bool { return true }

func (fakeRouter) Pick(_ uint32, free spectrum.Set) spectrum.Channel { return free.First() }

// fakeLinkState keeps the latest that the speaker has advertised.
type fakeLinkState struct {
	free     map[machine.Port]spectrum.Set
	unusable map[machine.Port]bool
}

func (f fakeLinkState) SetFree(port machine.Port, free spectrum.Set) { f.free[port] = free.Clone() }

func (f fakeLinkState) SetUsable(port machine.Port, usable bool) { f.unusable[port] = !usable }

func (fakeLinkState) SetSpare(machine.Port, risk.Spare) {}

func (fakeLinkState) SetEquipment(routing.Equipment) {}
