package result

// Volume counts IP datagrams and their bytes.
type Volume struct {
	Messages int64 `json:"messages"`
	Bytes    int64 `json:"bytes"`
}

// Add adds another volume.
func (v *Volume) Add(other Volume) {
	v.Messages += other.Messages
	v.Bytes += other.Bytes
}

// Overhead counts every control message sent, start-up included. Each breakdown adds up to the total, and omits the
// keys whose volume is 0.
type Overhead struct {
	Volume
	// Startup is the part sent before time 0.
	Startup Volume `json:"startup"`
	// PerAccepted is the volume sent from time 0, divided by the accepted connections, warm-up included.
	PerAccepted Rate `json:"per_accepted"`

	ByProtocol map[string]Volume `json:"by_protocol"`
	ByType     map[string]Volume `json:"by_type"`
	ByCause    map[string]Volume `json:"by_cause"`
	// ByScope has the keys "intra" and "inter": whether sender and receiver are in one domain.
	ByScope map[string]Volume `json:"by_scope"`
	// ByOwner has the keys "accepted" and "blocked", by the outcome of the request that a message served, and "none"
	// for messages that served no single request.
	ByOwner map[string]Volume `json:"by_owner"`
	// ByDomain and ByNode are keyed by the sender. ByLink is keyed by Link.Name, with "routed" for messages to nodes
	// that are not neighbours.
	ByDomain map[string]Volume `json:"by_domain"`
	ByNode   map[string]Volume `json:"by_node"`
	ByLink   map[string]Volume `json:"by_link"`
	// OverTime starts with the start-up, and runs on past the duration to the final release.
	OverTime []OverheadStep `json:"over_time"`

	// Timers holds the settings under the scenario's key "control", on which all these figures depend.
	Timers map[string]string `json:"timers"`
}

// Rate is a Volume divided by a count, such as the number of accepted connections.
type Rate struct {
	Messages float64 `json:"messages"`
	Bytes    float64 `json:"bytes"`
}

// Step is a stretch of time, in seconds from time 0.
type Step struct {
	FromS float64 `json:"from_s"`
	ToS   float64 `json:"to_s"`
}

// OverheadStep is what was sent in one stretch of time.
type OverheadStep struct {
	Step
	Volume
	ByCause map[string]Volume `json:"by_cause"`
}
