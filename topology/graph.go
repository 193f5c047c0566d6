package topology

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/graph"
)

// Domain is a network under the name that it has among others.
type Domain struct {
	Name    string
	Network *Network
}

// Join copies networks into one, each as a domain, with no links between them yet.
func Join(domains []Domain) *Network {
	joined := &Network{}
	for i, d := range domains {
		first := len(joined.Nodes)
		joined.Domains = append(joined.Domains, d.Name)
		for j, node := range d.Network.Nodes {
			node.Name, node.Domain = d.Network.Label(j), i
			if node.Position != nil {
				node.Position = new(*node.Position)
			}
			joined.Nodes = append(joined.Nodes, node)
		}
		for _, link := range d.Network.Links {
			link.A, link.B = first+link.A, first+link.B
			joined.Links = append(joined.Links, link)
		}
		for _, warning := range d.Network.Warnings {
			if d.Name != "" {
				warning = d.Name + ": " + warning
			}
			joined.Warnings = append(joined.Warnings, warning)
		}
	}
	return joined
}

// AddLink appends a link between two different nodes. Its length is the
// great-circle distance, or DefaultKm if either has no position. The pointer
// is good until the next link is added.
func (n *Network) AddLink(a, b int) *Link {
	km, known := n.greatCircleKm(a, b)
	if !known {
		km = DefaultKm
	}
	n.Links = append(n.Links, Link{A: a, B: b, Km: km})
	return &n.Links[len(n.Links)-1]
}

// LinksBetween returns the indices of the links that join two nodes, either way round.
func (n *Network) LinksBetween(a, b int) []int {
	var links []int
	for i, l := range n.Links {
		if l.A == a && l.B == b || l.A == b && l.B == a {
			links = append(links, i)
		}
	}
	return links
}

// Neighbours returns, for each node, the far end of each of its links.
func (n *Network) Neighbours() [][]int {
	neighbours := make([][]int, len(n.Nodes))
	for _, l := range n.Links {
		neighbours[l.A] = append(neighbours[l.A], l.B)
		neighbours[l.B] = append(neighbours[l.B], l.A)
	}
	return neighbours
}

// Components returns the nodes of each connected part, in ascending order
// within a part and by first node between parts.
func (n *Network) Components() [][]int {
	neighbours := n.Neighbours()
	search := graph.NewBreadthFirst(len(n.Nodes))
	var components [][]int
	reached := make([]bool, len(n.Nodes))
	for start := range n.Nodes {
		if reached[start] {
			continue
		}
		search.Run(neighbours, start)
		part := slices.Clone(search.Order)
		for _, node := range part {
			reached[node] = true
		}
		slices.Sort(part)
		components = append(components, part)
	}
	return components
}
