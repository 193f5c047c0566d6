package multidomain

import (
	"cmp"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/control/protection"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/routing"
	"github.com/roadmlab/roadmlab/signaling"
)

// A protected connection is two LSPs from end to end. The head end chooses the borders of both, so that they
// can cross by different links. In each domain the working LSP's entry border picks a route that leaves room
// for the backup, and the backup's entry border later finds that room.

// maxCombinations is how many sequences of borders a head end tries for each LSP.
const maxCombinations = 8

// Exempt reports whether a head end's route is reliable enough for a service without a backup.
func (c *Chooser) Exempt(service *scenario.Service, route signaling.Route) bool {
	return c.protector.Exempt(&protection.Request{Service: service, Crosses: route.Links[len(route.Links)-1].Border}, len(route.Links))
}

func (c *Chooser) request(q *signaling.Query, ties *rand.Rand) *protection.Request {
	return &protection.Request{
		Service: q.Guard.Service, Head: q.Head, Tail: q.Tail, Crosses: !c.Inside(q.Head) || !c.Inside(q.Tail), Demand: &q.Demand, Ties: ties,
	}
}

func backupRoute(b protection.Backup, waypoints []ipv4.Addr) *signaling.Route {
	if b.Links == nil {
		return nil
	}
	return &signaling.Route{Route: b.Route, Waypoints: waypoints, Claim: b.Claim, Exposed: b.Exposed}
}

// followGroup gives a member of a group the same routes as the previous member, if they have free channels.
func (c *Chooser) followGroup(q *signaling.Query, route *signaling.Route) bool {
	if q.Like == nil {
		return false
	}
	working, ok := c.Follow(q.Demand, q.Like.Route)
	working.Links = slices.Clone(working.Links)
	*route = signaling.Route{Route: working, Waypoints: q.Like.Waypoints}
	if !ok || q.Guard == nil || c.Exempt(q.Guard.Service, *route) {
		return ok
	}
	if like := q.Like.Backup; like != nil {
		r := c.request(q, nil)
		r.To = like.Onward()[0]
		b, _ := c.protector.Follow(r, working.Links, like.IDs(), like.Exposed)
		route.Backup = backupRoute(b, like.Waypoints)
	}
	return route.Backup != nil
}

func (c *Chooser) chooseProtected(q *signaling.Query, known spanLengths, ties *rand.Rand, route *signaling.Route) result.Cause {
	r, ways := c.request(q, ties), [][]ipv4.Addr{q.Waypoints}
	switch {
	case c.Inside(q.Tail):
		ways[0] = []ipv4.Addr{q.Tail}
	case q.From == q.Head:
		known = c.availableSpans(q, known)
		if q.Guard.Task == signaling.Pair {
			return c.pairAcross(q, r, known, route)
		}
		ways = c.searchSpace(q).kShortest(c.searchSpace(q).disjointFrom(known, q.Guard.Mate, r.Disjoint), ties)
	}
	if q.Guard.Task == signaling.Protect {
		return c.protect(q, r, ways, route)
	}
	r.To, route.Waypoints = ways[0][0], ways[0][1:]
	mate, entry := span{q.Head, q.Tail}, []routing.Link(nil)
	if q.From != q.Head {
		var crosses bool
		mate, crosses = c.graph.spanIn(c.domain, q.Guard.Mate)
		if !crosses {
			return c.routeTo(&q.Demand, r.To, ties, route)
		}
		link, _ := c.view.Link(q.Guard.Entry)
		entry = append(entry, link)
	}
	b, failure := c.protector.Pair(r, entry, protection.Span{From: mate.from, To: mate.to}, &route.Route)
	if q.From == q.Head {
		route.Backup = backupRoute(b, nil)
	}
	return failure
}

func (c *Chooser) protect(q *signaling.Query, r *protection.Request, ways [][]ipv4.Addr, route *signaling.Route) result.Cause {
	if slices.ContainsFunc(q.Guard.Working, func(l routing.Link) bool { return l.Capacity == 0 }) {
		// After a restart, the view may not show that link yet.
		return result.NoRoute
	}
	var entry *routing.Link
	if link, entered := c.view.Link(q.Guard.Entry); entered {
		entry = &link
	}
	for _, way := range ways {
		var b protection.Backup
		var found bool
		r.To = way[0]
		if q.Guard.Along != nil {
			b, found = c.protector.Follow(r, q.Guard.Working, q.Guard.Along, nil)
		} else {
			b, found = c.protector.Protect(r, q.Guard.Working, entry)
		}
		if found {
			*route = *backupRoute(b, way[1:])
			return ""
		}
	}
	return result.NoRoute
}

// pairAcross takes the shortest sequence of borders for which there is a disjoint second one.
func (c *Chooser) pairAcross(q *signaling.Query, r *protection.Request, known spanLengths, route *signaling.Route) result.Cause {
	t, failure := c.searchSpace(q), result.NoRoute
	var tried [][2]ipv4.Addr // the pairs of first waypoints tried so far
	for _, working := range t.kShortest(known, r.Ties) {
		if failure == result.NoRoute {
			failure = result.Unprotectable
		}
		for _, backup := range t.kShortest(t.disjointFrom(known, working, r.Disjoint), r.Ties) {
			exits := [2]ipv4.Addr{working[0], backup[0]}
			if slices.Contains(tried, exits) || slices.ContainsFunc(q.Avoid, func(b routing.Blockage) bool { return t.wasRefused(b, working, backup) }) {
				continue
			}
			r.To = working[0]
			tried = append(tried, exits)
			switch b, cause := c.protector.Pair(r, nil, protection.Span{From: q.Head, To: backup[0]}, &route.Route); cause {
			case "":
				route.Waypoints = working[1:]
				route.Backup = backupRoute(b, backup[1:])
				return ""
			case result.Policy:
				failure = cause
			}
		}
	}
	return failure
}

// wasRefused reports whether a border has already failed to fit these two routes into its domain.
func (g *domainGraph) wasRefused(b routing.Blockage, working, backup []ipv4.Addr) bool {
	domain := g.domain(b.Node)
	own, _ := g.spanIn(domain, working)
	mate, _ := g.spanIn(domain, backup)
	refused, _ := g.spanIn(domain, b.Beside)
	return b.Beside != nil && own == span{b.Node, b.Toward} && mate == refused
}

// disjointFrom returns the spans that can be used without sharing a border link with a working route, or an
// entry border if nodes must be disjoint too.
func (t searchSpace) disjointFrom(known spanLengths, working []ipv4.Addr, kinds risk.Kinds) spanLengths {
	known = maps.Clone(known)
	from := t.head
	for _, entry := range working {
		taken := adjacency{t.domain(from), entry}
		maps.DeleteFunc(known, func(s span, _ float32) bool {
			return s.to == entry && (kinds&risk.Nodes != 0 && entry != t.tail || t.domain(s.from) == taken.domain && t.parallelLinks[taken] == 1)
		})
		from = entry
	}
	return known
}

// kShortest returns up to maxCombinations sequences of borders, shortest first.
func (t searchSpace) kShortest(l spanLengths, ties *rand.Rand) (found [][]ipv4.Addr) {
	type partial struct {
		option
		route []ipv4.Addr
	}
	c := borderSearch{searchSpace: t, lengths: l, ties: ties, bounds: map[searchState]cost{}}
	// In a partial route, span is the whole cost so far. Among equal routes the newest goes first, so that the
	// search does not expand every tie.
	for waiting := []partial{{option: option{searchState: searchState{t.head, t.maxCrossings}}}}; len(waiting) > 0 && len(found) < maxCombinations; {
		slices.SortStableFunc(waiting, func(a, b partial) int { return cmp.Compare(b.span+b.rest, a.span+a.rest) })
		at := waiting[len(waiting)-1]
		waiting = waiting[:len(waiting)-1]
		if at.node == t.tail {
			found = append(found, at.route)
			continue
		}
		for _, o := range c.onward(at.searchState, at.route) {
			o.span += at.span
			if o.rest < infinite {
				waiting = append(waiting, partial{o, append(slices.Clip(at.route), o.node)})
			}
		}
	}
	return found
}
