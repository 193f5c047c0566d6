package summary

import (
	"fmt"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/topology"
)

// Split returns a warning if some nodes of a network cannot reach the others.
func Split(n *topology.Network) []string {
	parts := n.Components()
	if len(parts) <= 1 {
		return nil
	}
	smallest := slices.MinFunc(parts, func(a, b []int) int { return len(a) - len(b) })
	return []string{fmt.Sprintf("the network is in %d parts with no link between them; the smallest has %s, from %s",
		len(parts), textfmt.Count(len(smallest), "node"), n.Label(smallest[0]))}
}
