// Package result defines what a run reports. Its JSON form is a stored format.
package result

// Version is the version of the JSON form.
const Version = 1

// Result is the outcome of one run. Two virtual runs with one seed differ only in Wall.
type Result struct {
	Version  int    `json:"version"`
	Scenario string `json:"scenario"`
	Engine   string `json:"engine"`
	Seed     uint64 `json:"seed"`
	// Digest is a hash of every request's outcome, first route and channels.
	Digest string `json:"digest"`
	// Interrupted marks a partial result: the run was stopped early and nothing was released.
	Interrupted bool `json:"interrupted"`
	// DurationS is the emulated time from convergence to the final release.
	DurationS float64 `json:"duration_s"`

	Network     Network     `json:"network"`
	Requests    Requests    `json:"requests"`
	SetupMs     Spread      `json:"setup_ms"`
	Restoration Restoration `json:"restoration"`
	Protection  Protection  `json:"protection"`
	Rerouting   Rerouting   `json:"rerouting"`
	// Classes has a group for each class of traffic. Schemes has one for each recovery scheme that was asked for, but
	// only if some request had a guarantee.
	Classes []Group          `json:"classes"`
	Schemes map[string]Group `json:"schemes"`
	// Availability is the share of the accepted connections' time for which they had light.
	Availability float64 `json:"availability"`
	// FaultsInjected counts the faults that began, scheduled or drawn.
	FaultsInjected int `json:"faults_injected"`
	// Fairness is Jain's index of the domains' penalties: 1 if all pay alike, 1/n if one of n pays all.
	Fairness float64        `json:"fairness"`
	Domains  []Domain       `json:"domains"`
	Nodes    []Node         `json:"nodes"`
	Links    []Link         `json:"links"`
	Timeline []TimelineStep `json:"timeline"`
	Delays   []Delay        `json:"delays"`
	Faults   []FaultStep    `json:"faults"`
	// ConvergenceMs summarises the steps in Faults that changed any link-state database.
	ConvergenceMs Spread        `json:"convergence_ms"`
	Staleness     Staleness     `json:"staleness"`
	Queueing      Queueing      `json:"queueing"`
	Overhead      Overhead      `json:"overhead"`
	Connections   []Connection  `json:"connections"`
	Violations    []Violation   `json:"violations"`
	Expectations  []Expectation `json:"expectations"`
	// Warnings say what a reader should know before trusting the figures. Those that depend on the machine are in Wall.
	Warnings []string `json:"warnings"`
	Wall     Wall     `json:"wall"`
}

// Network gives the size of what was emulated.
type Network struct {
	Nodes   int `json:"nodes"`
	Links   int `json:"links"`
	Domains int `json:"domains"`
}

// Blocking counts the requests that have been answered, leaving out the warm-up.
type Blocking struct {
	Offered  int     `json:"offered"`
	Accepted int     `json:"accepted"`
	Blocked  int     `json:"blocked"`
	Blocking float64 `json:"blocking"`
}

// Requests holds the overall blocking and its breakdowns.
type Requests struct {
	Blocking
	ByCause  map[string]int `json:"by_cause"`
	ByReason map[string]int `json:"by_reason"`
	// ByClass has the keys "intra" and "inter": both ends in one domain, or not.
	ByClass map[string]Blocking `json:"by_class"`
	// ByHops[i] counts the requests whose ends are i+1 hops apart. Fairness is Jain's index of the blocking over the
	// distances that had requests: 1 if it is the same at all of them.
	ByHops   []Blocking `json:"by_hops"`
	Fairness float64    `json:"fairness"`
	// Crankbacks counts the attempts made after a refusal, by head ends and entry borders.
	Crankbacks int `json:"crankbacks"`
}

// Spread holds nearest-rank percentiles of a sample. They are all 0 for an empty sample.
type Spread struct {
	P50 float64 `json:"p50"`
	P99 float64 `json:"p99"`
	Max float64 `json:"max"`
}

// Restoration counts outages, as seen in the switches. Affected is Restored plus Lost.
type Restoration struct {
	Affected int `json:"affected"`
	Restored int `json:"restored"`
	Lost     int `json:"lost"`
	// Departed counts the connections, not among Affected, whose holding time
	// ran out before the first round of restoration had ended.
	Departed int `json:"departed"`
	Reverted int `json:"reverted"`
	// Rerouted counts the restored connections that got a new route in the first round, without waiting.
	Rerouted int `json:"rerouted"`
	// Reroutability is Rerouted over Affected (Zhang, section 6.2), or 1 if none was affected.
	Reroutability float64 `json:"reroutability"`
	// OutageMs covers restored connections only.
	OutageMs Spread `json:"outage_ms"`
	// OutagePercentilesMs holds percentiles 0 to 100 of the restored connections' outages. It is empty if none was
	// restored.
	OutagePercentilesMs []float64 `json:"outage_percentiles_ms"`
}

// Domain is one domain's share of the result.
type Domain struct {
	Name string `json:"name"`
	// Internal counts the requests with both ends in the domain.
	Internal Blocking `json:"internal"`
	// Penalty is the load, in Erlangs, that inter-domain connections cost the domain, given the borders that they used
	// (Zhang, equation 7.7).
	Penalty float64 `json:"penalty"`
}

// Node is the blocking of the requests that start or end at a node.
type Node struct {
	Name string `json:"name"`
	// BeforeCut counts the requests that arrived before any fibre was cut, and AfterCut those that arrived while a
	// fibre was cut.
	BeforeCut Blocking `json:"before_cut"`
	AfterCut  Blocking `json:"after_cut"`
	// Regenerations counts the accepted connections that were first set up with a regenerator here.
	Regenerations int `json:"regenerations,omitempty"`
}

// State is what has become of a connection.
type State string

// States of a connection.
const (
	Pending  State = "pending" // not yet requested, or not yet answered
	Up       State = "up"
	Blocked  State = "blocked"
	Lost     State = "lost"
	Released State = "released"
)

// Connection is a named connection as it stood at the end of the duration.
// Route and Channels are read from the switches, and are empty unless it is up.
type Connection struct {
	ID       string   `json:"id"`
	State    State    `json:"state"`
	Route    []string `json:"route"`
	Channels []int    `json:"channels"`
	// Regenerated lists the nodes at which the connection takes a regenerator.
	Regenerated []string `json:"regenerated,omitempty"`
	// Backup is the route of the connection's backup, if it has one. Exposed counts the links of the working route
	// that the backup does not protect.
	Backup  []string `json:"backup,omitempty"`
	Exposed int      `json:"exposed,omitempty"`
	// Members holds the route of each unit, if there are several. The other fields describe the first unit.
	Members [][]string `json:"members,omitempty"`
	// Switches counts the times that the connection, or one of its members, switched to a backup.
	Switches int     `json:"switches,omitempty"`
	Cause    string  `json:"cause,omitempty"` // why it was blocked
	SetupMs  float64 `json:"setup_ms"`
	OutageMs float64 `json:"outage_ms"` // the sum of its outages
	// Overhead counts the messages that served the connection, up to the end of the duration.
	Overhead Volume `json:"overhead"`
}

// Violation is a broken invariant.
type Violation struct {
	Invariant string  `json:"invariant"`
	AtS       float64 `json:"at_s"`
	Detail    string  `json:"detail"`
}

// Expectation is the verdict on one of the scenario's expect lines.
type Expectation struct {
	Expect string `json:"expect"`
	Actual any    `json:"actual"`
	Met    bool   `json:"met"`
}

// Wall holds the figures that depend on the machine and its wall clock, and so vary between runs.
type Wall struct {
	Seconds float64 `json:"seconds"`
	// LagMs is the 99th percentile of how late the live engine handled its inputs, in emulated time.
	LagMs    float64 `json:"lag_ms"`
	MaxLagMs float64 `json:"max_lag_ms"`
	// HeldS is the wall-clock time for which the live engine paused the emulated clocks to catch up.
	HeldS float64 `json:"held_s"`
	// Dropped counts the packets lost to full mailboxes, or because NATS was out of reach.
	Dropped int64 `json:"dropped"`
	// Fenced counts the packets ignored because their worker had been replaced.
	Fenced         int64     `json:"fenced,omitempty"`
	Warnings       []string  `json:"warnings"`
	Reoptimisation Computing `json:"reoptimisation,omitzero"`
	// Run is the part of the NATS subjects that sets this run apart from others.
	Run string `json:"run,omitempty"`
	// Workers lists every worker process that has taken part, in the order in which they joined.
	Workers []Worker `json:"workers,omitempty"`
}

// Worker is a process that hosts nodes.
type Worker struct {
	Name string `json:"name"`
	Host string `json:"host"`
	PID  int    `json:"pid"`
	// Nodes counts the nodes that the worker hosts, or hosted when it was lost.
	Nodes int  `json:"nodes"`
	Lost  bool `json:"lost"`
	// DetectionS is the wall-clock time from a lost worker's last message until its loss was noticed.
	DetectionS float64 `json:"detection_s,omitempty"`
}
