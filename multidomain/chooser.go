package multidomain

import (
	"math/rand/v2"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/base/rng"
	"github.com/roadmlab/roadmlab/internal/control/protection"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/model/traffic"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/routing"
	"github.com/roadmlab/roadmlab/signaling"
)

// Config holds the routing settings that all the nodes of one domain share. It never changes.
type Config struct {
	graph       *domainGraph
	domain      int
	routing     scenario.Routing
	rerouting   scenario.Rerouting
	transparent bool
	optics      *routing.Optics
	pools       map[[2]ipv4.Addr][]plannedRoute
	seed        uint64
	timeout     time.Duration // for a PCEP request
	pathMetric  pathMetric
	erlangs     func(from, to ipv4.Addr) float64
	protection  protection.Config
}

// Configure returns the configuration of each domain.
func Configure(sc *scenario.Scenario, p *plant.Plant) []*Config {
	domains, erlangs := newDomainGraph(p), traffic.Erlangs(sc)
	meanHops := make([]float64, len(p.Domains))
	if sc.Routing.Interdomain == scenario.NE2E && len(p.Domains) > 1 {
		meanHops = p.MeanHops()
	}
	configs := make([]*Config, len(p.Domains))
	links := p.InnerLinks()
	failures := sc.Failures()
	for d := range configs {
		configs[d] = &Config{
			graph: domains, domain: d, routing: sc.Routing, rerouting: sc.Rerouting, transparent: sc.Layer.Continuous(),
			optics: sc.RoutingOptics(), pools: plannedRoutes(sc.Customer.Plan, p),
			seed: sc.Seed, timeout: sc.Control.PCEP.Timeout, pathMetric: pathMetric{meanHops[d]},
			protection: protection.Config{Recovery: sc.Recovery, Failures: failures, Links: links[d], Translucent: sc.Layer == scenario.Translucent},
			erlangs: func(from, to ipv4.Addr) float64 {
				i, _ := p.NodeAt(from)
				j, _ := p.NodeAt(to)
				return erlangs(i, j)
			},
		}
	}
	return configs
}

// Chooser makes every routing decision of a head end or entry border, from one
// view of its domain. Each node has one; the ideal engine has one for each domain.
type Chooser struct {
	*Config
	view       *routing.View
	planner    *routing.Planner
	fewestHops *routing.Planner
	protector  *protection.Planner
	dice       rng.Dice
}

// NewChooser returns a chooser that decides on the given view.
func NewChooser(cfg *Config, view *routing.View) *Chooser {
	view.Optics = cfg.optics
	planner, err := routing.NewPlanner(view, cfg.routing.Settings, cfg.erlangs)
	if err != nil {
		panic(err) // the scenario's reader has checked the settings
	}
	fewestHops, _ := routing.NewPlanner(view, routing.Settings{}, nil)
	return &Chooser{Config: cfg, view: view, planner: planner, fewestHops: fewestHops, protector: protection.NewPlanner(cfg.protection, planner)}
}

// Advance tells the routing policy the time, before the view changes or a choice is made.
func (c *Chooser) Advance(now time.Duration) { c.planner.Advance(now) }

// Inside reports whether a node is in the chooser's domain.
func (c *Chooser) Inside(node ipv4.Addr) bool { return c.graph.domain(node) == c.domain }

// Follow returns an earlier route if it can carry the demand now.
func (c *Chooser) Follow(d routing.Demand, route routing.Route) (routing.Route, bool) {
	return c.planner.Follow(&d, route)
}

// Pick chooses a connection's wavelength through the domain. Whichever node asks gets the same answer.
func (c *Chooser) Pick(connection uint32, free spectrum.Set) spectrum.Channel {
	return c.planner.Pick(free, c.dice.Roll(c.seed, rng.Wavelength, uint64(connection), uint64(c.domain)))
}

// needsPathCosts reports whether a query needs the path lengths of other domains.
func (c *Chooser) needsPathCosts(q *signaling.Query) bool {
	return q.From == q.Head && !c.Inside(q.Tail) && !c.perDomain(q)
}

// perDomain reports whether each domain chooses its own exit (RFC 5152), as it does under CSR. A protected
// connection is the exception, since the borders of its two LSPs must be chosen together.
func (c *Chooser) perDomain(q *signaling.Query) bool {
	return c.routing.Interdomain == scenario.CSR && q.Guard == nil
}

func (c *Chooser) searchSpace(q *signaling.Query) searchSpace {
	return c.graph.searchSpace(q.Head, q.Tail, c.routing.Slack)
}

// Choose answers a query at once. Where a Router would ask other domains over PCEP, it asks their choosers
// directly. It reuses the route's memory.
func (c *Chooser) Choose(q *signaling.Query, others []*Chooser, route *signaling.Route) result.Cause {
	if q.Like != nil && c.followGroup(q, route) {
		return ""
	}
	var known spanLengths
	if c.needsPathCosts(q) {
		known = spanLengths{}
		spans := slices.DeleteFunc(c.searchSpace(q).spans(), func(s span) bool { return c.Inside(s.from) })
		for from := range bySource(spans) {
			others[c.graph.domain(from[0].from)].measure(from, q.Bidirectional, known)
		}
	}
	return c.choose(q, known, route)
}

// measure adds the lengths of spans that all start at one of this domain's borders.
func (c *Chooser) measure(spans []span, bidirectional bool, into spanLengths) {
	tree := c.view.Search(routing.Demand{From: spans[0].from, Bidirectional: bidirectional, Continuous: c.transparent})
	for _, s := range spans {
		into.measure(c.graph, s, tree, c.pathMetric)
	}
}

// choose finds the route across this domain. At a head end it also chooses the borders beyond, from the
// lengths of the other domains' spans.
func (c *Chooser) choose(q *signaling.Query, foreign spanLengths, route *signaling.Route) result.Cause {
	ties := c.dice.Roll(c.seed, rng.TieBreak, uint64(q.Connection), uint64(q.From), uint64(q.Attempt))
	switch {
	case q.Place > 0:
		return c.fromServicePlan(q, route)
	case c.lacksTransponder(q):
		return result.Transponders
	}
	route.Backup = nil
	if q.Guard != nil && q.Guard.Task != signaling.Restore {
		return c.chooseProtected(q, foreign, ties, route)
	}
	if c.Inside(q.Tail) {
		route.Waypoints = nil
		return c.routeTo(&q.Demand, q.Tail, ties, route)
	}
	demand, waypoints := q.Demand, q.Waypoints
	switch {
	case c.perDomain(q):
		waypoints, demand.IgnoreBorderLoad = c.nearestExit(q, ties)
	case q.From == q.Head:
		return c.chooseBorders(q, c.availableSpans(q, foreign), ties, route)
	}
	if len(waypoints) == 0 {
		return result.NoRoute
	}
	// The first waypoint is expanded into strict hops, and the others stay loose.
	route.Waypoints = waypoints[1:]
	return c.routeTo(&demand, waypoints[0], ties, route)
}

// chooseBorders takes the shortest sequence of borders. Path lengths say nothing of optical reach, so on the
// translucent layer it tries the next shortest if the first span has no route.
func (c *Chooser) chooseBorders(q *signaling.Query, known spanLengths, ties *rand.Rand, route *signaling.Route) result.Cause {
	for failure := result.NoRoute; ; {
		waypoints, _ := c.searchSpace(q).shortest(known, ties)
		if len(waypoints) == 0 {
			return failure
		}
		route.Waypoints = waypoints[1:]
		failure = c.routeTo(&q.Demand, waypoints[0], ties, route)
		if failure == "" || c.optics == nil {
			return failure
		}
		delete(known, span{q.Head, waypoints[0]})
	}
}

func (c *Chooser) routeTo(d *routing.Demand, to ipv4.Addr, ties *rand.Rand, route *signaling.Route) result.Cause {
	return protection.Cause(c.planner.Route(d, to, ties, &route.Route))
}

// nearestExit returns the waypoints that CSR takes from here, and reports whether every nearest border link to
// the first is full. CSR goes to the nearest border all the same, and is refused there.
func (c *Chooser) nearestExit(q *signaling.Query, ties *rand.Rand) (waypoints []ipv4.Addr, full bool) {
	regardless := q.Demand
	regardless.IgnoreBorderLoad = true
	tree := c.view.Search(regardless)
	entry, ok := c.searchSpace(q).nearestEntry(q.From, tree, q.Passed, q.Avoid, ties)
	if !ok {
		return nil, false
	}
	nearest, _ := tree.Hops(entry)
	hops, room := c.view.Search(q.Demand).Hops(entry)
	return slices.Compact([]ipv4.Addr{entry, q.Tail}), !room || hops > nearest
}

// availableSpans adds the head end's own spans to those of the other domains, and removes those on which an
// attempt was refused.
func (c *Chooser) availableSpans(q *signaling.Query, known spanLengths) spanLengths {
	t, tree := c.searchSpace(q), c.view.Search(q.Demand)
	for _, entry := range t.next(t.head, t.maxCrossings) {
		known.measure(t.domainGraph, span{t.head, entry}, tree, c.pathMetric)
	}
	// A domain that says it is full does not know that this connection could share its own old channels.
	for i := 1; i < len(q.Former); i++ {
		s := span{q.Former[i-1], q.Former[i]}
		if _, offered := known[s]; !offered {
			known[s] = lastResort
		}
	}
	for _, b := range q.Avoid {
		if b.Beside == nil {
			delete(known, span{b.Node, b.Toward})
		}
	}
	return known
}
