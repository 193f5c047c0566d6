package metrics

import (
	"time"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/machine"
)

// delaySample is how many delays of each kind and length are kept for their percentiles.
const delaySample = 1 << 14

// delays measures set-up and release as RFC 5814 does, in sections 6 and 8.
type delays struct {
	// limit bounds the size of each sample.
	limit     int
	byHops    []hopDelays
	releasing map[uint32]release
}

type hopDelays struct{ setup, release sample }

type release struct {
	at         time.Duration
	tail, hops int
}

func (d *delays) of(hops int) *hopDelays {
	for len(d.byHops) <= hops {
		d.byHops = append(d.byHops, hopDelays{sample{limit: d.limit}, sample{limit: d.limit}})
	}
	return &d.byHops[hops]
}

// sent notes the head end's first Path. Before it, the head end sends only queries.
func (d *delays) sent(c *Entry, e *event.Event) {
	if c.firstPath == 0 && e.Node == c.From && e.Port != machine.Routed {
		c.firstPath = max(e.At, 1)
	}
}

// established records a set-up delay, less the time that the head end has spent since the Resv came.
func (d *delays) established(c *Entry, at time.Duration, control *scenario.Control) {
	if !c.Warmup && c.hops > 0 {
		d.of(c.hops).setup.add(max(at-control.Switching-control.Processing-c.firstPath, 0))
	}
}

func (d *delays) released(c *Entry, at time.Duration) {
	if !c.Warmup && c.state == result.Up && c.hops > 0 {
		d.releasing[c.Number] = release{at, c.To, c.hops}
	}
}

// disconnected ends a release delay when the tail removes its drop, which it does as soon as it has the PathTear.
func (d *delays) disconnected(e *event.Event) {
	if r, ok := d.releasing[e.Connection]; ok && e.Node == r.tail && e.CrossConnect.Out.IsClient() {
		delete(d.releasing, e.Connection)
		d.of(r.hops).release.add(max(e.At-r.at, 0))
	}
}

func (d *delays) result() []result.Delay {
	rows := []result.Delay{}
	for hops, h := range d.byHops {
		if h.setup.seen > 0 {
			rows = append(rows, result.Delay{Hops: hops, Connections: int(h.setup.seen), SetupMs: h.setup.spread(), ReleaseMs: h.release.spread()})
		}
	}
	return rows
}
