package routing

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

// Optics makes a view translucent: light must be regenerated within its reach, and may change wavelength there.
// Routes are then those of least cost, as in section 2.1 of Zhang's dissertation. Border links count for neither.
type Optics struct {
	ReachKm float64
	// PerKm is the cost of a wavelength, and PerRegenerator that of a regenerator.
	PerKm, PerRegenerator float64
}

// Equipment is what a node has free.
type Equipment struct {
	Transponders, Regenerators int
	Sited                      bool // it has regenerators, free or not
}

// Regeneration is where a route takes a regenerator.
type Regeneration struct {
	Before     int // the index of the link that leaves it
	Wavelength spectrum.Channel
}

// Cost is that of a route's wavelengths and regenerators.
func (o *Optics) Cost(r Route) float64 {
	cost := o.PerRegenerator * float64(len(r.Regenerations))
	for _, l := range r.Links {
		if !l.Border {
			cost += o.PerKm * l.Km
		}
	}
	return cost
}

// Equipment returns what a node has advertised, which goes with its first link.
func (v *View) Equipment(node NodeID) Equipment {
	if l := v.link(LinkID{Node: node, Port: 1}); l != nil && l.Equipment != nil {
		return *l.Equipment
	}
	return Equipment{}
}

// Offer says which wavelengths a route may take on an edge, and which of those are
// nearly free of cost, as another has paid. On a border link any usable one will do.
type Offer func(Edge) (usable, shared spectrum.Set)

// sharedCost keeps a backup from going a long way round for the sake of sharing.
const sharedCost = 0.1

// lightSearch is A* over the ways to reach each node with some wavelengths and some reach left. A route may have
// to turn aside for a regenerator, and the cheapest would then come back the same way. So nodes that
// a route repeats are made critical, which no route may repeat, and the search starts again.
type lightSearch struct {
	*Graph
	*Optics
	from, to    Node
	offer       Offer
	regenerates func(Node) bool
	discount    float64 // the least that a wavelength may cost, as a share

	critical []Node
	toGo     []float64
	ways     []way
	settled  [][]int32
	queue    heap
}

type way struct {
	node        Node
	edge        Edge // by which it has come, or -1 from a regenerator or the source
	before      int32
	cost, km    float64 // the latter since it was last regenerated
	wavelengths spectrum.Set
	visited     uint64 // of the critical nodes
}

// run returns the steps of the cheapest simple route, or nil.
func (s *lightSearch) run() []way {
	const mostCritical = 64
	s.toGo, s.critical, s.settled = s.kmTo(s.to), append(s.critical[:0], s.from), resized(s.settled, s.Nodes())
	for len(s.critical) <= mostCritical {
		steps, known := s.search(), len(s.critical)
		for i, w := range steps {
			if w.edge >= 0 && slices.ContainsFunc(steps[:i], func(v way) bool { return v.node == w.node }) {
				s.critical = append(s.critical, w.node)
			}
		}
		if len(s.critical) == known {
			return steps
		}
	}
	return nil
}

func (s *lightSearch) search() (steps []way) {
	for i := range s.settled {
		s.settled[i] = s.settled[i][:0]
	}
	all := spectrum.Full(64 * s.words)
	s.ways, s.queue = s.ways[:0], s.queue[:0]
	for s.push(way{node: s.from, edge: -1, before: -1, wavelengths: all, visited: 1}); len(s.queue) > 0; {
		i := -s.queue.pop().hops
		if s.ways[i].node == s.to {
			for ; i >= 0; i = s.ways[i].before {
				steps = append(steps, s.ways[i])
			}
			slices.Reverse(steps)
			return steps
		}
		w := s.ways[i]
		w.wavelengths = s.undominated(&w)
		if w.wavelengths == nil {
			continue
		}
		s.settled[w.node] = append(s.settled[w.node], i)
		if w.edge >= 0 && s.regenerates(w.node) {
			s.push(way{w.node, -1, i, w.cost + s.PerRegenerator, 0, all, w.visited})
		}
		for _, e := range s.out[w.node] {
			s.extend(w, i, e)
		}
	}
	return nil
}

// undominated returns the wavelengths on which no way to the same node is at least as good, or nil.
func (s *lightSearch) undominated(w *way) spectrum.Set {
	left := w.wavelengths.Clone()
	for _, i := range s.settled[w.node] {
		if v := &s.ways[i]; v.cost <= w.cost+1e-9 && v.km <= w.km && v.visited&^w.visited == 0 {
			left.Subtract(v.wavelengths)
		}
	}
	if left.First() == spectrum.None {
		return nil
	}
	return left
}

func (s *lightSearch) extend(w way, i int32, e Edge) {
	link, to := s.edges[e].link, s.edges[e].to
	next := way{to, e, i, w.cost, w.km + link.Km, w.wavelengths, w.visited}
	if k := slices.Index(s.critical, to); k >= 0 {
		next.visited |= 1 << k
		if next.visited == w.visited {
			return
		}
	}
	if !link.Border && next.km > s.ReachKm || math.IsInf(s.toGo[to], 1) || w.edge >= 0 && s.edges[w.edge].from == to {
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

func (s *lightSearch) push(w way) {
	regenerators := max(math.Ceil((w.km+s.toGo[w.node])/s.ReachKm-1e-9)-1, 0)
	estimate := w.cost + s.toGo[w.node]*s.PerKm*s.discount + regenerators*s.PerRegenerator
	// Of ways that are equal but for rounding, the newest has got furthest.
	s.queue.push(entry{cost: math.Round(estimate * 1e6), hops: -int32(len(s.ways))})
	s.ways = append(s.ways, w)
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
			from, length := g.edges[e].from, km[queue[0]]+g.Km(e)*float64(count(!g.edges[e].link.Border))
			if length < km[from] {
				km[from], queue = length, append(queue, from)
			}
		}
	}
	g.km[target] = km
	return km
}

// route gives each segment its wavelength.
func (s *lightSearch) route(steps []way, pick func(spectrum.Set) spectrum.Channel) (r Route) {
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
			start, free = len(r.Links), nil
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

// LeastCost returns the cheapest route on the wavelengths offered, where the view shows regenerators free. Sharing says whether any are shared.
func (t *ConstrainedGraph) LeastCost(from, to Node, offer Offer, sharing bool, pick func(spectrum.Set) spectrum.Channel) (Route, bool) {
	return t.leastCost(from, to, offer, sharing, pick, func(n Node) bool {
		return t.view.Equipment(t.ids[n]).Regenerators > 0 && !slices.ContainsFunc(t.filter.Avoid, func(b Blockage) bool { return b.Regenerator == t.ids[n] })
	})
}

func (t *ConstrainedGraph) leastCost(from, to Node, offer Offer, sharing bool, pick func(spectrum.Set) spectrum.Channel, regenerates func(Node) bool) (Route, bool) {
	s := &t.light
	s.Graph, s.Optics, s.from, s.to, s.offer, s.regenerates, s.discount = t.Graph, t.view.Optics, from, to, offer, regenerates, 1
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

// routeLight puts a lack of route down to regenerators if there would be one with more of them where there are any (Zhang, section 5.3).
func (p *Planner) routeLight(d *Demand, from, to Node, ties *rand.Rand, into *Route) Verdict {
	t := &ConstrainedGraph{Graph: p.view.graph(), view: p.view, light: p.light}
	defer func() { p.light = t.light }()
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

// followLight places regenerators anew along a path.
func (p *Planner) followLight(d *Demand, path Path) (Route, bool) {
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
