package spare

import "slices"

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

// finder is the memory of a search, by node.
type finder struct {
	weights []weight
	via     []int
	waiting []int
	trial   weight
}

const (
	unreached = -1
	source    = -2
)

func newFinder(nodes int) finder {
	return finder{weights: make([]weight, nodes), via: make([]int, nodes)}
}

// lightest is Dijkstra's search. extend adds a fibre to a weight, which it may
// change, or reports that the fibre is closed. There is no route if it returns nil.
func (n *Network) lightest(from, to int, extend func(w weight, fibre int) (weight, bool)) []int {
	for i := range n.via {
		n.via[i] = unreached
	}
	n.via[from], n.weights[from], n.waiting = source, n.weights[from][:0], append(n.waiting[:0], from)
	for len(n.waiting) > 0 {
		at := n.nearest()
		if at == to {
			return n.unwind(to)
		}
		for _, i := range n.out[at] {
			next, known := n.Fibres[i].To, n.via[n.Fibres[i].To] != unreached
			if known && slices.Compare(n.weights[next], n.weights[at]) <= 0 {
				continue
			}
			var open bool
			n.trial, open = extend(append(n.trial[:0], n.weights[at]...), i)
			if !open || known && slices.Compare(n.trial, n.weights[next]) >= 0 {
				continue
			}
			n.via[next], n.weights[next], n.trial = i, n.trial, n.weights[next]
			if !known {
				n.waiting = append(n.waiting, next)
			}
		}
	}
	return nil
}

func (f *finder) nearest() int {
	best := 0
	for i, node := range f.waiting {
		if slices.Compare(f.weights[node], f.weights[f.waiting[best]]) < 0 {
			best = i
		}
	}
	node := f.waiting[best]
	f.waiting = slices.Delete(f.waiting, best, best+1)
	return node
}

func (n *Network) unwind(node int) (route []int) {
	for ; n.via[node] != source; node = n.Fibres[n.via[node]].From {
		route = append(route, n.via[node])
	}
	slices.Reverse(route)
	return route
}

// plus is for a weight that is a plain sum: of channels, and then of hops.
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
		n.each(s, []int{i}, func(f *Fibre) {
			if spare := f.needs(failures, s.Units); open && spare-f.Spare <= max(f.Free(), 0) {
				w, open = weigh(w, f, spare)
			} else {
				open = false
			}
		})
		return w, open
	})
}

// fir returns the backup that takes the least new spare capacity: full-information restoration.
func (n *Network) fir(s *Sub) []int {
	return n.backup(s, func(w weight, f *Fibre, spare int) (weight, bool) { return w.plus(spare - f.Spare), true })
}
