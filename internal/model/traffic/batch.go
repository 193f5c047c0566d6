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
	early     *ranked // the first of the next batch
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

// fillBatch spreads the calls over the first hundredth of the next period, so that nodes take them in turn.
func (s *Source) fillBatch() bool {
	b := s.batcher
	if b.early == nil {
		b.early = s.nextRanked()
	}
	if b.early == nil {
		return false
	}
	end := (b.early.At/b.Every + 1) * b.Every
	for ; b.early != nil && b.early.At < end; b.early = s.nextRanked() {
		b.calls = append(b.calls, *b.early)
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

// weight is equation 2: h to the power of w, times h over the number of links that are on any shortest path.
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
