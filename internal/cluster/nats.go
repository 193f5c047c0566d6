package cluster

import (
	"crypto/tls"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/rs/zerolog"

	"github.com/roadmlab/roadmlab/internal/secret"
)

const (
	// Patience is how long NATS gets to start, or to answer a flush.
	Patience = 30 * time.Second
	// retryEvery keeps an outage of NATS far shorter than a node's restart time.
	retryEvery = 100 * time.Millisecond
)

// ErrRefused marks a failure that trying again will not mend.
var ErrRefused = errors.New("refused")

// Connect reaches the NATS server, and from then on reconnects whenever it must.
func (a Access) Connect(log zerolog.Logger, extra ...nats.Option) (*nats.Conn, error) {
	options := append([]nats.Option{
		nats.Name("roadmlab"),
		nats.MaxReconnects(-1), nats.ReconnectWait(retryEvery), nats.ReconnectJitter(retryEvery/2, retryEvery/2),
		// What is sent during an outage is lost, as on a real network, rather than delivered stale.
		nats.ReconnectBufSize(-1),
		// Notice within seconds a server that has gone without closing its connections.
		nats.PingInterval(time.Second), nats.MaxPingsOutstanding(4),
		// The cluster's word on where else to connect is no reason to leave the addresses that were checked.
		nats.IgnoreDiscoveredServers(),
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) {
			if err != nil {
				log.Warn().Err(err).Msg("lost NATS; reconnecting")
			}
		}),
		nats.ReconnectHandler(func(*nats.Conn) { log.Info().Msg("NATS is back") }),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
			if !errors.Is(err, nats.ErrSlowConsumer) { // those are counted
				log.Warn().Err(err).Msg("NATS reports an error")
			}
		}),
	}, extra...)
	if a.CredsFile != "" {
		options = append(options, nats.UserCredentials(a.CredsFile))
	} else if a.Token != "" {
		options = append(options, nats.Token(string(a.Token)))
	}
	if a.CAFile != "" {
		options = append(options, nats.RootCAs(a.CAFile))
	}
	conn, err := nats.Connect(a.NATS, options...)
	if err == nil {
		return conn, nil
	}
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	switch {
	case untrusted || errors.Is(err, nats.ErrSecureConnWanted):
		return nil, fmt.Errorf("%w NATS at %s: %w; check its certificate and --nats-ca", ErrRefused, a.NATS, err)
	case strings.Contains(strings.ToLower(err.Error()), nats.AUTHORIZATION_ERR):
		return nil, fmt.Errorf("%w by NATS at %s: the credentials are wrong or missing; check %s or --nats-creds", ErrRefused, a.NATS, secret.NATSToken)
	}
	return nil, fmt.Errorf("cannot reach NATS at %s: %w", a.NATS, err)
}

// Broker is an orchestrator's connection to NATS, and the server too unless the deployment names one.
type Broker struct {
	*nats.Conn
	// Access is the deployment's, with the way to the embedded server filled in.
	Access Access
	server *server.Server
}

// Broker connects to NATS. An embedded server listens only if there are workers
// to reach it, and then on loopback, with a fresh token.
func (d Deployment) Broker(log zerolog.Logger) (b *Broker, err error) {
	b = &Broker{Access: d.Access}
	if d.NATS != "" {
		b.Conn, err = d.Connect(log)
		return b, err
	}
	b.Access.Token, b.Access.CredsFile, b.Access.CAFile = secret.New(), "", ""
	b.server, err = server.NewServer(&server.Options{
		DontListen: !d.Distributed(), Host: "127.0.0.1", Port: server.RANDOM_PORT, Authorization: string(b.Access.Token),
		NoLog: true, NoSigs: true, // or else it would take Ctrl-C for itself, and exit
	})
	if err != nil {
		return nil, fmt.Errorf("cannot set up the embedded NATS server: %w", err)
	}
	b.server.Start()
	if !b.server.ReadyForConnections(Patience) {
		err = errors.New("the embedded NATS server did not start")
	} else {
		b.Access.NATS = b.server.ClientURL()
		b.Conn, err = b.Access.Connect(log, nats.InProcessServer(b.server), nats.Timeout(Patience), nats.PingInterval(time.Hour))
	}
	if err != nil {
		b.Close()
	}
	return b, err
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
}
