package traffic

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/rng"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// batcher holds each period's requests back until its end, as in sections II and III of Nakagawa and others, "New
// Dynamic Network Design and Provisioning Algorithms for Broadband Connection Services Considering Fairness".
type batcher struct {
	scenario.Batch
	calls     []ranked
	lookahead *ranked // the first call of the next batch, already drawn
	distances *plant.Distances
	weights   map[[2]int]float64
}

type ranked struct {
	scenario.Call
	priority float64
}

// batched returns the next call to be served, if there is one.
func (s *Source) batched() (scenario.Call, bool) {
	b := s.batcher
	if len(b.calls) == 0 && !s.fillBatch() {
		return scenario.Call{}, false
	}
	call := b.calls[0].Call
	b.calls = b.calls[1:]
	return call, true
}

// fillBatch collects the next batch. It spreads the calls over the first hundredth of the following period, so that
// nodes take them in turn.
func (s *Source) fillBatch() bool {
	b := s.batcher
	if b.lookahead == nil {
		b.lookahead = s.nextRanked()
	}
	if b.lookahead == nil {
		return false
	}
	end := (b.lookahead.At/b.Every + 1) * b.Every
	for ; b.lookahead != nil && b.lookahead.At < end; b.lookahead = s.nextRanked() {
		b.calls = append(b.calls, *b.lookahead)
	}
	slices.SortStableFunc(b.calls, func(x, y ranked) int { return cmp.Compare(y.priority, x.priority) })
	for i := range b.calls {
		b.calls[i].At = end + b.Every/100/time.Duration(len(b.calls))*time.Duration(i)
	}
	return true
}

func (s *Source) nextRanked() *ranked {
	call, more := s.arrival()
	switch {
	case !more:
		return nil
	case !s.batcher.Fair:
		return &ranked{Call: call}
	}
	return &ranked{call, s.dice.Roll(s.sc.Seed, rng.Priority, uint64(s.arrived)).Float64() * s.weight(call.From, call.To)}
}

// weight is the paper's equation 2: h^w × h / n, where h is the hop count of a shortest path and n is the number of
// links on any shortest path.
func (s *Source) weight(from, to int) float64 {
	b := s.batcher
	weight, known := b.weights[[2]int{from, to}]
	if known {
		return weight
	}
	there, back, links := b.distances.From(from), b.distances.From(to), 0
	for _, l := range s.sc.Network.Links {
		if there[l.A] != there[l.B] && min(there[l.A]+back[l.B], there[l.B]+back[l.A])+1 == there[to] {
			links++
		}
	}
	h := float64(there[to])
	weight = math.Pow(h, b.Weight) * h / float64(max(links, 1))
	b.weights[[2]int{from, to}] = weight
	return weight
}
