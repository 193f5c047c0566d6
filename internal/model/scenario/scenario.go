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
	Engine      string // "": left to whoever runs it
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
	Duration     time.Duration // 0: until the last request or fault has settled
	Expect       []string

	plan plan // what Network was made from
}

// Horizon is the time within which drawn faults begin: the duration, or else
// about as long as the traffic lasts, and at least until the named connections have had a while.
func (s *Scenario) Horizon() time.Duration {
	const aWhile = 5 * time.Second
	if s.Duration > 0 {
		return s.Duration
	}
	horizon := s.Traffic.Arrival(s.Traffic.Warmup + s.Traffic.Requests)
	for _, c := range s.Connections {
		horizon = max(horizon, c.At+cmp.Or(c.For, aWhile))
	}
	return min(cmp.Or(horizon, aWhile), MaxTime)
}

// Layer says where a connection may change channel.
type Layer string

// Layers.
const (
	Opaque      Layer = "opaque"      // at every node
	Transparent Layer = "transparent" // only where it crosses a border
	Translucent Layer = "translucent" // and at regenerators, which it needs within the optical reach
)

// Direction says whether a connection books one fibre of each link or both.
type Direction string

// Directions.
const (
	Bidirectional  Direction = "bidirectional"
	Unidirectional Direction = "unidirectional"
)

// Connection is a named request.
type Connection struct {
	ID        string
	From, To  int
	At        time.Duration
	For       time.Duration // 0: until the end
	Direction Direction
	Service   Service
	RerouteAt []time.Duration // when the operator moves it
}

// Control holds the delays and timers of the control plane.
type Control struct {
	DelayPerKm   time.Duration
	Processing   time.Duration // a node's time for each message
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

	// The parts of refresh reduction (RFC 2961). Each of the first four needs the one before,
	// except that SummaryRefresh needs only MessageIDs.
	MessageIDs, Acks, Retransmission, SummaryRefresh, Bundling bool
	// RetransmitAfter is the first wait for an acknowledgement. It doubles, for Transmissions in all.
	RetransmitAfter time.Duration
	Transmissions   int
	BundleDelay     time.Duration // how long a message waits for company

	GracefulRelease bool // warn each node before the PathTear (RFC 3473 §7.2.1)

	Hello time.Duration // 0: no Hellos, and so no graceful restart
	// RestartTime is how long neighbours keep a silent node's state; 0 turns graceful restart off.
	// RecoveryTime is how long a restarted node then has to rebuild its own (RFC 3473 §9).
	RestartTime, RecoveryTime time.Duration
}

// PCEP holds the settings of queries between domains, and of sessions with a PCE.
type PCEP struct {
	Timeout   time.Duration
	Keepalive time.Duration // whole seconds
}
