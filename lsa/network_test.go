package lsa

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/ospf"
	"github.com/roadmlab/roadmlab/routing"
)

const (
	firstRouter ipv4.Addr = 198<<24 | 18<<16 | 1
	foreigner   ipv4.Addr = 198<<24 | 19<<16 | 1
	delayPerKm            = 5 * time.Microsecond
)

// network hosts the routers of one domain in virtual time.
type network struct {
	t           testing.TB
	rand        *rand.Rand
	timers      scenario.LSA
	wavelengths bool
	nodes       []*node
	// reuseSeqs makes each life of a router number its LSAs as the first did.
	reuseSeqs bool

	loss, duplication float64
	reordering        time.Duration // the most extra delay
	// observe sees each datagram sent, and returns false to lose it.
	observe func(from *port, at time.Duration, datagram []byte) bool

	now      time.Duration
	events   eventQueue
	sent     [ospf.TypeAck + 1]int
	stepDone func(*node)
}

type node struct {
	id       ipv4.Addr
	ports    []*port
	env      *machine.Env
	router   *Router // nil while crashed
	view     *routing.View
	wakeAt   time.Duration
	restarts int
}

// port holds the truth about one direction of a link.
type port struct {
	machine.Interface
	node    *node
	far     *port // nil on a border
	free    spectrum.Set
	usable  bool
	blocked bool // what it sends is lost
}

func newNetwork(t testing.TB, seed uint64, nodes int) *network {
	w := &network{t: t, rand: rand.New(rand.NewPCG(seed, 0))}
	w.timers = scenario.LSA{Hello: 10 * time.Second, Dead: 40 * time.Second, Retransmit: 5 * time.Second, AckDelay: time.Second}
	for i := range nodes {
		w.nodes = append(w.nodes, &node{id: firstRouter + ipv4.Addr(i)})
	}
	return w
}

// randomNetwork is a random tree with extra links, some of them perhaps parallel.
func randomNetwork(t testing.TB, seed uint64, nodes, extra, channels int) *network {
	w := newNetwork(t, seed, nodes)
	for i := 1; i < nodes+extra; i++ {
		a := i
		if i >= nodes {
			a = 1 + w.rand.IntN(nodes-1)
		}
		w.link(w.nodes[a], w.nodes[w.rand.IntN(a)], channels, float64(1+w.rand.IntN(900_000))/1000)
	}
	return w
}

func (n *node) addPort(channels int, km float64) *port {
	p := &port{node: n, free: spectrum.Full(channels), usable: true}
	p.Interface = machine.Interface{Port: machine.Port(len(n.ports) + 1), Channels: channels, Km: km}
	n.ports = append(n.ports, p)
	return p
}

func (w *network) link(a, b *node, channels int, km float64) {
	p, q := a.addPort(channels, km), b.addPort(channels, km)
	p.far, p.Peer, p.PeerPort = q, b.id, q.Port
	q.far, q.Peer, q.PeerPort = p, a.id, p.Port
}

func (w *network) border(n *node, channels int, km float64) {
	p := n.addPort(channels, km)
	p.Peer, p.PeerPort, p.PeerAS = foreigner, 7, 64512
}

func (w *network) start() {
	for _, n := range w.nodes {
		w.boot(n)
	}
}

// boot gives a node a new controller, which learns the state of its ports at once.
func (w *network) boot(n *node) {
	cfg := Config{Wavelengths: w.wavelengths, Timers: w.timers, Restarts: n.restarts}
	n.restarts++
	if w.reuseSeqs {
		cfg.Restarts *= seqRanges
	}
	for _, p := range n.ports {
		cfg.Interfaces = append(cfg.Interfaces, p.Interface)
	}
	n.env = machine.NewEnv(n.id, w.now, rand.New(rand.NewPCG(w.rand.Uint64(), 0)), zerolog.Nop())
	n.view, n.wakeAt = &routing.View{}, machine.Never
	n.router = New(n.env, cfg, n.view)
	for _, p := range n.ports {
		n.router.SetFree(p.Port, p.free)
		n.router.SetUsable(p.Port, p.usable)
	}
	w.finish(n)
}

// tell passes the truth about a port to its router.
func (w *network) tell(p *port) {
	if n := p.node; n.router != nil {
		n.env.Advance(w.now)
		n.router.SetFree(p.Port, p.free)
		n.router.SetUsable(p.Port, p.usable)
		w.finish(n)
	}
}

// toggle books a free channel, or frees a booked one.
func (w *network) toggle(p *port, c spectrum.Channel) {
	if p.free.Has(c) {
		p.free.Remove(c)
	} else {
		p.free.Add(c)
	}
	w.tell(p)
}

// finish fires the timers that an input has made due, and carries away the output.
func (w *network) finish(n *node) {
	n.env.Advance(w.now)
	if w.stepDone != nil {
		w.stepDone(n)
	}
	for _, packet := range n.env.Sent() {
		w.transmit(n.ports[packet.Port-1], packet.Datagram)
	}
	if next := n.env.NextTimer(); next < n.wakeAt {
		n.wakeAt = next
		w.events.push(event{at: next, node: n})
	}
}

func (w *network) transmit(from *port, datagram []byte) {
	if from.Border() || len(datagram) > ipv4.MTU {
		w.t.Fatalf("%v sent %d bytes on %+v", from.node.id, len(datagram), from.Interface)
	}
	w.sent[datagram[ipv4.HeaderLen+1]]++
	if w.observe != nil && !w.observe(from, w.now, datagram) || from.blocked {
		return
	}
	for more := !w.chance(w.loss); more; more = w.chance(w.duplication) {
		delay := time.Duration(from.Km * float64(delayPerKm))
		if w.reordering > 0 {
			delay += time.Duration(w.rand.Int64N(int64(w.reordering)))
		}
		w.events.push(event{at: w.now + delay, node: from.far.node, port: from.far.Port, datagram: datagram})
	}
}

func (w *network) chance(p float64) bool { return p > 0 && w.rand.Float64() < p }

func (w *network) run(d time.Duration) {
	end := w.now + d
	for len(w.events.heap) > 0 && w.events.heap[0].at <= end {
		e := w.events.pop()
		w.now = e.at
		switch n := e.node; {
		case n.router == nil:
		case e.datagram != nil:
			w.deliver(n, e.port, e.datagram)
		case e.at == n.wakeAt:
			n.wakeAt = machine.Never
			w.finish(n)
		}
	}
	w.now = end
}

func (w *network) deliver(n *node, port machine.Port, datagram []byte) {
	n.env.Advance(w.now)
	header, payload, err := ipv4.Parse(datagram)
	if err == nil {
		err = n.router.Receive(port, header.Src, payload)
	}
	if err != nil {
		w.t.Fatal(err)
	}
	w.finish(n)
}

func (w *network) messages() (total int) {
	for _, n := range w.sent {
		total += n
	}
	return total
}

func (w *network) ports() (ports []*port) {
	for _, n := range w.nodes {
		ports = append(ports, n.ports...)
	}
	return ports
}

// truth is what a node should know of a port once all adjacencies are up.
func (w *network) truth(p *port, viewer *node) routing.Link {
	l := routing.Link{
		ID:      routing.LinkID{Node: p.node.id, Port: p.Port},
		Reverse: routing.LinkID{Node: p.Peer, Port: p.PeerPort},
		Border:  p.Border(), Up: p.usable, Capacity: p.Channels,
	}
	free := spectrum.Set{}
	if p.usable || viewer == p.node {
		l.Km, l.Free, free = p.Km, p.free.Len(), p.free
	}
	if w.wavelengths {
		l.Wavelengths = free
	}
	return l
}

// disagreement describes a way in which some router is unsettled or wrong, or is empty.
func (w *network) disagreement() string {
	ports := w.ports()
	for _, n := range w.nodes {
		if !n.router.Settled() {
			return fmt.Sprintf("%v has not settled", n.id)
		}
		known := 0
		for range n.view.Links() {
			known++
		}
		if known != len(ports) {
			return fmt.Sprintf("%v knows %d links of %d", n.id, known, len(ports))
		}
		for _, p := range ports {
			want := w.truth(p, n)
			if got, _ := n.view.Link(want.ID); !sameLink(got, want) {
				return fmt.Sprintf("%v believes\n%+v, not\n%+v", n.id, got, want)
			}
		}
	}
	return ""
}

func sameLink(a, b routing.Link) bool {
	return a.ID == b.ID && a.Reverse == b.Reverse && a.Border == b.Border && a.Up == b.Up &&
		a.Km == b.Km && a.Capacity == b.Capacity && a.Free == b.Free &&
		a.Wavelengths.Equal(b.Wavelengths) && (a.Wavelengths == nil) == (b.Wavelengths == nil)
}

// converge runs until every router is settled and right, and fails the test if that takes longer than limit.
func (w *network) converge(limit time.Duration) {
	w.t.Helper()
	for end := w.now + limit; ; {
		w.run(min(time.Second, limit))
		wrong := w.disagreement()
		if wrong == "" {
			return
		}
		if w.now >= end {
			w.t.Fatalf("at %v, %s", w.now, wrong)
		}
	}
}

// event is the arrival of a datagram, or without one a node's timer.
type event struct {
	at       time.Duration
	order    int
	node     *node
	port     machine.Port
	datagram []byte
}

// eventQueue is a binary heap. container/heap would allocate for each event, which the benchmarks would count.
type eventQueue struct {
	heap   []event
	pushed int
}

func (q *eventQueue) swapIfEarlier(i, j int) bool {
	if !q.earlier(i, j) {
		return false
	}
	q.heap[i], q.heap[j] = q.heap[j], q.heap[i]
	return true
}

func (q *eventQueue) earlier(i, j int) bool {
	a, b := &q.heap[i], &q.heap[j]
	return a.at < b.at || a.at == b.at && a.order < b.order
}

func (q *eventQueue) push(e event) {
	q.pushed++
	e.order = q.pushed
	q.heap = append(q.heap, e)
	for i := len(q.heap) - 1; i > 0 && q.swapIfEarlier(i, (i-1)/2); {
		i = (i - 1) / 2
	}
}

func (q *eventQueue) pop() event {
	first, last := q.heap[0], len(q.heap)-1
	q.heap[0], q.heap = q.heap[last], q.heap[:last]
	for parent, child := 0, 1; child < last; parent, child = child, 2*child+1 {
		if child+1 < last && q.earlier(child+1, child) {
			child++
		}
		if !q.swapIfEarlier(child, parent) {
			break
		}
	}
	return first
}
