package result

// The measures in this file need a control plane, so the ideal engine leaves them empty.

// Delay holds the set-up and release delays (RFC 5814) of the connections whose first route had Hops hops.
type Delay struct {
	Hops        int `json:"hops"`
	Connections int `json:"connections"`
	// SetupMs runs from the head end's first Path to its receipt of the Resv.
	SetupMs Spread `json:"setup_ms"`
	// ReleaseMs runs from the head end's first message of release to the tail's receipt of the PathTear.
	ReleaseMs Spread `json:"release_ms"`
}

// FaultStep is the beginning or the end of a fault.
type FaultStep struct {
	AtS  float64 `json:"at_s"`
	What string  `json:"what"`
	// ConvergenceMs is the time until the last link-state database learned that a link went up or down. Changes after
	// the next step are not counted.
	ConvergenceMs float64 `json:"convergence_ms"`
}

// Staleness compares head ends' databases with the switches, at a sample of the requests.
type Staleness struct {
	Samples int `json:"samples"`
	// Wrong is the share of database entries that were out of date. MeanError is the mean error of all entries, in
	// channels.
	Wrong     float64 `json:"wrong"`
	MeanError float64 `json:"mean_error"`
	// Misleading is the share of entries that were wrong about whether the link could take a connection at all.
	Misleading float64 `json:"misleading"`
}

// Queue measures how long packets waited for a controller's processor.
type Queue struct {
	Packets    int64   `json:"packets"`
	MeanWaitMs float64 `json:"mean_wait_ms"`
	MaxWaitMs  float64 `json:"max_wait_ms"`
	MaxLength  int     `json:"max_length"`
	// Dropped counts the packets that found the queue full.
	Dropped int64 `json:"dropped"`
}

// Queueing holds the queue measures of all controllers together, and of each node's.
type Queueing struct {
	Queue
	ByNode map[string]Queue `json:"by_node"`
}

// Link reports the load of one link. Its Name is unique, even among parallel links.
type Link struct {
	Name     string `json:"name"`
	A        string `json:"a"`
	B        string `json:"b"`
	Channels int    `json:"channels"`
	// Load is the mean share of the link's channels in use over the duration, and Peak is the greatest share. Both are
	// for its busier direction.
	Load float64 `json:"load"`
	Peak float64 `json:"peak"`
	// DarkS is how long at least one of its fibres was without light.
	DarkS float64 `json:"dark_s"`
}

// TimelineStep is what happened to connections in one stretch of time, warm-up included.
type TimelineStep struct {
	Step
	Accepted int `json:"accepted"`
	Blocked  int `json:"blocked"`
	// Up counts the connections that had light at the end of the step. Dark is the greatest number that were without
	// light at any moment in it.
	Up   int `json:"up"`
	Dark int `json:"dark"`
}

// These reasons for blocking are the keys of Requests.ByReason. A Cause is what the head end saw, whereas a reason
// also takes the true state of the switches into account.
const (
	ForCapacity   = "capacity"    // no route was free in the switches
	ForStaleState = "stale_state" // a route was free, but a database did not show it
	ForContention = "contention"  // a route was free, but another set-up won the race for it
	ForPolicy     = "policy"
	ForControl    = "control" // a controller was down, or did not answer in time
)

// Reason tells why a request was blocked, given whether the switches had a route for it.
func (c Cause) Reason(routable bool) string {
	switch {
	case c == Policy:
		return ForPolicy
	case c == NodeDown:
		return ForControl
	case !routable || c == Unprotectable || c == BufferFull:
		return ForCapacity
	case c == Timeout:
		return ForControl
	case c == Contention:
		return ForContention
	}
	return ForStaleState
}

// WithoutControlPlane completes the result of an engine that has exact views and no packets.
func (r *Result) WithoutControlPlane() {
	r.Links = []Link{}
	r.Timeline = []TimelineStep{}
	r.Delays = []Delay{}
	r.Faults = []FaultStep{}
	r.Queueing.ByNode = map[string]Queue{}
	o := &r.Overhead
	for _, by := range []*map[string]Volume{&o.ByProtocol, &o.ByType, &o.ByCause, &o.ByScope, &o.ByOwner, &o.ByDomain, &o.ByNode, &o.ByLink} {
		*by = map[string]Volume{}
	}
	o.OverTime = []OverheadStep{}
	o.Timers = map[string]string{}
	r.Requests.ByReason = map[string]int{}
	for cause, n := range r.Requests.ByCause {
		r.Requests.ByReason[Cause(cause).Reason(false)] += n
	}
}
