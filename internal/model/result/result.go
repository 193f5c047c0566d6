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
	// Classes has the scenario's classes of traffic, and Schemes, if any request had a guarantee, the recovery schemes that were asked for.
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
	// ConvergenceMs is over the steps of faults that changed any database.
	ConvergenceMs Spread        `json:"convergence_ms"`
	Staleness     Staleness     `json:"staleness"`
	Queueing      Queueing      `json:"queueing"`
	Overhead      Overhead      `json:"overhead"`
	Connections   []Connection  `json:"connections"`
	Violations    []Violation   `json:"violations"`
	Expectations  []Expectation `json:"expectations"`
	Wall          Wall          `json:"wall"`
}

// Network gives the size of what was emulated.
type Network struct {
	Nodes   int `json:"nodes"`
	Links   int `json:"links"`
	Domains int `json:"domains"`
}

// Blocking counts requests that have had their answer, warm-up aside.
type Blocking struct {
	Offered  int     `json:"offered"`
	Accepted int     `json:"accepted"`
	Blocked  int     `json:"blocked"`
	Blocking float64 `json:"blocking"`
}

// Requests breaks blocking down.
type Requests struct {
	Blocking
	ByCause  map[string]int `json:"by_cause"`
	ByReason map[string]int `json:"by_reason"`
	// ByClass has the keys "intra" and "inter": both ends in one domain, or not.
	ByClass map[string]Blocking `json:"by_class"`
	// ByHops goes by the length of the shortest path between the ends, from 1. Fairness is
	// Jain's index of the blocking at the lengths that were asked for: 1 if it is the same at all.
	ByHops   []Blocking `json:"by_hops"`
	Fairness float64    `json:"fairness"`
	// Crankbacks counts the attempts made after a refusal, by head ends and entry borders.
	Crankbacks int `json:"crankbacks"`
}

// Spread summarises a sample by nearest rank. It is all zeros for an empty one.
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
	// Rerouted counts those of the restored that got a new route in the first round, without waiting.
	Rerouted int `json:"rerouted"`
	// Reroutability is Rerouted over Affected (Zhang, section 6.2), or 1 if none was affected.
	Reroutability float64 `json:"reroutability"`
	OutageMs      Spread  `json:"outage_ms"` // of the restored
	// OutagePercentilesMs holds their outages' percentiles from 0 to 100, or nothing if none was restored.
	OutagePercentilesMs []float64 `json:"outage_percentiles_ms"`
}

// Domain is one domain's share of the result.
type Domain struct {
	Name string `json:"name"`
	// Internal counts the requests with both ends in the domain.
	Internal Blocking `json:"internal"`
	// Penalty is Zhang's equation 7.7, in Erlangs, over the borders that accepted connections used.
	Penalty float64 `json:"penalty"`
}

// Node is the blocking of the requests that start or end at a node.
type Node struct {
	Name string `json:"name"`
	// BeforeCut counts those that came before any fibre was cut, and AfterCut those that came while one was.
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
	// Regenerated lists the nodes of its route at which it takes a regenerator.
	Regenerated []string `json:"regenerated,omitempty"`
	// Backup is the route of its backup, if it has one, and Exposed how many links of its own that does not cover.
	Backup  []string `json:"backup,omitempty"`
	Exposed int      `json:"exposed,omitempty"`
	// Members holds the route of each unit, if there are several. The other fields are those of the first.
	Members [][]string `json:"members,omitempty"`
	// Switches counts the times that it, or a member, switched to a backup.
	Switches int     `json:"switches,omitempty"`
	Cause    string  `json:"cause,omitempty"` // why it was blocked
	SetupMs  float64 `json:"setup_ms"`
	OutageMs float64 `json:"outage_ms"` // all its outages together
	// Overhead counts the messages that served it, up to the end of the duration.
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

// Wall holds what depends on the machine.
type Wall struct {
	Seconds float64 `json:"seconds"`
	// LagMs is the 99th percentile of how late the live engine handled its inputs, in emulated time.
	LagMs    float64 `json:"lag_ms"`
	MaxLagMs float64 `json:"max_lag_ms"`
	// HeldS is how long, on the wall, it held the clocks back so as to catch up.
	HeldS float64 `json:"held_s"`
	// Dropped counts the packets lost to full mailboxes, or because NATS was out of reach.
	Dropped int64 `json:"dropped"`
	// Fenced counts the packets ignored because their worker had been replaced.
	Fenced         int64     `json:"fenced,omitempty"`
	Warnings       []string  `json:"warnings"`
	Reoptimisation Computing `json:"reoptimisation,omitzero"`
	// Run is the part of the NATS subjects that sets this run apart from others.
	Run string `json:"run,omitempty"`
	// Workers lists every worker process that has taken part, in the order they came.
	Workers []Worker `json:"workers,omitempty"`
}

// Worker is a process that hosts nodes.
type Worker struct {
	Name  string `json:"name"`
	Host  string `json:"host"`
	PID   int    `json:"pid"`
	Nodes int    `json:"nodes"` // that it hosts, or did when it was lost
	Lost  bool   `json:"lost"`
	// DetectionS is the time on the wall from the last word of a lost worker until its loss was noticed.
	DetectionS float64 `json:"detection_s,omitempty"`
}
