package serviceplan

import "slices"

// router finds the route that adds least to a plan, as in Procedure Greedy: what another matrix has already is free.
type router struct {
	*books
	// dearer scales the price of each link, and of a regenerator at each node.
	dearerLink, dearerNode []float64

	extra, along []float64 // by link, and by virtual link, for each wavelength
	labels       []label
	open         []int
	onPath       []bool
}

type label struct {
	cost    float64
	via     segment
	settled bool
}

func (m *model) newRouter() *router {
	nodes := len(m.virtual)
	return &router{
		books: m.newBooks(), labels: make([]label, nodes), onPath: make([]bool, nodes),
		dearerLink: slices.Repeat([]float64{1}, len(m.price)), dearerNode: slices.Repeat([]float64{1}, nodes),
	}
}

func (m *model) greedy() solution {
	r, s := m.newRouter(), solution{routes: make([][]segment, len(m.slots))}
	for i := range m.slots {
		s.routes[i] = r.cheapest(&m.slots[i])
		if s.routes[i] == nil {
			return solution{cost: infinite}
		}
		r.enter(&m.slots[i], s.routes[i], 1)
	}
	s.cost = r.cost
	return s
}

// cheapest is Dijkstra's search over virtual links, none of which may touch the route that leads to it.
func (r *router) cheapest(s *slot) []segment {
	from, to, wavelengths := r.pairs[s.pair][0], r.pairs[s.pair][1], r.reckon(s)
	for i := range r.labels {
		r.labels[i] = label{cost: infinite}
	}
	r.labels[from].cost, r.open = 0, append(r.open[:0], from)
	for len(r.open) > 0 {
		node := r.nearest()
		if node == to {
			return r.unwind(to)
		}
		cost := r.labels[node].cost
		if node != from {
			cost += epsilon
			if !r.hasRegenerator(s, node) {
				cost += r.Optics.PerRegenerator * r.dearerNode[node]
			}
		}
		if cost < r.labels[to].cost {
			r.mark(node, true)
			r.extend(node, cost, wavelengths, to)
			r.mark(node, false)
		}
	}
	return nil
}

// reckon prices the wavelengths that are worth trying: those that have been taken, and one more.
func (r *router) reckon(s *slot) (wavelengths int) {
	for wavelengths = r.taken(); wavelengths > 0 && slices.Max(r.users[(wavelengths-1)*len(r.price):][:len(r.price)]) == 0; {
		wavelengths--
	}
	wavelengths, r.extra = min(wavelengths+1, r.wavelengths), r.extra[:0]
	for link, price := range r.price {
		for w := range wavelengths {
			switch i := w*len(r.price) + link; {
			case i >= len(r.users) || r.users[i] == 0:
				r.extra = append(r.extra, price*r.dearerLink[link]+epsilon)
			case r.clashes(s, link, w):
				r.extra = append(r.extra, infinite)
			default:
				r.extra = append(r.extra, price*(max(r.dearerLink[link], 2)-2)+epsilon)
			}
		}
	}
	return wavelengths
}

func (r *router) nearest() int {
	best := 0
	for i, node := range r.open {
		if r.labels[node].cost < r.labels[r.open[best]].cost {
			best = i
		}
	}
	node := r.open[best]
	r.open, r.labels[node].settled = slices.Delete(r.open, best, best+1), true
	return node
}

func (r *router) mark(node int, on bool) {
	for via := r.labels[node].via; via.virtualLink != nil; via = r.labels[via.nodes[0]].via {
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
		if l, total := &r.labels[to], cost+here[best]; total < l.cost && total < r.labels[target].cost && !l.settled {
			if l.cost == infinite {
				r.open = append(r.open, to)
			}
			l.cost, l.via = total, segment{v, best}
		}
	}
}

func (r *router) unwind(node int) (route []segment) {
	for via := r.labels[node].via; via.virtualLink != nil; via = r.labels[via.nodes[0]].via {
		route = append(route, via)
	}
	slices.Reverse(route)
	return route
}
