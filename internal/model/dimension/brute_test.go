package dimension_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/roadmlab/roadmlab/internal/model/dimension"
	"github.com/roadmlab/roadmlab/topology"
)

// randomNetwork has parallel links, and now and then a domain that is split or cut off.
func randomNetwork(r *rand.Rand) *topology.Network {
	n := &topology.Network{Domains: make([]string, 1+r.IntN(4))}
	for d := range n.Domains {
		first, nodes := len(n.Nodes), 2+r.IntN(3)
		n.Nodes = append(n.Nodes, slices.Repeat([]topology.Node{{Domain: d}}, nodes)...)
		for range nodes + r.IntN(2) {
			a := r.IntN(nodes)
			n.AddLink(first+a, first+(a+1+r.IntN(nodes-1))%nodes)
		}
	}
	for range 2 * len(n.Domains) {
		if l := (topology.Link{A: r.IntN(len(n.Nodes)), B: r.IntN(len(n.Nodes))}); n.IsBorder(l) {
			n.AddLink(l.A, l.B)
		}
	}
	return n
}

// brute lists every path and every way over the borders. A fibre is twice its link, and one more from B to A.
type brute struct {
	*topology.Network
	scheme dimension.Scheme
	fibres []float64
}

func (b *brute) ends(fibre int) (from, to int) {
	l := b.Links[fibre/2]
	return [2]int{l.A, l.B}[fibre%2], [2]int{l.B, l.A}[fibre%2]
}

// shortest returns the paths of fewest hops inside a domain.
func (b *brute) shortest(from, to int, passed ...int) (best [][]int) {
	if from == to {
		return [][]int{nil}
	}
	for fibre := range b.fibres {
		start, end := b.ends(fibre)
		if start != from || b.IsBorder(b.Links[fibre/2]) || slices.Contains(passed, end) {
			continue
		}
		for _, rest := range b.shortest(end, to, append(passed, from)...) {
			best = append(best, append(rest, fibre))
		}
	}
	return least(best, func(path []int) float64 { return float64(len(path)) })
}

func least(all [][]int, cost func([]int) float64) [][]int {
	lowest := math.Inf(1)
	for _, x := range all {
		lowest = min(lowest, cost(x))
	}
	return slices.DeleteFunc(all, func(x []int) bool { return cost(x) > lowest+1e-9 })
}

// crossings returns the sequences of border fibres between two domains that are no longer than they must be.
func (b *brute) crossings(from, to int, passed ...int) (all [][]int) {
	if from == to {
		return [][]int{nil}
	}
	for fibre := range b.fibres {
		start, end := b.ends(fibre)
		if next := b.Nodes[end].Domain; b.Nodes[start].Domain == from && next != from && !slices.Contains(passed, next) {
			for _, rest := range b.crossings(next, to, append(passed, from)...) {
				all = append(all, append([]int{fibre}, rest...))
			}
		}
	}
	return least(all, func(way []int) float64 { return float64(len(way)) })
}

// legs returns the ends of a way's part in each domain.
func (b *brute) legs(from, to int, way []int) (legs [][2]int) {
	for _, fibre := range way {
		exit, entry := b.ends(fibre)
		legs, from = append(legs, [2]int{from, exit}), entry
	}
	return append(legs, [2]int{from, to})
}

func (b *brute) meanHops(domain int) float64 {
	hops, pairs := 0.0, 0.0
	for from, node := range b.Nodes {
		for to := range b.Nodes {
			if paths := b.shortest(from, to); node.Domain == domain && from != to && len(paths) > 0 {
				hops, pairs = hops+float64(len(paths[0])), pairs+1
			}
		}
	}
	return hops / pairs
}

// ways returns those that the scheme takes.
func (b *brute) ways(from, to int, means []float64) [][]int {
	ways := slices.DeleteFunc(b.crossings(b.Nodes[from].Domain, b.Nodes[to].Domain), func(way []int) bool {
		return slices.ContainsFunc(b.legs(from, to, way), func(leg [2]int) bool { return len(b.shortest(leg[0], leg[1])) == 0 })
	})
	return least(ways, func(way []int) (length float64) {
		for _, leg := range b.legs(from, to, way) {
			weight := map[dimension.Scheme]float64{dimension.GS: 1, dimension.NS: 1 / means[b.Nodes[leg[0]].Domain]}[b.scheme]
			length += weight * float64(len(b.shortest(leg[0], leg[1])[0]))
		}
		return length
	})
}

// share is even over the ways, except that under IS each domain in turn chooses evenly among its exits.
func (b *brute) share(way []int, ways [][]int) float64 {
	if b.scheme != dimension.IS {
		return 1 / float64(len(ways))
	}
	share := 1.0
	for i := range way {
		exits := map[int]bool{}
		for _, other := range ways {
			if slices.Equal(other[:i], way[:i]) {
				exits[other[i]] = true
			}
		}
		share /= float64(len(exits))
	}
	return share
}

func (b *brute) offer(from, to int, erlangs float64, means []float64) {
	ways := b.ways(from, to, means)
	for _, way := range ways {
		part := erlangs * b.share(way, ways)
		for _, fibre := range way {
			b.fibres[fibre] += part
		}
		for _, leg := range b.legs(from, to, way) {
			paths := b.shortest(leg[0], leg[1])
			for _, fibre := range slices.Concat(paths...) {
				b.fibres[fibre] += part / float64(len(paths))
			}
		}
	}
}

func bruteFibres(n *topology.Network, scheme dimension.Scheme, m dimension.Matrix) []float64 {
	b := &brute{n, scheme, make([]float64, 2*len(n.Links))}
	var means []float64
	for d := range n.Domains {
		means = append(means, b.meanHops(d))
	}
	for from, row := range m {
		for to, erlangs := range row {
			b.offer(from, to, erlangs, means)
		}
	}
	return b.fibres
}

func TestBasicCapacityAgreesWithBruteForce(t *testing.T) {
	for seed := range uint64(100) {
		r := rand.New(rand.NewPCG(seed, 0))
		n := randomNetwork(r)
		m := dimension.Tabulate(len(n.Nodes), func(int, int) float64 { return 10 * r.Float64() })
		for _, scheme := range []dimension.Scheme{dimension.IS, dimension.GS, dimension.NS} {
			fibres := bruteFibres(n, scheme, m)
			spec := dimension.Spec{Method: dimension.SD, External: scheme, Load: 0.8, Matrices: []dimension.Matrix{m}}
			both := size(t, n, spec)
			spec.Unidirectional = true
			one := size(t, n, spec)
			for i := range n.Links {
				near(t, []any{seed, scheme, i}, both.Basic[i], fibres[2*i]+fibres[2*i+1], 1e-9)
				near(t, []any{seed, scheme, i}, one.Basic[i], max(fibres[2*i], fibres[2*i+1]), 1e-9)
				if both.Exact[i] < both.Basic[i] || both.Channels[i] < 1 {
					t.Errorf("seed %d, %s: link %d needs %v and gets %v, or %d", seed, scheme, i, both.Basic[i], both.Exact[i], both.Channels[i])
				}
			}
		}
	}
}
