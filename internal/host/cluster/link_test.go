package cluster

import (
	"bytes"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/rs/zerolog"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/dev/testenv/natstest"
)

// end is one end of a link, on a connection of its own.
type end struct {
	*Link[[]byte, []byte]
	received chan []byte
}

func newEnd(t *testing.T, broker *natstest.Server, out, in string) end {
	t.Helper()
	conn, err := Access{NATS: broker.ClientURL()}.Connect(zerolog.Nop(), nats.Timeout(Timeout))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(conn.Close)
	e := end{received: make(chan []byte, 1000)}
	e.Link, err = NewLink[[]byte](conn, out, in, func(value []byte, err error) {
		if err != nil {
			t.Error(err)
		}
		e.received <- value
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(e.Close)
	return e
}

// send sends values that differ from each other, and returns them.
func (e end) send(n, size int) (values [][]byte) {
	for range n {
		value := make([]byte, size)
		_, _ = rand.NewChaCha8([32]byte{byte(len(values)), byte(size)}).Read(value) // it never fails
		e.Send(value)
		values = append(values, value)
	}
	return values
}

// expect checks that the values come once each and in order, and that the sender then forgets them.
func (e end) expect(t *testing.T, from end, values [][]byte) {
	t.Helper()
	testenv.Until(t, "all is acknowledged", func() bool {
		from.mu.Lock()
		defer from.mu.Unlock()
		return from.unackedLen == 0 && len(e.received) >= len(values)
	})
	for i, want := range values {
		if !bytes.Equal(<-e.received, want) {
			t.Fatalf("value %d differs", i)
		}
	}
	if len(e.received) > 0 {
		t.Fatalf("%d values too many", len(e.received))
	}
}

func TestALinkRecoversFromLossDuplicationAndDisorder(t *testing.T) {
	t.Parallel()
	broker := natstest.Start(t, server.Options{})
	relay, random := broker.Client(), rand.New(rand.NewPCG(1, 1))
	var late *nats.Msg
	if _, err := relay.Subscribe("via.*", func(m *nats.Msg) {
		m.Subject = m.Subject[len("via."):]
		switch random.IntN(20) {
		case 0:
			return
		case 1:
			m, late = late, m
			if m == nil {
				return
			}
		case 2, 3:
			_ = relay.PublishMsg(m)
		}
		_ = relay.PublishMsg(m)
	}); err != nil {
		t.Fatal(err)
	}
	a, b := newEnd(t, broker, "via.b", "a"), newEnd(t, broker, "via.a", "b")
	there, back := a.send(30, 10), b.send(30, 20)
	b.expect(t, a, there)
	a.expect(t, b, back)
}

func TestALinkOutlivesARestartOfNATSAndBlamesNobodyForIt(t *testing.T) {
	t.Parallel()
	broker := natstest.Start(t, server.Options{})
	a := newEnd(t, broker, "b", "a")
	values := a.send(10, 1) // before anybody listens
	b := newEnd(t, broker, "a", "b")
	b.expect(t, a, values)
	testenv.Until(t, "silence is put down to the peer", func() bool { return b.PeerSilence() > 0 })

	values = a.send(100, 2)
	broker.Stop()
	testenv.Until(t, "the loss is noticed", func() bool { return !b.conn.IsConnected() })
	values = append(values, a.send(100, 3)...)
	peerSilence, silence := b.PeerSilence(), b.Silence()
	testenv.Until(t, "time has passed", func() bool { return b.Silence() > silence+time.Second })
	if b.PeerSilence() > peerSilence+resendAfter {
		t.Errorf("the peer's silence grew from %v to %v", peerSilence, b.PeerSilence())
	}
	broker.Restart()
	b.expect(t, a, values)
}

func TestALinkCarriesValuesLargerThanNATSDoes(t *testing.T) {
	t.Parallel()
	for _, limit := range []int{1 << 20, 4096} {
		broker := natstest.Start(t, server.Options{MaxPayload: int32(limit)})
		a, b := newEnd(t, broker, "b", "a"), newEnd(t, broker, "a", "b")
		b.expect(t, a, append(a.send(1, limit+1), a.send(1, 0)...))
	}
}

func TestASenderWaitsForRoomUntilTheLinkIsClosed(t *testing.T) {
	t.Parallel()
	a, freed := newEnd(t, natstest.Start(t, server.Options{}), "nobody", "a"), make(chan struct{})
	a.mu.Lock()
	a.unackedLen = window
	a.mu.Unlock()
	a.WaitForRoom()
	a.send(1, 1)
	go func() {
		a.WaitForRoom()
		close(freed)
	}()
	select {
	case <-freed:
		t.Error("there was room")
	case <-time.After(resendAfter):
	}
	a.Close()
	<-freed
}
