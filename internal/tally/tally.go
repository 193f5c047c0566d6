// Package tally turns what happens in a run into its result.
package tally

import (
	"maps"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/event"
	"github.com/roadmlab/roadmlab/internal/light"
	"github.com/roadmlab/roadmlab/internal/plant"
	"github.com/roadmlab/roadmlab/internal/result"
	"github.com/roadmlab/roadmlab/internal/scenario"
	"github.com/roadmlab/roadmlab/internal/traffic"
	"github.com/roadmlab/roadmlab/internal/wire"
)

// Tally follows every connection from its request to its release. All times are the host's.
type Tally struct {
	sc    *scenario.Scenario
	plant *plant.Plant
	plane *light.Plane

	open    map[uint32]*connection
	named   []*connection // in the scenario's order
	pending int           // requests without an answer
	dark    int           // accepted connections without light
	frozen  bool
	changed time.Duration
	cuts    int // fibres without light
	everCut bool

	requests    *requests
	restoration result.Restoration
	outages     []time.Duration
	upS, downS  float64             // of all accepted connections together
	connections []result.Connection // the named ones, once frozen

	overhead result.Overhead
	byKind   [wire.Kinds]result.Volume
}

// New returns a tally that judges connections by the given plane.
func New(sc *scenario.Scenario, p *plant.Plant, plane *light.Plane) *Tally {
	t := &Tally{sc: sc, plant: p, plane: plane, open: map[uint32]*connection{}, requests: newRequests(sc, p)}
	for _, c := range sc.Connections {
		t.named = append(t.named, &connection{Request: traffic.Request{Name: c.ID}, state: result.Pending})
	}
	return t
}

// Start marks time 0: what has been sent so far is the overhead of starting up.
func (t *Tally) Start() { t.overhead.Startup = t.overhead.Volume }

// Offer notes a request, as its head end is given it.
func (t *Tally) Offer(r traffic.Request) {
	c := &connection{Request: r, state: result.Pending}
	if t.cuts > 0 {
		c.period = duringCut
	} else if t.everCut {
		c.period = afterRepair
	}
	if r.Name != "" {
		t.named[r.Number-1] = c
	}
	t.open[r.Number] = c
	t.pending++
}

// Observe takes in an event. The plane must have seen it already.
func (t *Tally) Observe(e event.Event) {
	if e.Kind == event.Sent {
		t.overhead.Count(e.Datagram)
		t.byKind[wire.Classify(e.Datagram)].Count(e.Datagram)
		return
	}
	c := t.open[e.Connection]
	if c == nil {
		return
	}
	switch e.Kind {
	case event.Connected, event.Disconnected:
		t.look(c, e.At, true)
	case event.Established:
		t.accept(c, e.At)
	case event.Blocked:
		t.block(c, e)
	case event.Released:
		t.release(c, e.At)
	case event.Stranded:
		c.stranded = true
	case event.Crankback:
		t.requests.crankback(c)
	case event.Reverted:
		t.restoration.Reverted++
	}
}

// FibreChanged looks again at the connections on a fibre that has been cut or repaired.
func (t *Tally) FibreChanged(f plant.Fibre, at time.Duration) {
	if t.everCut = true; t.plane.Cut(f) {
		t.cuts++
	} else {
		t.cuts--
	}
	for _, number := range t.plane.Carried(f) {
		if c := t.open[number]; c != nil {
			t.look(c, at, false)
		}
	}
}

// Pending counts the requests that have had no answer.
func (t *Tally) Pending() int { return t.pending }

// Settled reports whether every request has its answer and every connection its light.
func (t *Tally) Settled() bool { return t.pending == 0 && t.dark == 0 }

// Changed is when a request was last answered or released, or a connection's light came or went.
func (t *Tally) Changed() time.Duration { return t.changed }

// Open returns the requests that are neither blocked nor released, by number.
func (t *Tally) Open() []traffic.Request {
	var open []traffic.Request
	for _, number := range slices.Sorted(maps.Keys(t.open)) {
		open = append(open, t.open[number].Request)
	}
	return open
}

// Freeze ends the duration. Connections still dark are lost, and the named ones
// are reported as they stand. Answers and messages go on being counted.
func (t *Tally) Freeze(at time.Duration) {
	if t.frozen {
		return
	}
	for _, r := range t.Open() {
		c := t.open[r.Number]
		t.account(c, at)
		if c.state == result.Lost {
			t.endOutage(c, at, &t.restoration.Lost)
		}
	}
	t.frozen = true
	t.connections = make([]result.Connection, len(t.named))
	for i, c := range t.named {
		t.connections[i] = t.describe(c)
	}
}

// Fill writes the tally into a result. It must have been frozen.
func (t *Tally) Fill(r *result.Result) {
	t.requests.fill(r)
	r.Restoration = t.restoration
	r.Restoration.Affected = t.restoration.Restored + t.restoration.Lost
	r.Restoration.OutageMs = result.SpreadOf(t.outages)
	r.Restoration.Reroutability = share(float64(t.restoration.Rerouted), float64(r.Restoration.Affected))
	r.Availability = share(t.upS, t.upS+t.downS)
	r.Connections = t.connections
	r.Overhead = t.overhead
	r.Overhead.ByType = map[string]result.Volume{}
	for kind, volume := range t.byKind {
		if volume.Messages > 0 {
			r.Overhead.ByType[wire.Kind(kind).String()] = volume
		}
	}
}

// share counts none of none as all: nothing went wrong.
func share(part, whole float64) float64 {
	if whole == 0 {
		return 1
	}
	return part / whole
}
