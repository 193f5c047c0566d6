package metrics

import (
	"cmp"
	"time"

	"github.com/roadmlab/roadmlab/internal/host/dataplane"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/model/traffic"
)

// Counters records what becomes of requests, for every engine alike. The caller keeps an Entry for
// each request, and says when its light comes and goes.
type Counters struct {
	sc    *scenario.Scenario
	plant *plant.Plant

	translucent bool
	pending     int // requests without an answer
	dark        int // accepted connections without light
	frozen      bool
	changed     time.Duration
	cuts        int // fibres without light
	everCut     bool

	requests    *requests
	restoration result.Restoration
	outages     sample
	// upS and downS sum the seconds that accepted connections spent with and without light.
	upS, downS float64
	protectionCounts
	groups
	moves
}

// Entry is the state that Counters needs for one request.
type Entry struct {
	traffic.Request
	state result.State
	cause result.Cause
	// period is the period in which the request arrived.
	period        period
	setup, outage time.Duration
	// since is when the connection entered its present state.
	since    time.Duration
	stranded bool // a round of restoration has failed in this outage

	switches int
	// Only a Collector uses these.
	firstPath time.Duration
	hops      int
	overhead  result.Volume
}

// NewCounters returns counters that stand at zero.
func NewCounters(sc *scenario.Scenario, p *plant.Plant) *Counters {
	cs := &Counters{sc: sc, plant: p, translucent: sc.Layer == scenario.Translucent, requests: newRequests(sc, p), groups: newGroups(sc)}
	cs.rerouting.ByMotive = map[string]int{}
	// With a buffer, even the ideal engine's millions of requests have set-up times, so they are sampled.
	if sc.Traffic.Buffer {
		cs.requests.setups.limit = 1 << 16
	}
	return cs
}

// Enter starts an entry afresh, for the request that it holds.
func (cs *Counters) Enter(c *Entry) {
	c.state = result.Pending
	c.cause = ""
	c.period = beforeCut
	c.setup = 0
	c.outage = 0
	c.stranded = false
	c.switches = 0
	if !cs.counting && !c.Warmup {
		cs.counting = true
		cs.countFrom = c.At
		cs.countTo = c.At
	}
	if cs.cuts > 0 {
		c.period = duringCut
	} else if cs.everCut {
		c.period = afterRepair
	}
	cs.pending++
}

// CountCut notes that a fibre has gone dark, or got its light back.
func (cs *Counters) CountCut(cut bool) {
	cs.everCut = true
	if cut {
		cs.cuts++
	} else {
		cs.cuts--
	}
}

// account adds the time that a connection has spent in its present state.
func (cs *Counters) account(c *Entry, until time.Duration) {
	switch spent := float64(max(until-c.since, 0)) / float64(time.Second); {
	case cs.frozen:
	case c.state == result.Up:
		cs.upS += spent
	case c.state == result.Lost:
		cs.downS += spent
	}
}

func (cs *Counters) setState(c *Entry, state result.State, at time.Duration) {
	cs.account(c, at)
	if c.state == result.Pending {
		cs.pending--
	}
	if c.state == result.Lost {
		cs.dark--
	}
	if state == result.Lost {
		cs.dark++
	}
	c.state = state
	c.since = at
	c.stranded = false
	cs.changed = max(cs.changed, at)
}

// Accept notes that a request has been set up on a route.
func (cs *Counters) Accept(c *Entry, at time.Duration, route []dataplane.Hop) {
	c.setup = at - c.At
	cs.setState(c, result.Up, at)
	cs.requests.answer(c, route)
	cs.answerGroups(c)
}

// Block notes that a request has been refused.
func (cs *Counters) Block(c *Entry, at time.Duration, cause result.Cause) {
	c.cause = cause
	cs.setState(c, result.Blocked, at)
	cs.requests.answer(c, nil)
	cs.answerGroups(c)
}

// Release notes the end of an accepted connection.
func (cs *Counters) Release(c *Entry, at time.Duration) {
	if c.state == result.Lost && !cs.frozen {
		// A connection that leaves during its restoration says nothing about how the restoration would have ended.
		if c.stranded || at-c.since > cs.sc.Control.SetupTimeout {
			cs.endOutage(c, at, &cs.restoration.Lost)
		} else {
			cs.endOutage(c, at, &cs.restoration.Departed)
		}
	}
	cs.setState(c, result.Released, at)
}

// Strand notes a round of restoration that failed.
func (cs *Counters) Strand(c *Entry) { c.stranded = true }

// Crankback notes another attempt after a refusal.
func (cs *Counters) Crankback(c *Entry) { cs.requests.crankback(c) }

// SetLit starts or ends an outage. Switched says whether a switch has changed, rather than a fibre.
func (cs *Counters) SetLit(c *Entry, at time.Duration, lit, switched bool) {
	switch {
	case cs.frozen:
	case c.state == result.Up && !lit:
		cs.setState(c, result.Lost, at)
	case c.state == result.Lost && lit:
		if switched && !c.stranded {
			cs.restoration.Rerouted++
		}
		cs.outages.add(cs.endOutage(c, at, &cs.restoration.Restored))
		cs.setState(c, result.Up, at)
	}
}

func (cs *Counters) endOutage(c *Entry, at time.Duration, outcome *int) time.Duration {
	outage := max(at-c.since, 0) // on the live engine, nodes' clocks may be a step apart
	c.outage += outage
	*outcome++
	for _, g := range cs.groupsOf(c) {
		g.endOutage(outage, outcome == &cs.restoration.Restored, outcome == &cs.restoration.Lost)
	}
	return outage
}

// Pending counts the requests that have had no answer.
func (cs *Counters) Pending() int { return cs.pending }

// Settled reports whether every request has its answer and every connection its light.
func (cs *Counters) Settled() bool { return cs.pending == 0 && cs.dark == 0 }

// Changed is when a request was last answered or released, or a connection's light came or went.
func (cs *Counters) Changed() time.Duration { return cs.changed }

// Close ends the duration, given the entries still open. Those that are dark are lost. Answers go on being counted.
func (cs *Counters) Close(open []*Entry, at time.Duration) {
	for _, c := range open {
		cs.account(c, at)
		if c.state == result.Lost {
			cs.endOutage(c, at, &cs.restoration.Lost)
		}
	}
	cs.frozen = true
}

// Member is one of a connection's LSPs as it stands.
type Member struct {
	Number        uint32
	Route, Backup []dataplane.Hop
	// Regenerators lists the nodes of the route that regenerate it.
	Regenerators []int
	// Exposed counts the links of the route that the backup does not protect.
	Exposed int
	// Shared counts the links on which the backup shares a channel.
	Shared int
}

// Describe reports a connection, whose members count only if it is up. An entry never entered is pending.
func (cs *Counters) Describe(c *Entry, members []Member) result.Connection {
	d := result.Connection{
		ID: c.Name, State: cmp.Or(c.state, result.Pending), Cause: string(c.cause), Route: []string{}, Channels: []int{},
		SetupMs: result.Milliseconds(c.setup), OutageMs: result.Milliseconds(c.outage), Overhead: c.overhead, Switches: c.switches,
	}
	if c.state != result.Up {
		return d
	}
	first := members[0]
	d.Route = cs.labels(c.From, first.Route)
	if first.Backup != nil {
		d.Backup = cs.labels(c.From, first.Backup)
		d.Exposed = first.Exposed
	}
	for _, node := range first.Regenerators {
		d.Regenerated = append(d.Regenerated, cs.plant.Label(node))
	}
	for _, hop := range first.Route {
		d.Channels = append(d.Channels, int(hop.Channel))
	}
	for i := 0; len(members) > 1 && i < len(members); i++ {
		d.Members = append(d.Members, cs.labels(c.From, members[i].Route))
	}
	return d
}

func (cs *Counters) labels(from int, route []dataplane.Hop) []string {
	labels := []string{cs.plant.Label(from)}
	for _, hop := range route {
		labels = append(labels, cs.plant.Label(cs.plant.To(hop.Fibre).Node))
	}
	return labels
}

// Fill writes the counts into a result.
func (cs *Counters) Fill(r *result.Result) {
	cs.requests.fill(r)
	cs.fillGroups(r)
	cs.fillMoves(r)
	r.Protection = cs.protection()
	r.Restoration = cs.restoration
	r.Restoration.Affected = cs.restoration.Restored + cs.restoration.Lost
	r.Restoration.OutageMs, r.Restoration.OutagePercentilesMs = cs.outages.spread(), result.Percentiles(cs.outages.kept)
	r.Restoration.Reroutability = share(float64(cs.restoration.Rerouted), float64(r.Restoration.Affected))
	r.Availability = share(cs.upS, cs.upS+cs.downS)
}

// share returns part/whole, or 1 if whole is 0, since nothing has then gone wrong.
func share(part, whole float64) float64 {
	if whole == 0 {
		return 1
	}
	return part / whole
}
