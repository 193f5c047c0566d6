//go:build linux

package processes

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/roadmlab/roadmlab/actors"
	"github.com/roadmlab/roadmlab/internal/base/secret"
	"github.com/roadmlab/roadmlab/internal/dev/testenv/natstest"
	"github.com/roadmlab/roadmlab/internal/host/cluster"
)

func TestOnlyAWorkerWithEveryCredentialJoinsAndNoSecretShows(t *testing.T) {
	t.Parallel()
	token, key, wrong := string(secret.New()), string(secret.New()), string(secret.New())
	keyFile := filepath.Join(t.TempDir(), "key")
	if err := os.WriteFile(keyFile, []byte(key+"\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	certificate, ca := natstest.Certificate(t)
	_, otherCA := natstest.Certificate(t)
	url := natstest.Start(t, server.Options{Authorization: token, TLSConfig: certificate, TLSTimeout: 60, AuthTimeout: 60}).ClientURL()
	secrets := func(token, key string) []string {
		return []string{secret.NATSToken + "=" + token, secret.GossipKey + "=" + key}
	}

	p := start(t, secrets(token, ""), "orchestrator", "run", diamond, "--json", "--log-level", "trace", "--set", "duration=1s",
		"--workers", "1", "--await", "1", "--nats", url, "--nats-ca", ca, "--gossip", "127.0.0.1:0", "--gossip-key-file", keyFile)
	gossip, all := p.awaitLog("waiting for workers to join", nil).Gossip, []*process{p}
	worker := func(token, key, ca string) *process {
		all = append(all, start(t, secrets(token, key), "node", "--log-level", "trace", "--nats", url, "--nats-ca", ca, "--join", gossip))
		return all[len(all)-1]
	}
	worker(wrong, key, ca).refuses("refused by NATS", "credentials are wrong or missing", secret.NATSToken)
	worker("", key, ca).refuses("refused by NATS")
	worker(token, wrong, ca).refuses("refused by the gossip", "key is wrong or missing", secret.GossipKey)
	worker(token, "", ca).refuses("refused by the gossip")
	worker(token, key, otherCA).refuses("certificate", "--nats-ca")
	worker(token, key, ca+".missing").refuses("ca.pem.missing", "--nats-ca")
	all = append(all, start(t, secrets(wrong, ""), "orchestrator", "run", diamond, "--nats", url, "--nats-ca", ca))
	all[len(all)-1].refuses("refused by NATS")

	p.awaitLog("ready for work", nil)
	var shown strings.Builder
	for _, pid := range p.group() {
		commandLine, _ := os.ReadFile(fmt.Sprintf("/proc/%d/cmdline", pid))
		shown.Write(commandLine)
	}
	if !strings.Contains(shown.String(), "worker-1") {
		t.Errorf("the worker's command line is not among %q", &shown)
	}
	welcome := worker(token, key, ca)
	if r := p.passes(); len(r.Wall.Workers) != 2 || r.Wall.Workers[1].PID != welcome.pid() {
		t.Errorf("workers %+v", r.Wall.Workers)
	}
	shown.Write(p.stdout.Bytes())
	for _, p := range all {
		shown.WriteString(p.stderr.String())
	}
	for _, s := range []string{token, key, wrong} {
		if strings.Contains(shown.String(), s[:16]) {
			t.Errorf("the secret %s shows", s)
		}
	}
}

func TestAWorkerOfAnotherVersionIsRefused(t *testing.T) {
	t.Parallel()
	url := natstest.Start(t, server.Options{}).ClientURL()
	p := run(t, diamond, "--await", "1", "--nats", url, "--gossip", "127.0.0.1:0")
	old := actors.Worker{Access: cluster.Access{NATS: url, Join: []string{p.awaitLog("waiting for workers to join", nil).Gossip}}, Self: cluster.Self("old")}
	old.Self.Worker, old.Self.Version = true, "v0.0.1"
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	if err := old.Serve(ctx); err == nil || !strings.Contains(err.Error(), "this worker is of version v0.0.1, and the orchestrator of") {
		t.Errorf("the worker says %v", err)
	}
	p.awaitLog("refused a worker of version v0.0.1: this is "+cluster.Version()+", and all must be the same", nil)
	if len(p.stderr.entries("placed nodes")) > 0 {
		t.Error("it was given nodes")
	}
}

// To the programs 0.0.0.0 is beyond loopback. But a connection to it could only
// come to the test's own listener, and that holds the port against any other.
func TestAddressesBeyondLoopbackAreRefusedBeforeAnyPacket(t *testing.T) {
	t.Parallel()
	listener, err := net.ListenTCP("tcp4", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	addresses := strings.NewReplacer("NEAR", listener.Addr().String(), "FAR", fmt.Sprint("0.0.0.0:", listener.Addr().(*net.TCPAddr).Port))
	for _, c := range []struct{ token, flags, want string }{
		{"", "--nats tls://FAR --join NEAR", "needs credentials"},
		{"token", "--nats nats://FAR --join NEAR", "needs TLS"},
		{"token", "--nats nats://NEAR,nats://FAR --join NEAR", "needs TLS"},
		{"", "--nats nats://NEAR --join FAR", "needs a key"},
		{"", "--nats nats://NEAR --gossip FAR", "needs a key"},
	} {
		flags, environment := strings.Fields(addresses.Replace(c.flags)), []string{secret.NATSToken + "=" + c.token}
		start(t, environment, "node", flags...).refuses("beyond loopback", c.want)
		start(t, environment, "orchestrator", append([]string{"run", diamond, "--await", "1"}, flags...)...).refuses("beyond loopback", c.want)
	}
	_ = listener.SetDeadline(time.Now().Add(100 * time.Millisecond)) // any connection is in its queue by now
	if _, err := listener.Accept(); !errors.Is(err, os.ErrDeadlineExceeded) {
		t.Errorf("a program connected: %v", err)
	}
}

func TestADefaultRunListensOnLoopbackAlone(t *testing.T) {
	t.Parallel()
	// With workers: NATS, and each process's gossip over TCP and UDP.
	for workers, want := range map[string]int{"0": 0, "2": 1 + 3*2} {
		p := run(t, diamond, "--workers", workers, "--set", "duration=1h", "--set", "traffic=null")
		p.established()
		var addresses []string
		for _, pid := range p.group() {
			addresses = append(addresses, listeners(pid)...)
		}
		if len(addresses) != want || strings.Count(strings.Join(addresses, " "), "0100007F:") != want {
			t.Errorf("with %s workers it listens on %v, and not on %d ports of 127.0.0.1", workers, addresses, want)
		}
	}
}

// listeners returns a process's addresses as proc_net(5) has them.
func listeners(pid int) (addresses []string) {
	sockets := map[string]bool{}
	descriptors, _ := filepath.Glob(fmt.Sprintf("/proc/%d/fd/*", pid))
	for _, fd := range descriptors {
		target, _ := os.Readlink(fd)
		sockets[target] = true
	}
	const listening, unconnected = "0A", "07"
	for table, state := range map[string]string{"tcp": listening, "tcp6": listening, "udp": unconnected, "udp6": unconnected} {
		// The kernel may skip or repeat a row while other sockets come and go.
		for range 3 {
			text, _ := os.ReadFile(fmt.Sprintf("/proc/%d/net/%s", pid, table))
			for line := range strings.Lines(string(text)) {
				if f := strings.Fields(line); f[3] == state && sockets["socket:["+f[9]+"]"] {
					addresses, sockets["socket:["+f[9]+"]"] = append(addresses, f[1]), false
				}
			}
		}
	}
	return addresses
}
