// Package faults breaks a network on schedule, and checks from outside the
// nodes that the control plane keeps its promises.
package faults

import (
	"cmp"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/plant"
	"github.com/roadmlab/roadmlab/internal/scenario"
)

// Step is a fibre going dark, or carrying light again.
type Step struct {
	At    time.Duration
	Fibre plant.Fibre
	Cut   bool
}

// Schedule turns faults into steps, in order of time. Where faults overlap, a
// fibre stays cut until the last of them is repaired.
func Schedule(faults []scenario.Fault) []Step {
	var steps []Step
	for _, f := range faults {
		for _, link := range f.Links {
			for _, fibre := range plant.FibresOf(link) {
				steps = append(steps, Step{f.At, fibre, true})
				if f.For > 0 {
					steps = append(steps, Step{f.At + f.For, fibre, false})
				}
			}
		}
	}
	slices.SortStableFunc(steps, func(a, b Step) int { return cmp.Compare(a.At, b.At) })
	depth := map[plant.Fibre]int{}
	return slices.DeleteFunc(steps, func(s Step) bool {
		if s.Cut {
			depth[s.Fibre]++
			return depth[s.Fibre] > 1
		}
		depth[s.Fibre]--
		return depth[s.Fibre] > 0
	})
}
