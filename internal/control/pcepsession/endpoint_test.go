package pcepsession_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/control/pcepsession"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/pcep"
	"github.com/roadmlab/roadmlab/routing"
)

const (
	clientAddr ipv4.Addr = 0xC0000201 + iota
	serverAddr
)

// node is an endpoint with its environment. As a server it answers each request with the destination for a cost.
type node struct {
	*pcepsession.Endpoint
	t      *testing.T
	env    *machine.Env
	served int
}

func newNode(t *testing.T, self ipv4.Addr) *node {
	n := &node{t: t, env: machine.NewEnv(self, 0, rand.New(rand.NewPCG(1, uint64(self))), zerolog.Nop())}
	n.Endpoint = pcepsession.New(n.env)
	n.Serve = func(_ ipv4.Addr, requests []pcep.Request, reply func([]pcep.Response)) {
		n.served++
		var responses []pcep.Response
		for _, r := range requests {
			responses = append(responses, pcep.Response{Metric: pcep.HopCount, Cost: float32(r.To)})
		}
		reply(responses)
	}
	return n
}

type packet struct {
	*pcep.Message
	ip      ipv4.Header
	tcp     ipv4.Segment
	payload []byte
}

// sent takes the packets that the node has queued, and checks their types.
func (n *node) sent(want string) (packets []packet) {
	n.t.Helper()
	var types []string
	for _, out := range n.env.Sent() {
		ip, payload, err := ipv4.Parse(out.Datagram)
		n.must(err)
		tcp, data, err := ipv4.ParseSegment(ip, payload)
		n.must(err)
		m, err := pcep.Decode(data)
		n.must(err)
		packets = append(packets, packet{m, ip, tcp, payload})
		types = append(types, m.Type.String())
	}
	if got := strings.Join(types, " "); got != want {
		n.t.Fatalf("%v sent %q, want %q", n.env.Self, got, want)
	}
	return packets
}

func (n *node) receive(packets ...packet) {
	n.t.Helper()
	for _, p := range packets {
		n.must(n.Receive(p.ip, p.payload))
	}
}

func (n *node) must(err error) {
	n.t.Helper()
	if err != nil {
		n.t.Fatal(err)
	}
}

// ask sends one PCReq for some destinations. The result gains an entry for each call of its callback.
func (n *node) ask(timeout time.Duration, destinations ...ipv4.Addr) *[]string {
	var requests []pcep.Request
	for _, to := range destinations {
		requests = append(requests, pcep.Request{From: clientAddr, To: to})
	}
	answers := new([]string)
	n.Request(serverAddr, requests, timeout, func(responses []pcep.Response) {
		var costs []float32
		for _, r := range responses {
			costs = append(costs, r.Cost)
		}
		*answers = append(*answers, fmt.Sprint(costs))
	})
	return answers
}

func expectAnswers(t *testing.T, got *[]string, want ...string) {
	t.Helper()
	if !slices.Equal(*got, want) {
		t.Errorf("the answers are %v, want %v", *got, want)
	}
}

// handshake completes the opening that the client has begun, and returns both Opens.
func handshake(client, server *node) (clientOpen, serverOpen packet) {
	client.t.Helper()
	clientOpen = client.sent("Open")[0]
	server.receive(clientOpen)
	reply := server.sent("Open Keepalive")
	client.receive(reply[0])
	server.receive(client.sent("Keepalive")...)
	client.receive(reply[1])
	return clientOpen, reply[0]
}

func connected(t *testing.T) (client, server *node) {
	client, server = newNode(t, clientAddr), newNode(t, serverAddr)
	client.Reopen(serverAddr)
	handshake(client, server)
	return client, server
}

// RFC 5440 §4.2.1 and §6.2: each side sends an Open and acknowledges the other's with a Keepalive, before anything else.
func TestARequestWaitsForTheSessionToOpen(t *testing.T) {
	client, server := newNode(t, clientAddr), newNode(t, serverAddr)
	answers := client.ask(time.Second, 7, 3)
	open, _ := handshake(client, server)
	if open.tcp.DstPort != 4189 {
		t.Errorf("the Open went to port %d, want 4189 (§5)", open.tcp.DstPort)
	}
	server.receive(client.sent("PCReq")...)
	client.receive(server.sent("PCRep")...)
	client.env.Advance(time.Minute)
	expectAnswers(t, answers, "[7 3]")
	client.sent("")
}

// RFC 5440 §7.3: the session ID rises by 1 with each new session, and may wrap to 0.
func TestEachSessionHasTheNextID(t *testing.T) {
	client, server := newNode(t, clientAddr), newNode(t, serverAddr)
	var last [2]uint8
	for i := range 300 {
		client.Reopen(serverAddr)
		clientOpen, serverOpen := handshake(client, server)
		ids := [2]uint8{clientOpen.Session.ID, serverOpen.Session.ID}
		if i > 0 && ids != [2]uint8{last[0] + 1, last[1] + 1} {
			t.Fatalf("session %d has the IDs %v after %v", i, ids, last)
		}
		last = ids
	}
}

// RFC 5440 §7.3 allows a session without keepalives, whose DeadTimer should then be 0.
func TestOnlySessionsWithTheStatefulPCEAskForKeepalives(t *testing.T) {
	stateful := pcep.Session{Keepalive: 30, DeadTimer: 120, Stateful: true}
	for pce, want := range map[ipv4.Addr]pcep.Session{serverAddr: stateful, serverAddr + 1: {}} {
		client, server := newNode(t, clientAddr), newNode(t, serverAddr)
		client.PCE, server.PCE = pce, pce
		client.StatefulOpen, server.StatefulOpen = stateful, stateful
		client.Reopen(serverAddr)
		clientOpen, serverOpen := handshake(client, server)
		for _, got := range []pcep.Session{clientOpen.Session, serverOpen.Session} {
			got.ID = 0
			if got != want {
				t.Errorf("with the PCE at %v an Open says %+v, want %+v", pce, got, want)
			}
		}
	}
}

// RFC 5440 §7.4.1: each request has a new number, never 0, by which its reply is matched to it.
func TestRepliesAreMatchedByRequestID(t *testing.T) {
	client, server := connected(t)
	var later []func()
	serve := server.Serve
	server.Serve = func(from ipv4.Addr, requests []pcep.Request, reply func([]pcep.Response)) {
		later = append(later, func() { serve(from, requests, reply) })
	}
	first, second := client.ask(time.Second, 1), client.ask(time.Second, 2)
	requests := client.sent("PCReq PCReq")
	if a, b := requests[0].Requests[0].ID, requests[1].Requests[0].ID; a == 0 || b <= a {
		t.Errorf("the requests are numbered %d and %d", a, b)
	}
	server.receive(requests...)
	later[1]()
	later[0]()
	client.receive(server.sent("PCRep PCRep")...)
	expectAnswers(t, first, "[1]")
	expectAnswers(t, second, "[2]")
}

func TestATimeOutMovesOtherRequestsToANewSession(t *testing.T) {
	client, server := connected(t)
	short, long := client.ask(time.Second, 1), client.ask(time.Minute, 2)
	server.receive(client.sent("PCReq PCReq")...)
	late := server.sent("PCRep PCRep")
	client.env.Advance(time.Second / 2)
	client.sent("Keepalive")
	client.env.Advance(time.Second)
	handshake(client, server)
	client.receive(late...)
	expectAnswers(t, long)

	server.receive(client.sent("PCReq")...)
	client.receive(server.sent("PCRep")...)
	expectAnswers(t, short, "[]")
	expectAnswers(t, long, "[2]")
}

func TestARestartedServerClosesTheSessionAndTheClientAsksAgain(t *testing.T) {
	client, _ := connected(t)
	server := newNode(t, serverAddr)
	answers := client.ask(time.Second, 5)
	server.receive(client.sent("PCReq")...)
	client.receive(server.sent("Close")...)
	handshake(client, server)
	server.receive(client.sent("PCReq")...)
	client.receive(server.sent("PCRep")...)
	expectAnswers(t, answers, "[5]")
}

func TestSegmentsAreTakenOnceAndInOrder(t *testing.T) {
	client, server := connected(t)
	client.ask(time.Second, 1)
	client.ask(time.Second, 2)
	requests := client.sent("PCReq PCReq")
	for step, test := range []struct{ segment, served int }{{1, 0}, {0, 1}, {0, 1}, {1, 2}} {
		server.receive(requests[test.segment])
		if server.served != test.served {
			t.Fatalf("step %d: %d requests served, want %d", step, server.served, test.served)
		}
	}
}

func TestMalformedSegmentsAreDroppedWithoutHarm(t *testing.T) {
	client, server := connected(t)
	client.ask(time.Second, 1)
	good := client.sent("PCReq")[0]
	for _, payload := range [][]byte{good.payload[:10], good.tcp.Append(nil, clientAddr, serverAddr, []byte("not PCEP"))} {
		if server.Receive(good.ip, payload) == nil {
			t.Errorf("%x was accepted", payload)
		}
	}
	server.receive(good)
	server.sent("PCRep")
}

func TestARouteSurvivesItsERO(t *testing.T) {
	route := []routing.LinkID{{Node: clientAddr, Port: 2}, {Node: serverAddr, Port: 1}}
	for _, wavelength := range []spectrum.Channel{spectrum.None, 0, 79} {
		ero := pcepsession.Labelled(route, wavelength)
		if !slices.Equal(pcepsession.LinkIDs(ero), route) || pcepsession.Wavelength(ero) != wavelength {
			t.Errorf("%v on wavelength %d became %v", route, wavelength, ero)
		}
	}
}
