package scenario

import (
	"cmp"
	"fmt"
	"time"

	"github.com/roadmlab/roadmlab/internal/expect"
	"github.com/roadmlab/roadmlab/internal/input"
)

const maxRequests = 1_000_000_000

func (f *file) trafficKeys() []key {
	t := &f.Traffic
	requests := func() int {
		if t.Erlangs == 0 || f.Duration > 0 {
			return 0
		}
		return 1000
	}
	return []key{
		optional("erlangs", &t.Erlangs, number("a load", 0, 1e9), 0),
		optional("holding", &t.Holding, span(time.Microsecond, year), 5*time.Second),
		derived("requests", &t.Requests, integer(0, maxRequests), requests),
		optional("warmup", &t.Warmup, integer(0, maxRequests), 0),
		optional("direction", &t.Direction, direction, Bidirectional),
	}
}

// checkTraffic refuses traffic that would never start, never end or never be counted.
func (f *file) checkTraffic(v *input.Value) error {
	t := f.Traffic
	if t.Erlangs == 0 {
		if v.Get("erlangs").IsNull() && (t.Requests > 0 || t.Warmup > 0 || !v.Get("holding").IsNull()) {
			return v.Errorf("add the total load, as in erlangs: 100", `the traffic has no "erlangs"`)
		}
		return nil
	}
	load := v.Get("erlangs")
	gap := t.Holding.Seconds() / t.Erlangs // between arrivals, on average
	switch {
	case len(f.Network.Nodes) < 2:
		return load.Errorf("add a node, or remove the traffic", "traffic needs at least two nodes")
	case t.Requests == 0 && f.Duration == 0:
		return v.Get("requests").Errorf("give a number of requests, or a duration", "the traffic would never end")
	case gap < time.Microsecond.Seconds():
		return load.Errorf("lower erlangs, or lengthen holding", "more than a million requests would arrive each second")
	case gap > year.Seconds() || gap*float64(t.Warmup+t.Requests) > 25*year.Seconds():
		return load.Errorf("raise erlangs, or shorten holding", "requests would be more than a year apart, or take more than 25 years in all")
	case t.Requests == 0 && f.Duration.Seconds()/gap > maxRequests:
		return load.Errorf("lower erlangs, or shorten the duration", "more than %d requests would arrive", maxRequests)
	case f.Duration > 0 && gap*float64(t.Warmup) > f.Duration.Seconds():
		return v.Get("warmup").Errorf("lower it, or lengthen the duration",
			"the warm-up would take about %.3g s, and the run ends at %s", gap*float64(t.Warmup), writeTime(f.Duration))
	}
	return nil
}

// start is the codec of the time at which something happens.
func (f *file) start() codec[time.Duration] {
	return moment.where(func(at time.Duration, v *input.Value) error {
		if f.Duration > 0 && at > f.Duration {
			return v.Errorf("move it earlier, remove it, or lengthen the duration", "%s is after the run ends, at %s", writeTime(at), writeTime(f.Duration))
		}
		return nil
	})
}

func (f *file) connection() codec[Connection] {
	return record(func(c *Connection) []key {
		return []key{
			sparse("id", &c.ID, identifier),
			required("from", &c.From, f.node(), "nsf/Seattle"),
			required("to", &c.To, f.node(), "nsf/Atlanta"),
			optional("at", &c.At, f.start(), 0),
			optional("for", &c.For, moment, 0),
			optional("direction", &c.Direction, direction, f.Traffic.Direction),
		}
	}).where(func(c Connection, v *input.Value) error {
		if c.From == c.To {
			return v.Get("to").Errorf("choose two different nodes", "the connection starts and ends at %s", input.Quote(f.Network.Label(c.From)))
		}
		return nil
	})
}

// nameConnections calls those without an id c1, c2 and so on, by their place in the list.
func (f *file) nameConnections(list *input.Value) error {
	taken := map[string]bool{}
	for i := range f.Connections {
		c := &f.Connections[i]
		if c.ID = cmp.Or(c.ID, fmt.Sprint("c", i+1)); taken[c.ID] {
			return list.Items[i].Errorf("give each an id of its own", "two connections are called %s", input.Quote(c.ID))
		}
		taken[c.ID] = true
	}
	return nil
}

func (f *file) checkExpectation(line string, v *input.Value) error {
	ids := make([]string, len(f.Connections))
	for i, c := range f.Connections {
		ids[i] = c.ID
	}
	return placed(expect.Validate(line, ids, f.Network.Domains), v)
}
