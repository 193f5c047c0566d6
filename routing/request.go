package routing

import (
	"math"
	"math/rand/v2"

	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

// Request asks a policy for a path across one domain.
//
// A path is available if it can carry the connection: every edge has room,
// none has just refused it, and on the transparent layer one wavelength is free
// from end to end. The searches return only such paths, or nil if there is none,
// and draw at random among equally good ones. Neither the request nor its paths
// may be kept once the policy has answered.
type Request struct {
	*Graph
	// From and To differ. To is a node of the domain, or the far end of a border link.
	From, To Node
	// Rand is the only source of chance that a policy may use.
	Rand *rand.Rand

	filter  filter
	erlangs func(from, to NodeID) float64
	policy  string
	// routable is set once a search has found an available path.
	routable bool

	// arena backs the paths that the request gives out.
	arena        Path
	detours      shortestPathDAG
	nearest, all spectrum.Set // see Graph.searchWavelengths
}

// Cost prices an edge. It must not search the request itself.
type Cost func(Edge) float64

// Sum is the cost of a path.
func (p Path) Sum(cost Cost) (sum float64) {
	for _, e := range p {
		sum += cost(e)
	}
	return sum
}

// Bidirectional reports whether the connection takes both directions of each link.
func (r *Request) Bidirectional() bool { return r.filter.Bidirectional }

// Free is the number of free channels on an edge: for a bidirectional connection, in its
// fuller direction. On an edge that is Usable it is at least 1, since the connection may
// have a channel there already.
func (r *Request) Free(e Edge) int {
	if free := r.edges[e].free(r.filter.Bidirectional); free > 0 {
		return min(free, r.Capacity(e))
	}
	return boolToInt(r.Usable(e))
}

// Usable reports whether an edge can carry the connection, continuity aside.
func (r *Request) Usable(e Edge) bool { return r.filter.admits(&r.edges[e]) }

// Available reports whether a path, which must lead from From to To, can carry the connection.
func (r *Request) Available(p Path) bool {
	return len(p) > 0 && r.filter.passesAll(r.Graph, p) && r.filter.meetsContinuity(r.Graph, p)
}

// Detour is how many hops longer a path is than the shortest would be in an idle network.
func (r *Request) Detour(p Path) int { return len(p) - int(r.shortestPaths(r.From, r.To).hops) }

// Erlangs is the load that the scenario offers from one node of the domain to another.
func (r *Request) Erlangs(from, to Node) float64 {
	if r.erlangs == nil || from == to || !r.Inside(from) || !r.Inside(to) {
		return 0
	}
	return r.erlangs(r.ids[from], r.ids[to])
}

// Shortest returns an available path with the fewest hops: of those the cheapest, unless cost is nil.
func (r *Request) Shortest(cost Cost) Path { return r.shortestWithin(math.MaxInt32, cost) }

// Cheapest returns the available path of least cost, and of those one with the
// fewest hops. No cost may be negative; an infinite one rules its edge out.
func (r *Request) Cheapest(cost Cost) Path {
	checked := func(e Edge) float64 {
		c := cost(e)
		if c < 0 || math.IsNaN(c) {
			r.fail("gave Cheapest a cost of %v for the link %v, but costs must be 0 or more", c, r.edges[e].link.ID)
		}
		return c
	}
	search := func() Path {
		p := r.newPath(r.dijkstra(&r.filter, r.From, r.To, checked, r.Rand))
		backtrack(r.labels, int32(r.To), p)
		return p
	}
	p := search()
	if p != nil && !r.filter.meetsContinuity(r.Graph, p) {
		r.findWavelengths()
		p = r.bestOn(r.all, cost, search)
	}
	return r.found(p)
}

// Widest returns the available path whose fullest edge has the most free channels, among those at most
// extraHops longer than the shortest available. Of several, it takes one with the fewest hops.
func (r *Request) Widest(extraHops int) Path {
	widest := r.Shortest(nil)
	limit := r.limit(len(widest), extraHops)
	for wider := widest; wider != nil; wider = r.shortestWithin(limit, nil) {
		widest, r.filter.minFree = wider, math.MaxInt
		for _, e := range widest {
			r.filter.minFree = min(r.filter.minFree, max(r.edges[e].free(r.filter.Bidirectional), 1)+1)
		}
	}
	r.filter.minFree = 1
	return widest
}

// limit adds extra hops to a length, up to the most that a path without loops can have.
func (r *Request) limit(hops, extra int) int32 {
	return int32(hops + min(max(extra, 0), r.Nodes()-1-hops))
}

// shortestWithin is Shortest with a limit on hops. It ignores continuity at first, because the best path
// usually has a wavelength free anyway.
func (r *Request) shortestWithin(limit int32, cost Cost) Path {
	p := r.fewestHops(limit, cost)
	if p != nil && !r.filter.meetsContinuity(r.Graph, p) {
		if hops := r.distance(); hops == unreached || hops > limit {
			return nil
		}
		// All the nearest wavelengths are equally good, so one drawn at random will do.
		if cost == nil {
			w := randomFit(r.nearest, r.Rand)
			clear(r.nearest)
			r.nearest.Add(w)
		}
		p = r.bestOn(r.nearest, cost, func() Path { return r.fewestHops(limit, cost) })
	}
	return r.found(p)
}

// fewestHops searches the graph only if none of the topologically shortest paths passes.
func (r *Request) fewestHops(limit int32, cost Cost) Path {
	c := r.shortestPaths(r.From, r.To)
	if c.hops == unreached {
		return nil
	}
	if p := r.through(c, cost); p != nil {
		return p
	}
	if c.hops == limit || !r.breadthFirst(&r.filter, r.From, r.To) || r.hops[r.To] > limit {
		return nil
	}
	r.detours.trace(r.Graph, &r.filter, r.hops, r.To)
	return r.through(&r.detours, cost)
}

func (r *Request) through(c *shortestPathDAG, cost Cost) Path {
	if p := r.newPath(int(c.hops)); c.cheapest(r.Graph, &r.filter, cost, r.Rand, p) {
		return p
	}
	return nil
}

// findWavelengths fills in r.all with the wavelengths that reach the target, and r.nearest with those that do
// so in the fewest hops.
func (r *Request) findWavelengths() {
	r.nearest = resized(r.nearest, r.words)
	r.all = resized(r.all, r.words)
	r.searchWavelengths(&r.filter, r.From, r.To, r.nearest, r.all)
}

// bestOn searches on each wavelength in turn, and returns the best path of all.
func (r *Request) bestOn(wavelengths spectrum.Set, cost Cost, search func() Path) (best Path) {
	var winner label
	for w := range wavelengths.All() {
		r.filter.wavelength = w
		p := search()
		if p == nil {
			continue
		}
		way := label{paths: 1, hops: int32(len(p)), before: int32(w)}
		if cost != nil {
			way.cost = p.Sum(cost)
		}
		winner.consider(way, r.Rand)
		if winner.before == way.before {
			best = p
		}
	}
	r.filter.wavelength = spectrum.None
	return best
}

func (r *Request) found(p Path) Path {
	r.routable = r.routable || p != nil
	return p
}

// reachable reports whether any path is available.
func (r *Request) reachable() bool {
	if r.routable || !r.filter.Continuous {
		return r.routable || r.breadthFirst(&r.filter, r.From, r.To)
	}
	for word := range r.words {
		if r.connects(&r.filter, r.From, r.To, word) {
			return true
		}
	}
	return false
}

// distance is the length of the shortest available path.
func (r *Request) distance() int32 {
	if r.filter.Continuous {
		r.findWavelengths()
	} else {
		r.breadthFirst(&r.filter, r.From, r.To)
	}
	return r.hops[r.To]
}

// newPath allocates a path from the arena, or returns nil for 0 hops. A full arena is replaced and not grown,
// because paths still point into it.
func (r *Request) newPath(hops int) Path {
	const largestArena = 1 << 16
	if hops == 0 {
		return nil
	}
	if len(r.arena)+hops > cap(r.arena) {
		r.arena = make(Path, 0, hops+min(2*cap(r.arena), largestArena))
	}
	start, end := len(r.arena), len(r.arena)+hops
	r.arena = r.arena[:end]
	return r.arena[start:end:end]
}

// resized returns a slice of length n. It reuses the memory of s if it can, and does not clear it.
func resized[S ~[]T, T any](s S, n int) S {
	if cap(s) < n {
		return make(S, n)
	}
	return s[:n]
}
