// Package plant lays a network out as equipment: it gives each node a router ID
// and numbers its ports. Hosts and monitors hold a Plant; nodes never do.
package plant

import (
	"slices"
	"sort"

	"github.com/roadmlab/roadmlab/internal/base/graph"
	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/topology"
)

const (
	// Router IDs come from the benchmarking block 198.18.0.0/15 (RFC 6890 §2.2.2), in whole /24s for each domain.
	firstBlock ipv4.Addr = 198<<24 | 18<<16
	blockSize            = 256
	// firstAS is the first private AS number (RFC 6996).
	firstAS = 64512
)

// Plant is a network with addresses and ports. It never changes.
type Plant struct {
	*topology.Network
	// Blocks holds the first address of each domain. Its nodes follow in order.
	Blocks []ipv4.Addr
	// Addrs, Interfaces and Fibres are indexed by node, and the last two then by port less 1.
	Addrs      []ipv4.Addr
	Interfaces [][]machine.Interface
	// Fibres holds the fibres that leave each node.
	Fibres [][]Fibre
	ports  [][2]machine.Port
	// neighbours lists the domains next to each domain.
	neighbours [][]int
}

// Fibre is one direction of a link: twice the link's index from A to B, and one more from B to A.
type Fibre int

// FibresOf returns both directions of a link.
func FibresOf(link int) [2]Fibre { return [2]Fibre{Fibre(2 * link), Fibre(2*link + 1)} }

// Link is the index of the fibre's link.
func (f Fibre) Link() int { return int(f / 2) }

// Reverse is the other fibre of the link.
func (f Fibre) Reverse() Fibre { return f ^ 1 }

// End is a port of a node.
type End struct {
	Node int
	Port machine.Port
}

// New lays out a network. Ports are numbered in the order of its links.
func New(n *topology.Network) *Plant {
	p := &Plant{
		Network:    n,
		Interfaces: make([][]machine.Interface, len(n.Nodes)),
		neighbours: make([][]int, len(n.Domains)),
		Fibres:     make([][]Fibre, len(n.Nodes)),
	}
	last := firstBlock - 1
	for _, node := range n.Nodes {
		if node.Domain == len(p.Blocks) {
			last = (last + blockSize) &^ (blockSize - 1)
			p.Blocks = append(p.Blocks, last)
		}
		last++
		p.Addrs = append(p.Addrs, last)
	}
	for i, l := range n.Links {
		p.ports = append(p.ports, [2]machine.Port{machine.Port(len(p.Fibres[l.A]) + 1), machine.Port(len(p.Fibres[l.B]) + 1)})
		for _, f := range FibresOf(i) {
			p.attach(f)
		}
	}
	return p
}

func (p *Plant) attach(f Fibre) {
	from, to, link := p.From(f), p.To(f), p.Links[f.Link()]
	i := machine.Interface{Port: from.Port, Peer: p.Addrs[to.Node], PeerPort: to.Port, Channels: link.Channels, Km: link.Km}
	if p.IsBorder(link) {
		here, there := p.Nodes[from.Node].Domain, p.Nodes[to.Node].Domain
		i.PeerAS, p.neighbours[here] = uint32(firstAS+there), append(p.neighbours[here], there)
	}
	p.Interfaces[from.Node] = append(p.Interfaces[from.Node], i)
	p.Fibres[from.Node] = append(p.Fibres[from.Node], f)
}

// From is where a fibre starts.
func (p *Plant) From(f Fibre) End {
	l := p.Links[f.Link()]
	return End{[2]int{l.A, l.B}[f%2], p.ports[f.Link()][f%2]}
}

// To is where a fibre ends.
func (p *Plant) To(f Fibre) End { return p.From(f.Reverse()) }

// Leaving is the fibre that starts at a port.
func (p *Plant) Leaving(node int, port machine.Port) Fibre { return p.Fibres[node][port-1] }

// NodeAt returns the node that has a router ID.
func (p *Plant) NodeAt(addr ipv4.Addr) (int, bool) { return slices.BinarySearch(p.Addrs, addr) }

// IsBorderNode reports whether a node has a link to another domain.
func (p *Plant) IsBorderNode(node int) bool {
	return slices.ContainsFunc(p.Interfaces[node], machine.Interface.Border)
}

// InnerLinks counts the links inside each domain.
func (p *Plant) InnerLinks() []int {
	links := make([]int, len(p.Domains))
	for _, l := range p.Links {
		if !p.IsBorder(l) {
			links[p.Nodes[l.A].Domain]++
		}
	}
	return links
}

// Hops returns the fewest hops, within its domain, from a node to each node
// that it can reach when nothing is broken or busy. Zhang calls these the
// topological shortest lengths.
func (p *Plant) Hops(from int) map[int]int {
	first, end := p.Extent(p.Nodes[from].Domain)
	hops := make(map[int]int, end-first)
	search := graph.NewBreadthFirst(end - first)
	for i := range search.From(from - first) {
		hops[first+i] = int(search.Hops[i])
		for _, f := range p.Fibres[first+i] {
			next := p.To(f).Node
			if first <= next && next < end {
				search.Reach(next - first)
			}
		}
	}
	return hops
}

// MeanHops returns, for each domain, the mean of Hops over its connected pairs of nodes, or 1 if it has none.
func (p *Plant) MeanHops() []float64 {
	sums, pairs := make([]float64, len(p.Domains)), make([]float64, len(p.Domains))
	for i, node := range p.Nodes {
		hops, sum := p.Hops(i), 0
		for _, h := range hops {
			sum += h
		}
		sums[node.Domain] += float64(sum)
		pairs[node.Domain] += float64(len(hops) - 1)
	}
	for d := range sums {
		sums[d] = max(sums[d], 1) / max(pairs[d], 1)
	}
	return sums
}

// Unreachable stands for the distance to a domain that no border links lead to.
const Unreachable = 1 << 20

// Crossings returns the fewest border links between a domain and each of the others.
func (p *Plant) Crossings(domain int) []int {
	crossings := slices.Repeat([]int{Unreachable}, len(p.Domains))
	for other, hops := range graph.Hops(p.neighbours, domain) {
		if hops != graph.Unreached {
			crossings[other] = int(hops)
		}
	}
	return crossings
}

// Extent returns a domain's first node, and the one after its last.
func (p *Plant) Extent(domain int) (first, end int) {
	start := func(domain int) int {
		return sort.Search(len(p.Nodes), func(node int) bool { return p.Nodes[node].Domain >= domain })
	}
	return start(domain), start(domain + 1)
}
