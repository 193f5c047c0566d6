package actors

import (
	"fmt"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/host/controlnet"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// This file defines the messages between an orchestrator and its workers, which must be of the same version.

const (
	// heartbeat is how often the orchestrator and a worker exchange clock readings. Events reach the
	// observer about this late.
	heartbeat = 40 * time.Millisecond
	// silenceLimit is how long a worker may be silent over NATS while gossip holds it to be alive.
	silenceLimit = 15 * time.Second
	// deathSilence is how long a worker must be silent before gossip's report of its death is believed,
	// because gossip mistakes a slow process for a dead one.
	deathSilence = 1500 * time.Millisecond
	// frozenSilence replaces deathSilence for a child of the orchestrator whose process still exists.
	frozenSilence = 4 * time.Second
)

// offer asks a worker to serve a term of a run, and ends any earlier term. It is repeated until the
// worker reports.
type offer struct {
	Run  string `json:"run"`
	Term uint32 `json:"term"`
	// End says that Term is over, and is not on offer.
	End bool `json:"end,omitempty"`
}

func offerSubject(worker string) string { return "roadmlab.worker." + worker }

// linkSubjects returns the NATS subjects of a term's link, to the worker and from it.
func linkSubjects(run string, term uint32) (down, up string) {
	return fmt.Sprintf("roadmlab.%s.command.%d", run, term), fmt.Sprintf("roadmlab.%s.report.%d", run, term)
}

// command goes to a worker. Any of its parts may be missing, and they are carried out in this order.
type command struct {
	Clock clockReading
	// Scenario and Speed are sent once, in the first command.
	Scenario *scenario.Scenario
	Speed    float64

	// Fence lists the terms that have ended, whose packets are to be ignored.
	Fence   []uint32
	Control *controlnet.Condition
	Host    map[int]persistentState
	Inputs  []nodeInput
	// Measure starts the counting of lag, and Rest stops it.
	Measure, Rest bool
	Inspect       *inspection
	// Beat asks for a report at once.
	Beat bool
	Die  bool
}

// nodeInput is an input addressed to a node.
type nodeInput struct {
	Node  int
	Input Input
}

type inspection struct {
	Number    int
	Databases bool
}

// report comes from a worker. Its clock's stamp is a watermark: no later report holds anything stamped earlier.
type report struct {
	Clock   clockReading
	Batches []batch
	Health  *health
	Failure string
}

// batch is the events of a node's step, or the answers to an inspection.
type batch struct {
	Stamp      time.Duration
	Events     []event.Event
	Inspection int
	Answers    []nodeSnapshot
}
