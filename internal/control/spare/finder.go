package spare

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/graph"
)

// weight is a list of numbers, the greatest first. It stands for the sum of N
// to the power of each, as in the paper's Figure 6, and compares as that would.
type weight []int

func (w weight) with(x int) weight {
	i := len(w)
	for w = append(w, x); i > 0 && w[i-1] < x; i-- {
		w[i] = w[i-1]
	}
	w[i] = x
	return w
}

// finder is the memory that searches for routes reuse.
type finder struct {
	search *graph.Dijkstra[weight]
	// via holds, by node, the last fibre of the best route so far.
	via []int
	// trial is a buffer that no node holds.
	trial weight
}

func newFinder(nodes int) finder {
	return finder{search: graph.NewDijkstra(nodes, slices.Compare[weight]), via: make([]int, nodes)}
}

// lightest returns the route of least weight, or nil if there is none. The function extend adds a
// fibre to a weight, which it may change in place, and reports whether the fibre may be used.
func (n *Network) lightest(from, to int, extend func(w weight, fibre int) (weight, bool)) []int {
	weights := n.search.Distance
	for at := range n.search.From(from, weights[from][:0]) {
		if at == to {
			return n.traceBack(from, to)
		}
		for _, i := range n.out[at] {
			next := n.Fibres[i].To
			if n.search.Reached(next) && slices.Compare(weights[next], weights[at]) <= 0 {
				continue // No fibre can give a lighter route, and extend is costly.
			}
			var usable bool
			n.trial, usable = extend(append(n.trial[:0], weights[at]...), i)
			replaced := weights[next]
			if usable && n.search.Relax(next, n.trial) {
				n.via[next] = i
				n.trial = replaced
			}
		}
	}
	return nil
}

func (n *Network) traceBack(from, to int) (route []int) {
	for node := to; node != from; node = n.Fibres[n.via[node]].From {
		route = append(route, n.via[node])
	}
	slices.Reverse(route)
	return route
}

// plus adds a hop to a weight of another form: a sum of channels, with a count of hops to break ties.
func (w weight) plus(channels int) weight {
	if len(w) == 0 {
		w = append(w, 0, 0)
	}
	w[0], w[1] = w[0]+channels, w[1]+1
	return w
}

// backup searches the fibres that are disjoint from a working route and have
// room to protect it. It gives weigh each, with the spare capacity that it would then need.
func (n *Network) backup(s *Sub, weigh func(w weight, f *Fibre, spare int) (weight, bool)) []int {
	failures := n.failures(nil, s.Working)
	from, to := n.Fibres[s.Working[0]].From, n.Fibres[s.Working[len(s.Working)-1]].To
	hit := func(r int) bool { return slices.Contains(failures, r) }
	return n.lightest(from, to, func(w weight, i int) (weight, bool) {
		f := &n.Fibres[i]
		open := !slices.ContainsFunc(f.cuts, hit) && (f.To == to || !hit(f.into))
		n.eachFibre(s, []int{i}, func(f *Fibre) {
			if spare := f.needs(failures, s.Units); open && spare-f.Spare <= max(f.Free(), 0) {
				w, open = weigh(w, f, spare)
			} else {
				open = false
			}
		})
		return w, open
	})
}

// leastSpareBackup returns the backup that takes the least new spare capacity: full-information restoration.
func (n *Network) leastSpareBackup(s *Sub) []int {
	return n.backup(s, func(w weight, f *Fibre, spare int) (weight, bool) { return w.plus(spare - f.Spare), true })
}
