//go:build linux

package processes

import (
	"encoding/binary"
	"net/netip"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/dev/testenv/natstest"
	"github.com/roadmlab/roadmlab/internal/dev/testenv/tshark"
)

// This file knows only docs/reference/nats.md, docs/how-to/stand-in.md and the RFCs: it uses none of the project's codecs.

// The router IDs of the diamond's first two nodes. Port 1 of each leads to the other.
const w1, w2 = "198.18.0.1", "198.18.0.2"

var big = binary.BigEndian

type frame struct {
	subject      string
	sender, port uint32
	due          time.Duration
	datagram     []byte
}

func (f frame) source() string { return netip.AddrFrom4([4]byte(f.datagram[12:])).String() }

// tap is an outside client.
type tap struct {
	t    *testing.T
	conn *nats.Conn
	mu   sync.Mutex
	seen []frame
}

func newTap(t *testing.T, broker *natstest.Server, subject string) *tap {
	t.Helper()
	tap := &tap{t: t, conn: broker.Client()}
	_, err := tap.conn.Subscribe(subject, func(m *nats.Msg) {
		tap.mu.Lock()
		defer tap.mu.Unlock()
		if b := m.Data; big.Uint32(b) == 1 {
			tap.seen = append(tap.seen, frame{m.Subject, big.Uint32(b[4:]), big.Uint32(b[8:]), time.Duration(big.Uint64(b[16:])), b[32:]})
		}
	})
	if err != nil || tap.conn.Flush() != nil {
		t.Fatal("cannot subscribe: ", err)
	}
	return tap
}

func (tap *tap) frames() []frame {
	tap.mu.Lock()
	defer tap.mu.Unlock()
	return tap.seen
}

func (tap *tap) publish(f frame) {
	header := big.AppendUint32(big.AppendUint32(big.AppendUint32(nil, 1), f.sender), f.port)
	header = big.AppendUint64(big.AppendUint64(big.AppendUint32(header, 0), uint64(f.due)), 0)
	if err := tap.conn.Publish(f.subject, append(header, f.datagram...)); err != nil {
		tap.t.Fatal(err)
	}
}

// The C-Types of a HELLO object (RFC 3209 §5.2).
const request, ack = 1, 2

// hello is an RSVP Hello from W1 to W2.
func hello(run string, ctype byte, source, destination uint32) frame {
	b := slices.Concat([]byte{0x45, 0, 0, 40, 0, 0, 0, 0, 1, 46, 0, 0}, netip.MustParseAddr(w1).AsSlice(), netip.MustParseAddr(w2).AsSlice())
	var sum uint32
	for word := range slices.Chunk(b, 2) {
		sum += uint32(big.Uint16(word))
	}
	big.PutUint16(b[10:], ^uint16(sum>>16+sum))
	b = append(b, 0x10, 20, 0, 0, 1, 0, 0, 20, 0, 12, 22, ctype) // a checksum of 0 is none
	return frame{subject: "roadmlab." + run + ".node." + w2, port: 1, datagram: big.AppendUint32(big.AppendUint32(b, source), destination)}
}

// strayAck acknowledges a message that W2 never sent. Unlike a Hello, it must wait for W2's processor.
func strayAck(run string) frame {
	const ackType, ackClass = 13, 24 // RFC 2961 §4.3 and §4.4
	f := hello(run, 1, 0, 0)
	f.datagram[21], f.datagram[30] = ackType, ackClass
	return f
}

// helloFields returns what a Hello says, or zeros.
func (f frame) helloFields() (ctype byte, source, destination uint32) {
	if b := f.datagram[20:]; f.datagram[9] == 46 && b[1] == 20 && b[10] == 22 {
		return b[11], big.Uint32(b[12:]), big.Uint32(b[16:])
	}
	return 0, 0, 0
}

func TestAnOutsiderSeesThePacketsOfTheCapture(t *testing.T) {
	t.Parallel()
	broker, pcap := natstest.Start(t, server.Options{}), filepath.Join(t.TempDir(), "control.pcap")
	all, one := newTap(t, broker, "roadmlab.*.node.>"), newTap(t, broker, "roadmlab.*.node."+w1)
	r := run(t, diamond, "--workers", "2", "--nats", broker.ClientURL(), "--set", "duration=2s", "--pcap", pcap).passes()
	testenv.Until(t, "the taps have caught up", func() bool { return int64(len(all.frames())) >= r.Overhead.Messages && len(one.frames()) > 0 })

	captured := map[string]int{}
	for _, datagram := range tshark.Datagrams(t, pcap) {
		captured[string(datagram)]++
	}
	for _, f := range all.frames() {
		// Nodes go on sending for a moment after the run has ended.
		captured[string(f.datagram)]--
		if captured[string(f.datagram)] < 0 && f.due < 2*time.Second {
			t.Fatalf("not in the capture: %+v", f)
		}
	}
	for _, f := range one.frames() {
		if f.subject != "roadmlab."+r.Wall.Run+".node."+w1 || f.sender == 0 || f.port > 1 || f.port == 1 && f.source() != w2 {
			t.Fatalf("not for W1: %+v", f)
		}
	}
}

func TestAnOutsiderStandsInForACrashedNode(t *testing.T) {
	withAndWithoutWorkers(t, func(t *testing.T, workers string) {
		broker := natstest.Start(t, server.Options{})
		p := run(t, diamond, workers, "--nats", broker.ClientURL(), "--set", "control.rsvp.hello=200ms", "--set", "duration=1h",
			"--set", "faults=[{at: 0s, crash: W1}]", "--set", "traffic=null")
		id := p.awaitLog("the nodes are booting", nil).Run
		atW2 := func(e entry) bool { return e.Node == "west/W2" }
		p.awaitLog("no Hellos", atW2)

		const instance = 7
		tap, answered, acknowledged := newTap(t, broker, "roadmlab."+id+".node."+w1), 0, false
		tap.publish(hello(id, request, instance, 0))
		testenv.Until(t, "Hellos go both ways", func() bool {
			for _, f := range tap.frames()[answered:] {
				answered++
				switch ctype, theirs, ours := f.helloFields(); ctype {
				case request:
					tap.publish(hello(id, ack, instance, theirs))
				case ack:
					acknowledged = ours == instance
				}
			}
			return acknowledged && slices.ContainsFunc(p.stderr.entries("Hellos again"), atW2)
		})
		p.signal(p.pid(), syscall.SIGINT)
		if r := p.result(130); r.Wall.Dropped > 0 || strings.Contains(p.stderr.String(), "dropped a packet") {
			t.Errorf("wall %+v", r.Wall)
		}
	})
}

func TestAFloodedNodeReportsOverload(t *testing.T) {
	t.Parallel()
	testenv.Long(t)
	broker := natstest.Start(t, server.Options{})
	p := run(t, diamond, "--workers", "1", "--nats", broker.ClientURL(), "--set", "control.processing=10ms", "--set", "duration=5s", "--set", "traffic=null",
		"--set", "control.queue_limit=1000000")
	flood, tap := strayAck(p.awaitLog("the nodes are booting", nil).Run), &tap{t: t, conn: broker.Client()}
	p.awaitLog("the link-state databases have converged", nil)
	const sent, mailbox = 60_000, 20_000
	for range sent {
		tap.publish(flood)
	}
	p.awaitLog("end of the duration", nil)
	p.signal(p.pid(), syscall.SIGINT) // W2 has minutes of work left
	// It can have processed 500 meanwhile.
	if r := p.result(130); r.Wall.Dropped < sent-mailbox-1000 || !warns(r, "overload") {
		t.Errorf("wall %+v", r.Wall)
	}
}
