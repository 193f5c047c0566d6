package dimension

import (
	"math"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/graph"
)

// Scheme is what the domains assume of the borders at which traffic will cross (section 7.3).
type Scheme string

// Schemes. Among more than two domains, each keeps to the ways that cross the fewest borders.
const (
	// IS (independent) spreads traffic evenly over all borders.
	IS Scheme = "IS"
	// GS (global) uses the borders on the shortest path, as E2E routing does.
	GS Scheme = "GS"
	// NS (normalised) is like GS, but divides each domain's hops by its mean, as nE2E does.
	NS Scheme = "NS"
)

// approach says which border links the traffic to one node takes.
type approach struct {
	// order lists the nodes of other domains, starting with the ones that have the most borders to cross.
	order []int
	// exits holds the exits from each node in order, or none for a node that has no path.
	exits [][]exit
}

// exit is a border link with its share of a node's traffic: the p of Algorithm 7.1.
type exit struct {
	arc
	share float64
}

// approachTo works outwards from the tail's domain, so that what lies beyond a border is always known.
func (g *Graph) approachTo(tail int, scheme Scheme) approach {
	n := len(g.trees)
	c := approach{exits: make([][]exit, n)}
	length, ways := make([]float64, n), make([]float64, n) // These are the length and the number of each node's best paths.
	for _, node := range g.trees[tail].order {
		length[node], ways[node] = g.length(node, tail, scheme), 1
	}
	domains := g.domainsFrom(g.domain(tail))
	for _, d := range domains.order[1:] {
		onward := slices.DeleteFunc(slices.Clone(g.exits[d]), func(a arc) bool {
			return domains.hops[g.domain(a.to)] >= domains.hops[d] || ways[a.to] == 0
		})
		for _, node := range g.nodes[d] {
			c.exits[node], length[node], ways[node] = g.bestExits(node, onward, scheme, length, ways)
			c.order = append(c.order, node)
		}
	}
	slices.Reverse(c.order)
	return c
}

// bestExits splits a node's traffic evenly over the shortest ways, or under IS over the next borders.
func (g *Graph) bestExits(node int, onward []arc, scheme Scheme, length, ways []float64) (best []exit, least, count float64) {
	const tolerance = 1e-9 // Sums of fractions that differ only by rounding count as equal.
	least = math.Inf(1)
	for _, a := range onward {
		if g.trees[node].hops[a.from] == graph.Unreached {
			continue
		}
		l, weight := g.length(node, a.from, scheme)+length[a.to], ways[a.to]
		if scheme != GS && scheme != NS {
			weight = 1
		}
		if l < least-tolerance {
			best, least, count = best[:0], l, 0
		}
		if l <= least+tolerance {
			best, count = append(best, exit{a, weight}), count+weight
		}
	}
	for i := range best {
		best[i].share /= count
	}
	return best, least, count
}

// length is a term of equation 7.5 or 7.6. To IS all ways look alike.
func (g *Graph) length(from, to int, scheme Scheme) float64 {
	hops := float64(g.trees[from].hops[to])
	switch scheme {
	case GS:
		return hops
	case NS:
		return hops / g.meanHops[g.domain(from)]
	}
	return 0
}

// domainsFrom searches the graph whose nodes are the domains.
func (g *Graph) domainsFrom(domain int) tree {
	arcs := make([][]arc, len(g.exits))
	for d, exits := range g.exits {
		for _, a := range exits {
			arcs[d] = append(arcs[d], arc{from: d, to: g.domain(a.to)})
		}
	}
	return shortestPaths(arcs, domain)
}

// localise turns traffic between domains into traffic to and from their borders
// (equation 7.1), and adds what crosses to the fibres (equation 7.4).
func (g *Graph) localise(m Matrix, scheme Scheme, fibres []float64) Matrix {
	local, flow := NewMatrix(len(m)), make([]float64, len(m))
	for tail := range m {
		for node := range m {
			flow[node] = m[node][tail]
		}
		c := g.approachTo(tail, scheme)
		for _, node := range c.order {
			for _, e := range c.exits[node] {
				erlangs := flow[node] * e.share
				local[node][e.from] += erlangs
				fibres[e.fibre] += erlangs
				flow[e.to] += erlangs
			}
		}
		for _, node := range g.trees[tail].order {
			local[node][tail] += flow[node]
		}
	}
	for node := range local {
		local[node][node] = 0 // a border's own traffic takes no link to get there
	}
	return local
}

// Penalties returns what a scheme costs each domain (equation 7.7) with an Erlang between
// each of its nodes and each foreign one, given the penalty of an end that uses a border.
func (g *Graph) Penalties(scheme Scheme, penalty func(end, border int) float64) []float64 {
	sums := make([]float64, len(g.nodes))
	for tail := range g.trees {
		for node, exits := range g.approachTo(tail, scheme).exits {
			for _, e := range exits {
				sums[g.domain(node)] += e.share * penalty(node, e.from)
			}
		}
	}
	return sums
}
