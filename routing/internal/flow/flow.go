// Package flow finds maximum flows and minimum cuts. A Network keeps its
// memory, because a routing policy may ask for thousands for one request.
package flow

import (
	"math"
	"slices"
)

const none = -1

// Network is a directed graph with capacities. Its arcs are numbered as they
// are added, in pairs: arc a^1 is the opposite of arc a.
type Network struct {
	nodes []node
	arcs  []arc
	// pending is the queue or stack of nodes for the search under way.
	pending  []int32
	visits   int32
	critical []int32
}

type node struct {
	// first is the first arc that leaves the node, and current is the next such arc to try.
	first, current int32
	level          int32 // hops to the sink
	// order and low are Tarjan's index and low-link. Once the node's component is known, low is negative and names
	// it.
	order, low int32
}

type arc struct {
	to, next       int32
	capacity, left int32
}

// Reset empties the network and gives it a number of nodes.
func (n *Network) Reset(nodes int) {
	n.nodes = slices.Grow(n.nodes[:0], nodes)[:nodes]
	n.arcs = n.arcs[:0]
	for i := range n.nodes {
		n.nodes[i].first = none
	}
}

// Join adds an arc from a to b, and one back.
func (n *Network) Join(a, b, forth, back int32) {
	n.arcs = append(n.arcs, arc{to: b, next: n.nodes[a].first, capacity: forth})
	n.nodes[a].first = int32(len(n.arcs) - 1)
	n.arcs = append(n.arcs, arc{to: a, next: n.nodes[b].first, capacity: back})
	n.nodes[b].first = int32(len(n.arcs) - 1)
}

// Maximise returns the greatest flow between two different nodes, by Dinic's algorithm.
func (n *Network) Maximise(source, sink int32) (total int32) {
	for i := range n.arcs {
		n.arcs[i].left = n.arcs[i].capacity
	}
	for n.layer(source, sink) {
		total += n.push(source, sink, math.MaxInt32)
	}
	return total
}

// layer builds Dinic's level graph: the hops to the sink from the source and from every nearer node. It
// reports whether the source can still reach the sink.
func (n *Network) layer(source, sink int32) bool {
	for i := range n.nodes {
		n.nodes[i].level, n.nodes[i].current = none, n.nodes[i].first
	}
	n.nodes[sink].level, n.pending = 0, append(n.pending[:0], sink)
	for i := 0; i < len(n.pending) && n.nodes[source].level == none; i++ {
		v := n.nodes[n.pending[i]]
		for a := v.first; a != none; a = n.arcs[a].next {
			if u := n.arcs[a].to; n.nodes[u].level == none && n.arcs[a^1].left > 0 {
				n.nodes[u].level, n.pending = v.level+1, append(n.pending, u)
			}
		}
	}
	return n.nodes[source].level != none
}

// push sends a blocking flow of at most most along the level graph.
func (n *Network) push(from, sink, most int32) (sent int32) {
	if from == sink {
		return most
	}
	for u := &n.nodes[from]; u.current != none; u.current = n.arcs[u.current].next {
		a := &n.arcs[u.current]
		if a.left == 0 || n.nodes[a.to].level != u.level-1 {
			continue
		}
		more := n.push(a.to, sink, min(most-sent, a.left))
		a.left -= more
		n.arcs[u.current^1].left += more
		sent += more
		if sent == most {
			break
		}
	}
	return sent
}

// Critical returns the arcs of positive capacity that are in some minimum cut of the last flow. They are the
// saturated arcs whose ends lie in different strongly connected components of the residual graph. The slice is
// valid until the next call.
func (n *Network) Critical() []int32 {
	for i := range n.nodes {
		n.nodes[i].order = 0
	}
	n.pending = n.pending[:0]
	n.visits = 0
	n.critical = n.critical[:0]
	for i, a := range n.arcs {
		if a.left > 0 || a.capacity == 0 {
			continue
		}
		from := n.arcs[i^1].to
		if n.component(from) != n.component(a.to) {
			n.critical = append(n.critical, int32(i))
		}
	}
	return n.critical
}

// component returns a negative number that names a node's strongly connected component, by Tarjan's algorithm.
// A recursive call returns the node's low-link instead while its component is incomplete.
func (n *Network) component(of int32) int32 {
	u := &n.nodes[of]
	if u.order != 0 {
		return u.low
	}
	n.visits++
	u.order, u.low = n.visits, n.visits
	start := len(n.pending)
	n.pending = append(n.pending, of)
	for a := u.first; a != none; a = n.arcs[a].next {
		if n.arcs[a].left > 0 {
			if low := n.component(n.arcs[a].to); low > 0 {
				u.low = min(u.low, low)
			}
		}
	}
	if u.low == u.order {
		for _, member := range n.pending[start:] {
			n.nodes[member].low = -u.order
		}
		n.pending = n.pending[:start]
	}
	return u.low
}
