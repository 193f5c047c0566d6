package traffic

import (
	"math"
	"time"

	"github.com/roadmlab/roadmlab/internal/scenario"
	"github.com/roadmlab/roadmlab/internal/stream"
)

// longest keeps sums of drawn times far from overflow.
const longest = float64(math.MaxInt64 / 8)

// Source gives a scenario's requests one at a time, in order of arrival. It must not be copied.
type Source struct {
	sc    *scenario.Scenario
	named []Request // those yet to come
	dice  stream.Dice
	made  int           // requests of the traffic so far
	at    time.Duration // the arrival of the last of them
	ahead Request       // one that waits for a named connection to go first
}

// NewSource returns a source at the first request.
func NewSource(sc *scenario.Scenario) *Source {
	return &Source{sc: sc, named: namedRequests(sc)}
}

// Next fills in the next request, if there is one. It allocates nothing.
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

// draw takes each request from a stream of its own, so that a change of load
// or of holding time scales the same requests rather than drawing others.
func (s *Source) draw(r *Request) bool {
	sc, t := s.sc, &s.sc.Traffic
	if t.Erlangs == 0 || t.Requests > 0 && s.made >= t.Warmup+t.Requests {
		return false
	}
	draw := s.dice.Roll(sc.Seed, stream.Request, uint64(s.made))
	at := s.at + time.Duration(min(draw.ExpFloat64()*float64(t.Holding)/t.Erlangs, longest))
	if sc.Duration > 0 && at > sc.Duration || float64(at) > longest {
		return false
	}
	nodes := len(sc.Network.Nodes)
	from := draw.IntN(nodes)
	*r = Request{
		Number:        uint32(len(sc.Connections) + 1 + s.made),
		From:          from,
		To:            (from + 1 + draw.IntN(nodes-1)) % nodes,
		At:            at,
		For:           time.Duration(min(max(draw.ExpFloat64()*float64(t.Holding), 1), longest)),
		Bidirectional: t.Direction == scenario.Bidirectional,
		Warmup:        s.made < t.Warmup,
	}
	s.at, s.made = at, s.made+1
	return true
}

// Erlangs returns the load expected from one node to another.
func Erlangs(sc *scenario.Scenario) func(from, to int) float64 {
	n := float64(len(sc.Network.Nodes))
	return func(from, to int) float64 {
		if from == to {
			return 0
		}
		return sc.Traffic.Erlangs / (n * (n - 1))
	}
}

// Total is the load expected in all, in Erlangs.
func Total(sc *scenario.Scenario) float64 { return sc.Traffic.Erlangs }
