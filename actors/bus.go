package actors

import (
	"encoding/binary"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/roadmlab/roadmlab/internal/machine"
	"github.com/roadmlab/roadmlab/internal/wire/ipv4"
)

const natsPatience = 30 * time.Second

// bus carries inputs to nodes over an embedded NATS server, which listens on no socket.
type bus struct {
	server        *server.Server
	conn          *nats.Conn
	subscriptions []*nats.Subscription
	garbled       atomic.Int64
}

func startBus() (*bus, error) {
	// Without NoSigs the server would take Ctrl-C for itself and exit.
	srv, err := server.NewServer(&server.Options{DontListen: true, NoSigs: true, NoLog: true})
	if err != nil {
		return nil, fmt.Errorf("cannot set up the embedded NATS server: %w", err)
	}
	srv.Start()
	b := &bus{server: srv}
	if !srv.ReadyForConnections(natsPatience) {
		err = errors.New("it did not become ready")
	} else {
		// Slow consumers are counted when the bus closes; the default handler would print each.
		quiet := nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {})
		b.conn, err = nats.Connect("", nats.InProcessServer(srv), nats.NoReconnect(), nats.Timeout(natsPatience), quiet)
	}
	if err != nil {
		b.close()
		return nil, fmt.Errorf("cannot reach the embedded NATS server: %w", err)
	}
	return b, nil
}

// subject is made of the router ID, never of a user's names.
func subject(node ipv4.Addr) string { return "roadmlab.node." + node.String() }

// subscribe takes all of a node's inputs on one subscription, which keeps each sender's in order.
func (b *bus) subscribe(node ipv4.Addr, receive func(Input)) error {
	sub, err := b.conn.Subscribe(subject(node), func(m *nats.Msg) {
		if in, ok := parseFrame(m.Data); ok {
			receive(in)
		} else {
			b.garbled.Add(1)
		}
	})
	if err != nil {
		return fmt.Errorf("cannot subscribe to NATS: %w", err)
	}
	b.subscriptions = append(b.subscriptions, sub)
	return nil
}

func (b *bus) flush() error { return b.conn.FlushTimeout(natsPatience) }

func (b *bus) publish(node ipv4.Addr, in Input) error {
	return b.conn.Publish(subject(node), frame(in))
}

// close stops the server and returns the number of messages that never reached their node.
func (b *bus) close() (dropped int64) {
	for _, sub := range b.subscriptions {
		if n, err := sub.Dropped(); err == nil {
			dropped += int64(n)
		}
	}
	if b.conn != nil {
		b.conn.Close()
	}
	b.server.Shutdown()
	b.server.WaitForShutdown()
	return dropped + b.garbled.Load()
}

// A frame is an Input, big-endian: kind (1 byte), bidirectional (1), time in
// nanoseconds (8), port (4), connection (4), tail's address (4), then the datagram.
const frameHeaderLen = 22

func frame(in Input) []byte {
	b := make([]byte, 2, frameHeaderLen+len(in.Datagram))
	b[0] = byte(in.Kind)
	if in.Bidirectional {
		b[1] = 1
	}
	b = binary.BigEndian.AppendUint64(b, uint64(in.At))
	b = binary.BigEndian.AppendUint32(b, uint32(in.Port))
	b = binary.BigEndian.AppendUint32(b, in.Connection)
	b = binary.BigEndian.AppendUint32(b, uint32(in.To))
	return append(b, in.Datagram...)
}

func parseFrame(b []byte) (Input, bool) {
	if len(b) < frameHeaderLen {
		return Input{}, false
	}
	return Input{
		Kind:          InputKind(b[0]),
		Bidirectional: b[1] != 0,
		At:            time.Duration(binary.BigEndian.Uint64(b[2:])),
		Port:          machine.Port(binary.BigEndian.Uint32(b[10:])),
		Connection:    binary.BigEndian.Uint32(b[14:]),
		To:            ipv4.Addr(binary.BigEndian.Uint32(b[18:])),
		Datagram:      b[frameHeaderLen:],
	}, true
}
