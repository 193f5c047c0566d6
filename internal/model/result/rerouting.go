package result

// Motive is why a working connection was moved to another route.
type Motive string

// These are the motives for a move. A return to the first route is counted under Restoration, not Rerouting.
const (
	OnTimer       Motive = "timer"
	AfterRepair   Motive = "repair"
	ForCongestion Motive = "congestion"
	ForDrain      Motive = "drain"
	ByOperator    Motive = "operator"
	ByPCE         Motive = "pce"
	ForService    Motive = "service" // a wavelength service's plan called for bridge-and-roll
	ForReversion  Motive = "reversion"
)

// Motives lists the keys that Rerouting.ByMotive may have.
var Motives = []string{string(OnTimer), string(AfterRepair), string(ForCongestion), string(ForDrain), string(ByOperator), string(ByPCE), string(ForService)}

// Rerouting counts the moves of working connections after the warm-up.
type Rerouting struct {
	// Moved counts the moves by make-before-break. Refused counts the moves that were signalled but failed, leaving
	// the old route in use.
	Moved    int            `json:"moved"`
	ByMotive map[string]int `json:"by_motive"`
	Refused  int            `json:"refused"`
	// Interrupted counts the connections that a migration took down on purpose.
	Interrupted    int            `json:"interrupted"`
	Room           Room           `json:"room"`
	Reoptimisation Reoptimisation `json:"reoptimisation"`
}

// Room counts the blocked requests that a PCE tried to make room for.
type Room struct {
	Asked int `json:"asked"`
	// Planned counts the requests for which the PCE found moves that would make room.
	Planned int `json:"planned"`
	// Saved counts the requests that were accepted after the moves.
	Saved int `json:"saved"`
	// OverBudget counts the requests for which the search of g-mbbr used up its budget.
	OverBudget int `json:"over_budget"`
}

// Reoptimisation summarises the phases of re-optimisation, as they were planned and not as they were signalled.
type Reoptimisation struct {
	Phases int `json:"phases"`
	// OverBudget counts the phases whose search was cut short, so that their order of migration may not be the best.
	OverBudget int `json:"over_budget"`
	// Phase holds the means over all phases.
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
	// DisruptionMs is the sum of the disrupted lightpaths' outages, and ReconfigurationMs is the length of the
	// migration.
	DisruptionMs      float64 `json:"disruption_ms"`
	ReconfigurationMs float64 `json:"reconfiguration_ms"`
	// Complexity is the size of the dependency graph's largest cyclic component, divided by Active.
	Complexity float64 `json:"complexity"`
}

// Blend updates a running mean: it moves each figure of p the given share of the way towards q.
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

// Computing is the total wall-clock time that re-optimisation took.
type Computing struct {
	Seconds     float64 `json:"seconds"`
	AllocationS float64 `json:"allocation_s"`
	MigrationS  float64 `json:"migration_s"`
}

// Plan is a PCE's report of one computation of moves.
type Plan struct {
	Found, OverBudget bool
	Phase             *Phase // nil if the moves were to make room for a blocked request
	Computing         Computing
}
