package actors

import (
	"bytes"
	"encoding/gob"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/dev/testenv/natstest"
	"github.com/roadmlab/roadmlab/internal/engine/catalog"
	"github.com/roadmlab/roadmlab/internal/model/plant"
)

// loneNode hosts the first node of the tiny testbed, on a clock that stands at 0.
func loneNode(t *testing.T) (*actorGroup, *nodeActor) {
	t.Helper()
	// The processing is too long to be done ahead of the clock, and the queue too long to fill before the mailbox.
	sc, err := catalog.Scenario("tiny", []string{"control.processing=1ms", "control.queue_limit=1000000"})
	if err != nil {
		t.Fatal(err)
	}
	g := newActorGroup(newHostConfig(Config{Scenario: sc, Plant: plant.New(sc.Network)}), runBinding{
		conn: natstest.Start(t, server.Options{}).Client(), run: "run", sender: 1, clock: newClock(1),
		report: func([]event.Event) {}, fail: func(err error) { t.Error(err) },
	})
	t.Cleanup(g.stop)
	if err := g.host(0, g.initialState(0)); err != nil {
		t.Fatal(err)
	}
	g.inject(0, Input{Kind: Boot})
	g.settle()
	return g, g.actors[0]
}

func (g *actorGroup) settle() {
	done := make(chan struct{})
	g.inspect(false, func([]nodeSnapshot) { close(done) })
	<-done
}

func TestAMailboxIsBoundedWhereverThePacketsWait(t *testing.T) {
	for name, f := range map[string]frame{
		"for the processor": {sender: 0},
		"for their time":    {sender: 2, Input: Input{At: time.Hour}},
	} {
		t.Run(name, func(t *testing.T) {
			g, a := loneNode(t)
			const floods = 3
			for range floods {
				for range mailboxLimit {
					g.receive(a, f.append(nil))
				}
				g.settle()
			}
			held, dropped := a.waiting.Len()+a.node.controller.queue.len(), g.checkHealth().Overflowed
			if held != mailboxLimit || dropped != (floods-1)*mailboxLimit {
				t.Errorf("it holds %d packets, and has dropped %d", held, dropped)
			}
		})
	}
}

func TestFramesThatAreMalformedOrFencedAreCountedAndNotHeeded(t *testing.T) {
	g, a := loneNode(t)
	g.fenced.Store(uint32(2), true)
	malformed := [][]byte{
		nil, frame{}.append(nil)[:frameHeaderLen-1], make([]byte, frameHeaderLen),
		frame{Input: Input{Port: 2}}.append(nil), frame{Input: Input{Port: 1 << 31}}.append(nil),
		frame{Input: Input{Datagram: make([]byte, 1<<16)}}.append(nil),
	}
	for _, data := range append(malformed, frame{sender: 2}.append(nil)) {
		g.receive(a, data)
	}
	g.settle()
	if h := g.checkHealth(); h.Unsent != int64(len(malformed)) || h.Fenced != 1 || a.backlog.Load() != 0 {
		t.Errorf("%d malformed, %d fenced, %d heeded", h.Unsent, h.Fenced, a.backlog.Load())
	}
}

// Gob passes over unexported fields in silence, and a worker would then host another network.
func TestAScenarioReachesAWorkerWhole(t *testing.T) {
	for _, name := range []string{"tiny", "transparent"} {
		sc, err := catalog.Scenario(name, nil)
		if err != nil {
			t.Fatal(err)
		}
		var wire, want, got bytes.Buffer
		var arrived command
		if err := gob.NewEncoder(&wire).Encode(command{Scenario: sc}); err != nil || gob.NewDecoder(&wire).Decode(&arrived) != nil {
			t.Fatal(name, err)
		}
		for packets, c := range map[*bytes.Buffer]command{&want: {Scenario: sc}, &got: arrived} {
			host := Virtual(Config{Scenario: c.Scenario, Plant: plant.New(c.Scenario.Network), Observe: func(e event.Event) { packets.Write(e.Datagram) }})
			host.Inject(0, Input{At: time.Second, Kind: Connect, Service: &sc.Recovery.Service, Connection: 1, To: plant.New(sc.Network).Addrs[len(sc.Network.Nodes)-1]})
			if _, err := host.Run(t.Context(), 2*time.Second, nil); err != nil {
				t.Fatal(err)
			}
		}
		if want.Len() == 0 || !bytes.Equal(want.Bytes(), got.Bytes()) {
			t.Errorf("%s: its nodes send other packets", name)
		}
	}
}
