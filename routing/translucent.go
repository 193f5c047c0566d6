package routing

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

// Optics makes a view translucent: light must be regenerated within its reach, and may change wavelength
// there. Routes are then those of least cost, as in section 2.1 of Zhang's dissertation. Border links count
// towards neither reach nor cost.
type Optics struct {
	ReachKm float64
	// PerKm is the cost of a wavelength, and PerRegenerator that of a regenerator.
	PerKm, PerRegenerator float64
}

// Equipment counts a node's free transponders and regenerators.
type Equipment struct {
	Transponders, Regenerators int
	// Sited says that the node has regenerators, free or not.
	Sited bool
}

// Regeneration is where a route takes a regenerator.
type Regeneration struct {
	// Before is the index, in the route, of the link that leaves the regenerator.
	Before     int
	Wavelength spectrum.Channel
}

// Cost returns the cost of a route's wavelengths and regenerators.
func (o *Optics) Cost(r Route) float64 {
	cost := o.PerRegenerator * float64(len(r.Regenerations))
	for _, l := range r.Links {
		if !l.Border {
			cost += o.PerKm * l.Km
		}
	}
	return cost
}

// Equipment returns the equipment that a node has advertised. The advertisement of its first link carries it.
func (v *View) Equipment(node NodeID) Equipment {
	if l := v.link(LinkID{Node: node, Port: 1}); l != nil && l.Equipment != nil {
		return *l.Equipment
	}
	return Equipment{}
}

// Offer says which wavelengths a route may take on an edge, and which of those cost almost nothing because
// other backups have reserved them already. On a border link any usable one will do.
type Offer func(Edge) (usable, shared spectrum.Set)

// sharedCost is the cost of a shared wavelength, as a fraction of a new one. It is above 0, so that a backup
// does not go a long way round for the sake of sharing.
const sharedCost = 0.1

// translucentSearch is an A* search whose state is a node, the wavelengths still usable and the distance since
// the last regenerator. The cheapest route may turn aside for a regenerator and come back through a node that
// it has visited. Such nodes are then marked critical, which means that no route may repeat them, and the
// search starts again.
type translucentSearch struct {
	*Graph
	*Optics
	from, to    Node
	offer       Offer
	regenerates func(Node) bool
	discount    float64 // the lowest cost of a wavelength, as a fraction of its full cost

	critical   []Node
	kmToTarget []float64
	partials   []partialRoute
	settled    [][]int32
	queue      heap
}

// partialRoute is a route from the source to some node: one state of a translucentSearch.
type partialRoute struct {
	node        Node
	edge        Edge // the last edge, or -1 just after a regenerator or at the source
	before      int32
	cost, km    float64 // km counts from the last regenerator
	wavelengths spectrum.Set
	visited     uint64 // a bit for each critical node visited
}

// run returns the steps of the cheapest simple route, or nil.
func (s *translucentSearch) run() []partialRoute {
	const mostCritical = 64
	s.kmToTarget = s.kmTo(s.to)
	s.critical = append(s.critical[:0], s.from)
	s.settled = resized(s.settled, s.Nodes())
	for len(s.critical) <= mostCritical {
		steps, known := s.search(), len(s.critical)
		for i, w := range steps {
			if w.edge >= 0 && slices.ContainsFunc(steps[:i], func(v partialRoute) bool { return v.node == w.node }) {
				s.critical = append(s.critical, w.node)
			}
		}
		if len(s.critical) == known {
			return steps
		}
	}
	return nil
}

func (s *translucentSearch) search() (steps []partialRoute) {
	for i := range s.settled {
		s.settled[i] = s.settled[i][:0]
	}
	all := spectrum.Full(64 * s.words)
	s.partials, s.queue = s.partials[:0], s.queue[:0]
	for s.push(partialRoute{node: s.from, edge: -1, before: -1, wavelengths: all, visited: 1}); len(s.queue) > 0; {
		i := -s.queue.pop().hops
		if s.partials[i].node == s.to {
			for ; i >= 0; i = s.partials[i].before {
				steps = append(steps, s.partials[i])
			}
			slices.Reverse(steps)
			return steps
		}
		w := s.partials[i]
		w.wavelengths = s.undominated(&w)
		if w.wavelengths == nil {
			continue
		}
		s.settled[w.node] = append(s.settled[w.node], i)
		if w.edge >= 0 && s.regenerates(w.node) {
			s.push(partialRoute{w.node, -1, i, w.cost + s.PerRegenerator, 0, all, w.visited})
		}
		for _, e := range s.out[w.node] {
			s.extend(w, i, e)
		}
	}
	return nil
}

// undominated returns the wavelengths on which no settled route to the same node is at least as good, or nil.
func (s *translucentSearch) undominated(w *partialRoute) spectrum.Set {
	left := w.wavelengths.Clone()
	for _, i := range s.settled[w.node] {
		if v := &s.partials[i]; v.cost <= w.cost+1e-9 && v.km <= w.km && v.visited&^w.visited == 0 {
			left.Subtract(v.wavelengths)
		}
	}
	if left.First() == spectrum.None {
		return nil
	}
	return left
}

func (s *translucentSearch) extend(w partialRoute, i int32, e Edge) {
	link, to := s.edges[e].link, s.edges[e].to
	next := partialRoute{to, e, i, w.cost, w.km + link.Km, w.wavelengths, w.visited}
	if k := slices.Index(s.critical, to); k >= 0 {
		next.visited |= 1 << k
		if next.visited == w.visited {
			return
		}
	}
	if !link.Border && next.km > s.ReachKm || math.IsInf(s.kmToTarget[to], 1) || w.edge >= 0 && s.edges[w.edge].from == to {
		return
	}
	usable, shared := s.offer(e)
	if link.Border {
		next.km = 0
		if usable.First() != spectrum.None {
			s.push(next)
		}
		return
	}
	next.cost = w.cost + link.Km*s.PerKm*sharedCost
	if w.wavelengths.FirstShared(shared) != spectrum.None {
		next.wavelengths = w.wavelengths.Intersect(shared)
		s.push(next)
	}
	next.cost = w.cost + link.Km*s.PerKm
	if w.wavelengths.FirstShared(usable) != spectrum.None {
		next.wavelengths = w.wavelengths.Intersect(usable)
		s.push(next)
	}
}

func (s *translucentSearch) push(w partialRoute) {
	regenerators := max(math.Ceil((w.km+s.kmToTarget[w.node])/s.ReachKm-1e-9)-1, 0)
	estimate := w.cost + s.kmToTarget[w.node]*s.PerKm*s.discount + regenerators*s.PerRegenerator
	// Among estimates that differ only by rounding the newest goes first, since it has got furthest.
	s.queue.push(entry{cost: math.Round(estimate * 1e6), hops: -int32(len(s.partials))})
	s.partials = append(s.partials, w)
}

// kmTo returns the length inside the domain of the shortest path from each node to one.
func (g *Graph) kmTo(target Node) []float64 {
	if g.km == nil {
		g.km = make([][]float64, g.Nodes())
	}
	if g.km[target] != nil {
		return g.km[target]
	}
	km := slices.Repeat([]float64{math.Inf(1)}, g.Nodes())
	km[target] = 0
	for queue := []Node{target}; len(queue) > 0; queue = queue[1:] {
		for _, e := range g.in[queue[0]] {
			from := g.edges[e].from
			length := km[queue[0]] + g.Km(e)*float64(boolToInt(!g.edges[e].link.Border))
			if length < km[from] {
				km[from], queue = length, append(queue, from)
			}
		}
	}
	g.km[target] = km
	return km
}

// route gives each segment its wavelength.
func (s *translucentSearch) route(steps []partialRoute, pick func(spectrum.Set) spectrum.Channel) (r Route) {
	var free spectrum.Set
	start := 0
	finish := func() {
		switch w := pick(free); {
		case start > 0:
			r.Regenerations = append(r.Regenerations, Regeneration{start, w})
		case w != spectrum.None:
			r.Free = spectrum.Of(w)
		}
	}
	for _, w := range steps[1:] {
		if w.edge < 0 {
			finish()
			start = len(r.Links)
			free = nil
			continue
		}
		switch usable, _ := s.offer(w.edge); {
		case s.edges[w.edge].link.Border:
		case s.discount < 1: // the wavelengths differ in cost
			free = w.wavelengths
		case free == nil:
			free = usable.Clone()
		default:
			free = free.Intersect(usable)
		}
		r.Links = append(r.Links, *s.edges[w.edge].link)
	}
	finish()
	return r
}

// LeastCost returns the cheapest route on the wavelengths offered, regenerating only where the view shows a
// free regenerator. The caller must set sharing if the offer includes shared wavelengths.
func (t *ConstrainedGraph) LeastCost(from, to Node, offer Offer, sharing bool, pick func(spectrum.Set) spectrum.Channel) (Route, bool) {
	return t.leastCost(from, to, offer, sharing, pick, func(n Node) bool {
		return t.view.Equipment(t.ids[n]).Regenerators > 0 && !slices.ContainsFunc(t.filter.Avoid, func(b Blockage) bool { return b.Regenerator == t.ids[n] })
	})
}

func (t *ConstrainedGraph) leastCost(from, to Node, offer Offer, sharing bool, pick func(spectrum.Set) spectrum.Channel, regenerates func(Node) bool) (Route, bool) {
	s := &t.translucent
	s.Graph = t.Graph
	s.Optics = t.view.Optics
	s.from = from
	s.to = to
	s.offer = offer
	s.regenerates = regenerates
	s.discount = 1
	if sharing {
		s.discount = sharedCost
	}
	steps := s.run()
	if steps == nil {
		return Route{}, false
	}
	return s.route(steps, pick), true
}

// free offers what the view shows free for the demand. The set is valid until the next call.
func (t *ConstrainedGraph) free(e Edge) (usable, _ spectrum.Set) {
	t.offered = t.offered[:0]
	if t.Room(e) {
		t.offered = t.Wavelengths(e, nil, t.offered)
	}
	return t.offered, nil
}

// routeTranslucent is Route on the translucent layer. When there is no route, it searches again with unlimited
// regenerators at the existing sites, and then with unlimited wavelengths, to find the cause (Zhang, section
// 5.3).
func (p *Planner) routeTranslucent(d *Demand, from, to Node, ties *rand.Rand, into *Route) Verdict {
	t := &ConstrainedGraph{Graph: p.view.graph(), view: p.view, translucent: p.translucent}
	defer func() { p.translucent = t.translucent }()
	t.filter.reset(d)
	route, found := t.LeastCost(from, to, t.free, false, func(free spectrum.Set) spectrum.Channel { return p.Pick(free, ties) })
	if found {
		*into = route
		return Found
	}
	sited := func(n Node) bool { return p.view.Equipment(t.ids[n]).Sited }
	_, found = t.leastCost(from, to, t.free, false, spectrum.Set.First, sited)
	if found {
		return NoRegenerator
	}
	all := spectrum.Full(64 * t.words)
	_, found = t.leastCost(from, to, func(Edge) (_, _ spectrum.Set) { return all, nil }, false, spectrum.Set.First, sited)
	if found {
		return NoWavelength
	}
	return Unreachable
}

// followTranslucent places regenerators anew along a path.
func (p *Planner) followTranslucent(d *Demand, path Path) (Route, bool) {
	t := &ConstrainedGraph{Graph: p.view.graph(), view: p.view}
	t.filter.reset(d)
	along := func(e Edge) (usable, _ spectrum.Set) {
		if slices.Contains(path, e) {
			usable, _ = t.free(e)
		}
		return usable, nil
	}
	return t.LeastCost(t.edges[path[0]].from, t.edges[path[len(path)-1]].to, along, false, spectrum.Set.First)
}
