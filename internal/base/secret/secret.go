// Package secret reads credentials, and keeps them out of logs.
package secret

import (
	"crypto/rand"
	"encoding/base64"
	"fmt"
	"io"
	"net"
	"net/netip"
	"os"
	"strings"
)

const (
	// KeyLen is the length in bytes of a fresh secret, before it is written in base 64.
	KeyLen = 32
	maxLen = 1 << 16
)

// The environment variables that hold secrets. Each may instead name a file, as NAME_FILE.
const (
	NATSToken = "ROADMLAB_NATS_TOKEN"
	GossipKey = "ROADMLAB_GOSSIP_KEY"
	APIToken  = "ROADMLAB_API_TOKEN"
)

// Secret is a credential. Printing and marshalling hide its value, so convert it to a string to use it.
type Secret string

// Format implements fmt.Formatter.
func (Secret) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, "[secret]") }

// MarshalText implements encoding.TextMarshaler.
func (Secret) MarshalText() ([]byte, error) { return []byte("[secret]"), nil }

// New returns a fresh secret, which serves as a token or as a gossip key.
func New() Secret {
	key := make([]byte, KeyLen)
	_, _ = rand.Read(key) // crypto/rand never fails.
	return Secret(base64.StdEncoding.EncodeToString(key))
}

// Read returns the secret in a file. Without one it looks at the environment
// variable, and then at the file that the variable with the suffix _FILE names.
// If none of them is set, the secret is empty.
func Read(file, variable string) (Secret, error) {
	if file == "" {
		if value := strings.TrimSpace(os.Getenv(variable)); value != "" {
			return Secret(value), nil
		}
		file = os.Getenv(variable + "_FILE")
		if file == "" {
			return "", nil
		}
	}
	f, err := os.Open(file)
	if err != nil {
		return "", fmt.Errorf("cannot read a secret: %w", err)
	}
	defer f.Close()
	raw, err := io.ReadAll(io.LimitReader(f, maxLen+1))
	if err != nil {
		return "", fmt.Errorf("cannot read a secret: %w", err)
	}
	text := strings.TrimSpace(strings.TrimPrefix(string(raw), "\uFEFF"))
	if text == "" || len(raw) > maxLen || strings.ContainsAny(text, "\r\n\x00") {
		return "", fmt.Errorf("%s: the file must hold the secret alone, on one line of UTF-8", file)
	}
	return Secret(text), nil
}

// Loopback reports whether a host, with or without a port, is this machine and no other.
func Loopback(address string) bool {
	if host, _, err := net.SplitHostPort(address); err == nil {
		address = host
	}
	ip, err := netip.ParseAddr(strings.Trim(address, "[]"))
	return err == nil && ip.IsLoopback() || strings.EqualFold(address, "localhost")
}
