package lsa

import (
	"slices"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/ospf"
)

type sentDatagram struct {
	from     *port
	datagram []byte
}

// history runs a network through changes and restarts until it is at rest, and returns all that was sent meanwhile.
func history(t *testing.T, seed uint64) (w *network, sent []sentDatagram) {
	w = randomNetwork(t, seed, 2+int(seed%3), int(seed%2), 16)
	w.wavelengths = true
	w.reuseSeqs = seed%4 < 2
	w.observe = func(from *port, _ time.Duration, datagram []byte) bool {
		sent = append(sent, sentDatagram{from, datagram})
		return true
	}
	w.start()
	for range 3 {
		w.converge(time.Minute)
		for _, p := range w.ports() {
			w.toggle(p, spectrum.Channel(w.rand.IntN(p.Channels)))
			w.run(100 * time.Millisecond)
		}
		all := w.chance(0.5)
		for _, n := range w.nodes {
			if all || w.chance(0.5) {
				w.boot(n)
			}
		}
	}
	w.converge(time.Minute)
	w.observe = nil
	return w, sent
}

func TestNoLatePacketDisturbsANetworkAtRest(t *testing.T) {
	eachSeed(t, func(t *testing.T, seed uint64) {
		w, sent := history(t, seed)
		w.stepDone = func(n *node) {
			if slices.ContainsFunc(n.router.neighbours, func(n *neighbour) bool { return n.state != full }) {
				t.Fatalf("%v has lost an adjacency", n.id)
			}
		}
		for _, s := range sent {
			w.transmit(s.from, s.datagram)
			w.run(2 * time.Second)
			if wrong := w.disagreement(); wrong != "" {
				t.Fatalf("after the late %v%s, %s", decode(t, s.datagram).Type, contents(t, decode(t, s.datagram)), wrong)
			}
		}
	})
}

// A router that has just booted has seen no generation yet, so it cannot tell old packets at first.
func TestLatePacketsDuringRestartsLeaveNothingStale(t *testing.T) {
	eachSeed(t, func(t *testing.T, seed uint64) {
		w, sent := history(t, seed)
		for _, n := range w.nodes {
			w.boot(n)
		}
		w.reordering = 30 * time.Millisecond
		for _, s := range sent {
			w.transmit(s.from, s.datagram)
		}
		w.run(time.Minute)
		w.converge(0)
		w.checkDatabases()
	})
}

// C keeps an instance from A's first life beyond a partition. Had A reused its number, nothing but the body would differ.
func TestAnInstanceFromAnEarlierLifeYieldsWhenAPartitionHeals(t *testing.T) {
	w := newNetwork(t, 1, 3)
	a, b, c := w.nodes[0], w.nodes[1], w.nodes[2]
	w.wavelengths = true
	w.link(a, b, 16, 100)
	w.link(b, c, 16, 100)
	w.border(a, 16, 100)
	for channel := range spectrum.Channel(8) {
		w.toggle(a.ports[1], channel)
	}
	w.start()
	w.converge(time.Minute)
	c.ports[0].blocked = true
	a.router = nil
	for channel := range spectrum.Channel(16) {
		w.toggle(a.ports[1], channel)
	}
	w.boot(a)
	w.boot(b)
	w.run(time.Minute)
	c.ports[0].blocked = false
	w.converge(time.Minute)
}

func TestANeighbourThatLosesCountOfItsRestartsIsHeardAgain(t *testing.T) {
	w, _ := history(t, 3)
	w.nodes[0].restarts = 0
	w.boot(w.nodes[0])
	w.run(2 * w.timers.Dead)
	w.converge(0)
}

func TestEveryLifeStartsWithinTheSequenceSpace(t *testing.T) {
	for restarts, want := range map[int]ospf.Seq{0: ospf.InitialSeq, 2048: 1, 4095: ospf.MaxSeq - seqsPerLife + 2, 4096: ospf.InitialSeq} {
		if got := (&Router{cfg: Config{Restarts: restarts}}).firstSeq(); got != want {
			t.Errorf("after %d restarts it is %#x, not %#x", restarts, got, want)
		}
	}
}
