package cluster

import (
	"fmt"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/internal/base/secret"
)

// checkError wants an error with the given words, or none if they are empty.
func checkError(t *testing.T, about any, err error, want string) {
	t.Helper()
	if text := fmt.Sprint(err); (err == nil) != (want == "") || !strings.Contains(text, want) || strings.Contains(text, "hush") {
		t.Errorf("%+v: got %v, want %q", about, err, want)
	}
}

// Check reads only its arguments, so these addresses are never looked up.
func TestAccessBeyondLoopbackNeedsCredentialsAndEncryption(t *testing.T) {
	key := secret.New()
	for _, c := range []struct {
		Access
		want string
	}{
		{Access{}, ""},
		{Access{NATS: "127.0.0.1:4222, nats://localhost,tls://[::1]:1", Gossip: "127.0.0.1:0", Join: []string{"[::1]:1"}}, ""},
		{Access{NATS: "tls://nats.example", Token: "hush"}, ""},
		{Access{NATS: "tls://a.example,b.example", CredsFile: "creds"}, ""},
		{Access{NATS: "nats.example", Token: "hush", CAFile: "ca"}, ""},
		{Access{NATS: "tls://nats.example"}, "needs credentials"},
		{Access{NATS: "localhost,0.0.0.0", CAFile: "ca"}, "needs credentials"},
		{Access{NATS: "nats://nats.example", Token: "hush"}, "needs TLS"},
		{Access{NATS: "nats://hush@localhost"}, "must hold no credentials"},
		{Access{NATS: "nats://me:hush,hush hush@localhost"}, "must hold no credentials"},
		{Access{NATS: "ws://localhost"}, "no NATS URL"},
		{Access{NATS: "nats://:4222"}, "no NATS URL"},
		{Access{NATS: ","}, "no NATS URL"},
		{Access{Gossip: ":7946", Advertise: "192.0.2.1:7946", Join: []string{"a.example:1"}, Key: key}, ""},
		{Access{Gossip: ":7946"}, "needs a key"},
		{Access{Advertise: "192.0.2.1:1"}, "needs a key"},
		{Access{Join: []string{"localhost:1", "a.example:1"}}, "needs a key"},
		{Access{Join: []string{"a.example:1"}, Key: key}, "give --gossip"},
		{Access{Join: []string{"localhost"}}, "a host and a port"},
		{Access{Key: "hush"}, "16, 24 or 32 bytes"},
		{Access{Key: "hush!"}, "16, 24 or 32 bytes"},
	} {
		checkError(t, c.Access, c.Check(), c.want)
	}
}

func TestDeploymentsThatCannotWorkAreRefused(t *testing.T) {
	for _, c := range []struct {
		Deployment
		want string
	}{
		{Deployment{}, ""},
		{Deployment{Placement: ByNode}, ""},
		{Deployment{Await: 1, Access: Access{NATS: "localhost", Gossip: "localhost:1"}}, ""},
		{Deployment{Workers: -1}, "from 0 to"},
		{Deployment{Workers: 1001}, "from 0 to"},
		{Deployment{Workers: 1, Placement: "evenly"}, "no placement"},
		{Deployment{Placement: Evenly}, "no workers"},
		{Deployment{Await: 1}, "give --nats"},
		{Deployment{Await: 1, Access: Access{NATS: "localhost"}}, "give --gossip"},
		{Deployment{Workers: 1, Access: Access{NATS: "nats.example"}}, "needs credentials"},
	} {
		checkError(t, c.Deployment, c.Check(), c.want)
	}
}
