// Package multidomain chooses the borders at which a connection crosses from
// one domain to the next, by the three schemes in section 7.3 of Zhang,
// "Resource Management for Dynamic Optical Networks" (2011).
//
// Under CSR each domain takes its nearest exit. Under E2E and nE2E the head end
// learns, over PCEP, the length of the shortest available path between the
// other domains' borders, and takes the shortest combination.
//
// The choices are plain functions of a Graph and of path lengths. A Chooser
// makes them from a view, and a Router does so for one node.
package multidomain

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/model/plant"
)

// graph is all that a node is told of the world beyond its domain: the
// domains' address blocks and the links between them. It never changes.
type graph struct {
	blocks   []ipv4.Addr
	borders  [][]ipv4.Addr // of each domain
	entries  [][]ipv4.Addr // the other domains' borders that each one has a link to
	ways     map[way]int   // how many border links there are of each
	distance [][]int       // fewest crossings between two domains
}

type crossing struct{ exit, entry ipv4.Addr }

// way leads from a domain to another's border.
type way struct {
	domain int
	entry  ipv4.Addr
}

// newGraph extracts the domain-level graph from a network.
func newGraph(p *plant.Plant) *graph {
	n := len(p.Blocks)
	g := &graph{
		blocks:  p.Blocks,
		ways:    map[way]int{},
		borders: make([][]ipv4.Addr, n),
		entries: make([][]ipv4.Addr, n),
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

func (g *graph) add(c crossing) {
	d := g.domain(c.exit)
	g.ways[way{d, c.entry}]++
	if !slices.Contains(g.borders[d], c.exit) {
		g.borders[d] = append(g.borders[d], c.exit)
	}
	if !slices.Contains(g.entries[d], c.entry) {
		g.entries[d] = append(g.entries[d], c.entry)
	}
}

// domain returns the domain whose block holds an address.
func (g *graph) domain(node ipv4.Addr) int {
	i, exact := slices.BinarySearch(g.blocks, node)
	if exact {
		return i
	}
	return max(i-1, 0)
}

// spanIn returns the span by which a route crosses a domain, given its entry borders and tail. It has none where it only ends.
func (g *graph) spanIn(domain int, waypoints []ipv4.Addr) (span, bool) {
	for i := 1; i < len(waypoints); i++ {
		if g.domain(waypoints[i-1]) == domain {
			return span{waypoints[i-1], waypoints[i]}, true
		}
	}
	return span{}, false
}

// trip is a connection's way through the domains.
type trip struct {
	*graph
	head, tail ipv4.Addr
	budget     int // crossings allowed
}

// trip allows slack crossings beyond the fewest possible. A route that never
// re-enters a domain has fewer crossings than there are domains.
func (g *graph) trip(head, tail ipv4.Addr, slack int) trip {
	t := trip{graph: g, head: head, tail: tail}
	t.budget = min(t.toGo(head)+slack, len(g.blocks)-1)
	return t
}

// toGo is the fewest crossings from a node to the tail.
func (t trip) toGo(node ipv4.Addr) int { return t.distance[t.domain(t.tail)][t.domain(node)] }

// next returns the waypoints that may follow a node, with so many crossings
// left: the tail if it is in the same domain, or else entry borders.
func (t trip) next(node ipv4.Addr, left int) []ipv4.Addr {
	if t.toGo(node) == 0 {
		return []ipv4.Addr{t.tail}
	}
	return slices.DeleteFunc(slices.Clone(t.entries[t.domain(node)]), func(entry ipv4.Addr) bool {
		return t.domain(entry) == t.domain(t.head) || 1+t.toGo(entry) > left
	})
}
