package scenario

import (
	"time"

	"github.com/roadmlab/roadmlab/internal/model/dimension"
)

// Traffic is Poisson traffic, or a trace.
type Traffic struct {
	Erlangs float64 // the total load, however it was stated; 0 means no traffic
	// Shares holds each ordered pair's part of the load. It is nil if they are all alike.
	Shares dimension.Matrix
	// Trace, unless nil, holds the requests in order of arrival. Erlangs, Shares and Holding are then its means.
	Trace     []Call
	Holding   time.Duration
	Requests  int // how many follow the Warmup requests; 0 means as many as arrive within Duration
	Warmup    int
	Direction Direction
	Classes   []Class // if empty, every request has the service of Scenario.Recovery
	// Buffer lets one refused request wait for room. While it waits, all others are blocked.
	Buffer bool
	Batch  Batch

	stated statedTraffic
}

// Batch serves the requests of each period together at its end, as in Nakagawa and others.
type Batch struct {
	Every time.Duration // 0 serves each request as it arrives
	// Fair serves a batch in a random order that favours long paths. Weight is the strength of that bias, w in the
	// paper.
	Fair   bool
	Weight float64
}

// Arrival is the mean time by which so many requests have arrived, or 0 if there is no traffic.
func (t Traffic) Arrival(requests int) time.Duration {
	if t.Erlangs == 0 {
		return 0
	}
	return time.Duration(float64(requests) * float64(t.Holding) / t.Erlangs)
}

// statedTraffic is the traffic as the scenario states it.
type statedTraffic struct {
	erlangs, load amount
	matrix        pattern
	evolve        evolution
	matrixSeed    uint64
	trace         origin // set if the trace is too long to write out
}

// evolution moves the traffic some share of the way to another matrix.
type evolution struct {
	to pattern
	by float64
}

func (s *statedTraffic) isRandom() bool {
	return s.matrix.isRandom() || s.evolve.by > 0 && s.evolve.to.isRandom()
}

// amount is one number for all traffic, or one each for intra-domain (internal) and inter-domain (external) traffic.
type amount struct {
	all                float64
	internal, external float64
}

func (a amount) given() bool { return a != amount{} }

// of returns the number that applies to external traffic, or to internal traffic.
func (a amount) of(external bool) float64 {
	if external {
		return a.all + a.external
	}
	return a.all + a.internal
}

// isExternal reports whether two nodes are in different domains.
func (s *Scenario) isExternal(from, to int) bool {
	return s.Network.Nodes[from].Domain != s.Network.Nodes[to].Domain
}

// byClass returns a matrix's internal and external totals.
func (s *Scenario) byClass(m dimension.Matrix) (a amount) {
	for from, row := range m {
		for to, erlangs := range row {
			if s.isExternal(from, to) {
				a.external += erlangs
			} else {
				a.internal += erlangs
			}
		}
	}
	return a
}

// weigh multiplies a matrix's internal and external entries by their own factors.
func (s *Scenario) weigh(m dimension.Matrix, factors amount) dimension.Matrix {
	return dimension.Tabulate(len(m), func(from, to int) float64 { return m[from][to] * factors.of(s.isExternal(from, to)) })
}
