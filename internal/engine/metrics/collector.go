// Package metrics turns what happens in a run into its result.
package metrics

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/host/dataplane"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/model/traffic"
	"github.com/roadmlab/roadmlab/internal/node/machine"
)

// Collector derives the metrics from the nodes' events and from the light in their switches. All times
// are the host's.
type Collector struct {
	*Counters
	plane *dataplane.Plane

	open, named map[uint32]*Entry // by number
	// connections holds the named connections, once their results are frozen.
	connections []result.Connection

	// restoring holds the connections that are being restored, and since when each has had light, or
	// machine.Never. A new route may join the old and leave it again as it is switched, which counts as
	// one outage.
	restoring map[uint32]time.Duration

	meters
	// inUse and spare are the counts of channels that have held since the last change.
	inUse, spare int
	wasDark      int // dark connections at the last updateTimeline
	// limit is the value given to Limit, or 0 for none.
	limit int

	// Routable says whether the switches have a route for a request that has been blocked.
	Routable func(traffic.Request) bool
}

// New returns a collector that judges connections by the given plane.
func New(sc *scenario.Scenario, p *plant.Plant, plane *dataplane.Plane) *Collector {
	col := &Collector{Counters: NewCounters(sc, p), plane: plane, meters: newMeters(p, plane), restoring: map[uint32]time.Duration{}, open: map[uint32]*Entry{}, named: map[uint32]*Entry{}}
	col.countByScheme() // a lab may be asked for any scheme
	for i, c := range sc.Connections {
		col.named[uint32(i+1)] = &Entry{Request: traffic.Request{Name: c.ID}}
	}
	return col
}

// Offer notes a request, as its head end is given it.
func (col *Collector) Offer(r traffic.Request) {
	c := &Entry{Request: r}
	col.Enter(c)
	col.overhead.offer(r.Number)
	if r.Name != "" {
		col.named[r.Number] = c
	}
	col.open[r.Number] = c
}

// Observe takes in an event. The plane must have seen it already.
func (col *Collector) Observe(e event.Event) {
	e.Connection, _ = traffic.Owner(e.Connection)
	if e.Kind == event.Sent {
		col.countSent(&e)
		return
	}
	c := col.open[e.Connection]
	col.measure(&e, c)
	if c == nil {
		return
	}
	defer col.updateTimeline(e.At)
	switch e.Kind {
	case event.Restored, event.Recovered, event.Stranded, event.Released:
		col.endRestoring(c)
	}
	switch e.Kind {
	case event.Failed:
		col.restoring[c.Number] = cmp.Or(col.restoring[c.Number], machine.Never)
	case event.Connected, event.Disconnected:
		if _, restoring := col.restoring[c.Number]; restoring && c.state == result.Lost {
			col.noteRestoring(c, e.At)
		} else {
			col.updateLit(c, e.At, true)
		}
	case event.Established:
		col.Accept(c, e.At, col.route(c))
		if !col.Plain(c) {
			col.AcceptMembers(c, col.members(c))
		}
		col.updateLit(c, e.At, false) // a fibre may have been cut behind the Resv
	case event.Blocked:
		col.Block(c, e.At, e.Cause)
		delete(col.open, c.Number)
	case event.Released:
		col.Release(c, e.At)
		delete(col.open, c.Number)
	case event.Stranded:
		col.Strand(c)
	case event.Crankback:
		col.Crankback(c)
	case event.Reverted, event.Rerouted:
		col.Reroute(e.Motive)
	case event.Stayed:
		col.Stay(e.Motive)
	case event.Suspended:
		col.Interrupt()
	case event.Saved:
		col.Save()
	case event.Switched:
		col.Switch(c)
	case event.Moved:
		col.Move()
	case event.Protected:
		if c.state != result.Pending {
			col.Reprotect()
		}
	}
}

// lit reports whether every member has its light.
func (col *Collector) lit(c *Entry) bool {
	for number := range c.Members() {
		if !col.plane.Lit(number, c.From, c.To, c.Bidirectional) {
			return false
		}
	}
	return true
}

func (col *Collector) members(c *Entry) (members []Member) {
	for number := range c.Members() {
		path, _ := col.plane.Between(number, c.From, c.To)
		declared, _ := col.plane.Declared(number)
		m := Member{Number: number, Route: path.Hops, Regenerators: path.Regenerators, Backup: col.plane.Backup(number, c.To), Exposed: len(declared.Exposed)}
		for _, hop := range m.Backup {
			if len(col.plane.Claims(hop)) > 1 {
				m.Shared++
			}
		}
		members = append(members, m)
	}
	return members
}

// IsOpen reports whether a request is neither blocked nor released.
func (col *Collector) IsOpen(number uint32) bool { return col.open[number] != nil }

func (col *Collector) noteRestoring(c *Entry, at time.Duration) {
	if col.lit(c) {
		col.restoring[c.Number] = min(col.restoring[c.Number], at)
	} else {
		col.restoring[c.Number] = machine.Never
	}
}

func (col *Collector) endRestoring(c *Entry) {
	if since, restoring := col.restoring[c.Number]; restoring && since != machine.Never {
		col.updateLit(c, since, true)
	}
	delete(col.restoring, c.Number)
}

func (col *Collector) route(c *Entry) []dataplane.Hop {
	path, _ := col.plane.Between(c.Number, c.From, c.To)
	return path.Hops
}

// updateLit starts or ends a connection's outage, according to the data plane.
func (col *Collector) updateLit(c *Entry, at time.Duration, switched bool) {
	if !col.frozen && c.state != result.Pending {
		col.SetLit(c, at, col.lit(c), switched)
	}
}

// FibreChanged looks again at the connections on a fibre that has been cut or repaired.
func (col *Collector) FibreChanged(f plant.Fibre, at time.Duration) {
	defer col.updateTimeline(at)
	col.CountCut(col.plane.Cut(f))
	if !col.frozen {
		col.load.update(f, col.elapsed(at))
	}
	for _, x := range col.plane.Carried(f) {
		if request, _ := traffic.Owner(x.Connection); col.IsOpen(request) {
			col.updateLit(col.open[request], at, false)
		}
	}
}

// Open returns the requests that are neither blocked nor released, by number.
func (col *Collector) Open() []traffic.Request {
	var open []traffic.Request
	for _, number := range slices.Sorted(maps.Keys(col.open)) {
		open = append(open, col.open[number].Request)
	}
	return open
}

// Freeze ends the duration. Connections still dark are lost, and the named ones
// are reported as they stand. Answers and messages go on being counted.
func (col *Collector) Freeze(at time.Duration) {
	if col.frozen {
		return
	}
	var open []*Entry
	for _, r := range col.Open() {
		col.endRestoring(col.open[r.Number])
		open = append(open, col.open[r.Number])
	}
	col.Occupy(at, col.inUse, col.spare)
	col.Close(open, at)
	col.end = at
	col.connections = col.describeNamed()
}

func (col *Collector) describeNamed() []result.Connection {
	connections := make([]result.Connection, len(col.named))
	for i, number := range slices.Sorted(maps.Keys(col.named)) {
		connections[i], _ = col.Connection(number)
	}
	return connections
}

// Fill writes the metrics into a result. The collector must have been frozen.
func (col *Collector) Fill(r *result.Result) {
	col.Counters.Fill(r)
	r.Connections = col.connections
	col.fillMeasures(r, col.end)
}
