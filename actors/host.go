// Package actors assembles a node from its protocols, and hosts the nodes of a
// network on one of two engines. Both run the same node code and differ only
// in how an input reaches a node: Virtual keeps one queue in virtual time;
// Live gives each node a protoactor actor, sends every packet over NATS, and
// follows the wall clock. Its actors may be in this process, or in Workers.
package actors

import (
	"context"
	"time"

	"github.com/roadmlab/roadmlab/internal/host/controlnet"
	"github.com/roadmlab/roadmlab/signaling"

	"github.com/rs/zerolog"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/host/deviation"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/machine"
)

// Host runs the nodes of a network. Its clock starts at 0, when they boot. Its
// methods are for one goroutine, and Config.Observe is called from within them.
type Host interface {
	// Inject gives a node an input at the input's time, which must not be past.
	Inject(node int, in Input)
	// Run lets the nodes work until the given time, or until done, if not nil,
	// reports true after an event. It returns the time reached.
	Run(ctx context.Context, until time.Duration, done func() bool) (time.Duration, error)
	// InOrder calls a function once every event so far has been observed, and before any that follows from later inputs.
	InOrder(act func())
	// Kill ends the worker process that hosts a node, if there is one. Its nodes stay down for at least the given time.
	Kill(node int, down time.Duration)
	// SetControl changes what is wrong with the control network, from now on.
	SetControl(controlnet.Condition)
	// Inspect returns what each node holds now, with its link-state database if asked.
	Inspect(ctx context.Context, databases bool) ([]Snapshot, error)
	// Health says how well the machines are keeping up.
	Health() result.Wall
	// Rest tells the host that the scenario's duration is over, so that it stops measuring lag.
	Rest()
	// Close stops everything that the host started.
	Close()
}

// Config describes the network to host.
type Config struct {
	Scenario *scenario.Scenario
	Plant    *plant.Plant
	Log      zerolog.Logger
	// Observe is told of every event, causes before their effects.
	Observe func(event.Event)
	// PowerFailure is told that a worker has been lost with its nodes. The function that it returns is
	// called when another worker has taken them over, and should boot them.
	PowerFailure func(at time.Duration, worker string, nodes []int) (over func(at time.Duration))
	// Deviations, if set, disturbs single packets and steps. Only the virtual engine heeds it.
	Deviations *deviation.Injector
}

// InputKind is a kind of input.
type InputKind uint8

// Kinds of input.
const (
	Tick      InputKind = iota // only the passing of time
	Boot                       // start the controller
	Crash                      // stop the controller, and leave the switch as it is
	PowerOff                   // stop the controller and clear the switch
	Packet                     // Datagram arrives by Port; Connection is its tag
	Connect                    // set up Connection to To, with Service
	Release                    // tear Connection down
	LightLost                  // no light comes in at Port
	LightBack                  // light comes in at Port again
	Reroute                    // move Connection to another route
	Drain                      // keep connections off the link at Port
	Undrain                    // allow connections on the link at Port again
	Restart                    // restart the controller, if Config.Deviations has a restart due
)

// Input is something that happens to a node.
type Input struct {
	At            time.Duration
	Kind          InputKind
	Bidirectional bool
	Port          machine.Port
	Connection    uint32
	To            ipv4.Addr
	Service       *scenario.Service
	Until         time.Duration // when Connection is to be released, or 0
	Datagram      []byte
}

func (in *Input) order() signaling.Order {
	return signaling.Order{Connection: in.Connection, To: in.To, Bidirectional: in.Bidirectional, Service: in.Service, Until: in.Until}
}
