package result

// Motive is why a connection that had its light was moved.
type Motive string

// Motives. A return to the first route is counted under Restoration.
const (
	OnTimer       Motive = "timer"
	AfterRepair   Motive = "repair"
	ForCongestion Motive = "congestion"
	ForDrain      Motive = "drain"
	ByOperator    Motive = "operator"
	ByPCE         Motive = "pce"
	ForService    Motive = "service" // bridge-and-roll, under a plan
	ForReversion  Motive = "reversion"
)

// Motives lists those that a result can have.
var Motives = []string{string(OnTimer), string(AfterRepair), string(ForCongestion), string(ForDrain), string(ByOperator), string(ByPCE), string(ForService)}

// Rerouting counts from the end of the warm-up.
type Rerouting struct {
	// Moved counts the moves by make-before-break, and Refused those that were signalled and left the old route in use.
	Moved    int            `json:"moved"`
	ByMotive map[string]int `json:"by_motive"`
	Refused  int            `json:"refused"`
	// Interrupted counts the connections that a migration darkened on purpose.
	Interrupted    int            `json:"interrupted"`
	Room           Room           `json:"room"`
	Reoptimisation Reoptimisation `json:"reoptimisation"`
}

// Room counts the blocked requests that a PCE tried to make room for.
type Room struct {
	Asked      int `json:"asked"`
	Planned    int `json:"planned"`     // it found the moves
	Saved      int `json:"saved"`       // and the request was then accepted
	OverBudget int `json:"over_budget"` // G-MBBR's search was cut short
}

// Reoptimisation gives the phases as they were planned.
type Reoptimisation struct {
	Phases     int `json:"phases"`
	OverBudget int `json:"over_budget"` // those whose order of migration may not be the best
	// Phase holds the means.
	Phase
}

// Phase is one re-optimisation.
type Phase struct {
	Active    float64 `json:"active"`
	Selected  float64 `json:"selected"`
	Moved     float64 `json:"moved"`
	HopsSaved float64 `json:"hops_saved"`
	// Disrupted counts the lightpaths that are interrupted, and DisruptedShare divides that by Active.
	Disrupted      float64 `json:"disrupted"`
	DisruptedShare float64 `json:"disrupted_share"`
	AtOnce         float64 `json:"at_once"`
	// DisruptionMs adds up their outages, and ReconfigurationMs is the length of the migration.
	DisruptionMs      float64 `json:"disruption_ms"`
	ReconfigurationMs float64 `json:"reconfiguration_ms"`
	// Complexity is the size of the dependency graph's largest component with a cycle, over Active.
	Complexity float64 `json:"complexity"`
}

// Blend moves a mean some share of the way to another phase.
func (p *Phase) Blend(q Phase, share float64) {
	for i, theirs := range q.figures() {
		ours := p.figures()[i]
		*ours += (*theirs - *ours) * share
	}
}

func (p *Phase) figures() [10]*float64 {
	return [...]*float64{
		&p.Active, &p.Selected, &p.Moved, &p.HopsSaved, &p.Disrupted, &p.DisruptedShare, &p.AtOnce, &p.DisruptionMs, &p.ReconfigurationMs, &p.Complexity,
	}
}

// Computing is the time on the wall that re-optimisation took in all.
type Computing struct {
	Seconds     float64 `json:"seconds"`
	AllocationS float64 `json:"allocation_s"`
	MigrationS  float64 `json:"migration_s"`
}

// Plan is what a PCE tells of one piece of planning.
type Plan struct {
	Found, OverBudget bool
	Phase             *Phase // nil for a blocked request's
	Computing         Computing
}
