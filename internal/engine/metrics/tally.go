// Package metrics turns what happens in a run into its result.
package metrics

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/node/machine"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/host/dataplane"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/model/traffic"
)

// Collector keeps a ledger from the nodes' events and from the light in their switches. All times are the host's.
type Collector struct {
	*Counters
	plane *dataplane.Plane

	open, named map[uint32]*Entry   // by number
	connections []result.Connection // the named ones, once frozen

	// mending holds the connections that are being restored, and since when each has had light, or
	// machine.Never. A new route may join the old and leave it again as it is switched: that is one outage, not two.
	mending map[uint32]time.Duration

	meters
	inUse, spare int // channels, since the last change
	wasDark      int // at the last census
	limit        int // see Limit; 0 for none

	// Routable says whether the switches have a route for a request that has been blocked.
	Routable func(traffic.Request) bool
}

// New returns a tally that judges connections by the given plane.
func New(sc *scenario.Scenario, p *plant.Plant, plane *dataplane.Plane) *Collector {
	t := &Collector{Counters: NewCounters(sc, p), plane: plane, meters: newMeters(p, plane), mending: map[uint32]time.Duration{}, open: map[uint32]*Entry{}, named: map[uint32]*Entry{}}
	t.bySchemes() // a lab may be asked for any
	for i, c := range sc.Connections {
		t.named[uint32(i+1)] = &Entry{Request: traffic.Request{Name: c.ID}}
	}
	return t
}

// Offer notes a request, as its head end is given it.
func (t *Collector) Offer(r traffic.Request) {
	c := &Entry{Request: r}
	t.Enter(c)
	t.overhead.offer(r.Number)
	if r.Name != "" {
		t.named[r.Number] = c
	}
	t.open[r.Number] = c
}

// Observe takes in an event. The plane must have seen it already.
func (t *Collector) Observe(e event.Event) {
	e.Connection, _ = traffic.Owner(e.Connection)
	if e.Kind == event.Sent {
		t.countSent(&e)
		return
	}
	c := t.open[e.Connection]
	t.measure(&e, c)
	if c == nil {
		return
	}
	defer t.takeCensus(e.At)
	switch e.Kind {
	case event.Restored, event.Recovered, event.Stranded, event.Released:
		t.endMending(c)
	}
	switch e.Kind {
	case event.Failed:
		t.mending[c.Number] = cmp.Or(t.mending[c.Number], machine.Never)
	case event.Connected, event.Disconnected:
		if _, mending := t.mending[c.Number]; mending && c.state == result.Lost {
			t.noteMending(c, e.At)
		} else {
			t.look(c, e.At, true)
		}
	case event.Established:
		t.Accept(c, e.At, t.route(c))
		if !t.Plain(c) {
			t.AcceptMembers(c, t.members(c))
		}
		t.look(c, e.At, false) // a fibre may have been cut behind the Resv
	case event.Blocked:
		t.Block(c, e.At, e.Cause)
		delete(t.open, c.Number)
	case event.Released:
		t.Release(c, e.At)
		delete(t.open, c.Number)
	case event.Stranded:
		t.Strand(c)
	case event.Crankback:
		t.Crankback(c)
	case event.Reverted, event.Rerouted:
		t.Reroute(e.Motive)
	case event.Stayed:
		t.Stay(e.Motive)
	case event.Suspended:
		t.Interrupt()
	case event.Saved:
		t.Save()
	case event.Switched:
		t.Switch(c)
	case event.Moved:
		t.Move()
	case event.Protected:
		if c.state != result.Pending {
			t.Reprotect()
		}
	}
}

// lit reports whether every member has its light.
func (t *Collector) lit(c *Entry) bool {
	for number := range c.Members() {
		if !t.plane.Lit(number, c.From, c.To, c.Bidirectional) {
			return false
		}
	}
	return true
}

func (t *Collector) members(c *Entry) (members []Member) {
	for number := range c.Members() {
		beam, _ := t.plane.Between(number, c.From, c.To)
		promise, _ := t.plane.Promised(number)
		m := Member{Number: number, Route: beam.Hops, Regenerators: beam.Regenerators, Backup: t.plane.Backup(number, c.To), Exposed: len(promise.Exposed)}
		for _, hop := range m.Backup {
			if len(t.plane.Claims(hop)) > 1 {
				m.Shared++
			}
		}
		members = append(members, m)
	}
	return members
}

// IsOpen reports whether a request is neither blocked nor released.
func (t *Collector) IsOpen(number uint32) bool { return t.open[number] != nil }

func (t *Collector) noteMending(c *Entry, at time.Duration) {
	if t.lit(c) {
		t.mending[c.Number] = min(t.mending[c.Number], at)
	} else {
		t.mending[c.Number] = machine.Never
	}
}

func (t *Collector) endMending(c *Entry) {
	if since, mending := t.mending[c.Number]; mending && since != machine.Never {
		t.look(c, since, true)
	}
	delete(t.mending, c.Number)
}

func (t *Collector) route(c *Entry) []dataplane.Hop {
	beam, _ := t.plane.Between(c.Number, c.From, c.To)
	return beam.Hops
}

func (t *Collector) look(c *Entry, at time.Duration, switched bool) {
	if !t.frozen && c.state != result.Pending {
		t.SetLit(c, at, t.lit(c), switched)
	}
}

// FibreChanged looks again at the connections on a fibre that has been cut or repaired.
func (t *Collector) FibreChanged(f plant.Fibre, at time.Duration) {
	defer t.takeCensus(at)
	t.CountCut(t.plane.Cut(f))
	if !t.frozen {
		t.load.update(f, t.elapsed(at))
	}
	for _, number := range t.plane.Carried(f) {
		if request, _ := traffic.Owner(number); t.IsOpen(request) {
			t.look(t.open[request], at, false)
		}
	}
}

// Open returns the requests that are neither blocked nor released, by number.
func (t *Collector) Open() []traffic.Request {
	var open []traffic.Request
	for _, number := range slices.Sorted(maps.Keys(t.open)) {
		open = append(open, t.open[number].Request)
	}
	return open
}

// Freeze ends the duration. Connections still dark are lost, and the named ones
// are reported as they stand. Answers and messages go on being counted.
func (t *Collector) Freeze(at time.Duration) {
	if t.frozen {
		return
	}
	var open []*Entry
	for _, r := range t.Open() {
		t.endMending(t.open[r.Number])
		open = append(open, t.open[r.Number])
	}
	t.Occupy(at, t.inUse, t.spare)
	t.Close(open, at)
	t.end = at
	t.connections = t.describeNamed()
}

func (t *Collector) describeNamed() []result.Connection {
	connections := make([]result.Connection, len(t.named))
	for i, number := range slices.Sorted(maps.Keys(t.named)) {
		connections[i], _ = t.Connection(number)
	}
	return connections
}

// Fill writes the tally into a result. It must have been frozen.
func (t *Collector) Fill(r *result.Result) {
	t.Counters.Fill(r)
	r.Connections = t.connections
	t.fillMeasures(r, t.end)
}
