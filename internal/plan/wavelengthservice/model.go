package wavelengthservice

import (
	"fmt"
	"math"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/model/serviceplan"
)

const (
	// infinite is small enough that sums of it stay finite.
	infinite = math.MaxFloat64 / 1024
	epsilon  = 1e-6
	// mostVirtualLinks bounds the virtual links from one node, where the reach spans a dense network. Those of fewest hops are kept.
	mostVirtualLinks = 1000
)

// model is a problem as every method sees it. It never changes.
type model struct {
	*serviceplan.Problem
	// price is the cost of a wavelength on each link.
	price       []float64
	wavelengths int
	// virtual holds the virtual links that leave each node.
	virtual  [][]virtualLink
	pairs    [][2]int
	slots    []slot
	matrices int
	// credit is, by node and matrix, how many pairs of the customer's spare ports can act as regenerators.
	credit [][]int
	bound  float64
}

// virtualLink is a simple path within reach. It extends an earlier one, unless its parent is -1.
type virtualLink struct {
	nodes, links []int
	parent       int
	km           float64
}

func (v *virtualLink) to() int { return v.nodes[len(v.nodes)-1] }

// slot is a demand that needs a route. Two may share what they use unless they are in a matrix together.
type slot struct {
	pair     int
	matrices []int
	mask     []word
}

// word is a part of a set of matrices.
type word struct {
	index int
	bits  uint64
}

type segment struct {
	*virtualLink
	wavelength int
}

// solution has a route for each slot. None is changed in place.
type solution struct {
	routes [][]segment
	cost   float64
}

func newModel(p *serviceplan.Problem) (*model, error) {
	m := &model{Problem: p, wavelengths: math.MaxInt, credit: make([][]int, len(p.Network.Nodes))}
	for _, l := range p.Network.Links {
		m.price, m.wavelengths = append(m.price, l.Km*p.Optics.PerKm), min(m.wavelengths, l.Channels)
	}
	m.findVirtualLinks(func(int) bool { return true })
	nodes, ports := serviceplan.Sites(p.Ports)
	for i, a := range nodes {
		for _, b := range nodes[i+1:] {
			m.pairs = append(m.pairs, [2]int{a, b})
		}
	}
	least := make([]float64, len(m.pairs))
	for i, pair := range m.pairs {
		least[i] = m.costsTo(pair[1])[pair[0]]
		if least[i] == infinite {
			return nil, fmt.Errorf("no route within reach joins %s and %s", input.Quote(p.Network.Label(pair[0])), input.Quote(p.Network.Label(pair[1])))
		}
	}
	for _, reduced := range serviceplan.MaximalMatrices(ports, true) { // LowBound
		cost := 0.0
		for pair, demands := range reduced.ByPair(len(nodes)) {
			cost += float64(demands) * least[pair]
		}
		m.bound = max(m.bound, cost)
	}
	m.makeSlots(nodes, serviceplan.MaximalMatrices(ports, !p.Nonvolatile))
	return m, nil
}

// makeSlots for a non-volatile plan takes in all maximal matrices. The reduced alone
// would not do: the others must then take the same pools, and cannot be mapped onto them.
func (m *model) makeSlots(nodes []int, matrices []serviceplan.Matrix) {
	m.matrices = len(matrices)
	pools := make([][]int, len(m.pairs))
	for _, node := range nodes {
		m.credit[node] = make([]int, len(matrices))
	}
	for k, demands := range matrices {
		spare := slices.Clone(m.Ports)
		for pair, n := range demands.ByPair(len(nodes)) {
			if !m.Nonvolatile {
				pools[pair] = nil
			}
			for len(pools[pair]) < n {
				pools[pair], m.slots = append(pools[pair], len(m.slots)), append(m.slots, slot{pair: pair})
			}
			for _, i := range pools[pair][:n] {
				m.slots[i].join(k)
			}
			spare[m.pairs[pair][0]] -= n
			spare[m.pairs[pair][1]] -= n
		}
		for _, node := range nodes {
			m.credit[node][k] = spare[node] / 2
		}
	}
}

func (s *slot) join(matrix int) {
	s.matrices = append(s.matrices, matrix)
	if len(s.mask) == 0 || s.mask[len(s.mask)-1].index != matrix/64 {
		s.mask = append(s.mask, word{index: matrix / 64})
	}
	s.mask[len(s.mask)-1].bits |= 1 << (matrix % 64)
}

func (m *model) findVirtualLinks(usable func(link int) bool) {
	n := m.Network
	out := make([][]int, len(n.Nodes))
	for i, l := range n.Links {
		if usable(i) && serviceplan.Link(n, l.A, l.B) == i {
			out[l.A], out[l.B] = append(out[l.A], i), append(out[l.B], i)
		}
	}
	m.virtual = make([][]virtualLink, len(n.Nodes))
	for from := range n.Nodes {
		var list []virtualLink
		for parent, v := -1, (virtualLink{nodes: []int{from}}); ; v = list[parent] {
			for _, link := range out[v.to()] {
				l := n.Links[link]
				if next := l.A + l.B - v.to(); v.km+l.Km <= m.Optics.ReachKm && !slices.Contains(v.nodes, next) {
					list = append(list, virtualLink{append(slices.Clip(v.nodes), next), append(slices.Clip(v.links), link), parent, v.km + l.Km})
				}
			}
			parent++
			if parent == len(list) || len(list) >= mostVirtualLinks {
				break
			}
		}
		m.virtual[from] = list
	}
}

// costsTo returns the least cost of a route to a node from each other. Loops never pay in an empty network.
// It is the Bellman-Ford algorithm. Of costs within epsilon it keeps the first, so graph.Dijkstra,
// which meets them in another order, could change the last digits of the lower bound.
func (m *model) costsTo(target int) []float64 {
	costs := slices.Repeat([]float64{infinite}, len(m.virtual))
	costs[target] = -m.Optics.PerRegenerator
	for queue := []int{target}; len(queue) > 0; queue = queue[1:] {
		for _, v := range m.virtual[queue[0]] {
			if cost := costs[queue[0]] + m.Optics.PerRegenerator + v.km*m.Optics.PerKm; cost < costs[v.to()]-epsilon {
				costs[v.to()], queue = cost, append(queue, v.to())
			}
		}
	}
	return costs
}

func (m *model) plan(s solution) *serviceplan.Plan {
	b := m.newUsage()
	b.load(s)
	p := &serviceplan.Plan{Ports: m.Ports, Regenerators: b.need, Nonvolatile: m.Nonvolatile}
	for i, segments := range s.routes {
		var r serviceplan.Route
		if !m.Nonvolatile {
			r.Matrix = 1 + m.slots[i].matrices[0]
		}
		for _, g := range segments {
			r.Segments = append(r.Segments, serviceplan.Segment{Nodes: g.nodes, Wavelength: g.wavelength})
		}
		p.Routes = append(p.Routes, r)
	}
	return p
}
