package result

// The measures here need a control plane, so the ideal engine leaves them empty.

// Delay holds the delays of RFC 5814 for the connections of one length.
type Delay struct {
	Hops        int `json:"hops"` // of the first route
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
	// ConvergenceMs runs until the last database, before the next step, changed its mind on whether a link is up.
	ConvergenceMs float64 `json:"convergence_ms"`
}

// Staleness compares head ends' databases with the switches, at a sample of the requests.
type Staleness struct {
	Samples int `json:"samples"`
	// Wrong is the share of entries that were out of date, and MeanError by how many channels all were, on average.
	Wrong     float64 `json:"wrong"`
	MeanError float64 `json:"mean_error"`
	// Misleading is the share that were wrong about whether the link could take a connection at all.
	Misleading float64 `json:"misleading"`
}

// Queue is how packets waited for a controller's processor.
type Queue struct {
	Packets    int64   `json:"packets"`
	MeanWaitMs float64 `json:"mean_wait_ms"`
	MaxWaitMs  float64 `json:"max_wait_ms"`
	MaxLength  int     `json:"max_length"`
}

// Queueing is the queues of all controllers together, and of each.
type Queueing struct {
	Queue
	ByNode map[string]Queue `json:"by_node"`
}

// Link is a link, and how full it was.
type Link struct {
	Name     string `json:"name"` // unique
	A        string `json:"a"`
	B        string `json:"b"`
	Channels int    `json:"channels"`
	// Load is the mean share of its channels in use over the duration, and Peak the greatest, in its busier direction.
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
	// Up counts the connections with light at its end, and Dark the most that were without at any moment of it.
	Up   int `json:"up"`
	Dark int `json:"dark"`
}

// Reasons for blocking, the keys of Requests.ByReason. Where a Cause is what the head end saw, a reason is the truth.
const (
	ForCapacity   = "capacity"    // the switches had no route for it
	ForStaleState = "stale_state" // they had, but a database did not show it
	ForContention = "contention"  // they had, but it lost a race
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
	r.Links, r.Timeline, r.Delays, r.Faults = []Link{}, []TimelineStep{}, []Delay{}, []FaultStep{}
	r.Queueing.ByNode = map[string]Queue{}
	o := &r.Overhead
	for _, by := range []*map[string]Volume{&o.ByProtocol, &o.ByType, &o.ByCause, &o.ByScope, &o.ByOwner, &o.ByDomain, &o.ByNode, &o.ByLink} {
		*by = map[string]Volume{}
	}
	o.OverTime, o.Timers, r.Requests.ByReason = []OverheadStep{}, map[string]string{}, map[string]int{}
	for cause, n := range r.Requests.ByCause {
		r.Requests.ByReason[Cause(cause).Reason(false)] += n
	}
}
