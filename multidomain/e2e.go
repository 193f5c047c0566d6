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

// spanLengths holds the spans that have an available path. PCEP carries them as 32-bit floats.
type spanLengths map[span]float32

// lastResort is longer than any route, so a span of this length is taken only if there is no other.
const lastResort = 1 << 20

// pathMetric turns a span's hops into the length that its domain reports.
type pathMetric struct {
	// meanHops is the domain's mean topological shortest length under nE2E, and 0 under E2E.
	meanHops float64
}

// length is a term of equation 7.5 (E2E) or 7.6 (nE2E). A border link belongs
// to no domain's mean, so equation 7.6 leaves it out.
func (y pathMetric) length(hops int, crosses bool) float32 {
	if y.meanHops == 0 {
		return float32(hops)
	}
	if crosses {
		hops--
	}
	return float32(float64(hops) / y.meanHops)
}

// measure adds the length of a span in the tree's domain, if it has an available path.
func (l spanLengths) measure(g *domainGraph, s span, tree *routing.Tree, y pathMetric) {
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

// searchState is a waypoint, with the number of crossings still allowed beyond it.
type searchState struct {
	node ipv4.Addr
	left int
}

// spans lists every span that a route within maxCrossings could use, sorted by domain.
func (t searchSpace) spans() []span {
	var spans []span
	queue := []searchState{{t.head, t.maxCrossings}}
	// The search is breadth first, so each waypoint is first met with the most crossings left.
	for met := map[ipv4.Addr]bool{t.tail: true}; len(queue) > 0; queue = queue[1:] {
		at := queue[0]
		for _, next := range t.next(at.node, at.left) {
			spans = append(spans, span{at.node, next})
			if !met[next] {
				met[next] = true
				queue = append(queue, searchState{next, at.left - 1})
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
	infinite       cost = math.MaxInt64 / 4
	// tolerance absorbs the rounding in a sum of lengths.
	tolerance cost = 8
	// crossingCost settles ties in favour of fewer domains.
	crossingCost = 4 * tolerance
)

// shortest returns the waypoints after the head, ending with the tail, whose spans add up to the least. It
// never re-enters a domain, and breaks ties at random.
func (t searchSpace) shortest(l spanLengths, ties *rand.Rand) ([]ipv4.Addr, bool) {
	c := borderSearch{searchSpace: t, lengths: l, ties: ties, bounds: map[searchState]cost{}, least: infinite}
	c.search(searchState{t.head, t.maxCrossings}, 0)
	return c.best, c.best != nil
}

// borderSearch is a branch-and-bound search for a sequence of borders. Its bound allows a route to re-enter a
// domain, which takes at least two extra crossings. With less slack than that the bound is exact, and the
// search never backtracks.
type borderSearch struct {
	searchSpace
	lengths spanLengths
	ties    *rand.Rand
	bounds  map[searchState]cost

	route, best []ipv4.Addr
	least       cost
}

// option is a next waypoint, with the cost of the span to it and a lower bound on the cost from there to the
// tail.
type option struct {
	searchState
	span, rest cost
}

// options returns the waypoints that an available span leads on to, with the least that each could cost.
func (c *borderSearch) options(at searchState) []option {
	var options []option
	for _, node := range c.next(at.node, at.left) {
		if length, ok := c.lengths[span{at.node, node}]; ok {
			next := searchState{node, at.left - 1}
			o := option{next, cost(math.Round(float64(length) * unitsPerLength)), c.bound(next)}
			if c.crossingsToTail(at.node) > 0 {
				o.span += crossingCost
			}
			options = append(options, o)
		}
	}
	return options
}

// bound returns the least cost from a waypoint to the tail, if domains could be re-entered.
func (c *borderSearch) bound(at searchState) cost {
	if at.node == c.tail {
		return 0
	}
	least, known := c.bounds[at]
	if !known {
		least = infinite
		for _, o := range c.options(at) {
			least = min(least, o.span+o.rest)
		}
		c.bounds[at] = least
	}
	return least
}

// onward returns the options that re-enter no domain of a route, in random order.
func (c *borderSearch) onward(at searchState, route []ipv4.Addr) []option {
	options := slices.DeleteFunc(c.options(at), func(o option) bool {
		return c.crossingsToTail(at.node) > 0 && slices.ContainsFunc(route, func(n ipv4.Addr) bool { return c.domain(n) == c.domain(o.node) })
	})
	shuffle(options, c.ties)
	return options
}

func (c *borderSearch) search(at searchState, spent cost) {
	if at.node == c.tail {
		c.best = slices.Clone(c.route)
		c.least = spent
		return
	}
	options := c.onward(at, c.route)
	slices.SortStableFunc(options, func(a, b option) int {
		if d := a.span + a.rest - b.span - b.rest; d < -tolerance || d > tolerance {
			return cmp.Compare(d, 0)
		}
		return 0
	})
	for _, o := range options {
		if spent+o.span+o.rest < c.least-tolerance {
			c.route = append(c.route, o.node)
			c.search(o.searchState, spent+o.span)
			c.route = c.route[:len(c.route)-1]
		}
	}
}
