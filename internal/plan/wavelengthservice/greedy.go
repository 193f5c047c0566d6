package wavelengthservice

import (
	"cmp"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/graph"
)

// router finds the route that adds least to a plan, as in Procedure Greedy: what another matrix has already is free.
type router struct {
	*usage
	// These factors scale the price of each link, and of a regenerator at each node.
	linkFactor, nodeFactor []float64

	extra, along []float64 // These price each wavelength on each link, and on each virtual link.
	search       *graph.Dijkstra[float64]
	// via holds, by node, the last segment of the cheapest route so far.
	via    []segment
	onPath []bool
}

func (m *model) newRouter() *router {
	nodes := len(m.virtual)
	return &router{
		usage: m.newUsage(), search: graph.NewDijkstra(nodes, cmp.Compare[float64]), via: make([]segment, nodes), onPath: make([]bool, nodes),
		linkFactor: slices.Repeat([]float64{1}, len(m.price)), nodeFactor: slices.Repeat([]float64{1}, nodes),
	}
}

func (m *model) greedy() solution {
	r, s := m.newRouter(), solution{routes: make([][]segment, len(m.slots))}
	for i := range m.slots {
		s.routes[i] = r.cheapest(&m.slots[i])
		if s.routes[i] == nil {
			return solution{cost: infinite}
		}
		r.addRoute(&m.slots[i], s.routes[i], 1)
	}
	s.cost = r.cost
	return s
}

// cheapest is Dijkstra's search over virtual links, none of which may touch the route that leads to it.
func (r *router) cheapest(s *slot) []segment {
	from, to, wavelengths := r.pairs[s.pair][0], r.pairs[s.pair][1], r.priceWavelengths(s)
	r.via[from] = segment{}
	for node := range r.search.From(from, 0) {
		if node == to {
			return r.traceBack(to)
		}
		cost := r.costTo(node)
		if node != from {
			cost += epsilon
			if !r.hasRegenerator(s, node) {
				cost += r.Optics.PerRegenerator * r.nodeFactor[node]
			}
		}
		if cost < r.costTo(to) {
			r.mark(node, true)
			r.extend(node, cost, wavelengths, to)
			r.mark(node, false)
		}
	}
	return nil
}

// priceWavelengths prices the wavelengths that are worth trying: those that have been taken, and one more.
func (r *router) priceWavelengths(s *slot) (wavelengths int) {
	for wavelengths = r.wavelengthsTaken(); wavelengths > 0 && slices.Max(r.users[(wavelengths-1)*len(r.price):][:len(r.price)]) == 0; {
		wavelengths--
	}
	wavelengths, r.extra = min(wavelengths+1, r.wavelengths), r.extra[:0]
	for link, price := range r.price {
		for w := range wavelengths {
			switch i := w*len(r.price) + link; {
			case i >= len(r.users) || r.users[i] == 0:
				r.extra = append(r.extra, price*r.linkFactor[link]+epsilon)
			case r.clashes(s, link, w):
				r.extra = append(r.extra, infinite)
			default:
				r.extra = append(r.extra, price*(max(r.linkFactor[link], 2)-2)+epsilon)
			}
		}
	}
	return wavelengths
}

// costTo returns the cost of the cheapest route so far to a node.
func (r *router) costTo(node int) float64 {
	if !r.search.Reached(node) {
		return infinite
	}
	return r.search.Distance[node]
}

func (r *router) mark(node int, on bool) {
	for via := r.via[node]; via.virtualLink != nil; via = r.via[via.nodes[0]] {
		for _, n := range via.nodes {
			r.onPath[n] = on
		}
	}
}

func (r *router) extend(node int, cost float64, wavelengths, target int) {
	links := r.virtual[node]
	r.along = slices.Grow(r.along[:0], (len(links)+1)*wavelengths)[:(len(links)+1)*wavelengths]
	clear(r.along[:wavelengths])
	for i := range links {
		v := &links[i]
		before, here, extra := r.along[(v.parent+1)*wavelengths:], r.along[(i+1)*wavelengths:][:wavelengths], r.extra[v.links[len(v.links)-1]*wavelengths:]
		to, best := v.to(), 0
		for w := range here {
			here[w] = min(before[w]+extra[w], infinite)
			if r.onPath[to] {
				here[w] = infinite
			}
			if here[w] < here[best] {
				best = w
			}
		}
		total := cost + here[best]
		if total < r.costTo(target) && total < r.costTo(to) && r.search.Relax(to, total) {
			r.via[to] = segment{v, best}
		}
	}
}

func (r *router) traceBack(node int) (route []segment) {
	for via := r.via[node]; via.virtualLink != nil; via = r.via[via.nodes[0]] {
		route = append(route, via)
	}
	slices.Reverse(route)
	return route
}
