package multidomain

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/model/plant"
)

// domainGraph is all that a node is told of the world beyond its domain: the
// domains' address blocks and the links between them. It never changes.
type domainGraph struct {
	blocks  []ipv4.Addr
	borders [][]ipv4.Addr // by domain
	// entries holds, by domain, the borders of other domains that it has a link to.
	entries       [][]ipv4.Addr
	parallelLinks map[adjacency]int // how many border links each adjacency has
	distance      [][]int           // fewest crossings between two domains
}

type crossing struct{ exit, entry ipv4.Addr }

// adjacency leads from a domain to a border of another, over one or more border links.
type adjacency struct {
	domain int
	entry  ipv4.Addr
}

// newDomainGraph extracts the domain-level graph from a network.
func newDomainGraph(p *plant.Plant) *domainGraph {
	n := len(p.Blocks)
	g := &domainGraph{
		blocks:        p.Blocks,
		parallelLinks: map[adjacency]int{},
		borders:       make([][]ipv4.Addr, n),
		entries:       make([][]ipv4.Addr, n),
	}
	for _, l := range p.Links {
		if p.IsBorder(l) {
			g.add(crossing{p.Addrs[l.A], p.Addrs[l.B]})
			g.add(crossing{p.Addrs[l.B], p.Addrs[l.A]})
		}
	}
	for d := range n {
		g.distance = append(g.distance, p.Crossings(d))
	}
	return g
}

func (g *domainGraph) add(c crossing) {
	d := g.domain(c.exit)
	g.parallelLinks[adjacency{d, c.entry}]++
	if !slices.Contains(g.borders[d], c.exit) {
		g.borders[d] = append(g.borders[d], c.exit)
	}
	if !slices.Contains(g.entries[d], c.entry) {
		g.entries[d] = append(g.entries[d], c.entry)
	}
}

// domain returns the domain whose block holds an address.
func (g *domainGraph) domain(node ipv4.Addr) int {
	i, exact := slices.BinarySearch(g.blocks, node)
	if exact {
		return i
	}
	return max(i-1, 0)
}

// spanIn returns the span by which a route crosses a domain, given the route's entry borders and tail. It
// reports false if the route avoids the domain, or enters it at the tail itself.
func (g *domainGraph) spanIn(domain int, waypoints []ipv4.Addr) (span, bool) {
	for i := 1; i < len(waypoints); i++ {
		if g.domain(waypoints[i-1]) == domain {
			return span{waypoints[i-1], waypoints[i]}, true
		}
	}
	return span{}, false
}

// searchSpace holds the sequences of borders that a connection may take from its head end to its tail.
type searchSpace struct {
	*domainGraph
	head, tail   ipv4.Addr
	maxCrossings int
}

// searchSpace allows slack crossings beyond the fewest possible. A route that never
// re-enters a domain has fewer crossings than there are domains.
func (g *domainGraph) searchSpace(head, tail ipv4.Addr, slack int) searchSpace {
	t := searchSpace{domainGraph: g, head: head, tail: tail}
	t.maxCrossings = min(t.crossingsToTail(head)+slack, len(g.blocks)-1)
	return t
}

// crossingsToTail is the fewest crossings from a node to the tail.
func (t searchSpace) crossingsToTail(node ipv4.Addr) int {
	return t.distance[t.domain(t.tail)][t.domain(node)]
}

// next returns the waypoints that may follow a node when left more crossings are allowed: the tail if it is in
// the same domain, or else entry borders.
func (t searchSpace) next(node ipv4.Addr, left int) []ipv4.Addr {
	if t.crossingsToTail(node) == 0 {
		return []ipv4.Addr{t.tail}
	}
	return slices.DeleteFunc(slices.Clone(t.entries[t.domain(node)]), func(entry ipv4.Addr) bool {
		return t.domain(entry) == t.domain(t.head) || 1+t.crossingsToTail(entry) > left
	})
}
