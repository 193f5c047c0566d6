package runner

import (
	"fmt"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/base/memory"
	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/host/cluster"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// These are the bytes that an idle network takes, at least. A test holds them to measurement.
const (
	bytesPerNode  = 10_000
	bytesPerFibre = 4000
	// A node's database has two advertisements from each node that it hears of, and one for each fibre.
	bytesPerKnownNode  = 220
	bytesPerKnownFibre = 410
	// The runner copies every node's view of the fibres, to check it.
	bytesPerCopiedFibre = 88
)

// footprint is the memory that a network needs before any request.
type footprint struct {
	nodes, copies int64
	// largest lists the nodes of the part that needs most.
	largest []int
}

// estimate adds up the parts of the network within which advertisements are flooded.
func estimate(sc *scenario.Scenario) (f footprint) {
	network, most := sc.Network, int64(0)
	interior := *network
	interior.Links = slices.DeleteFunc(slices.Clone(network.Links), network.IsBorder)
	degree := make([]int64, len(network.Nodes))
	for _, l := range network.Links {
		degree[l.A]++
		degree[l.B]++
	}
	for _, part := range interior.Components() {
		nodes, fibres := int64(len(part)), int64(0)
		for _, node := range part {
			fibres += degree[node]
		}
		bytes := nodes*(bytesPerNode+nodes*bytesPerKnownNode+fibres*bytesPerKnownFibre) + fibres*bytesPerFibre
		f.nodes += bytes
		f.copies += nodes * fibres * bytesPerCopiedFibre
		if bytes > most {
			most = bytes
			f.largest = part
		}
	}
	return f
}

// inOneProcess returns the least that the fullest of a deployment's processes on this machine needs.
func (f footprint) inOneProcess(d cluster.Deployment) int64 {
	switch {
	case !d.Distributed():
		return f.nodes + f.copies
	case d.Await == 0 && d.Workers > 0:
		return max(f.nodes/int64(d.Workers), f.copies)
	}
	return f.copies
}

// Footprint returns a lower bound on the bytes that a run needs. The ideal engine has no databases, and needs next to none.
func Footprint(sc *scenario.Scenario, opt Options) int64 {
	if opt.Engine == Ideal {
		return 0
	}
	return estimate(sc).inOneProcess(opt.Deployment)
}

// CheckMemory refuses a scenario whose network alone is too large for the memory at hand.
func CheckMemory(sc *scenario.Scenario, opt Options) error {
	need, limit := Footprint(sc, opt), memory.Available()
	if need <= limit.Usable() {
		return nil
	}
	// Splitting helps little once domains are this small.
	const smallDomain = 50
	network, largest := sc.Network, estimate(sc).largest
	remedy := "use --engine ideal, spread the nodes over workers on other machines, or give it more memory"
	if len(largest) > smallDomain {
		remedy = fmt.Sprintf("each of the %s nodes of %s holds all that domain's links, so divide it with split; or else %s",
			textfmt.Grouped(len(largest)), input.Quote(network.Domains[network.Nodes[largest[0]].Domain]), remedy)
	}
	return tooLarge{&input.Error{
		File: sc.Name, Problem: fmt.Sprintf("the network needs at least %v of memory, but %v", memory.Size(need), limit), Remedy: remedy,
	}}
}

// tooLarge is both a mistake in the input and a lack of memory.
type tooLarge struct{ mistake *input.Error }

func (e tooLarge) Error() string { return e.mistake.Error() }

func (e tooLarge) Unwrap() []error { return []error{e.mistake, ErrOutOfMemory} }
