package multidomain

import "github.com/roadmlab/roadmlab/internal/model/plant"

// Penalty measures what shared routing costs a domain, by Zhang's equation 7.7.
// Only a connection's two ends pay: the equation has no term for transit.
type Penalty struct {
	hops    map[int]map[int]int // the fewest hops from each border to each node
	nearest map[int]int         // the fewest hops from each node to any border
}

// NewPenalty prepares the measure for a network.
func NewPenalty(p *plant.Plant) *Penalty {
	pen := &Penalty{hops: map[int]map[int]int{}, nearest: map[int]int{}}
	for border := range p.Nodes {
		if !p.IsBorderNode(border) {
			continue
		}
		pen.hops[border] = p.Hops(border)
		// A minimum does not depend on the map's order.
		for node, hops := range pen.hops[border] {
			if nearest, ok := pen.nearest[node]; !ok || hops < nearest {
				pen.nearest[node] = hops
			}
		}
	}
	return pen
}

// Of returns the penalty for one Erlang that ends at a node and crosses at a border of its domain. That is the
// extra hops beyond those to the node's nearest border, divided by the hops to the nearest. If the node is
// itself a border, it is the plain number of hops.
func (pen *Penalty) Of(end, border int) float64 {
	hops, nearest := float64(pen.hops[border][end]), float64(pen.nearest[end])
	if nearest == 0 {
		return hops
	}
	return (hops - nearest) / nearest
}
