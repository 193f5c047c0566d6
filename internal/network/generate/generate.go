// Package generate generates networks: rings, grids and random meshes. Their nodes are n1, n2, … and have no position.
package generate

import (
	"math"
	"strconv"

	"github.com/roadmlab/roadmlab/topology"
)

func unlinked(name string, nodes int) *topology.Network {
	n := &topology.Network{Name: name, Domains: []string{""}, Nodes: make([]topology.Node, nodes)}
	for i := range n.Nodes {
		n.Nodes[i].Name = "n" + strconv.Itoa(i+1)
	}
	return n
}

// Ring links each node to the next, and the last to the first. Two nodes have one link.
func Ring(nodes int, km float64) *topology.Network {
	n := unlinked("ring", nodes)
	for i := 1; i < nodes; i++ {
		n.AddLink(i-1, i).Km = km
	}
	if nodes > 2 {
		n.AddLink(nodes-1, 0).Km = km
	}
	return n
}

// Grid fills rows of the given width, of which the last may be short, and links each node to those beside and below it.
func Grid(nodes, columns int, km float64) *topology.Network {
	n := unlinked("grid", nodes)
	for i := range nodes {
		if right := i + 1; right < nodes && right%columns != 0 {
			n.AddLink(i, right).Km = km
		}
		if below := i + columns; below < nodes {
			n.AddLink(i, below).Km = km
		}
	}
	return n
}

// SquareColumns returns the width of the squarest grid that holds the nodes.
func SquareColumns(nodes int) int {
	return int(math.Ceil(math.Sqrt(float64(nodes))))
}
