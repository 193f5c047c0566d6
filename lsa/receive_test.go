package lsa

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/dev/testenv/tshark"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire/ospf"
	"github.com/roadmlab/roadmlab/routing"
)

const routerA, routerB, routerC = firstRouter, firstRouter + 1, firstRouter + 2

// pair is two settled routers. A's second port is a border.
func pair(t testing.TB) *network {
	w := randomNetwork(t, 1, 2, 0, 8)
	w.border(w.nodes[0], 8, 1)
	w.start()
	w.converge(time.Minute)
	return w
}

// fromB hands A a packet as if B had sent it.
func (w *network) fromB(p ospf.Packet) {
	p.Router = routerB
	p.Generation = w.nodes[1].router.neighbours[0].ourGeneration
	w.deliver(w.nodes[0], 1, ipv4.Header{Src: routerB}.Datagram(p.Append(nil)))
}

func updateOf(lsas ...ospf.LSA) ospf.Packet { return ospf.Packet{Type: ospf.TypeUpdate, LSAs: lsas} }

func TestRefusedPacketsChangeNothing(t *testing.T) {
	// Were it accepted, this Hello would end the adjacency.
	hello := func(change func(*ospf.Packet)) []byte {
		p := ospf.Packet{Type: ospf.TypeHello, Router: routerB, Hello: ospf.Hello{Interval: 10, Dead: 40, Options: ospf.External}}
		change(&p)
		return p.Append(nil)
	}
	good := hello(func(*ospf.Packet) {})
	for name, c := range map[string]struct {
		port    machine.Port
		src     ipv4.Addr
		payload []byte
		want    string
	}{
		"border":        {2, foreigner, hello(func(p *ospf.Packet) { p.Router = foreigner }), "not a link inside"},
		"routed":        {machine.Routed, routerB, good, "not a link inside"},
		"no such port":  {3, routerB, good, "not a link inside"},
		"truncated":     {1, routerB, good[:30], "does not fit"},
		"other source":  {1, routerC, good, "leads to"},
		"other router":  {1, routerB, hello(func(p *ospf.Packet) { p.Router = routerC }), "leads to"},
		"other area":    {1, routerB, hello(func(p *ospf.Packet) { p.Area = 1 }), "leads to"},
		"other timer":   {1, routerB, hello(func(p *ospf.Packet) { p.Hello.Interval = 9 }), "does not match"},
		"other dead":    {1, routerB, hello(func(p *ospf.Packet) { p.Hello.Dead = 41 }), "does not match"},
		"stub area":     {1, routerB, hello(func(p *ospf.Packet) { p.Hello.Options = 0 }), "does not match"},
		"too large MTU": {1, routerB, hello(func(p *ospf.Packet) { p.Type, p.Description.MTU = ospf.TypeDescription, 9000 }), "MTU"},
	} {
		t.Run(name, func(t *testing.T) {
			w := pair(t)
			if err := w.nodes[0].router.Receive(c.port, c.src, c.payload); err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %v, want an error with %q", err, c.want)
			}
			if wrong := w.disagreement(); wrong != "" {
				t.Error(wrong)
			}
		})
	}
}

func TestALinkLeftByAnEarlierLifeIsWithdrawn(t *testing.T) {
	w := pair(t)
	a, b, old := w.nodes[0], w.nodes[1], routing.LinkID{Node: routerA, Port: 2}
	if _, ok := b.view.Link(old); !ok {
		t.Fatal("B does not know the border link")
	}
	a.ports = a.ports[:1]
	w.boot(a)
	w.converge(5 * time.Second)
	for _, n := range w.nodes {
		if _, e := n.router.db.find(ospf.TEKey(routerA, 2)); e != nil {
			t.Errorf("%v still holds %+v", n.id, e.Header)
		}
	}
}

func TestAnOlderInstanceIsAnsweredWithOurs(t *testing.T) {
	w := pair(t)
	key := ospf.TEKey(routerC, 0)
	w.fromB(updateOf(ospf.NewLSA(key, 0, 7, nil)))
	w.fromB(updateOf(ospf.NewLSA(key, 0, 6, nil)))
	w.run(time.Second)
	if _, e := w.nodes[1].router.db.find(key); e == nil || e.Seq != 7 {
		t.Errorf("B holds %+v, want instance 7", e)
	}
}

func TestALateCopyFromBeforeAWrapIsUndone(t *testing.T) {
	for _, late := range []ospf.Header{{Seq: ospf.MaxSeq - 1}, {Seq: ospf.MaxSeq}, {Seq: ospf.MaxSeq, Age: ospf.MaxAge}} {
		w := pair(t)
		l := ospf.NewLSA(ospf.TEKey(routerB, 1), ospf.External, late.Seq, nil)
		l.Age = late.Age
		w.fromB(updateOf(l))
		w.converge(time.Minute)
		w.checkDatabases()
	}
}

func TestRoutersAgreeOnBodiesWithOneChecksum(t *testing.T) {
	key := ospf.TEKey(routerC, 0)
	low, high := ospf.NewLSA(key, 0, 7, []byte{0, 0, 0, 0}), ospf.NewLSA(key, 0, 7, []byte{0xFF, 0, 0, 0})
	if low.Header != high.Header {
		t.Fatal("the headers differ")
	}
	for _, order := range [][]ospf.LSA{{low, high}, {high, low}} {
		w := pair(t)
		w.fromB(updateOf(order...))
		if _, e := w.nodes[0].router.db.find(key); !slices.Equal(e.Body, high.Body) {
			t.Errorf("after %v and %v, A holds %v", order[0].Body, order[1].Body, e.Body)
		}
	}
}

func TestAnUnreadableLinkLeavesTheView(t *testing.T) {
	w := pair(t)
	key, id := ospf.TEKey(routerC, 1), routing.LinkID{Node: routerC, Port: 1}
	body := (&ospf.TE{Link: ospf.Link{Type: ospf.PointToPoint, ID: routerB, LocalID: 1}}).Append(nil)
	for seq, body := range [][]byte{body, body[:12]} {
		w.fromB(updateOf(ospf.NewLSA(key, 0, ospf.Seq(seq), body)))
		if _, known := w.nodes[0].view.Link(id); known != (seq == 0) {
			t.Errorf("after instance %d, in the view: %v", seq, known)
		}
	}
}

func TestARequestForAnUnknownLSARestartsTheExchange(t *testing.T) {
	w := pair(t)
	w.fromB(ospf.Packet{Type: ospf.TypeRequest, Requests: []ospf.Key{ospf.RouterKey(routerC)}})
	if got := w.nodes[0].router.neighbours[0].state; got != exStart {
		t.Errorf("the neighbour is %v", got)
	}
	w.converge(5 * time.Second)
}

// A forged initial packet puts the slave's idea of the master's counter ahead of the truth, as an unlucky
// restart could, so that it takes every real packet for a duplicate.
func TestAStalledExchangeStartsOver(t *testing.T) {
	w := pair(t)
	master := w.nodes[1].router.neighbours[0]
	// The master starts over with the generation that the forged packet has, as one that sends none would.
	w.nodes[1].env.Advance(w.now)
	master.startExchange()
	ahead := master.exchange.ourSeq + 1000
	w.fromB(ospf.Packet{Type: ospf.TypeDescription, Description: ospf.Description{Flags: initialFlags, Seq: ahead}})
	w.finish(w.nodes[1])
	w.run(30 * time.Second)
	if w.disagreement() == "" {
		t.Fatal("the exchange has not stalled")
	}
	w.converge(30 * time.Second)
}

// Fetching one of its own LSAs can be the last step of a router's adjacency,
// and so can issuing a newer one. Its LSAs must then tell of that adjacency.
func TestAnOriginationThatCompletesAnAdjacency(t *testing.T) {
	for _, s := range []slot{routerOrigin, addressOrigin + 1} {
		w := pair(t)
		r := w.nodes[0].router
		n := r.neighbours[0]
		n.enter(loading)
		w.finish(w.nodes[0])
		n.requests.add(r.db.entries[s].Header)
		r.forceOrigination(s)
		w.finish(w.nodes[0])
		w.converge(5 * time.Second)
		w.checkDatabases()
	}
}

func TestTsharkFindsNoFaultInARun(t *testing.T) {
	var datagrams [][]byte
	for _, wavelengths := range []bool{false, true} {
		w := randomNetwork(t, 1, 20, 5, 96)
		w.border(w.nodes[0], 40, 10)
		w.wavelengths = wavelengths
		w.start()
		w.converge(time.Minute)
		w.observe = func(from *port, _ time.Duration, datagram []byte) bool {
			if from.node == w.nodes[0] || from.far.node == w.nodes[0] {
				datagrams = append(datagrams, datagram)
			}
			return true
		}
		w.boot(w.nodes[0])
		w.converge(time.Minute)
	}
	file := tshark.File(t, datagrams...)
	tshark.Check(t, file)
	types := slices.Concat(tshark.Fields(t, file, "ip.dst == 224.0.0.5 && ip.ttl == 1", "ospf.msg")...)
	if len(types) != len(datagrams) {
		t.Errorf("tshark finds %d OSPF packets in %d datagrams", len(types), len(datagrams))
	}
	slices.Sort(types)
	if got := strings.Join(slices.Compact(types), ""); got != "12345" {
		t.Errorf("the packet types are %s", got)
	}
}

// FuzzReceive gives a router one well-framed packet of any content. It must get over it.
func FuzzReceive(f *testing.F) {
	f.Add(uint8(ospf.TypeUpdate), uint8(ospf.AreaOpaqueLSA), uint32(1<<24|1), uint8(0), int32(ospf.MaxSeq), uint16(0), []byte{})
	f.Add(uint8(ospf.TypeUpdate), uint8(ospf.RouterLSA), uint32(routerB), uint8(1), int32(5), uint16(ospf.MaxAge), []byte{1})
	f.Add(uint8(ospf.TypeDescription), uint8(initialFlags), uint32(9), uint8(1), int32(5), uint16(0), []byte{})
	f.Fuzz(func(t *testing.T, kind, lsType uint8, id uint32, owner uint8, seq int32, age uint16, body []byte) {
		key := ospf.Key{Type: ospf.LSType(lsType), ID: ipv4.Addr(id), Router: routerA + ipv4.Addr(owner%2)}
		l := ospf.NewLSA(key, 0, ospf.Seq(seq), body[:min(len(body), 1000)])
		l.Age = age
		w := pair(t)
		w.fromB(ospf.Packet{
			Type:        ospf.TypeHello + ospf.Type(kind-1)%5,
			Hello:       w.nodes[1].router.hello(),
			Description: ospf.Description{Flags: ospf.Flags(lsType), Seq: id},
			Requests:    []ospf.Key{key},
			LSAs:        []ospf.LSA{l},
			Headers:     []ospf.Header{l.Header}[:owner/2%2],
		})
		w.boot(w.nodes[1]) // B never sent this, so only an exchange would show it to B
		w.converge(2 * time.Minute)
	})
}
