package metrics

import (
	"maps"
	"time"

	"github.com/roadmlab/roadmlab/internal/host/dataplane"
	"github.com/roadmlab/roadmlab/internal/model/result"
)

// What a run without an end needs: a look at the tally as it goes, and a bound on its memory.

// Limit has percentiles come from samples of at most the given size, and lets
// the tally forget whose a message is once that many later requests have been accepted.
func (t *Collector) Limit(size int) {
	t.limit, t.outages.limit, t.requests.setups.limit, t.delays.limit, t.databases.convergence.limit = size, size, size, size, size
	for _, groups := range [][]group{t.classes, t.schemes} {
		for i := range groups {
			groups[i].setups.limit, groups[i].outages.limit = size, size
		}
	}
}

func (t *Collector) ageAccepted() {
	if t.limit == 0 || t.overhead.acceptedCount%t.limit != 0 {
		return
	}
	t.overhead.wasAccepted.age()
	for number, c := range t.open {
		if c.state != result.Pending {
			t.overhead.wasAccepted.add(number)
		}
	}
}

// Forget leaves a named connection out of the result. It stays in the counts.
func (t *Collector) Forget(number uint32) { delete(t.named, number) }

// Connection reports a named or open connection as it stands, and its hops if it is up.
func (t *Collector) Connection(number uint32) (result.Connection, []dataplane.Hop) {
	c := t.named[number]
	if c == nil {
		c = t.open[number]
	}
	if c.state != result.Up {
		return t.Describe(c, nil), nil
	}
	members := t.members(c)
	return t.Describe(c, members), members[0].Route
}

// Peek is Fill for a run that goes on. An outage is counted only once it is over.
func (t *Collector) Peek(r *result.Result, at time.Duration) {
	ledger := *t.Counters
	for _, c := range t.open {
		ledger.account(c, at)
	}
	ledger.Fill(r)
	r.Requests.ByCause = maps.Clone(r.Requests.ByCause)
	r.Connections = t.describeNamed()
	t.fillMeasures(r, at)
}

// CountConnections counts the accepted connections that have light, and those that have none.
func (t *Collector) CountConnections() (up, dark int) {
	return len(t.open) - t.pending - t.dark, t.dark
}
