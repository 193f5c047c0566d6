package lsa

import (
	"bytes"
	"cmp"
	"flag"
	"fmt"
	"hash/fnv"
	"slices"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/ospf"
)

var seeds = flag.Uint64("seeds", 0, "random networks for each property test (default 30, or 150 in the full suite)")

func eachSeed(t *testing.T, test func(t *testing.T, seed uint64)) {
	for seed := range cmp.Or(*seeds, testenv.Size[uint64](30, 150)) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { test(t, seed) })
	}
}

// chaos starts a random network and does it all kinds of harm. It then repairs
// everything except the channel, which stays as bad as it was.
func chaos(t *testing.T, seed uint64, prepare func(*network)) *network {
	nodes := 2 + int(seed%9)
	if seed%25 == 0 {
		nodes = 30 // so that a description takes several packets
	}
	w := randomNetwork(t, seed, nodes, int(seed%7), []int{1, 16, 70, 600}[seed%4])
	w.border(w.nodes[0], 16, 12.345)
	w.wavelengths = w.chance(0.5)
	w.reuseSeqs = seed%3 == 0
	w.timers.MinInterval = time.Duration(w.rand.IntN(3)) * time.Second
	w.timers.AckDelay = time.Duration(w.rand.IntN(2)) * time.Second
	w.loss, w.duplication = 0.3*float64(w.rand.IntN(2)), 0.3*float64(w.rand.IntN(2))
	w.reordering = []time.Duration{0, 20 * time.Millisecond, 2 * time.Second}[w.rand.IntN(3)]
	prepare(w)
	w.start()
	for range 60 {
		w.run(time.Duration(w.rand.Int64N(int64(time.Millisecond) << w.rand.IntN(17))))
		w.misbehave()
	}
	for _, p := range w.ports() {
		p.blocked = false
	}
	for _, n := range w.nodes {
		if n.router == nil {
			w.boot(n)
		}
	}
	return w
}

func (w *network) misbehave() {
	ports := w.ports()
	p := ports[w.rand.IntN(len(ports))]
	switch w.rand.IntN(10) {
	case 0:
		p.usable = !p.usable
		w.tell(p)
	case 1:
		p.blocked = !p.blocked
	case 2: // a partition, one way or both
		cut, both := firstRouter+(p.node.id-firstRouter)/2, w.chance(0.5)
		for _, q := range ports {
			q.blocked = q.node.id <= cut && q.Peer > cut || both && q.node.id > cut && q.Peer <= cut
		}
	case 3:
		p.node.router = nil
	case 4, 5:
		w.boot(p.node)
	default:
		w.toggle(p, spectrum.Channel(w.rand.IntN(p.Channels)))
	}
}

// checkDatabases wants the same instances everywhere, and each router LSA to list all its interior links.
func (w *network) checkDatabases() {
	w.t.Helper()
	for _, origin := range w.nodes {
		var router ospf.Router
		db := &origin.router.db
		if err := router.Decode(db.entries[routerOrigin].Body); err != nil || len(router.Links) != len(origin.router.neighbours) {
			w.t.Fatalf("%v has the router LSA %+v (%v)", origin.id, router, err)
		}
		for _, want := range db.entries[:len(origin.router.origins)] {
			for _, n := range w.nodes {
				if _, got := n.router.db.find(want.Key); got == nil || got.Seq != want.Seq || !bytes.Equal(got.Body, want.Body) {
					w.t.Fatalf("%v holds %+v, not %+v", n.id, got, want)
				}
			}
		}
	}
}

// The limits are well short of the 30 minutes after which a refresh would hide a mistake.
func TestViewsEndEqualToTheTruth(t *testing.T) {
	eachSeed(t, func(t *testing.T, seed uint64) {
		w := chaos(t, seed, func(*network) {})
		w.loss, w.duplication, w.reordering = 0, 0, 0
		w.run(2 * time.Minute)
		w.converge(0)
		w.checkDatabases()
	})
}

func TestViewsConvergeOverABadChannel(t *testing.T) {
	eachSeed(t, func(t *testing.T, seed uint64) {
		w := chaos(t, seed, func(w *network) {
			w.loss, w.duplication = 0.3, 0.3
			w.timers.Dead = 10 * w.timers.Hello // or lost Hellos would keep some adjacency down at all times
		})
		w.converge(10 * time.Minute)
	})
}

// skipTo moves one of a router's own LSAs on to a later sequence number, as a long life would.
func (w *network) skipTo(n *node, s slot, seq ospf.Seq) {
	n.env.Advance(w.now)
	e := n.router.db.entries[s]
	n.router.origins[s].resumeSeq = max(seq+1, ospf.InitialSeq)
	n.router.install(s, ospf.NewLSA(e.Key, e.Options, seq, e.Body), nil)
	w.finish(n)
}

func TestSequenceNumbersWrap(t *testing.T) {
	eachSeed(t, func(t *testing.T, seed uint64) {
		w := randomNetwork(t, seed, 2+int(seed%7), int(seed%5), 8)
		w.start()
		w.converge(time.Minute)
		n, s := w.nodes[0], addressOrigin+1
		w.skipTo(n, s, ospf.MaxSeq-1)
		w.loss, w.duplication, w.reordering = 0.3, 0.3, 50*time.Millisecond
		for c := range spectrum.Channel(5) {
			w.run(time.Duration(w.rand.Int64N(int64(3 * time.Second))))
			w.toggle(n.ports[0], c)
			if w.chance(0.2) {
				w.boot(n)
			}
		}
		w.loss = 0
		w.run(2 * time.Minute)
		w.converge(0)
		w.checkDatabases()
		w.toggle(n.ports[0], 6) // restarts may have swallowed the changes that should have wrapped it
		w.toggle(n.ports[0], 7)
		w.converge(time.Minute)
		if seq := n.router.db.entries[s].Seq; seq > n.router.firstSeq()+100 {
			t.Errorf("the sequence number is %#x", seq)
		}
	})
}

func TestLateAndRepeatedDescriptionsLeaveAdjacenciesAlone(t *testing.T) {
	w := randomNetwork(t, 1, 40, 10, 8)
	w.start()
	w.converge(time.Minute)
	type sent struct {
		from     *port
		datagram []byte
	}
	var descriptions []sent
	w.observe = func(from *port, _ time.Duration, datagram []byte) bool {
		if decode(t, datagram).Type == ospf.TypeDescription {
			descriptions = append(descriptions, sent{from, datagram})
		}
		return true
	}
	for range 2 {
		w.nodes[5].ports[0].blocked = true
		w.run(time.Minute)
		w.nodes[5].ports[0].blocked = false
		w.converge(time.Minute)
	}
	w.observe = nil
	if len(descriptions) < 12 {
		t.Fatalf("two exchanges took only %d descriptions", len(descriptions))
	}
	updates := w.sent[ospf.TypeUpdate]
	for _, d := range descriptions {
		w.transmit(d.from, d.datagram)
	}
	w.run(time.Minute)
	if more := w.sent[ospf.TypeUpdate] - updates; more != 0 {
		t.Errorf("replaying the descriptions caused %d updates", more)
	}
}

// Every router sends an LSA on each link but the one it first came by, so a
// flood costs 2L − (N − 1) updates. Of those, N − 1 bring news and are
// acknowledged; the rest cross in pairs and acknowledge each other.
func TestCostOfOneFlood(t *testing.T) {
	eachSeed(t, func(t *testing.T, seed uint64) {
		nodes, extra := 2+int(seed%20), int(seed%13)
		w := randomNetwork(t, seed, nodes, extra, 8)
		w.start()
		w.converge(time.Minute)
		clear(w.sent[:])
		w.toggle(w.nodes[w.rand.IntN(nodes)].ports[0], 0)
		w.run(time.Minute)
		w.converge(0)
		links := nodes - 1 + extra
		if got, want := w.sent[ospf.TypeUpdate], 2*links-(nodes-1); got != want {
			t.Errorf("%d updates, want %d", got, want)
		}
		if got, want := w.sent[ospf.TypeAck], nodes-1; got != want {
			t.Errorf("%d acknowledgements, want %d", got, want)
		}
	})
}

// Whatever the threshold and interval, own links are exact at once, instances
// keep their distance, and others end less than the threshold from the truth.
func TestThresholdAndInterval(t *testing.T) {
	const channels = 100
	eachSeed(t, func(t *testing.T, seed uint64) {
		w := randomNetwork(t, seed, 2, 0, channels)
		needed := 1 + w.rand.IntN(10)
		w.wavelengths, w.timers.Threshold = w.chance(0.5), float64(needed)/channels
		w.timers.MinInterval = time.Duration(w.rand.IntN(3)) * time.Second
		w.start()
		w.converge(time.Minute)
		p, other := w.nodes[0].ports[0], w.nodes[1]
		advertised, last := p.free.Clone(), -time.Hour
		distance := func() int {
			if w.wavelengths {
				return p.free.Difference(advertised)
			}
			return max(p.free.Len()-advertised.Len(), advertised.Len()-p.free.Len())
		}
		w.observe = func(from *port, at time.Duration, datagram []byte) bool {
			if decode(t, datagram).Type == ospf.TypeUpdate {
				if from != p || distance() < needed || at-last < w.timers.MinInterval {
					t.Fatalf("an update at %v for %d changes of %d needed, %v after the last", at, distance(), needed, at-last)
				}
				advertised, last = p.free.Clone(), at
			}
			return true
		}
		for range 100 {
			w.toggle(p, spectrum.Channel(w.rand.IntN(channels/2)))
			if got, _ := p.node.view.Link(w.truth(p, p.node).ID); !sameLink(got, w.truth(p, p.node)) {
				t.Fatalf("the router's own link is %+v with %v free", got, p.free)
			}
			w.run(time.Duration(w.rand.Int64N(int64(time.Second))))
			if distance() >= needed && w.now-last >= w.timers.MinInterval {
				t.Fatalf("%d changes of %d needed are not advertised at %v", distance(), needed, w.now)
			}
		}
		w.run(time.Minute)
		if got, _ := other.view.Link(w.truth(p, other).ID); got.Free != advertised.Len() {
			t.Errorf("the neighbour sees %d free, but %d were advertised", got.Free, advertised.Len())
		}
	})
}

func TestOneSeedGivesTheSameBytes(t *testing.T) {
	var digests []uint64
	for range 3 {
		digest := fnv.New64()
		chaos(t, 25, func(w *network) {
			w.observe = func(from *port, at time.Duration, datagram []byte) bool {
				fmt.Fprintf(digest, "%d %d %x\n", from.Port, at, datagram)
				return true
			}
		})
		digests = append(digests, digest.Sum64())
	}
	if len(slices.Compact(digests)) != 1 {
		t.Errorf("the runs differ: %x", digests)
	}
}
