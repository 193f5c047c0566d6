package cluster

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"regexp"
	"slices"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/rs/zerolog"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/base/secret"
)

const (
	// Timeout is how long NATS gets to start, or to answer a flush.
	Timeout = 30 * time.Second
	// retryEvery is how soon to try again to reach NATS, or to start a worker.
	retryEvery = 100 * time.Millisecond
)

// Connect reaches the NATS server, and from then on reconnects whenever it
// must. A failure that trying again will not cure is an input.Error.
func (a Access) Connect(log zerolog.Logger, extra ...nats.Option) (*nats.Conn, error) {
	options := nats.GetDefaultOptions()
	options.Servers = a.servers()
	for _, set := range slices.Concat(a.options(), logging(log), extra) {
		if err := set(&options); err != nil {
			return nil, &input.Error{Problem: err.Error(), Remedy: "check --nats-creds and --nats-ca"}
		}
	}
	conn, err := options.Connect()
	if err == nil {
		return conn, nil
	}
	switch _, untrusted := errors.AsType[*tls.CertificateVerificationError](err); {
	case untrusted || errors.Is(err, nats.ErrSecureConnWanted):
		return nil, &input.Error{Problem: fmt.Sprintf("refused NATS at %s: %v", a.NATS, err), Remedy: "check its certificate and --nats-ca"}
	case credentialsErrorText.MatchString(err.Error()):
		return nil, &input.Error{
			Problem: fmt.Sprintf("refused by NATS at %s: the credentials are wrong or missing", a.NATS),
			Remedy:  "check " + secret.NATSToken + ", --nats-token-file or --nats-creds",
		}
	}
	return nil, fmt.Errorf("cannot reach NATS at %s: %w", a.NATS, err)
}

// Await is Connect, but waits for a server that is not there yet. If ctx ends first, it returns nothing.
func (a Access) Await(ctx context.Context, log zerolog.Logger) (*nats.Conn, error) {
	for tries := 0; ; tries++ {
		conn, err := a.Connect(log)
		if _, refused := errors.AsType[*input.Error](err); err == nil || refused {
			return conn, err
		}
		if tries == 0 {
			log.Warn().Err(err).Msg("waiting for NATS")
		}
		select {
		case <-ctx.Done():
			return nil, nil
		case <-time.After(retryEvery):
		}
	}
}

// credentialsErrorText recognises refused credentials, which a client learns of only as text.
var credentialsErrorText = regexp.MustCompile(`(?i)authorization violation|authentication (expired|revoked)|signing nonce`)

func (a Access) options() []nats.Option {
	options := []nats.Option{
		nats.Name("roadmlab"),
		nats.MaxReconnects(-1), nats.ReconnectWait(retryEvery), nats.ReconnectJitter(retryEvery/2, retryEvery/2),
		// What is sent during an outage is lost, as on a real network, rather than delivered stale.
		nats.ReconnectBufSize(-1),
		// Notice within seconds a server that has gone without closing its connections.
		nats.PingInterval(time.Second), nats.MaxPingsOutstanding(8),
		// A write that is stuck holds the lock that pings need, by default for a minute.
		nats.FlusherTimeout(8 * time.Second), nats.ReconnectOnFlusherError(),
	}
	if !a.credentials() || !a.encrypted() {
		options = append(options, nats.SetCustomDialer(loopbackDialer{}))
	}
	if a.CredsFile != "" {
		options = append(options, nats.UserCredentials(a.CredsFile))
	} else if a.Token != "" {
		options = append(options, nats.Token(string(a.Token)))
	}
	if a.CAFile != "" {
		options = append(options, nats.RootCAs(a.CAFile))
	}
	return options
}

func logging(log zerolog.Logger) []nats.Option {
	return []nats.Option{
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) {
			if err != nil {
				log.Warn().Err(err).Msg("lost NATS; reconnecting")
			}
		}),
		nats.ReconnectHandler(func(*nats.Conn) { log.Info().Msg("NATS is back") }),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
			if !errors.Is(err, nats.ErrSlowConsumer) { // dropped packets are counted instead
				log.Warn().Err(err).Msg("NATS reports an error")
			}
		}),
	}
}

// loopbackDialer applies the rule of Access.Check to the further servers that a NATS cluster announces.
type loopbackDialer struct{}

func (loopbackDialer) Dial(network, address string) (net.Conn, error) {
	if !secret.Loopback(address) {
		return nil, fmt.Errorf("%s is beyond loopback, and needs credentials and TLS", address)
	}
	return net.DialTimeout(network, address, nats.DefaultTimeout)
}
