// Package graph finds shortest paths in graphs whose nodes are numbered from 0.
//
// A search knows nothing of edges. It yields nodes, nearest first, and the
// caller offers it the neighbours of each. So a caller keeps its own form of
// graph, skips the edges that it may not use, and stops when it likes.
package graph

import (
	"iter"
	"slices"
)

// Unreached is the hop count of a node that a search has not reached.
const Unreached = -1

// BreadthFirst finds the paths with the fewest hops. It reuses its memory, so
// a search takes time only for the nodes that it reaches.
type BreadthFirst struct {
	// Hops holds each node's distance from the nearest source, or Unreached.
	Hops []int32
	// Order lists the nodes in the order in which they were reached.
	Order []int
	// nextHops is the distance of the current node's neighbours.
	nextHops int32
}

// NewBreadthFirst returns a search for graphs with the given number of nodes.
func NewBreadthFirst(nodes int) *BreadthFirst {
	return &BreadthFirst{Hops: slices.Repeat([]int32{Unreached}, nodes), Order: make([]int, 0, nodes)}
}

// From starts a new search and yields the nodes in the order in which they are
// reached. The body of the loop calls Reach for each neighbour of its node.
func (s *BreadthFirst) From(sources ...int) iter.Seq[int] {
	s.start(sources)
	return func(yield func(int) bool) {
		for i := 0; i < len(s.Order); i++ {
			node := s.Order[i]
			s.nextHops = s.Hops[node] + 1
			if !yield(node) {
				return
			}
		}
	}
}

func (s *BreadthFirst) start(sources []int) {
	for _, node := range s.Order {
		s.Hops[node] = Unreached
	}
	s.Order = s.Order[:0]
	s.nextHops = 0
	for _, node := range sources {
		s.Reach(node)
	}
}

// Reach follows an edge from the current node, and reports whether it is the first to reach the neighbour.
func (s *BreadthFirst) Reach(neighbour int) bool {
	if s.Reached(neighbour) {
		return false
	}
	s.Hops[neighbour] = s.nextHops
	s.Order = append(s.Order, neighbour)
	return true
}

// Reached reports whether the search has found a path to a node.
func (s *BreadthFirst) Reached(node int) bool { return s.Hops[node] != Unreached }

// Run searches all that a source can reach in a graph given as adjacency lists.
func (s *BreadthFirst) Run(neighbours [][]int, source int) {
	for node := range s.From(source) {
		for _, next := range neighbours[node] {
			s.Reach(next)
		}
	}
}

// Hops returns the fewest hops from a source to each node, or Unreached, in a graph given as adjacency lists.
func Hops(neighbours [][]int, source int) []int32 {
	s := NewBreadthFirst(len(neighbours))
	s.Run(neighbours, source)
	return s.Hops
}
