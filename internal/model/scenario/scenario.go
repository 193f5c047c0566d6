// Package scenario reads, checks and resolves scenario files.
package scenario

import (
	"cmp"
	"time"

	"github.com/roadmlab/roadmlab/topology"
)

// Scenario is a checked scenario, with every default filled in and every name
// resolved. Nodes and links are indices into Network.
type Scenario struct {
	Name        string // the built-in name, or the file's without its extension
	Description string
	Seed        uint64
	Engine      string // empty if the caller is to choose
	// Network joins the domains. Every link has its channels.
	Network *topology.Network

	Layer        Layer
	Optics       Optics
	Customer     Customer
	Routing      Routing
	Recovery     Recovery
	Rerouting    Rerouting
	Traffic      Traffic
	Connections  []Connection
	Control      Control
	RiskGroups   []RiskGroup
	Faults       []Fault
	RandomFaults []RandomFaults
	Chaos        Chaos
	Duration     time.Duration // 0 means until the last request or fault has settled
	Expect       []string

	// stated is what Network was built from.
	stated statedNetwork
	// reread is set if the scenario DrawsWhenRead.
	reread func(seed uint64) (*Scenario, error)
}

// Horizon is the time within which random faults begin. It is the duration, if there is one. Otherwise it is about as
// long as the traffic and the named connections last.
func (s *Scenario) Horizon() time.Duration {
	const defaultHolding = 5 * time.Second
	if s.Duration > 0 {
		return s.Duration
	}
	horizon := s.Traffic.Arrival(s.Traffic.Warmup + s.Traffic.Requests)
	for _, c := range s.Connections {
		horizon = max(horizon, c.At+cmp.Or(c.For, defaultHolding))
	}
	return min(cmp.Or(horizon, defaultHolding), MaxTime)
}

// Layer says where a connection may change channel.
type Layer string

// These are the layers.
const (
	// Opaque lets the channel change at every node.
	Opaque Layer = "opaque"
	// Transparent lets the channel change only at a border.
	Transparent Layer = "transparent"
	// Translucent lets the channel change at borders, and at the regenerators that the optical reach requires.
	Translucent Layer = "translucent"
)

// Direction says whether a connection reserves a channel on one fibre of each link, or on both.
type Direction string

// These are the directions.
const (
	Bidirectional  Direction = "bidirectional"
	Unidirectional Direction = "unidirectional"
)

// Connection is a named request.
type Connection struct {
	ID        string
	From, To  int
	At        time.Duration
	For       time.Duration // 0 means until the end of the run
	Direction Direction
	Service   Service
	// RerouteAt lists the times at which the operator moves the connection.
	RerouteAt []time.Duration
}

// Control holds the delays and timers of the control plane.
type Control struct {
	DelayPerKm   time.Duration
	Processing   time.Duration // a node's time for each message
	QueueLimit   int           // the most packets that may wait for a node's processor
	Switching    time.Duration // time to set a cross-connect
	Detection    time.Duration // time to notice that light has gone or come back
	Crankback    int           // further attempts after a refusal
	SetupTimeout time.Duration // how long an attempt may go unanswered
	InFibre      bool          // a link's control channel fails with its fibre
	LSA          LSA
	RSVP         RSVP
	PCEP         PCEP
}

// LSA holds the settings of OSPF-TE.
type LSA struct {
	// Threshold is the share of a link's channels that must have changed before it is advertised again.
	Threshold   float64
	MinInterval time.Duration
	Hello, Dead time.Duration // whole seconds
	Retransmit  time.Duration
	AckDelay    time.Duration
}

// RSVP holds the settings of RSVP-TE.
type RSVP struct {
	Refresh time.Duration

	// These turn on the parts of refresh reduction (RFC 2961). Acks and SummaryRefresh need MessageIDs, and
	// Retransmission needs Acks.
	MessageIDs, Acks, Retransmission, SummaryRefresh, Bundling bool
	// RetransmitAfter is the first wait for an acknowledgement. The wait doubles each time, and a message is sent at
	// most Transmissions times.
	RetransmitAfter time.Duration
	Transmissions   int
	BundleDelay     time.Duration // how long a message waits for others to be bundled with

	GracefulRelease bool // warn each node before the PathTear (RFC 3473 §7.2.1)

	Hello time.Duration // 0 turns off Hellos, and with them graceful restart
	// RestartTime is how long neighbours keep a silent node's state; 0 turns graceful restart off.
	// RecoveryTime is how long a restarted node then has to rebuild its own (RFC 3473 §9).
	RestartTime, RecoveryTime time.Duration
}

// PCEP holds the settings of queries between domains, and of sessions with a PCE.
type PCEP struct {
	Timeout   time.Duration
	Keepalive time.Duration // whole seconds
}
