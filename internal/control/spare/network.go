// Package spare rebalances the capacity that shared backups take, after Shen,
// Yang and Ramamurthy, "A load-balancing spare capacity reallocation approach in
// service-rich SONET metro mesh networks" (2004). It counts channels, as they do,
// and does not tell them apart. It is pure.
package spare

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/node/risk"
)

// Network is the model in section 2.1 of Shen, Yang and Ramamurthy.
type Network struct {
	Fibres []Fibre
	out    [][]int // the fibres that leave each node
	// risks numbers the failures from 0.
	risks map[risk.Risk]int
	// largest is C, the capacity to which loads are scaled.
	largest int
	finder
}

// Fibre is one direction of a link.
type Fibre struct {
	From, To int
	// Reverse is the index of the fibre in the other direction.
	Reverse int
	// Cuts holds the failures that break the fibre. The first is the cut of its own link.
	Cuts []risk.Risk
	// Into is the failure of the node that the fibre leads to, or 0 if nodes do not fail.
	Into risk.Risk

	Capacity, Working, Spare int

	cuts []int
	// into is the index of the failure Into, or -1.
	into int
	// failOther holds the spare capacity that each failure needs on this fibre.
	failOther []int
}

// Sub is a sub-connection: the members of one connection that take the same pair of routes.
type Sub struct {
	Units         int
	Bidirectional bool
	// Working and Backup list the fibres of the two routes.
	Working, Backup []int
}

// New returns a network with the given nodes and fibres, and no backups yet.
func New(nodes int, fibres []Fibre) *Network {
	n := &Network{Fibres: fibres, out: make([][]int, nodes), risks: map[risk.Risk]int{}, finder: newFinder(nodes)}
	for i := range fibres {
		f := &fibres[i]
		for _, r := range f.Cuts {
			f.cuts = append(f.cuts, n.number(r))
		}
		f.into = -1
		if f.Into != 0 {
			f.into = n.number(f.Into)
		}
		n.out[f.From] = append(n.out[f.From], i)
		n.largest = max(n.largest, f.Capacity)
	}
	for i := range fibres {
		fibres[i].failOther = make([]int, len(n.risks))
	}
	return n
}

func (n *Network) number(r risk.Risk) int {
	if _, known := n.risks[r]; !known {
		n.risks[r] = len(n.risks)
	}
	return n.risks[r]
}

// Upgrade adds capacity to a fibre.
func (n *Network) Upgrade(fibre, by int) {
	n.Fibres[fibre].Capacity += by
	n.largest = max(n.largest, n.Fibres[fibre].Capacity)
}

// Free is the capacity that is neither working nor spare.
func (f *Fibre) Free() int { return f.Capacity - f.Working - f.Spare }

// FailOther is the spare capacity that a fibre needs for the cut of another. The paper's
// FailSelf is the transpose of this table, which the paper keeps so that each link holds its own row.
func (n *Network) FailOther(fibre, cut int) int {
	return n.Fibres[fibre].failOther[n.Fibres[cut].cuts[0]]
}

// failures appends the failures that would break a working route, each once.
func (n *Network) failures(into, working []int) []int {
	for _, i := range working {
		into = append(into, n.Fibres[i].cuts...)
		if n.Fibres[i].into >= 0 {
			into = append(into, n.Fibres[i].into)
		}
	}
	slices.Sort(into)
	return slices.Compact(into)
}

// eachFibre visits the fibres that a sub-connection takes on a route.
func (n *Network) eachFibre(s *Sub, route []int, visit func(*Fibre)) {
	for _, i := range route {
		visit(&n.Fibres[i])
		if s.Bidirectional {
			visit(&n.Fibres[n.Fibres[i].Reverse])
		}
	}
}

// Allocate reserves a backup's spare capacity. It is SC-Allocation, in the paper's Figure 3.
func (n *Network) Allocate(s *Sub) { n.reserve(s, s.Units) }

// Release gives back a backup's spare capacity. It is the paper's SC-Release.
func (n *Network) Release(s *Sub) { n.reserve(s, -s.Units) }

func (n *Network) reserve(s *Sub, units int) {
	var room [32]int
	failures := n.failures(room[:0], s.Working)
	n.eachFibre(s, s.Backup, func(f *Fibre) {
		for _, r := range failures {
			f.failOther[r] += units
		}
		f.Spare = slices.Max(f.failOther)
	})
}

// needs is T, the spare capacity that a fibre would need with a backup on it.
func (f *Fibre) needs(failures []int, units int) int {
	most := 0
	for _, r := range failures {
		most = max(most, f.failOther[r])
	}
	return max(most+units, f.Spare)
}

// Load is a fibre's used capacity, scaled as if it were the largest (section 2.2).
func (n *Network) Load(f *Fibre) int { return n.loadWith(f, f.Spare) }

func (n *Network) loadWith(f *Fibre, spare int) int {
	return n.largest * (f.Working + spare) / f.Capacity
}

// Vector is a network load vector: how many fibres there are at each load.
type Vector []int

// Vector returns the network's load vector.
func (n *Network) Vector() Vector {
	v := make(Vector, n.largest+1)
	for i := range n.Fibres {
		v[min(n.Load(&n.Fibres[i]), n.largest)]++
	}
	return v
}

// Less compares two vectors of one network, from the highest load down.
func (v Vector) Less(w Vector) bool {
	for load := len(v) - 1; load >= 0; load-- {
		if v[load] != w[load] {
			return v[load] < w[load]
		}
	}
	return false
}
