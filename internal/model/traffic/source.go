package traffic

import (
	"math"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/rng"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// longest keeps sums of drawn times far from overflow.
const longest time.Duration = math.MaxInt64 / 8

// Source gives a scenario's requests one at a time, in order of arrival. It must not be copied.
type Source struct {
	sc    *scenario.Scenario
	named []Request // the named connections that are yet to come
	pairs *pairs    // nil if the traffic is even
	dice  rng.Dice
	// arrived counts the traffic's arrivals, the latest of which was at time at. issued counts the requests returned
	// so far, which lags behind when they are batched.
	arrived, issued int
	at              time.Duration
	batcher         *batcher // nil if requests are not batched
	ahead           Request  // a drawn request that waits for an earlier named connection
}

// NewSource returns a source at the first request.
func NewSource(sc *scenario.Scenario) *Source {
	s := &Source{sc: sc, named: namedRequests(sc)}
	if t := &sc.Traffic; t.Shares != nil && t.Trace == nil {
		s.pairs = newPairs(t.Shares)
	}
	if b := sc.Traffic.Batch; b.Every > 0 {
		s.batcher = &batcher{Batch: b, distances: plant.NewDistances(sc.Network), weights: map[[2]int]float64{}}
	}
	return s
}

// Next fills in the next request, if there is one. Without batches, it allocates nothing.
func (s *Source) Next(r *Request) bool {
	if len(s.named) == 0 && s.ahead.Number == 0 {
		return s.draw(r)
	}
	if s.ahead.Number == 0 {
		s.draw(&s.ahead)
	}
	if len(s.named) > 0 && (s.ahead.Number == 0 || s.named[0].At <= s.ahead.At) {
		*r, s.named = s.named[0], s.named[1:]
	} else {
		*r, s.ahead = s.ahead, Request{}
	}
	return true
}

// draw makes the traffic's next request, if there is one.
func (s *Source) draw(r *Request) bool {
	sc, t := s.sc, &s.sc.Traffic
	var call scenario.Call
	var more bool
	if s.batcher != nil {
		call, more = s.batched()
	} else {
		call, more = s.arrival()
	}
	if !more || s.tooLate(call.At) {
		return false
	}
	r.Number, r.Name = uint32(len(sc.Connections)+1+s.issued), ""
	r.From = call.From
	r.To = call.To
	r.At = call.At
	r.For = call.For
	r.Bidirectional = t.Direction == scenario.Bidirectional
	r.Warmup = s.issued < t.Warmup
	r.Service, r.Class = &sc.Recovery.Service, 0
	if t.Classes != nil {
		r.Class = 1 + s.class()
		r.Service = &t.Classes[r.Class-1].Service
	}
	s.issued++
	return true
}

func (s *Source) tooLate(at time.Duration) bool {
	return s.sc.Duration > 0 && at > s.sc.Duration || at > longest
}

func (s *Source) arrival() (call scenario.Call, more bool) {
	t := &s.sc.Traffic
	switch {
	case t.Erlangs == 0 || t.Requests > 0 && s.arrived >= t.Warmup+t.Requests || s.tooLate(s.at):
		return call, false
	case t.Trace != nil:
		call = t.Trace[s.arrived]
	default:
		call = s.poisson()
	}
	s.at, s.arrived = call.At, s.arrived+1
	return call, true
}

// poisson draws each request from a stream of its own, so that a change of load
// or of holding time scales the same requests rather than drawing others.
func (s *Source) poisson() (call scenario.Call) {
	t, draw := &s.sc.Traffic, s.dice.Roll(s.sc.Seed, rng.Request, uint64(s.arrived))
	call.At = s.at + bounded(draw.ExpFloat64()*float64(t.Holding)/t.Erlangs)
	if nodes := len(s.sc.Network.Nodes); s.pairs != nil {
		call.From, call.To = s.pairs.at(draw.Float64())
	} else {
		call.From = draw.IntN(nodes)
		call.To = call.From + 1 + draw.IntN(nodes-1)
		if call.To >= nodes {
			call.To -= nodes
		}
	}
	call.For = max(bounded(draw.ExpFloat64()*float64(t.Holding)), 1)
	return call
}

// class draws a request's class from a stream of its own, so that classes change nothing else about the requests.
func (s *Source) class() int {
	classes, total := s.sc.Traffic.Classes, 0.0
	for _, c := range classes {
		total += c.Weight
	}
	x := total * s.dice.Roll(s.sc.Seed, rng.Class, uint64(s.issued)).Float64()
	for i, c := range classes {
		x -= c.Weight
		if x < 0 {
			return i
		}
	}
	return len(classes) - 1
}

func bounded(nanoseconds float64) time.Duration {
	if nanoseconds > float64(longest) {
		return longest
	}
	return time.Duration(nanoseconds)
}

// Erlangs returns the load expected from one node to another.
func Erlangs(sc *scenario.Scenario) func(from, to int) float64 {
	t, n := sc.Traffic, float64(len(sc.Network.Nodes))
	return func(from, to int) float64 {
		switch {
		case t.Shares != nil:
			return t.Erlangs * t.Shares[from][to]
		case from == to:
			return 0
		}
		return t.Erlangs / (n * (n - 1))
	}
}
