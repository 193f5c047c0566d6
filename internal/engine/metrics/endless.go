package metrics

import (
	"maps"
	"time"

	"github.com/roadmlab/roadmlab/internal/host/dataplane"
	"github.com/roadmlab/roadmlab/internal/model/result"
)

// This file serves runs that have no end: it reports results as they go, and bounds their memory.

// Limit bounds the collector's memory. Percentiles then come from samples of at most the given size,
// and a request is forgotten once it has ended and that many later ones have been accepted.
func (col *Collector) Limit(size int) {
	col.limit, col.outages.limit, col.requests.setups.limit, col.delays.limit, col.databases.convergence.limit = size, size, size, size, size
	for _, groups := range [][]group{col.classes, col.schemes} {
		for i := range groups {
			groups[i].setups.limit, groups[i].outages.limit = size, size
		}
	}
}

func (col *Collector) ageAccepted() {
	if col.limit == 0 || col.overhead.acceptedCount%col.limit != 0 {
		return
	}
	col.overhead.wasAccepted.age()
	for number, c := range col.open {
		if c.state != result.Pending {
			col.overhead.wasAccepted.add(number)
		}
	}
}

// Forget leaves a named connection out of the result. It stays in the counts.
func (col *Collector) Forget(number uint32) { delete(col.named, number) }

// Connection reports a named or open connection as it stands, and its hops if it is up.
func (col *Collector) Connection(number uint32) (result.Connection, []dataplane.Hop) {
	c := col.named[number]
	if c == nil {
		c = col.open[number]
	}
	if c.state != result.Up {
		return col.Describe(c, nil), nil
	}
	members := col.members(c)
	return col.Describe(c, members), members[0].Route
}

// Peek is Fill for a run that goes on. An outage is counted only once it is over.
func (col *Collector) Peek(r *result.Result, at time.Duration) {
	counters := *col.Counters
	for _, c := range col.open {
		counters.account(c, at)
	}
	counters.Fill(r)
	r.Requests.ByCause = maps.Clone(r.Requests.ByCause)
	r.Connections = col.describeNamed()
	col.fillMeasures(r, at)
}

// CountConnections counts the accepted connections that have light, and those that have none.
func (col *Collector) CountConnections() (up, dark int) {
	return len(col.open) - col.pending - col.dark, col.dark
}
