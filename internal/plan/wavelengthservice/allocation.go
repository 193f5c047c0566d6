package wavelengthservice

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// The dissertation splits the problem (Algorithm 8.1): it searches among allocations of routes, and gives each its wavelengths.

const (
	// stretch bounds the ratio of a candidate's cost to the least cost (section 8.4.4).
	stretch = 1.4
	// mostCandidates bounds the candidate routes of a pair. If there would be more, the stretch is lessened.
	mostCandidates  = 50_000
	wavelengthSteps = 50
)

// space is what an allocation chooses from. It has a gene for each slot or, with fixed routes, for each pair.
type space struct {
	*model
	candidates [][][]*virtualLink // by pair, the cheapest first
	fixed      bool
}

func (m *model) newSpace(fixed bool) *space {
	s := &space{model: m, fixed: fixed}
	for _, pair := range m.pairs {
		e := enumeration{model: m, target: pair[1], toGo: m.costsTo(pair[1]), onPath: make([]bool, len(m.virtual))}
		for slack := stretch - 1; e.routes == nil || len(e.routes) > mostCandidates && slack > epsilon; slack *= 0.8 {
			e.routes, e.costs, e.limit, e.onPath[pair[0]] = nil, nil, (1+slack)*e.toGo[pair[0]]+epsilon, true
			e.from(pair[0], nil, 0)
			if e.routes == nil {
				return nil
			}
		}
		cheapest := slices.Index(e.costs, slices.Min(e.costs))
		e.routes[0], e.routes[cheapest] = e.routes[cheapest], e.routes[0]
		s.candidates = append(s.candidates, e.routes)
	}
	return s
}

type enumeration struct {
	*model
	target int
	toGo   []float64
	limit  float64
	onPath []bool
	routes [][]*virtualLink
	costs  []float64
}

func (e *enumeration) from(node int, route []*virtualLink, cost float64) {
	if node == e.target {
		e.routes, e.costs = append(e.routes, slices.Clone(route)), append(e.costs, cost)
		return
	}
	for i := 0; i < len(e.virtual[node]) && len(e.routes) <= mostCandidates; i++ {
		v := &e.virtual[node][i]
		next := cost + v.km*e.Optics.PerKm + e.Optics.PerRegenerator
		if next+e.toGo[v.to()] > e.limit || slices.ContainsFunc(v.nodes[1:], func(n int) bool { return e.onPath[n] }) {
			continue
		}
		for _, on := range []bool{true, false} {
			for _, n := range v.nodes[1:] {
				e.onPath[n] = on
			}
			if on {
				e.from(v.to(), append(route, v), next)
			}
		}
	}
}

func (s *space) genes() int {
	if s.fixed {
		return len(s.pairs)
	}
	return len(s.slots)
}

// choices is how many routes a gene has to choose from.
func (s *space) choices(gene int) int {
	if s.fixed {
		return len(s.candidates[gene])
	}
	return len(s.candidates[s.slots[gene].pair])
}

// assigner gives allocations their wavelengths.
type assigner struct {
	*space
	usage  *usage
	tuples []tuple
}

// tuple is one segment of one slot's route.
type tuple struct {
	slot, place int
	segment
}

func (s *space) newAssigner() *assigner { return &assigner{space: s, usage: s.newUsage()} }

// assign is SaWaveAssign. It returns the routes only if they cost less than wanted.
func (a *assigner) assign(allocation []int, wanted float64, draw *rand.Rand) solution {
	regenerators := a.list(allocation)
	cost := a.firstFit() + regenerators
	best, least := slices.Clone(a.tuples), cost
	for k, start := 0, 10*cost; k < wavelengthSteps && cost > a.bound+epsilon; k++ {
		i, j := draw.IntN(len(a.tuples)), draw.IntN(len(a.tuples))
		a.tuples[i], a.tuples[j] = a.tuples[j], a.tuples[i]
		next := a.firstFit() + regenerators
		if next < least-epsilon {
			least = next
			copy(best, a.tuples)
		}
		if accepts(next-cost, start, k, wavelengthSteps, draw) {
			cost = next
		} else {
			a.tuples[i], a.tuples[j] = a.tuples[j], a.tuples[i]
		}
	}
	s := solution{cost: min(least, infinite)}
	if least < wanted {
		s.routes = make([][]segment, len(a.slots))
		slices.SortFunc(best, func(t, u tuple) int { return t.place - u.place })
		for _, t := range best {
			s.routes[t.slot] = append(s.routes[t.slot], t.segment)
		}
	}
	return s
}

// accepts follows the schedule of both annealers, which falls in a straight line from its start to next to nothing.
func accepts(rise, start float64, step, steps int, draw *rand.Rand) bool {
	const end = 0.0001
	return rise <= 0 || draw.Float64() < math.Exp(-rise/(start-(start-end)*float64(step)/float64(steps)))
}

// list puts the longest segments first, and returns the cost of the regenerators.
func (a *assigner) list(allocation []int) float64 {
	b := a.usage
	a.tuples, b.cost = a.tuples[:0], 0
	clear(b.need)
	for _, counts := range b.regenerating {
		clear(counts)
	}
	for i := range a.slots {
		s, gene := &a.slots[i], i
		if a.fixed {
			gene = s.pair
		}
		for place, v := range a.candidates[s.pair][allocation[gene]] {
			a.tuples = append(a.tuples, tuple{i, place, segment{virtualLink: v}})
			if place > 0 {
				b.regenerate(s, v.nodes[0], 1)
			}
		}
	}
	slices.SortStableFunc(a.tuples, func(t, u tuple) int { return cmp.Or(len(u.links)-len(t.links), cmp.Compare(u.km, t.km)) })
	return b.cost
}

// firstFit is AssignWavelength, and returns the cost of the wavelengths.
func (a *assigner) firstFit() float64 {
	b := a.usage
	clear(b.users)
	clear(b.held)
	b.cost = 0
	for i := range a.tuples {
		t, s := &a.tuples[i], &a.slots[a.tuples[i].slot]
		for t.wavelength = 0; slices.ContainsFunc(t.links, func(link int) bool { return b.clashes(s, link, t.wavelength) }); {
			t.wavelength++
		}
		if t.wavelength >= a.wavelengths {
			return infinite
		}
		b.addSegment(s, t.segment, 1)
	}
	return b.cost
}
