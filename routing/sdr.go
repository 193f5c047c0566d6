package routing

import (
	"math"

	"github.com/roadmlab/roadmlab/internal/network/opportunity"
)

// sdr is state-dependent routing. An edge costs the requests that it is expected
// to lose by giving up a channel (equation 4.14), under a load estimated from samples.
type sdr struct {
	variant  variant
	admits   admissionRule
	interval float64
	samples  int

	taken     int                 // samples taken so far, modulo the size of the window
	histories map[LinkID]*history // kept by link ID, so that they outlast a graph
	graph     *Graph
	byEdge    []*history

	request *Request
	// cost is s.price, bound once so that Choose does not allocate.
	cost Cost
}

// history holds the channels in use on a fibre at the last samples. Before the run, and while it is down, that is 0.
type history struct {
	used []uint16
	sum  int
	// costs holds the cost for each number of channels in use. It is empty when the load has changed.
	costs []float64
}

func newSDR(v Values, search variant) Policy {
	s := &sdr{
		variant: search, admits: sumBelow(v["threshold"]),
		interval: v["interval"], samples: int(v["samples"]), histories: map[LinkID]*history{},
	}
	s.cost = s.price
	return s
}

func (s *sdr) Interval() float64 { return s.interval }

func (s *sdr) Sample(g *Graph, times int) {
	s.indexHistories(g)
	// The histories are independent, so the map's order does not matter.
	for id, h := range s.histories {
		used := 0
		if e, works := g.edge(id); works {
			used = min(max(g.Capacity(e)-g.edges[e].link.Free, 0), math.MaxUint16)
		}
		for i := range min(times, s.samples) {
			h.record((s.taken+i)%s.samples, used)
		}
	}
	s.taken = (s.taken + times%s.samples) % s.samples
}

func (h *history) record(slot, used int) {
	if change := used - int(h.used[slot]); change != 0 {
		h.used[slot], h.sum, h.costs = uint16(used), h.sum+change, h.costs[:0]
	}
}

// indexHistories finds the history of each edge, if the graph is new.
func (s *sdr) indexHistories(g *Graph) {
	if g == s.graph {
		return
	}
	s.graph, s.byEdge = g, s.byEdge[:0]
	for _, e := range g.edges {
		if s.histories[e.link.ID] == nil {
			s.histories[e.link.ID] = &history{used: make([]uint16, s.samples)}
		}
		s.byEdge = append(s.byEdge, s.histories[e.link.ID])
	}
}

func (s *sdr) Choose(r *Request) Path {
	s.indexHistories(r.Graph)
	s.request = r
	return s.variant(r, s.cost, s.admits)
}

func (s *sdr) price(e Edge) float64 {
	r, h := s.request, s.byEdge[e]
	// The busier direction counts. On a tie both directions use the lower-numbered edge, and so share its cached
	// costs.
	if reverse := r.edges[e].reverse; r.Bidirectional() && s.byEdge[reverse].sum+boolToInt(reverse < e) > h.sum {
		h = s.byEdge[reverse]
	}
	capacity := r.Capacity(e)
	if len(h.costs) != capacity {
		// A link that was full at every sample counts as having had a channel free for half a sample, so that the
		// estimate of its load is finite.
		carried := min(float64(h.sum), float64(capacity*s.samples)-0.5) / float64(s.samples)
		h.costs = opportunity.Costs(h.costs[:0], capacity, opportunity.Offered(capacity, carried))
	}
	return h.costs[capacity-r.Free(e)]
}
