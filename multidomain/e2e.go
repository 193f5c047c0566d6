package multidomain

import (
	"cmp"
	"iter"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/routing"
)

// span is the part of a route that one domain answers for: from the head end
// or an entry border, to the tail or the next domain's entry border.
type span struct{ from, to ipv4.Addr }

// lengths holds the spans that have an available path. PCEP carries them as 32-bit floats.
type lengths map[span]float32

// lastResort is longer than any route.
const lastResort = 1 << 20

// yardstick turns a span's hops into the length that its domain reports.
type yardstick struct {
	// meanHops is the domain's mean topological shortest length under nE2E, and 0 under E2E.
	meanHops float64
}

// length is a term of equation 7.5 (E2E) or 7.6 (nE2E). A border link belongs
// to no domain's mean, so equation 7.6 leaves it out.
func (y yardstick) length(hops int, crosses bool) float32 {
	if y.meanHops == 0 {
		return float32(hops)
	}
	if crosses {
		hops--
	}
	return float32(float64(hops) / y.meanHops)
}

// measure adds the length of a span in the tree's domain, if it has an available path.
func (l lengths) measure(g *graph, s span, tree *routing.Tree, y yardstick) {
	if hops, ok := tree.Hops(s.to); ok {
		l[s] = y.length(hops, g.domain(s.from) != g.domain(s.to))
	}
}

// bySource yields the runs of spans that start at one node.
func bySource(spans []span) iter.Seq[[]span] {
	return func(yield func([]span) bool) {
		for len(spans) > 0 {
			n := 1
			for n < len(spans) && spans[n].from == spans[0].from {
				n++
			}
			if !yield(spans[:n]) {
				return
			}
			spans = spans[n:]
		}
	}
}

// stage is a waypoint, reached with so many crossings left.
type stage struct {
	node ipv4.Addr
	left int
}

// spans lists every span that a route within the budget could use, by domain.
func (t trip) spans() []span {
	var spans []span
	queue := []stage{{t.head, t.budget}}
	// Breadth first, each waypoint is first met with the most crossings left.
	for met := map[ipv4.Addr]bool{t.tail: true}; len(queue) > 0; queue = queue[1:] {
		at := queue[0]
		for _, next := range t.next(at.node, at.left) {
			spans = append(spans, span{at.node, next})
			if !met[next] {
				met[next] = true
				queue = append(queue, stage{next, at.left - 1})
			}
		}
	}
	slices.SortStableFunc(spans, func(a, b span) int { return cmp.Compare(t.domain(a.from), t.domain(b.from)) })
	return spans
}

// cost is a length in whole units, so that equal sums compare as equal.
type cost int64

const (
	unitsPerLength      = 1 << 16
	impossible     cost = math.MaxInt64 / 4
	// slop forgives the rounding in a sum of lengths.
	slop cost = 8
	// crossingCost settles ties in favour of fewer domains.
	crossingCost = 4 * slop
)

// shortest returns the waypoints after the head, ending with the tail, whose
// spans add up to the least. It never re-enters a domain, and draws lots on ties.
func (t trip) shortest(l lengths, ties *rand.Rand) ([]ipv4.Addr, bool) {
	c := combiner{trip: t, lengths: l, ties: ties, bounds: map[stage]cost{}, least: impossible}
	c.search(stage{t.head, t.budget}, 0)
	return c.best, c.best != nil
}

// combiner is a branch-and-bound search. Its bound allows re-entry, which takes
// at least two spare crossings: with less slack than that it goes straight to the answer.
type combiner struct {
	trip
	lengths lengths
	ties    *rand.Rand
	bounds  map[stage]cost

	route, best []ipv4.Addr
	least       cost
}

type option struct {
	stage
	span, rest cost
}

// options returns the waypoints that an available span leads on to, with the least that each could cost.
func (c *combiner) options(at stage) []option {
	var options []option
	for _, node := range c.next(at.node, at.left) {
		if length, ok := c.lengths[span{at.node, node}]; ok {
			next := stage{node, at.left - 1}
			o := option{next, cost(math.Round(float64(length) * unitsPerLength)), c.bound(next)}
			if c.toGo(at.node) > 0 {
				o.span += crossingCost
			}
			options = append(options, o)
		}
	}
	return options
}

func (c *combiner) bound(at stage) cost {
	if at.node == c.tail {
		return 0
	}
	least, known := c.bounds[at]
	if !known {
		least = impossible
		for _, o := range c.options(at) {
			least = min(least, o.span+o.rest)
		}
		c.bounds[at] = least
	}
	return least
}

// onward returns the options that re-enter no domain of a route, in random order.
func (c *combiner) onward(at stage, route []ipv4.Addr) []option {
	options := slices.DeleteFunc(c.options(at), func(o option) bool {
		return c.toGo(at.node) > 0 && slices.ContainsFunc(route, func(n ipv4.Addr) bool { return c.domain(n) == c.domain(o.node) })
	})
	shuffle(options, c.ties)
	return options
}

func (c *combiner) search(at stage, spent cost) {
	if at.node == c.tail {
		c.best, c.least = slices.Clone(c.route), spent
		return
	}
	options := c.onward(at, c.route)
	slices.SortStableFunc(options, func(a, b option) int {
		if d := a.span + a.rest - b.span - b.rest; d < -slop || d > slop {
			return cmp.Compare(d, 0)
		}
		return 0
	})
	for _, o := range options {
		if spent+o.span+o.rest < c.least-slop {
			c.route = append(c.route, o.node)
			c.search(o.stage, spent+o.span)
			c.route = c.route[:len(c.route)-1]
		}
	}
}
