// Package cluster is how the processes of an emulation find and reach each
// other: NATS carries their messages, and gossip says who is alive.
package cluster

import (
	"encoding/base64"
	"errors"
	"fmt"
	"net"
	"net/url"
	"slices"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/secret"
)

// Access is what a process needs in order to take part.
type Access struct {
	// NATS is the URL of a server, or several with commas between them.
	NATS  string
	Token secret.Secret
	// CredsFile is a NATS credentials file, in place of a token.
	CredsFile string
	// CAFile holds the certificates that the NATS server's is checked against, in place of the system's.
	CAFile string

	// Gossip is the host and port to gossip on: by default a free port on loopback.
	// Advertise is how others reach it, where that differs.
	Gossip, Advertise string
	// Join lists gossip addresses to join.
	Join []string
	// Key encrypts the gossip: 16, 24 or 32 bytes, in base 64.
	Key secret.Secret
}

// Check refuses to go beyond loopback without credentials and encryption.
func (a Access) Check() error {
	if strings.Contains(a.NATS, "@") { // The message does not quote the address, which holds a secret.
		return fmt.Errorf("a NATS URL must hold no credentials, as others can read a command line: set %s, or give --nats-creds", secret.NATSToken)
	}
	for _, server := range a.servers() {
		if err := a.checkServer(server); err != nil {
			return err
		}
	}
	return a.checkGossip()
}

func (a Access) checkGossip() error {
	if _, err := a.key(); err != nil {
		return err
	}
	for _, address := range slices.Concat(a.Join, []string{a.Gossip, a.Advertise}) {
		if address == "" {
			continue
		}
		if _, _, err := net.SplitHostPort(address); err != nil {
			return fmt.Errorf("%q is no gossip address: give a host and a port, as in 127.0.0.1:7946", address)
		}
		switch {
		case secret.Loopback(address):
		case a.Key == "":
			return fmt.Errorf("gossip with %s goes beyond loopback and needs a key: set %s, or give --gossip-key-file", address, secret.GossipKey)
		case a.Gossip == "":
			return fmt.Errorf("gossip with %s cannot be answered on loopback: give --gossip an address of this host", address)
		}
	}
	return nil
}

func (a Access) servers() []string {
	if a.NATS == "" {
		return nil
	}
	servers := strings.Split(a.NATS, ",")
	for i := range servers {
		servers[i] = strings.TrimSpace(servers[i])
	}
	return servers
}

func (a Access) checkServer(server string) error {
	if !strings.Contains(server, "://") {
		server = "nats://" + server
	}
	u, err := url.Parse(server)
	switch {
	case err != nil || u.Hostname() == "" || u.Scheme != "nats" && u.Scheme != "tls":
		return fmt.Errorf("%q is no NATS URL: write it as nats://127.0.0.1:4222, or tls://HOST:4222", server)
	case secret.Loopback(u.Hostname()):
		return nil
	case !a.credentials():
		return fmt.Errorf("NATS at %s is beyond loopback and needs credentials: set %s, or give --nats-token-file or --nats-creds", u.Host, secret.NATSToken)
	case !a.encrypted():
		return fmt.Errorf("NATS at %s is beyond loopback and needs TLS: write tls://%s, with --nats-ca for a private authority", u.Host, u.Host)
	}
	return nil
}

func (a Access) credentials() bool { return a.Token != "" || a.CredsFile != "" }

// encrypted reports whether NATS is reached by TLS. One URL that asks for it does so for all.
func (a Access) encrypted() bool {
	return a.CAFile != "" || slices.ContainsFunc(a.servers(), func(server string) bool { return strings.HasPrefix(strings.ToLower(server), "tls://") })
}

func (a Access) key() ([]byte, error) {
	key, err := base64.StdEncoding.DecodeString(string(a.Key))
	if err != nil || !slices.Contains([]int{0, 16, 24, 32}, len(key)) {
		return nil, errors.New("the gossip key must be 16, 24 or 32 bytes in base 64: make one with 'openssl rand -base64 32'")
	}
	return key, nil
}
