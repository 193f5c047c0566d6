package routing

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/roadmlab/roadmlab/internal/spectrum"
)

const unreached = -1

// Tree holds the shortest available routes from a demand's source to every
// node. It is valid until the view changes.
type Tree struct {
	view   *View
	demand Demand
	hops   []int32
	// lowest is, for a continuous demand, the first wavelength on which each node is that few hops away.
	lowest []spectrum.Channel
	// paths is, for other demands, the number of shortest routes to each node.
	paths []float64
}

// Search finds the available routes with the fewest hops: adaptive shortest
// path first (ASPF), and first fit among the wavelengths that allow one.
func (v *View) Search(d Demand) *Tree {
	t := &Tree{view: v, demand: d}
	source := v.vertex(d.From)
	if d.Continuous {
		t.searchAllWavelengths(source)
	} else {
		t.hops, t.paths = t.countPaths(source, spectrum.None)
	}
	return t
}

// Hops is the length of the shortest available route to a node, if there is one.
func (t *Tree) Hops(to NodeID) (int, bool) {
	i, known := t.view.index[to]
	// A later search from a node without links adds a vertex that this tree has no room for.
	if !known || int(i) >= len(t.hops) || t.hops[i] == unreached {
		return 0, false
	}
	return int(t.hops[i]), true
}

// Route draws one of the shortest available routes to a node, each as likely as the next.
func (t *Tree) Route(to NodeID, ties *rand.Rand) (Route, bool) {
	length, ok := t.Hops(to)
	if !ok {
		return Route{}, false
	}
	at := t.view.index[to]
	route := Route{Links: make([]Link, length), Wavelength: spectrum.None}
	hops, paths := t.hops, t.paths
	if t.demand.Continuous {
		route.Wavelength = t.lowest[at]
		hops, paths = t.countPaths(t.view.index[t.demand.From], route.Wavelength)
	}
	for i := length - 1; i >= 0; i-- {
		// Walk back, weighting each link by the shortest routes that end with it.
		var chosen *arc
		draw := ties.Float64() * paths[at]
		for _, a := range t.view.vertices[at].in {
			if draw >= 0 && hops[a.from] == int32(i) && t.demand.admitsOn(a, route.Wavelength) {
				chosen, draw = a, draw-paths[a.from]
			}
		}
		route.Links[i], at = chosen.Link, chosen.from
	}
	return route, true
}

// countPaths is a breadth-first search on one wavelength, or on any channel.
func (t *Tree) countPaths(source int32, w spectrum.Channel) (hops []int32, paths []float64) {
	vertices := t.view.vertices
	hops, paths = slices.Repeat([]int32{unreached}, len(vertices)), make([]float64, len(vertices))
	hops[source], paths[source] = 0, 1
	queue := append(make([]int32, 0, len(vertices)), source)
	for i := 0; i < len(queue); i++ {
		u := queue[i]
		for _, a := range vertices[u].out {
			if hops[a.to] != unreached && hops[a.to] <= hops[u] || !t.demand.admitsOn(a, w) {
				continue
			}
			if hops[a.to] == unreached {
				hops[a.to] = hops[u] + 1
				queue = append(queue, a.to)
			}
			paths[a.to] += paths[u]
		}
	}
	return hops, paths
}

// searchAllWavelengths searches breadth first on 64 wavelengths at a time, a bit for each.
func (t *Tree) searchAllWavelengths(source int32) {
	n := len(t.view.vertices)
	t.hops, t.lowest = slices.Repeat([]int32{unreached}, n), make([]spectrum.Channel, n)
	t.hops[source] = 0
	words := 1
	for _, a := range t.view.vertices[source].out {
		words = max(words, (a.Capacity+63)/64)
	}
	for word := range words {
		t.searchWord(source, word)
	}
}

func (t *Tree) searchWord(source int32, word int) {
	n := len(t.view.vertices)
	seen, frontier, next := make([]uint64, n), make([]uint64, n), make([]uint64, n)
	seen[source], frontier[source] = ^uint64(0), ^uint64(0)
	for level, hops := []int32{source}, int32(1); len(level) > 0; hops++ {
		var reached []int32
		for _, u := range level {
			for _, a := range t.view.vertices[u].out {
				if !t.demand.admits(a) {
					continue
				}
				fresh := frontier[u] & t.demand.wavelengths(a, word) &^ seen[a.to]
				if fresh != 0 && next[a.to] == 0 {
					reached = append(reached, a.to)
				}
				seen[a.to] |= fresh
				next[a.to] |= fresh
			}
		}
		for _, v := range reached {
			if t.hops[v] == unreached || hops < t.hops[v] {
				t.hops[v], t.lowest[v] = hops, spectrum.Channel(64*word+bits.TrailingZeros64(next[v]))
			}
			frontier[v], next[v] = next[v], 0
		}
		level = reached
	}
}

// Follow reports whether a route found earlier can carry the demand now, and
// returns it with the first wavelength that fits.
func (v *View) Follow(d Demand, route Route) (Route, bool) {
	arcs := make([]*arc, len(route.Links))
	for i, l := range route.Links {
		if arcs[i] = v.arc(l.ID); arcs[i] == nil || !d.admits(arcs[i]) {
			return Route{}, false
		}
	}
	if !d.Continuous || len(arcs) == 0 {
		return route, true
	}
	for w := range spectrum.Channel(arcs[0].Capacity) {
		if !slices.ContainsFunc(arcs, func(a *arc) bool { return !d.admitsOn(a, w) }) {
			return Route{Links: route.Links, Wavelength: w}, true
		}
	}
	return Route{}, false
}
