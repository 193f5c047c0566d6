package dimension

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// Volume is the basic capacity that a matrix needs inside the domains (equation 3.1).
// Divided by the channels of those links, it is the load ratio. Traffic between
// domains counts as under IS, whatever the scheme (equation 7.3).
func (g *Graph) Volume(m Matrix, unidirectional bool) float64 {
	return floats.Sum(g.byDomain(g.Basic(m, unidirectional)))
}

// Basic returns the capacity that a matrix needs on each link (Algorithm 3.2).
func (g *Graph) Basic(m Matrix, unidirectional bool) []float64 {
	return g.basic(m, IS, unidirectional, g.spread)
}

// basic returns each link's basic capacity, given a way to lay traffic on the
// fibres inside the domains. Pairs with no path between them are left out.
func (g *Graph) basic(m Matrix, scheme Scheme, unidirectional bool, lay func(local Matrix, fibres []float64)) []float64 {
	fibres := make([]float64, 2*len(g.network.Links))
	lay(g.localise(m, scheme, fibres), fibres)
	basic := make([]float64, len(g.network.Links))
	for i := range basic {
		forth, back := fibres[2*i], fibres[2*i+1]
		basic[i] = forth + back
		if unidirectional {
			basic[i] = max(forth, back) // a link has as many channels one way as the other
		}
	}
	return basic
}

func (g *Graph) byDomain(byLink []float64) []float64 {
	sums := make([]float64, len(g.links))
	for d, links := range g.links {
		sums[d] = floats.Sum(gather(byLink, links))
	}
	return sums
}

// spread divides each pair's load evenly over its shortest paths (Algorithm 3.2). Rather than
// list the paths, it passes the load back from the farthest nodes, as Brandes does for betweenness.
func (g *Graph) spread(local Matrix, fibres []float64) {
	for head := range g.trees {
		t, flow := &g.trees[head], slices.Clone(local[head])
		for _, node := range slices.Backward(t.order) {
			for _, back := range g.arcs[node] {
				erlangs := flow[node] * t.share(back)
				fibres[back.fibre^1] += erlangs
				flow[back.to] += erlangs
			}
		}
	}
}

// simulate offers Poisson requests to links with no limit, each on a shortest path
// drawn evenly (Algorithm 3.1). It takes the mean occupancy where the paper takes the
// last, which is as noisy however long the run. That is the time held over the time
// elapsed, so it needs no departures and no warm-up.
func (g *Graph) simulate(local Matrix, fibres []float64, requests int, r *rand.Rand) {
	erlangs := local.Sum()
	if erlangs == 0 {
		return
	}
	pairs := distuv.NewCategorical(slices.Concat(local...), r)
	held, elapsed := make([]float64, len(fibres)), 0.0
	for range requests {
		elapsed += r.ExpFloat64() / erlangs
		pair, holding := int(pairs.Rand()), r.ExpFloat64()
		t := &g.trees[pair/len(local)]
		for node := pair % len(local); t.hops[node] > 0; {
			back := t.step(g.arcs[node], r.Float64())
			held[back.fibre^1] += holding
			node = back.to
		}
	}
	floats.AddScaled(fibres, 1/elapsed, held)
}

// step picks the arc towards the root that a number from 0 to 1 falls on.
func (t *tree) step(arcs []arc, x float64) (back arc) {
	for _, a := range arcs {
		if share := t.share(a); share > 0 && x >= 0 {
			back, x = a, x-share
		}
	}
	return back
}

func gather[T any](byLink []T, links []int) []T {
	part := make([]T, len(links))
	for i, link := range links {
		part[i] = byLink[link]
	}
	return part
}

func scatter[T any](byLink []T, links []int, part []T) {
	for i, link := range links {
		byLink[link] = part[i]
	}
}
