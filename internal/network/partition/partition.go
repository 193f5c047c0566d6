// Package partition divides a network into the connected parts that can be domains.
package partition

import (
	"fmt"
	"slices"

	"github.com/roadmlab/roadmlab/topology"
)

// Division puts each node in a part. Parts are in order of their first nodes.
type Division struct {
	Of       []int    // by node
	Names    []string // by part
	Warnings []string
}

// Balanced makes k parts of about one size, with few links between them. They are named by number,
// from 1, and are connected unless the network is in more than k pieces. It needs at least k nodes.
func Balanced(n *topology.Network, k int) Division {
	components := n.Components()
	slices.SortStableFunc(components, func(a, b []int) int { return len(b) - len(a) })
	c := newCutter(n)
	var parts [][]int
	islands := 0
	for i, share := range allocateParts(components, k) {
		if share > 0 {
			parts = append(parts, c.divide(components[i], share)...)
			continue
		}
		smallest := 0
		for p := range parts {
			if len(parts[p]) < len(parts[smallest]) {
				smallest = p
			}
		}
		parts[smallest], islands = append(parts[smallest], components[i]...), islands+1
	}

	d := Division{Of: make([]int, len(n.Nodes))}
	slices.SortFunc(parts, func(a, b []int) int { return slices.Min(a) - slices.Min(b) })
	for p, nodes := range parts {
		d.Names = append(d.Names, fmt.Sprint(p+1))
		for _, node := range nodes {
			d.Of[node] = p
		}
	}
	if islands > 0 {
		d.Warnings = []string{fmt.Sprintf("the network is in %d pieces, too many for %d connected domains: put the smallest %d in domains that they have no link to",
			len(components), k, islands)}
	}
	return d
}

// allocateParts shares k parts among components, the largest first, so that the largest part is small. Each gets one if there are enough.
func allocateParts(components [][]int, k int) []int {
	shares := make([]int, len(components))
	if k >= len(components) {
		shares, k = slices.Repeat([]int{1}, len(components)), k-len(components)
	}
	// One with no part yet competes at its own size, and the others at the size that their parts would come down to.
	claim := func(i int) float64 { return float64(len(components[i])) / float64(shares[i]+1) }
	for range k {
		best := 0
		for i := range components {
			if claim(i) > claim(best) {
				best = i
			}
		}
		shares[best]++
	}
	return shares
}
