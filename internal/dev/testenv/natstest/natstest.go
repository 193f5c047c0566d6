// Package natstest gives tests NATS servers of their own, on loopback.
package natstest

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
)

// Server is a NATS server that can be stopped, and started again on the same port.
type Server struct {
	*server.Server
	t       testing.TB
	options server.Options
}

// Start starts a server on a free port, until the test ends.
func Start(t testing.TB, options server.Options) *Server {
	t.Helper()
	options.Host, options.Port, options.NoLog, options.NoSigs = "127.0.0.1", server.RANDOM_PORT, true, true
	s := &Server{t: t, options: options}
	s.Restart()
	s.options.Port = s.Addr().(*net.TCPAddr).Port
	t.Cleanup(s.Stop)
	return s
}

// Cluster starts servers that have all found each other.
func Cluster(t testing.TB, size int) []*Server {
	t.Helper()
	var servers []*Server
	for range size {
		options := server.Options{Cluster: server.ClusterOpts{Name: "test", Host: "127.0.0.1", Port: server.RANDOM_PORT, PoolSize: -1}}
		for _, s := range servers {
			options.Routes = append(options.Routes, server.RoutesFromStr("nats://"+s.ClusterAddr().String())...)
		}
		servers = append(servers, Start(t, options))
	}
	for _, s := range servers {
		testenv.Until(t, "the cluster has formed", func() bool { return s.NumRemotes() == size-1 })
	}
	return servers
}

// Restart starts a server that has been stopped.
func (s *Server) Restart() {
	s.t.Helper()
	var err error
	s.Server, err = server.NewServer(s.options.Clone())
	if err != nil {
		s.t.Fatal(err)
	}
	s.Start()
	if !s.ReadyForConnections(time.Minute) {
		s.t.Fatal("the NATS server did not start")
	}
}

// Stop closes the server's connections and its port.
func (s *Server) Stop() {
	s.Shutdown()
	s.WaitForShutdown()
}

// Client returns a plain connection, which lasts until the test ends.
func (s *Server) Client() *nats.Conn {
	s.t.Helper()
	conn, err := nats.Connect(s.ClientURL(), nats.Timeout(time.Minute))
	if err != nil {
		s.t.Fatal(err)
	}
	s.t.Cleanup(conn.Close)
	return conn
}

// Certificate returns a server's TLS settings for 127.0.0.1, and the file of the authority that vouches for them.
func Certificate(t testing.TB) (*tls.Config, string) {
	t.Helper()
	public, private, _ := ed25519.GenerateKey(nil) // the system's randomness never fails
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
	der, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	if err != nil {
		t.Fatal(err)
	}
	file := filepath.Join(t.TempDir(), "ca.pem")
	if err := os.WriteFile(file, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der}), 0o600); err != nil {
		t.Fatal(err)
	}
	return &tls.Config{Certificates: []tls.Certificate{{Certificate: [][]byte{der}, PrivateKey: private}}}, file
}
