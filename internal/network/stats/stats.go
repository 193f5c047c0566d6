// Package stats measures a network as a graph.
package stats

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/graph"
	"github.com/roadmlab/roadmlab/topology"
)

// Degree summarises the number of links at each node. Parallel links count separately.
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

// Hops describes the shortest routes between all pairs of connected nodes.
type Hops struct {
	Diameter int     `json:"diameter"`
	Mean     float64 `json:"mean_hops"`
	// Sampled says that only some nodes were searched from, so the true diameter may be greater.
	Sampled bool `json:"hops_sampled"`
}

// MeasureHops searches from every node of a network of up to 5,000 nodes, and from 500 nodes of a larger one.
func MeasureHops(n *topology.Network) Hops {
	const exactUpTo, sample = 5000, 500
	if len(n.Nodes) > exactUpTo {
		return measureHops(n, sample)
	}
	return measureHops(n, len(n.Nodes))
}

func measureHops(n *topology.Network, sources int) Hops {
	neighbours, search := n.Neighbours(), graph.NewBreadthFirst(len(n.Nodes))
	h := Hops{Sampled: sources < len(n.Nodes)}
	var total, pairs, peripheral int
	searchFrom := func(source int) {
		search.Run(neighbours, source)
		farthest := search.Order[len(search.Order)-1]
		if int(search.Hops[farthest]) > h.Diameter {
			h.Diameter = int(search.Hops[farthest])
			peripheral = farthest
		}
	}
	for i := range sources {
		searchFrom(i * len(n.Nodes) / sources)
		for _, node := range search.Order {
			total += int(search.Hops[node])
		}
		pairs += len(search.Order) - 1
	}
	// A sample seldom holds an end of the longest route, but the farthest node that it reached often is such an end.
	searchFrom(peripheral)
	h.Mean = float64(total) / float64(max(pairs, 1))
	return h
}
