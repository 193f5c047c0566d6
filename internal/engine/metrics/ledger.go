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

// Counters counts what becomes of requests, for every engine alike. The caller
// keeps the entries, and says when their light comes and goes.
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
	upS, downS  float64 // of all accepted connections together
	guarantees
	groups
	moves
}

// Entry is one request's line in a ledger.
type Entry struct {
	traffic.Request
	state         result.State
	cause         result.Cause
	period        period // in which it was requested
	setup, outage time.Duration
	since         time.Duration // in its present state
	stranded      bool          // a round of restoration has failed in this outage

	switches int
	// Only a Tally uses these.
	firstPath time.Duration
	hops      int
	overhead  result.Volume
}

// NewCounters returns an empty ledger.
func NewCounters(sc *scenario.Scenario, p *plant.Plant) *Counters {
	l := &Counters{sc: sc, plant: p, translucent: sc.Layer == scenario.Translucent, requests: newRequests(sc, p), groups: newGroups(sc)}
	l.rerouting.ByMotive = map[string]int{}
	if sc.Traffic.Buffer { // even the ideal engine's millions of requests then have set-up times
		l.requests.setups.limit = 1 << 16
	}
	return l
}

// Enter starts an entry afresh, for the request that it holds.
func (l *Counters) Enter(c *Entry) {
	c.state, c.cause, c.period, c.setup, c.outage, c.stranded = result.Pending, "", beforeCut, 0, 0, false
	c.switches = 0
	if !l.counting && !c.Warmup {
		l.counting, l.countFrom, l.countTo = true, c.At, c.At
	}
	if l.cuts > 0 {
		c.period = duringCut
	} else if l.everCut {
		c.period = afterRepair
	}
	l.pending++
}

// CountCut notes that a fibre has gone dark, or got its light back.
func (l *Counters) CountCut(cut bool) {
	l.everCut = true
	if cut {
		l.cuts++
	} else {
		l.cuts--
	}
}

// account adds the time that a connection has spent in its present state.
func (l *Counters) account(c *Entry, until time.Duration) {
	switch spent := float64(max(until-c.since, 0)) / float64(time.Second); {
	case l.frozen:
	case c.state == result.Up:
		l.upS += spent
	case c.state == result.Lost:
		l.downS += spent
	}
}

func (l *Counters) become(c *Entry, state result.State, at time.Duration) {
	l.account(c, at)
	if c.state == result.Pending {
		l.pending--
	}
	if c.state == result.Lost {
		l.dark--
	}
	if state == result.Lost {
		l.dark++
	}
	c.state, c.since, c.stranded = state, at, false
	l.changed = max(l.changed, at)
}

// Accept notes that a request has been set up on a route.
func (l *Counters) Accept(c *Entry, at time.Duration, route []dataplane.Hop) {
	c.setup = at - c.At
	l.become(c, result.Up, at)
	l.requests.answer(c, route)
	l.answerGroups(c)
}

// Block notes that a request has been refused.
func (l *Counters) Block(c *Entry, at time.Duration, cause result.Cause) {
	c.cause = cause
	l.become(c, result.Blocked, at)
	l.requests.answer(c, nil)
	l.answerGroups(c)
}

// Release notes the end of an accepted connection.
func (l *Counters) Release(c *Entry, at time.Duration) {
	if c.state == result.Lost && !l.frozen {
		// One that leaves while its restoration is still under way says nothing about how that would have ended.
		if c.stranded || at-c.since > l.sc.Control.SetupTimeout {
			l.endOutage(c, at, &l.restoration.Lost)
		} else {
			l.endOutage(c, at, &l.restoration.Departed)
		}
	}
	l.become(c, result.Released, at)
}

// Strand notes a round of restoration that failed.
func (l *Counters) Strand(c *Entry) { c.stranded = true }

// Crankback notes another attempt after a refusal.
func (l *Counters) Crankback(c *Entry) { l.requests.crankback(c) }

// SetLit starts or ends an outage, after a change to a switch or else to a fibre.
func (l *Counters) SetLit(c *Entry, at time.Duration, lit, switched bool) {
	switch {
	case l.frozen:
	case c.state == result.Up && !lit:
		l.become(c, result.Lost, at)
	case c.state == result.Lost && lit:
		if switched && !c.stranded {
			l.restoration.Rerouted++
		}
		l.outages.add(l.endOutage(c, at, &l.restoration.Restored))
		l.become(c, result.Up, at)
	}
}

func (l *Counters) endOutage(c *Entry, at time.Duration, outcome *int) time.Duration {
	outage := max(at-c.since, 0) // on the live engine, nodes' clocks may be a step apart
	c.outage += outage
	*outcome++
	for _, g := range l.groupsOf(c) {
		g.endOutage(outage, outcome == &l.restoration.Restored, outcome == &l.restoration.Lost)
	}
	return outage
}

// Pending counts the requests that have had no answer.
func (l *Counters) Pending() int { return l.pending }

// Settled reports whether every request has its answer and every connection its light.
func (l *Counters) Settled() bool { return l.pending == 0 && l.dark == 0 }

// Changed is when a request was last answered or released, or a connection's light came or went.
func (l *Counters) Changed() time.Duration { return l.changed }

// Close ends the duration, given the entries still open. Those that are dark are lost. Answers go on being counted.
func (l *Counters) Close(open []*Entry, at time.Duration) {
	for _, c := range open {
		l.account(c, at)
		if c.state == result.Lost {
			l.endOutage(c, at, &l.restoration.Lost)
		}
	}
	l.frozen = true
}

// Member is one of a connection's LSPs as it stands.
type Member struct {
	Number        uint32
	Route, Backup []dataplane.Hop
	Regenerators  []int // nodes of the route
	Exposed       int   // links of the route that the backup is not for
	Shared        int   // links on which the backup shares a channel
}

// Describe reports a connection, whose members count only if it is up. An entry never entered is pending.
func (l *Counters) Describe(c *Entry, members []Member) result.Connection {
	d := result.Connection{
		ID: c.Name, State: cmp.Or(c.state, result.Pending), Cause: string(c.cause), Route: []string{}, Channels: []int{},
		SetupMs: result.Milliseconds(c.setup), OutageMs: result.Milliseconds(c.outage), Overhead: c.overhead, Switches: c.switches,
	}
	if c.state != result.Up {
		return d
	}
	first := members[0]
	d.Route = l.labels(c.From, first.Route)
	if first.Backup != nil {
		d.Backup, d.Exposed = l.labels(c.From, first.Backup), first.Exposed
	}
	for _, node := range first.Regenerators {
		d.Regenerated = append(d.Regenerated, l.plant.Label(node))
	}
	for _, hop := range first.Route {
		d.Channels = append(d.Channels, int(hop.Channel))
	}
	for i := 0; len(members) > 1 && i < len(members); i++ {
		d.Members = append(d.Members, l.labels(c.From, members[i].Route))
	}
	return d
}

func (l *Counters) labels(from int, route []dataplane.Hop) []string {
	labels := []string{l.plant.Label(from)}
	for _, hop := range route {
		labels = append(labels, l.plant.Label(l.plant.To(hop.Fibre).Node))
	}
	return labels
}

// Fill writes the ledger into a result.
func (l *Counters) Fill(r *result.Result) {
	l.requests.fill(r)
	l.fillGroups(r)
	l.fillMoves(r)
	r.Protection = l.protection()
	r.Restoration = l.restoration
	r.Restoration.Affected = l.restoration.Restored + l.restoration.Lost
	r.Restoration.OutageMs, r.Restoration.OutagePercentilesMs = l.outages.spread(), result.Percentiles(l.outages.kept)
	r.Restoration.Reroutability = share(float64(l.restoration.Rerouted), float64(r.Restoration.Affected))
	r.Availability = share(l.upS, l.upS+l.downS)
}

// share counts none of none as all: nothing went wrong.
func share(part, whole float64) float64 {
	if whole == 0 {
		return 1
	}
	return part / whole
}
