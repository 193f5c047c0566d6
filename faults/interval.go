package faults

import (
	"time"

	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// Interval is a stretch of time for which something is broken. Every kind of fault
// comes down to one or more, made of the same few kinds of damage.
type Interval struct {
	// Fault numbers the fault that the interval comes from. A flapping link is one fault of many intervals.
	Fault int
	// From and Until count from time 0. Until is machine.Never if there is no repair.
	From, Until time.Duration
	// Text names the interval for a log, as in "cut of A to B".
	Text string

	// Cut lists the fibres that pass no light.
	Cut        []plant.Fibre
	PoweredOff []int // nodes that lose their switch and controller
	Crashed    []int // nodes that lose their controller alone
	// Silenced lists the fibres along which no control packet passes.
	Silenced []plant.Fibre
	// Drained lists the fibres to keep clear of connections. It holds both fibres of each link.
	Drained    []plant.Fibre
	Impairment *scenario.Impairment
	// Deviation strikes one packet or restarts one controller, at some moment from From on.
	Deviation *scenario.Fault

	// KillsWorkerOf names a node whose worker process is to be killed. The damage
	// above is then only for runs without workers, where it stands in for that.
	KillsWorkerOf *int
}

// Spell is the former name of Interval.
type Spell = Interval
