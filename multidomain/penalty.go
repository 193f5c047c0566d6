package multidomain

import "github.com/roadmlab/roadmlab/internal/model/plant"

// Penalty measures what shared routing costs a domain, by Zhang's equation 7.7.
// Only a connection's two ends pay: the equation has no term for transit.
type Penalty struct {
	hops    map[int]map[int]int // each border's topological shortest lengths
	nearest map[int]int         // their least, for each node
}

// NewPenalty prepares the measure for a network.
func NewPenalty(p *plant.Plant) *Penalty {
	pen := &Penalty{hops: map[int]map[int]int{}, nearest: map[int]int{}}
	for border := range p.Nodes {
		if !p.IsBorderNode(border) {
			continue
		}
		pen.hops[border] = p.Hops(border)
		for node, hops := range pen.hops[border] { // the least is the same in any order
			if nearest, ok := pen.nearest[node]; !ok || hops < nearest {
				pen.nearest[node] = hops
			}
		}
	}
	return pen
}

// Of returns the penalty for one Erlang that ends at a node and crosses at a
// border of its domain: the hops beyond those to its nearest border, as a
// share of the latter. An end that is itself a border counts its hops whole.
func (pen *Penalty) Of(end, border int) float64 {
	hops, nearest := float64(pen.hops[border][end]), float64(pen.nearest[end])
	if nearest == 0 {
		return hops
	}
	return (hops - nearest) / nearest
}
