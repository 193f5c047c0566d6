package multidomain

import (
	"math/rand/v2"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/result"

	"github.com/roadmlab/roadmlab/internal/machine"
	"github.com/roadmlab/roadmlab/internal/scenario"
	"github.com/roadmlab/roadmlab/internal/stream"
	"github.com/roadmlab/roadmlab/internal/wire/ipv4"
	"github.com/roadmlab/roadmlab/routing"
	"github.com/roadmlab/roadmlab/signaling"
)

// Config is what a Router is told.
type Config struct {
	Graph       *Graph
	Routing     scenario.Routing
	Transparent bool
	// MeanHops is the mean topological shortest length of the node's own domain. Only nE2E needs it.
	MeanHops float64
	Seed     uint64
	Timeout  time.Duration // for a PCEP request
}

// Router finds routes for one node's signalling, and at a border answers the
// questions of other domains. It is pure: see package machine.
type Router struct {
	env       *machine.Env
	cfg       Config
	view      *routing.View
	yardstick yardstick
	pcep      *endpoint
	// silent holds when each border last failed to answer.
	silent map[ipv4.Addr]time.Duration
}

// NewRouter returns a router that decides on the given view.
func NewRouter(env *machine.Env, cfg Config, view *routing.View) *Router {
	r := &Router{env: env, cfg: cfg, view: view, silent: map[ipv4.Addr]time.Duration{}}
	if cfg.Routing.Interdomain == scenario.NE2E {
		r.yardstick.meanHops = cfg.MeanHops
	}
	r.pcep = newEndpoint(env, r.serve)
	return r
}

// Receive acts on a TCP segment of a PCEP session. An error means that it was malformed, and dropped.
func (r *Router) Receive(h ipv4.Header, segment []byte) error { return r.pcep.receive(h, segment) }

// Inside reports whether a node is in this node's domain.
func (r *Router) Inside(node ipv4.Addr) bool {
	return r.cfg.Graph.domain(node) == r.cfg.Graph.domain(r.env.Self)
}

// Follow returns an earlier route if it can carry the demand now.
func (r *Router) Follow(d routing.Demand, route routing.Route) (routing.Route, bool) {
	return r.view.Follow(d, route)
}

// Identify fills in, where the view can, the near port of links that are known by their far end.
func (r *Router) Identify(links []routing.Link) []routing.Link {
	for i, l := range links {
		if l.ID.Port != 0 {
			continue
		}
		for known := range r.view.Links() {
			if known.Reverse == l.Reverse {
				links[i] = known
			}
		}
	}
	return links
}

// Route finds the way across this domain, and at a head end under E2E or nE2E the borders beyond.
func (r *Router) Route(q signaling.Query, answer func(signaling.Route, result.Cause)) {
	ties := stream.New(r.cfg.Seed, stream.TieBreak, uint64(q.Connection), uint64(r.env.Self), uint64(q.Attempt))
	r.env.Tag.Connection = q.Connection
	t := r.cfg.Graph.trip(q.Head, q.Tail, r.cfg.Routing.Slack)
	switch {
	case r.Inside(q.Tail):
		answer(expand(r.view.Search(q.Demand), []ipv4.Addr{q.Tail}, ties))
	case r.cfg.Routing.Interdomain == scenario.CSR:
		answer(r.nearestExit(t, q, ties))
	case q.From != q.Head:
		answer(expand(r.view.Search(q.Demand), q.Waypoints, ties))
	default:
		r.survey(t, q, func(foreign lengths, complete bool) {
			route, failure := r.shortestCombination(t, q, foreign, ties)
			if failure != "" && !complete {
				failure = result.Timeout
			}
			answer(route, failure)
		})
	}
}

// expand makes the way to the first waypoint strict, and leaves the others loose.
func expand(tree *routing.Tree, waypoints []ipv4.Addr, ties *rand.Rand) (signaling.Route, result.Cause) {
	route, ok := tree.Route(waypoints[0], ties)
	if !ok || len(route.Links) == 0 {
		return signaling.Route{}, result.NoRoute
	}
	return signaling.Route{Route: route, Waypoints: waypoints[1:]}, ""
}

func (r *Router) nearestExit(t trip, q signaling.Query, ties *rand.Rand) (signaling.Route, result.Cause) {
	withRoom := r.view.Search(q.Demand)
	q.IgnoreBorderLoad = true // CSR goes to the nearest border, and only there finds its link full
	tree := r.view.Search(q.Demand)
	entry, ok := t.nearestEntry(q.From, tree, q.Passed, q.Avoid, ties)
	if !ok {
		return signaling.Route{}, result.NoRoute
	}
	nearest, _ := tree.Hops(entry)
	if hops, ok := withRoom.Hops(entry); ok && hops == nearest {
		tree = withRoom // of parallel links to it, one that is not full
	}
	return expand(tree, slices.Compact([]ipv4.Addr{entry, q.Tail}), ties)
}

func (r *Router) shortestCombination(t trip, q signaling.Query, known lengths, ties *rand.Rand) (signaling.Route, result.Cause) {
	tree := r.view.Search(q.Demand)
	for _, entry := range t.next(t.head, t.budget) {
		known.measure(t.Graph, span{t.head, entry}, tree, r.yardstick)
	}
	// A domain that says it is full does not know that this connection could share its own old channels.
	for i := 1; i < len(q.Former); i++ {
		s := span{q.Former[i-1], q.Former[i]}
		if _, offered := known[s]; !offered {
			known[s] = lastResort
		}
	}
	for _, b := range q.Avoid {
		delete(known, span{b.Node, b.Toward})
	}
	waypoints, ok := t.shortest(known, ties)
	if !ok {
		return signaling.Route{}, result.NoRoute
	}
	return expand(tree, waypoints, ties)
}
