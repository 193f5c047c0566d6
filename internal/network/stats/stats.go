// Package stats measures a network as a graph.
package stats

import (
	"slices"

	"github.com/roadmlab/roadmlab/topology"
)

// Degree is the number of links at a node, with parallel ones counted apart.
type Degree struct {
	Min  int     `json:"min"`
	Mean float64 `json:"mean"`
	Max  int     `json:"max"`
}

// Degrees returns the least, the mean and the greatest degree.
func Degrees(n *topology.Network) Degree {
	degrees := make([]int, len(n.Nodes))
	for _, l := range n.Links {
		degrees[l.A]++
		degrees[l.B]++
	}
	return Degree{slices.Min(degrees), float64(2*len(n.Links)) / float64(len(n.Nodes)), slices.Max(degrees)}
}

// Hops describes the shortest routes between the pairs of nodes that have one.
type Hops struct {
	Diameter int     `json:"diameter"`
	Mean     float64 `json:"mean_hops"`
	// Sampled says that they were measured from some of the nodes, so that the diameter may be greater.
	Sampled bool `json:"hops_sampled"`
}

// MeasureHops searches from every node of a network of up to 5,000, and from 500 of a larger one.
func MeasureHops(n *topology.Network) Hops {
	const exactUpTo, sample = 5000, 500
	if len(n.Nodes) > exactUpTo {
		return measureHops(n, sample)
	}
	return measureHops(n, len(n.Nodes))
}

func measureHops(n *topology.Network, sources int) Hops {
	s := search{neighbours: n.Neighbours(), hops: make([]int, len(n.Nodes))}
	h := Hops{Sampled: sources < len(n.Nodes)}
	var total, pairs, rim int
	for i := range sources {
		reached := s.from(i * len(n.Nodes) / sources)
		for _, node := range reached {
			total += s.hops[node]
		}
		pairs += len(reached) - 1
		if farthest := reached[len(reached)-1]; s.hops[farthest] > h.Diameter {
			h.Diameter, rim = s.hops[farthest], farthest
		}
	}
	reached := s.from(rim) // a sample seldom holds an end of the longest route, but leads to one
	h.Diameter = max(h.Diameter, s.hops[reached[len(reached)-1]])
	h.Mean = float64(total) / float64(max(pairs, 1))
	return h
}

// search is breadth first, and keeps its memory from one source to the next.
type search struct {
	neighbours  [][]int
	hops, queue []int
}

// from returns the nodes that can be reached, the nearest first.
func (s *search) from(source int) []int {
	const unreached = -1
	for node := range s.hops {
		s.hops[node] = unreached
	}
	s.hops[source], s.queue = 0, append(s.queue[:0], source)
	for i := 0; i < len(s.queue); i++ {
		node := s.queue[i]
		for _, next := range s.neighbours[node] {
			if s.hops[next] == unreached {
				s.hops[next], s.queue = s.hops[node]+1, append(s.queue, next)
			}
		}
	}
	return s.queue
}
