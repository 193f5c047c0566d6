package graph

import "iter"

// Dijkstra finds the shortest paths by any kind of distance D that an edge
// never lessens. It reuses its memory from one search to the next.
//
// Ties do not depend on the heap. Of nodes at one distance, the one that was
// reached first is settled first, and of equal paths to a node the first is kept.
type Dijkstra[D any] struct {
	// Distance holds the length of the best path so far to each node that has been reached.
	// The entries of other nodes are left over from earlier searches.
	Distance []D

	compare func(a, b D) int
	nodes   []nodeState
	// reached counts the nodes that have been reached.
	reached int32
	// heap holds the nodes that are reached but not settled.
	heap []int
}

type nodeState struct {
	// rank is 1 for the first node reached, 2 for the next, and 0 for a node that is not reached.
	rank int32
	// place is the node's index in the heap, or the constant settled.
	place int32
}

const settled = -1

// NewDijkstra returns a search for graphs with the given number of nodes. It orders distances as cmp.Compare does numbers.
func NewDijkstra[D any](nodes int, compare func(a, b D) int) *Dijkstra[D] {
	return &Dijkstra[D]{Distance: make([]D, nodes), compare: compare, nodes: make([]nodeState, nodes)}
}

// From starts a new search, and yields each node once its distance is final, the nearest first.
// The body of the loop calls Relax for each edge that leaves its node.
func (s *Dijkstra[D]) From(source int, distance D) iter.Seq[int] {
	clear(s.nodes)
	s.reached = 0
	s.heap = s.heap[:0]
	s.Relax(source, distance)
	return func(yield func(int) bool) {
		for len(s.heap) > 0 {
			if !yield(s.settleNearest()) {
				return
			}
		}
	}
}

// Relax offers a path to a node, and reports whether it is shorter than any before it.
func (s *Dijkstra[D]) Relax(node int, distance D) bool {
	state := &s.nodes[node]
	switch {
	case state.rank == 0:
		s.reached++
		*state = nodeState{rank: s.reached, place: int32(len(s.heap))}
		s.heap = append(s.heap, node)
	case state.place == settled || s.compare(distance, s.Distance[node]) >= 0:
		return false
	}
	s.Distance[node] = distance
	s.siftUp(int(state.place))
	return true
}

// Reached reports whether the search has found a path to a node.
func (s *Dijkstra[D]) Reached(node int) bool { return s.nodes[node].rank != 0 }

func (s *Dijkstra[D]) settleNearest() int {
	nearest, last := s.heap[0], len(s.heap)-1
	s.swap(0, last)
	s.heap = s.heap[:last]
	s.nodes[nearest].place = settled
	s.siftDown(0)
	return nearest
}

func (s *Dijkstra[D]) siftUp(i int) {
	for ; i > 0 && s.before(i, (i-1)/2); i = (i - 1) / 2 {
		s.swap(i, (i-1)/2)
	}
}

func (s *Dijkstra[D]) siftDown(i int) {
	for child := 2*i + 1; child < len(s.heap); child = 2*i + 1 {
		if child+1 < len(s.heap) && s.before(child+1, child) {
			child++
		}
		if !s.before(child, i) {
			return
		}
		s.swap(i, child)
		i = child
	}
}

func (s *Dijkstra[D]) before(i, j int) bool {
	a, b := s.heap[i], s.heap[j]
	sign := s.compare(s.Distance[a], s.Distance[b])
	return sign < 0 || sign == 0 && s.nodes[a].rank < s.nodes[b].rank
}

func (s *Dijkstra[D]) swap(i, j int) {
	s.heap[i], s.heap[j] = s.heap[j], s.heap[i]
	s.nodes[s.heap[i]].place = int32(i)
	s.nodes[s.heap[j]].place = int32(j)
}
