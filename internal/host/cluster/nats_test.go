package cluster

import (
	"errors"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nkeys"
	"github.com/rs/zerolog"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/dev/testenv/natstest"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// operator returns the options of a server with one account, and the credentials of a user of it.
func operator() (server.Options, []byte) {
	operator, account, user := must(nkeys.CreateOperator()), must(nkeys.CreateAccount()), must(nkeys.CreateUser())
	accounts, id := &server.MemAccResolver{}, must(account.PublicKey())
	_ = accounts.Store(id, must(jwt.NewAccountClaims(id).Encode(operator))) // it never fails
	creds := must(jwt.FormatUserConfig(must(jwt.NewUserClaims(must(user.PublicKey())).Encode(account)), must(user.Seed())))
	return server.Options{TrustedKeys: []string{must(operator.PublicKey())}, AccountResolver: accounts, AuthTimeout: 60}, creds
}

func TestCredentialsFilesAreAcceptedOrRefusedForGood(t *testing.T) {
	t.Parallel()
	options, ours := operator()
	_, theirs := operator()
	url, file := natstest.Start(t, options).ClientURL(), filepath.Join(t.TempDir(), "creds")
	for content, want := range map[string]string{string(ours): "", string(theirs): "credentials are wrong", "hush": "credentials are wrong"} {
		if err := os.WriteFile(file, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		conn, err := Access{NATS: url, CredsFile: file}.Connect(zerolog.Nop())
		conn.Close()
		checkError(t, "credentials", err, want)
		if _, refused := errors.AsType[*input.Error](err); refused != (want != "") {
			t.Errorf("a worker would try again after %v", err)
		}
	}
}

func TestAServerWithoutTLSGetsNoTokenIfTLSWasAskedFor(t *testing.T) {
	t.Parallel()
	broker := natstest.Start(t, server.Options{Authorization: "hush"})
	_, err := Access{NATS: "tls://" + broker.Addr().String(), Token: "hush"}.Connect(zerolog.Nop())
	checkError(t, "TLS", err, "refused NATS")
}

// Connect is given the address unchecked, as it is by a cluster. A connection to 0.0.0.0 could only come to the test's own server.
func TestNoServerBeyondLoopbackIsDialledWithoutCredentialsAndTLS(t *testing.T) {
	t.Parallel()
	port := natstest.Start(t, server.Options{}).Addr().(*net.TCPAddr).Port
	_, err := Access{NATS: "0.0.0.0:" + strconv.Itoa(port), Token: "hush"}.Connect(zerolog.Nop())
	checkError(t, "the dialler", err, "beyond loopback")
}

func TestARunDoesNotWaitForNATSForEver(t *testing.T) {
	t.Parallel()
	broker := natstest.Start(t, server.Options{})
	b := must(Deployment{Access: Access{NATS: broker.ClientURL()}}.Broker(zerolog.Nop()))
	broker.Stop()
	checkError(t, "an outage", b.Watch(t.Context(), 300*time.Millisecond), "out of reach for 300ms")
	b.Close()
	checkError(t, "a closed connection", b.Watch(t.Context(), time.Hour), "for good")
}
