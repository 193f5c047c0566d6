// Package controlnet is the network that carries control packets. It has a
// channel along each fibre, which may fail with it or apart from it.
package controlnet

import (
	"cmp"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/graph"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/machine"
)

// Network says where and when a packet arrives. It is safe for concurrent use.
type Network struct {
	plant *plant.Plant
	// delays holds each link's propagation delay.
	delays []time.Duration
	state  atomic.Pointer[state]
}

// Condition is what is wrong with a control network. It is never changed in place.
type Condition struct {
	// Down holds the control channels that carry nothing.
	Down        map[plant.Fibre]bool
	Impairments []scenario.Impairment
}

// state is a condition, and the shortest paths found in it so far.
type state struct {
	Condition
	mu    sync.Mutex
	trees map[root]tree
}

// root is where a tree of shortest delays starts, and whether it may leave the domain.
type root struct {
	node   int
	global bool
}

// New returns the control network of a plant, with nothing wrong.
func New(p *plant.Plant, delayPerKm time.Duration) *Network {
	n := &Network{plant: p}
	for _, l := range p.Links {
		n.delays = append(n.delays, time.Duration(math.Round(l.Km*float64(delayPerKm))))
	}
	n.Set(Condition{})
	return n
}

// Set changes what is wrong, for packets sent from now on.
func (n *Network) Set(c Condition) {
	n.state.Store(&state{Condition: c, trees: map[root]tree{}})
}

// Arrival is a packet reaching a node, by a port or by machine.Routed.
type Arrival struct {
	plant.End
	At time.Duration
}

// route follows a packet from a node. It reports false if there is no way to the destination.
func (n *Network) route(s *state, from int, p machine.Packet) (Arrival, bool) {
	if p.Port != machine.Routed {
		f := n.plant.Leaving(from, p.Port)
		return Arrival{n.plant.To(f), p.At + n.delays[f.Link()]}, !s.Down[f]
	}
	to, known := n.plant.NodeAt(p.Dst)
	if !known {
		return Arrival{}, false
	}
	// A packet between two nodes of a domain stays in it: no other may see it.
	t := n.tree(s, root{from, n.plant.Nodes[from].Domain != n.plant.Nodes[to].Domain})
	delay := t.delays[to-t.first]
	return Arrival{plant.End{Node: to}, p.At + delay}, delay != unreached
}

// tree holds the least delays to a range of nodes.
type tree struct {
	first  int
	delays []time.Duration
}

const unreached = -1

func (n *Network) tree(s *state, r root) tree {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.trees[r].delays == nil {
		s.trees[r] = n.leastDelays(s, r)
	}
	return s.trees[r]
}

func (n *Network) leastDelays(s *state, r root) tree {
	first, end := 0, len(n.plant.Nodes)
	if !r.global {
		first, end = n.plant.Extent(n.plant.Nodes[r.node].Domain)
	}
	t := tree{first, slices.Repeat([]time.Duration{unreached}, end-first)}
	search := graph.NewDijkstra(end-first, cmp.Compare[time.Duration])
	for i := range search.From(r.node-first, 0) {
		t.delays[i] = search.Distance[i]
		for _, f := range n.plant.Fibres[first+i] {
			next := n.plant.To(f).Node
			if first <= next && next < end && !s.Down[f] {
				search.Relax(next-first, t.delays[i]+n.delays[f.Link()])
			}
		}
	}
	return t
}
