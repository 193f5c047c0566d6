package cli

import (
	"errors"
	"os"

	"github.com/spf13/cobra"

	"github.com/roadmlab/roadmlab/internal/base/secret"
	"github.com/roadmlab/roadmlab/internal/host/cluster"
)

// accessFlags say how to reach NATS and the other processes. Secrets are never
// flags, as anyone on the machine can read a command line.
type accessFlags struct {
	cluster.Access
	tokenFile, keyFile string
}

func (f *accessFlags) registerNATS(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.NATS, "nats", "", "use the NATS server at `URL`, or a cluster's with commas between them")
	flags.StringVar(&f.tokenFile, "nats-token-file", "", "`FILE` with the NATS token (default: $"+secret.NATSToken+")")
	flags.StringVar(&f.CredsFile, "nats-creds", "", "NATS credentials `FILE`, in place of a token")
	flags.StringVar(&f.CAFile, "nats-ca", "", "use TLS, and trust the authority in `FILE`")
}

func (f *accessFlags) register(cmd *cobra.Command) {
	f.registerNATS(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.Gossip, "gossip", "", "gossip on `HOST:PORT` (default: a free port on loopback)")
	flags.StringVar(&f.Advertise, "advertise", "", "tell others to gossip with `IP:PORT`, where that differs from --gossip")
	flags.StringSliceVar(&f.Join, "join", nil, "join the gossip at `HOST:PORT` (repeatable)")
	flags.StringVar(&f.keyFile, "gossip-key-file", "", "`FILE` with the gossip key (default: $"+secret.GossipKey+")")
}

func (f *accessFlags) access() (cluster.Access, error) {
	a := f.Access
	var tokenErr, keyErr error
	a.Token, tokenErr = secret.Read(f.tokenFile, secret.NATSToken)
	a.Key, keyErr = secret.Read(f.keyFile, secret.GossipKey)
	return a, errors.Join(tokenErr, keyErr)
}

// deployFlags are the flags of every command that hosts nodes live.
type deployFlags struct {
	accessFlags
	workers, await int
	placement      string
}

func (f *deployFlags) register(cmd *cobra.Command) {
	f.accessFlags.register(cmd)
	flags := cmd.Flags()
	flags.IntVar(&f.workers, "workers", 0, "host the nodes in `N` worker processes on this machine")
	flags.IntVar(&f.await, "await", 0, "wait for `N` workers that were started elsewhere, and host the nodes on them too")
	flags.StringVar(&f.placement, "placement", "", "`HOW` to share nodes among workers: domain, even, or node for a process each")
}

// registerQueue is register for a command that plays many runs.
func (f *deployFlags) registerQueue(cmd *cobra.Command) {
	f.registerNATS(cmd)
	cmd.Flags().Lookup("nats").Usage = "hand the runs to the workers on the NATS server at `URL`, which needs JetStream"
	cmd.Flags().IntVar(&f.workers, "workers", 0, "hand the runs to `N` worker processes on this machine")
}

// deployment returns what the flags ask for. Local workers log at the given level.
func (f *deployFlags) deployment(logLevel string) (cluster.Deployment, error) {
	access, err := f.access()
	if err != nil {
		return cluster.Deployment{}, err
	}
	d := cluster.Deployment{Access: access, Workers: f.workers, Await: f.await, Placement: cluster.Placement(f.placement)}
	if d.Distributed() {
		self, err := os.Executable()
		if err != nil {
			return d, runError(err)
		}
		d.Command = []string{self, "worker", "--log-level", logLevel}
	}
	return d, d.Check()
}
