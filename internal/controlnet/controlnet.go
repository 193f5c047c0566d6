// Package controlnet is the network that carries control packets. It has a
// channel along each fibre, which may fail with it or apart from it.
package controlnet

import (
	"math"
	"sync"
	"sync/atomic"
	"time"

	"github.com/roadmlab/roadmlab/internal/agenda"
	"github.com/roadmlab/roadmlab/internal/machine"
	"github.com/roadmlab/roadmlab/internal/plant"
	"github.com/roadmlab/roadmlab/internal/scenario"
)

// Network says where and when a packet arrives. It is safe for concurrent use.
type Network struct {
	plant  *plant.Plant
	delays []time.Duration // of each link
	state  atomic.Pointer[state]
}

// Condition is what is wrong with a control network. It is never changed in place.
type Condition struct {
	Down        map[plant.Fibre]bool // channels that carry nothing
	Impairments []scenario.Impairment
}

// state is a condition, and the shortest paths found in it so far.
type state struct {
	Condition
	mu    sync.Mutex
	trees map[root]map[int]time.Duration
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
	n.state.Store(&state{Condition: c, trees: map[root]map[int]time.Duration{}})
}

// Arrival is a packet reaching a node, by a port or by machine.Routed.
type Arrival struct {
	plant.End
	At time.Duration
}

// carry follows a packet from a node. It reports false if there is no way to the destination.
func (n *Network) carry(s *state, from int, p machine.Packet) (Arrival, bool) {
	if p.Port != machine.Routed {
		f := n.plant.Leaving(from, p.Port)
		return Arrival{n.plant.To(f), p.At + n.delays[f.Link()]}, !s.Down[f]
	}
	to, known := n.plant.NodeAt(p.Dst)
	if !known {
		return Arrival{}, false
	}
	// A packet between two nodes of a domain stays in it: no other may see it.
	delay, reached := n.tree(s, root{from, n.plant.Nodes[from].Domain != n.plant.Nodes[to].Domain})[to]
	return Arrival{plant.End{Node: to}, p.At + delay}, reached
}

func (n *Network) tree(s *state, r root) map[int]time.Duration {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.trees[r] == nil {
		s.trees[r] = n.dijkstra(s, r)
	}
	return s.trees[r]
}

func (n *Network) dijkstra(s *state, r root) map[int]time.Duration {
	reached := map[int]time.Duration{}
	var frontier agenda.Agenda[int]
	for frontier.Add(0, r.node); frontier.Len() > 0; {
		delay, node := frontier.Pop()
		if _, done := reached[node]; done {
			continue
		}
		reached[node] = delay
		for i, f := range n.plant.Fibres[node] {
			if !s.Down[f] && (r.global || !n.plant.Interfaces[node][i].Border()) {
				frontier.Add(delay+n.delays[f.Link()], n.plant.To(f).Node)
			}
		}
	}
	return reached
}
