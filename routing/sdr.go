package routing

import (
	"math"

	"github.com/roadmlab/roadmlab/internal/network/opportunity"
)

// sdr is state-dependent routing. An edge costs the requests that it is expected
// to lose by giving up a channel (equation 4.14), under a load estimated from samples.
type sdr struct {
	version  version
	admits   admission
	interval float64
	samples  int

	taken     int                 // samples so far, less whole windows
	histories map[LinkID]*history // these outlast a graph
	graph     *Graph
	byEdge    []*history

	request *Request
	cost    Cost // s.price, bound once so as not to allocate
}

// history holds the channels in use on a fibre at the last samples. Before the run, and while it is down, that is 0.
type history struct {
	used []uint16
	sum  int
	// costs holds the cost for each number of channels in use. It is empty when the load has changed.
	costs []float64
}

func newSDR(v Values, search version) Policy {
	s := &sdr{
		version: search, admits: sumBelow(v["threshold"]),
		interval: v["interval"], samples: int(v["samples"]), histories: map[LinkID]*history{},
	}
	s.cost = s.price
	return s
}

func (s *sdr) Interval() float64 { return s.interval }

func (s *sdr) Sample(g *Graph, times int) {
	s.follow(g)
	for id, h := range s.histories { // in any order, as each is apart from the rest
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

// follow finds the history of each edge, if the graph is new.
func (s *sdr) follow(g *Graph) {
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
	s.follow(r.Graph)
	s.request = r
	return s.version(r, s.cost, s.admits)
}

func (s *sdr) price(e Edge) float64 {
	r, h := s.request, s.byEdge[e]
	// The busier direction counts. If they are equal, both use the costs of one.
	if reverse := r.edges[e].reverse; r.Bidirectional() && s.byEdge[reverse].sum+count(reverse < e) > h.sum {
		h = s.byEdge[reverse]
	}
	capacity := r.Capacity(e)
	if len(h.costs) != capacity {
		// A link that was full at every sample is taken to have been free for half of one.
		carried := min(float64(h.sum), float64(capacity*s.samples)-0.5) / float64(s.samples)
		h.costs = opportunity.Costs(h.costs[:0], capacity, opportunity.Offered(capacity, carried))
	}
	return h.costs[capacity-r.Free(e)]
}
