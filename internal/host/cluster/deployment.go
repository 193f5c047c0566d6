package cluster

import (
	"errors"
	"fmt"
	"slices"
)

// Placement says which worker gets which nodes.
type Placement string

// Placements.
const (
	// ByDomain keeps each domain on one worker, and prefers a worker that asks for that domain.
	ByDomain Placement = "domain"
	// Evenly gives each worker about the same number of nodes.
	Evenly Placement = "even"
	// ByNode gives each node a process of its own.
	ByNode Placement = "node"
)

// Deployment says where the nodes of a live run are hosted. The zero value keeps them, and NATS, in this process.
type Deployment struct {
	Access
	// Workers is how many worker processes to start on this machine, by Command. With ByNode it is the number of nodes.
	Workers int
	// Command starts a worker: a program and its first arguments.
	Command []string
	// Await is how many workers, started by someone else, to wait for.
	Await int
	// Placement is by default ByDomain, unless there are more workers than domains.
	Placement Placement
}

// Distributed reports whether the nodes run in worker processes.
func (d Deployment) Distributed() bool { return d.Workers > 0 || d.Await > 0 || d.Placement == ByNode }

// Check refuses a deployment that cannot work, or is not safe.
func (d Deployment) Check() error {
	const maxWorkers = 1000
	switch {
	case min(d.Workers, d.Await) < 0 || d.Workers+d.Await > maxWorkers:
		return fmt.Errorf("the number of workers must be from 0 to %d", maxWorkers)
	case !slices.Contains([]Placement{"", ByDomain, Evenly, ByNode}, d.Placement):
		return fmt.Errorf("there is no placement %q: use %s, %s or %s", d.Placement, ByDomain, Evenly, ByNode)
	case d.Await > 0 && d.NATS == "":
		return errors.New("workers started elsewhere need a NATS server that all can reach: give --nats")
	case d.Await > 0 && d.Gossip == "" && len(d.Join) == 0:
		return errors.New("workers started elsewhere must be able to meet the orchestrator: give --gossip for them to join, or --join")
	case !d.Distributed() && (d.Placement != "" || d.Gossip != "" || d.Advertise != "" || len(d.Join) > 0):
		return errors.New("there are no workers to place or gossip with: give --workers or --await")
	}
	return d.Access.Check()
}
