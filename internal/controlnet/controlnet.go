// Package controlnet is the network that carries control packets. It follows
// the links, out of band, so a fibre cut leaves it up.
package controlnet

import (
	"math"
	"sync"
	"time"

	"github.com/roadmlab/roadmlab/internal/agenda"
	"github.com/roadmlab/roadmlab/internal/machine"
	"github.com/roadmlab/roadmlab/internal/plant"
)

// Network says where and when a packet arrives. It is safe for concurrent use.
type Network struct {
	plant  *plant.Plant
	delays []time.Duration // of each link

	mu    sync.Mutex
	trees map[root]map[int]time.Duration
}

// root is where a tree of shortest delays starts, and whether it may leave the domain.
type root struct {
	node   int
	global bool
}

// New returns the control network of a plant.
func New(p *plant.Plant, delayPerKm time.Duration) *Network {
	n := &Network{plant: p, trees: map[root]map[int]time.Duration{}}
	for _, l := range p.Links {
		n.delays = append(n.delays, time.Duration(math.Round(l.Km*float64(delayPerKm))))
	}
	return n
}

// Arrival is a packet reaching a node, by a port or by machine.Routed.
type Arrival struct {
	plant.End
	At time.Duration
}

// Carry follows a packet from a node. It reports false if there is no way to the destination.
func (n *Network) Carry(from int, p machine.Packet) (Arrival, bool) {
	if p.Port != machine.Routed {
		f := n.plant.Leaving(from, p.Port)
		return Arrival{n.plant.To(f), p.At + n.delays[f.Link()]}, true
	}
	to, known := n.plant.NodeAt(p.Dst)
	if !known {
		return Arrival{}, false
	}
	// A packet between two nodes of a domain stays in it: no other may see it.
	delay, reached := n.tree(root{from, n.plant.Nodes[from].Domain != n.plant.Nodes[to].Domain})[to]
	return Arrival{plant.End{Node: to}, p.At + delay}, reached
}

func (n *Network) tree(r root) map[int]time.Duration {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.trees[r] == nil {
		n.trees[r] = n.dijkstra(r)
	}
	return n.trees[r]
}

func (n *Network) dijkstra(r root) map[int]time.Duration {
	reached := map[int]time.Duration{}
	var frontier agenda.Agenda[int]
	for frontier.Add(0, r.node); frontier.Len() > 0; {
		delay, node := frontier.Pop()
		if _, done := reached[node]; done {
			continue
		}
		reached[node] = delay
		for i, f := range n.plant.Fibres[node] {
			if r.global || !n.plant.Interfaces[node][i].Border() {
				frontier.Add(delay+n.delays[f.Link()], n.plant.To(f).Node)
			}
		}
	}
	return reached
}
