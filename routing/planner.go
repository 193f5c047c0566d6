package routing

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"time"

	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

// Settings names a policy and a way to choose wavelengths. The zero value is adaptive shortest path first
// (ASPF) with first fit.
type Settings struct {
	Policy string
	// Parameters holds the values that override the policy's defaults.
	Parameters map[string]float64
	Wavelength string
	// Holding is the mean holding time, which is the unit of a Sampler's interval. If it is 0, one second is used.
	Holding time.Duration
}

// Verdict is the outcome of asking for a route.
type Verdict uint8

// Verdicts.
const (
	Found         Verdict = iota
	Unreachable           // no route can carry the demand
	Declined              // a route can carry the demand, but the policy refused
	NoRegenerator         // on the translucent layer, a route would exist with more free regenerators
	NoWavelength          // on the translucent layer, a route would exist with more free wavelengths
)

// Planner makes the routing decisions of one view. It is not safe for concurrent use.
type Planner struct {
	view           *View
	policy         Policy
	trusted        bool // the policy is built in, so its paths need no check
	pickWavelength wavelengthRule
	request        Request
	constrained    ConstrainedGraph
	// translucent is kept so that its memory is reused.
	translucent translucentSearch

	// interval is the time between a Sampler's samples, and due is the time of the next.
	interval, due time.Duration
}

// NewPlanner returns a planner for a view. erlangs, which may be nil, gives
// the load expected from one node of the domain to another.
func NewPlanner(view *View, s Settings, erlangs func(from, to NodeID) float64) (*Planner, error) {
	name := cmp.Or(s.Policy, "aspf")
	d := policies[name]
	if d.create == nil {
		return nil, fmt.Errorf("unknown routing policy %q; this program has %s", name, strings.Join(Policies(), ", "))
	}
	values, err := d.values(s.Parameters)
	if err != nil {
		return nil, fmt.Errorf("routing policy %q: %w", name, err)
	}
	fit, err := wavelengthRuleNamed(s.Wavelength)
	if err != nil {
		return nil, err
	}
	p := &Planner{
		view: view, policy: d.create(values), trusted: builtIn[name].create != nil, pickWavelength: fit,
		request: Request{erlangs: erlangs, policy: name}, due: math.MaxInt64,
	}
	if sampler, ok := p.policy.(Sampler); ok {
		const longest = 1 << 60
		interval := sampler.Interval() * float64(cmp.Or(s.Holding, time.Second))
		if interval <= 0 || math.IsNaN(interval) {
			return nil, fmt.Errorf("routing policy %q: its Interval is %v, but must be above 0", name, sampler.Interval())
		}
		p.interval = time.Duration(min(math.Ceil(interval), longest))
		p.due = p.interval
	}
	return p, nil
}

// Route finds a route to another node of the domain, or to the far end of a border link. It reuses the memory
// of into, and leaves into unchanged unless the verdict is Found.
func (p *Planner) Route(d *Demand, to NodeID, ties *rand.Rand, into *Route) Verdict {
	g, r := p.view.graph(), &p.request
	source, hasSource := g.node(d.From)
	target, hasTarget := g.node(to)
	if !hasSource || !hasTarget || source == target {
		return Unreachable
	}
	if p.view.Optics != nil {
		return p.routeTranslucent(d, source, target, ties, into)
	}
	r.Graph = g
	r.From = source
	r.To = target
	r.Rand = ties
	r.routable = false
	r.arena = r.arena[:0]
	r.filter.reset(d)
	path := p.policy.Choose(r)
	switch {
	case len(path) == 0 && r.reachable():
		return Declined
	case len(path) == 0:
		return Unreachable
	case !p.trusted:
		r.Graph = g
		r.From = source
		r.To = target
		r.check(path)
	}
	into.Links = g.links(path, into.Links)
	into.Free = r.filter.along(g, path, into.Free)
	return Found
}

// Follow reports whether a route found earlier can carry the demand now, and returns it with the wavelengths
// that are free on it. The policy is not consulted.
func (p *Planner) Follow(d *Demand, route Route) (Route, bool) {
	if len(route.Links) == 0 {
		return route, true
	}
	g, path := p.view.graph(), make(Path, len(route.Links))
	for i, l := range route.Links {
		var works bool
		path[i], works = g.edge(l.ID)
		if !works {
			return Route{}, false
		}
	}
	if p.view.Optics != nil {
		return p.followTranslucent(d, path)
	}
	var f filter
	f.reset(d)
	if !f.passesAll(g, path) || !f.meetsContinuity(g, path) {
		return Route{}, false
	}
	return Route{Links: route.Links, Free: f.along(g, path, nil)}, true
}

// Pick chooses one of the free wavelengths, or spectrum.None if there is none.
func (p *Planner) Pick(free spectrum.Set, draw *rand.Rand) spectrum.Channel {
	return p.pickWavelength(p.view, free, draw)
}

// Advance tells the planner the time. Call it before the view changes, and before Route.
func (p *Planner) Advance(now time.Duration) {
	if now >= p.due {
		p.sample(now)
	}
}

func (p *Planner) sample(now time.Duration) {
	if sampler, ok := p.policy.(Sampler); ok {
		times := (now-p.due)/p.interval + 1
		p.due += times * p.interval
		sampler.Sample(p.view.graph(), int(min(times, math.MaxInt32)))
	}
}
