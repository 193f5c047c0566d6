package actors

import (
	"fmt"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/host/controlnet"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// What an orchestrator and its workers say to each other. Both are of one version.

const (
	// beat is how often the orchestrator tells a worker the time, and asks for its own. Events reach the observer about this late.
	beat = 40 * time.Millisecond
	// silenceLimit is how long a process that gossip holds to be alive may be silent over NATS, and
	// deathSilence how long one that it holds to be dead must be: gossip mistakes the slow for the dead.
	silenceLimit = 15 * time.Second
	deathSilence = 1500 * time.Millisecond
	// frozenSilence takes its place for a child of the orchestrator that is known not to have ended.
	frozenSilence = 4 * time.Second
)

// offer engages a worker for a term of a run, or ends any term before the one named. It is repeated until it is heeded.
type offer struct {
	Run  string `json:"run"`
	Term uint32 `json:"term"`
	End  bool   `json:"end,omitempty"` // the term named is over too
}

func offerSubject(worker string) string { return "roadmlab.worker." + worker }

// linkSubjects are those of the link for one term: to the worker, and from it.
func linkSubjects(run string, term uint32) (down, up string) {
	return fmt.Sprintf("roadmlab.%s.command.%d", run, term), fmt.Sprintf("roadmlab.%s.report.%d", run, term)
}

// command goes to a worker. Any of its parts may be missing, and they are carried out in this order.
type command struct {
	Clock reading
	// Scenario and Speed come first of all, and once.
	Scenario *scenario.Scenario
	Speed    float64

	Fence         []uint32 // terms that have ended: nothing more that they send counts
	Control       *controlnet.Condition
	Host          map[int]memory
	Inputs        []order
	Measure, Rest bool // start or stop counting lag
	Inspect       *inspection
	Beat          bool // report now
	Die           bool
}

// order is an input for a node.
type order struct {
	Node  int
	Input Input
}

type inspection struct {
	Number    int
	Databases bool
}

// report comes from a worker. No later one has anything stamped before its clock's reading.
type report struct {
	Clock   reading
	Batches []batch
	Health  *health
	Failure string
}

// batch is the events of a node's step, or the answers to an inspection.
type batch struct {
	Stamp      time.Duration
	Events     []event.Event
	Inspection int
	Answers    []answer
}
