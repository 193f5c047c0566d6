package cluster

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/rs/zerolog"

	"github.com/roadmlab/roadmlab/internal/base/secret"
)

// Broker is an orchestrator's connection to NATS, and the server too unless the deployment names one.
type Broker struct {
	*nats.Conn
	// Access is the deployment's, with the way to the embedded server filled in.
	Access Access
	server *server.Server
	// store is the folder of the server's JetStream, or empty without JetStream.
	store string
}

// Broker connects to NATS. An embedded server listens only if there are workers
// to reach it, and then on loopback, with a fresh token.
func (d Deployment) Broker(log zerolog.Logger) (*Broker, error) { return d.broker(log, "") }

// QueueBroker is Broker with JetStream.
func (d Deployment) QueueBroker(log zerolog.Logger) (*Broker, error) {
	if d.NATS != "" {
		return d.Broker(log)
	}
	store, err := os.MkdirTemp("", "roadmlab-")
	if err != nil {
		return nil, fmt.Errorf("cannot set up the embedded NATS server: %w", err)
	}
	return d.broker(log, store)
}

func (d Deployment) broker(log zerolog.Logger, store string) (b *Broker, err error) {
	b = &Broker{Access: d.Access, store: store}
	if d.NATS != "" {
		b.Conn, err = d.Connect(log)
		return b, err
	}
	b.Access.Token = secret.New()
	b.Access.CredsFile = ""
	b.Access.CAFile = ""
	b.server, err = server.NewServer(&server.Options{
		DontListen: !d.Distributed(), Host: "127.0.0.1", Port: server.RANDOM_PORT, Authorization: string(b.Access.Token),
		JetStream: store != "", StoreDir: store,
		NoLog: true, NoSigs: true, // Without NoSigs, the server would catch Ctrl-C and exit.
	})
	if err != nil {
		b.Close()
		return nil, fmt.Errorf("cannot set up the embedded NATS server: %w", err)
	}
	b.server.Start()
	if !b.server.ReadyForConnections(Timeout) {
		err = errors.New("the embedded NATS server did not start")
	} else {
		b.Access.NATS = b.server.ClientURL()
		b.Conn, err = b.Access.Connect(log, nats.InProcessServer(b.server), nats.Timeout(Timeout), nats.PingInterval(time.Hour))
	}
	if err != nil {
		b.Close()
	}
	return b, err
}

// Watch returns when ctx ends, when NATS has been out of reach for longer than limit, or when the
// connection is closed.
func (b *Broker) Watch(ctx context.Context, limit time.Duration) error {
	for away := time.Duration(0); away <= limit; away += retryEvery {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(retryEvery):
		}
		switch b.Status() {
		case nats.CONNECTED:
			away = 0
		case nats.CLOSED:
			return fmt.Errorf("NATS at %s has closed the connection for good: %w", b.Access.NATS, b.LastError())
		}
	}
	return fmt.Errorf("NATS at %s has been out of reach for %v", b.Access.NATS, limit)
}

// Close ends the connection, and stops an embedded server.
func (b *Broker) Close() {
	if b.Conn != nil {
		b.Conn.Close()
	}
	if b.server != nil {
		b.server.Shutdown()
		b.server.WaitForShutdown()
	}
	if b.store != "" {
		_ = os.RemoveAll(b.store) // A folder that stays behind is only a temporary one.
	}
}
