// Package serviceplan defines and verifies the plans for a dynamic wavelength service, in which a customer may connect
// their ports in any pattern. It follows chapter 8 of Zhang, "Resource Management for Dynamic Optical Networks" (2011).
// Package wavelengthservice finds the plans.
package serviceplan

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/roadmlab/roadmlab/routing"
	"github.com/roadmlab/roadmlab/topology"
)

// Problem is one customer on one network.
type Problem struct {
	Network *topology.Network
	Optics  routing.Optics
	Ports   []int // by node
	// Nonvolatile gives each pair of nodes one ordered pool of routes for all matrices: equation 8.10.
	Nonvolatile bool
}

// Plan is a dimensioned network, with the routes that show it to be enough.
type Plan struct {
	Ports, Regenerators []int // by node
	Nonvolatile         bool
	// Routes start at the lesser of their ends. The routes of one pair are in the order of that pair's pool.
	Routes []Route
}

// Route carries one demand.
type Route struct {
	// Matrix is, in a volatile plan, the reduced matrix that the route serves, counting from 1.
	Matrix   int
	Segments []Segment
}

// Segment is a transparent part of a route.
type Segment struct {
	Nodes      []int
	Wavelength int
}

// Ends returns the route's first and last nodes.
func (r Route) Ends() [2]int {
	last := r.Segments[len(r.Segments)-1].Nodes
	return [2]int{r.Segments[0].Nodes[0], last[len(last)-1]}
}

// Link returns the link that plans use between two nodes: the shortest, or -1 if there is none.
func Link(n *topology.Network, a, b int) int {
	links := n.LinksBetween(a, b)
	if len(links) == 0 {
		return -1
	}
	return slices.MinFunc(links, func(i, j int) int { return cmp.Compare(n.Links[i].Km, n.Links[j].Km) })
}

// Method is a way to search.
type Method string

// All of these methods but the first come from the dissertation.
const (
	Rebuild Method = "rebuild"
	Greedy  Method = "greedy"
	SA      Method = "sa"
	SAF     Method = "saf"
	GA      Method = "ga"
	GAF     Method = "gaf"
	GAF2    Method = "gaf2"
)

// Methods lists every method.
var Methods = []Method{Rebuild, Greedy, SA, SAF, GA, GAF, GAF2}

// These limit the matrices that a plan must serve at once, and those that Verify must go through.
const mostPlanned, mostChecked = 2_000, 5_000_000

// Admit refuses a problem whose matrices are too many.
func (p *Problem) Admit() (Counts, error) {
	counts := Count(p.Ports)
	planned, kind := counts.Reduced, "reduced"
	if p.Nonvolatile {
		planned, kind = counts.Maximal, "maximal"
	}
	switch {
	case len(p.Network.Domains) > 1:
		return counts, errors.New("a service is planned in one domain, and this network has several")
	case counts.All == nil:
		return counts, fmt.Errorf("these ports have too many demand matrices even to count, and the most is %d: give fewer", mostChecked)
	case counts.All.Sign() == 0:
		return counts, errors.New("ports are needed at two nodes or more")
	case planned.Cmp(big.NewInt(mostPlanned)) > 0:
		return counts, fmt.Errorf("these ports have %v %s demand matrices, and the most is %d: give fewer", planned, kind, mostPlanned)
	case counts.All.Cmp(big.NewInt(mostChecked)) > 0:
		return counts, fmt.Errorf("these ports have %v demand matrices in all, and the most is %d: give fewer", counts.All, mostChecked)
	}
	return counts, nil
}
