package chaos

import (
	"github.com/roadmlab/roadmlab/internal/experiment/jobs"
	"github.com/roadmlab/roadmlab/internal/model/result"
)

// version is that of a report's JSON form.
const version = 1

// Report is the outcome of a campaign. It depends on the scenario and the options alone.
type Report struct {
	Version  int    `json:"version"`
	Scenario string `json:"scenario"`
	Seed     uint64 `json:"seed"` // of the first run
	// Exhaustive is "single", "double" or "messages", or empty for random faults.
	Exhaustive string `json:"exhaustive,omitempty"`
	// Search describes a search of messages.
	Search *Search `json:"search,omitempty"`
	// Interrupted marks a partial report, of the runs that had ended.
	Interrupted bool `json:"interrupted"`

	Runs           int       `json:"runs"`
	Failed         int       `json:"failed"`
	FaultsInjected int       `json:"faults_injected"`
	Failures       []Failure `json:"failures"`

	Measures
	Nodes []Node `json:"nodes"`
	// Cuts ranks the cuts of an exhaustive campaign, the most harmful first.
	Cuts []Cut `json:"cuts,omitempty"`

	passed []string // the names of the runs that passed
}

// Measures say how well connections survive, pooled over runs. They follow section 6.2 of Zhang's dissertation.
type Measures struct {
	// Availability is the mean over the runs.
	Availability float64 `json:"availability"`
	// Reroutability is Rerouted over Affected, or 1 if none was affected.
	Reroutability float64 `json:"reroutability"`
	Affected      int     `json:"affected"`
	Rerouted      int     `json:"rerouted"`
	Restored      int     `json:"restored"`
	Lost          int     `json:"lost"`
	// BeforeCut counts the requests that came before any fibre was cut, and AfterCut those that came while one was.
	BeforeCut result.Blocking `json:"before_cut"`
	AfterCut  result.Blocking `json:"after_cut"`
}

// Node is the blocking of the requests that start or end at a node.
type Node struct {
	result.Node
	// WorstCut is the cut of an exhaustive campaign under which the node fares worst, if any blocks it at all.
	WorstCut *Worst `json:"worst_cut,omitempty"`
}

// Worst names the worst case of blocking after a cut: a cut for a node, or a node for a cut.
type Worst struct {
	Name     string  `json:"name"`
	Blocking float64 `json:"blocking"`
}

// Cut is what one cut, or one pair, does to the traffic.
type Cut struct {
	Name  string `json:"name"`
	Links []int  `json:"links"` // indices into the link_list of inspect
	// Harm is the connections lost, plus the requests blocked beyond those blocked with no cut.
	Harm int `json:"harm"`
	Measures
	WorstNode *Worst `json:"worst_node,omitempty"`
}

// Failure is a run that broke an invariant, missed an expectation or could not finish.
type Failure struct {
	// Name tells the runs of a campaign apart, and is fit for a file.
	Name string `json:"name"`
	Seed uint64 `json:"seed"`
	// Kind is "invariant", "expect" or "error". Check is the invariant's name or the expect line.
	Kind  string `json:"kind"`
	Check string `json:"check"`
	// Violation says what went wrong, in the run that Replay repeats if there is one.
	Violation string `json:"violation"`

	// FaultsDrawn counts the faults of the run as it first failed, and Faults lists those of Replay.
	FaultsDrawn int      `json:"faults_drawn"`
	Faults      []string `json:"faults"`
	// Shrunk says that Replay fails with no fewer of its faults.
	Shrunk bool `json:"shrunk"`
	// Replay is a scenario file that fails in the same way. Only the first hundred failures have one.
	Replay []byte `json:"-"`
	// Scenario is where Replay was written, if it was.
	Scenario string `json:"scenario"`
}

// Kinds of failure.
const (
	Invariant = jobs.Invariant
	Expect    = jobs.Expect
	Error     = jobs.Error
)
