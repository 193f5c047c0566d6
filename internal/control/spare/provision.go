package spare

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// Provision sets a one-way connection up, or returns nil and leaves the network as it was.
// Each sub-connection takes the shortest route with room, and as many members as can be protected there.
func (n *Network) Provision(from, to, units int) (subs []*Sub) {
	for units > 0 && len(subs) < scenario.MaxSubs {
		s := n.pair(from, to, units)
		if s == nil {
			break
		}
		n.carry(s, s.Units)
		n.Allocate(s)
		subs, units = append(subs, s), units-s.Units
	}
	if units == 0 {
		return subs
	}
	for _, s := range subs {
		n.carry(s, -s.Units)
		n.Release(s)
	}
	return nil
}

func (n *Network) carry(s *Sub, units int) {
	n.each(s, s.Working, func(f *Fibre) { f.Working += units })
}

// pair gets out of a trap by trying the routes that lack a link of the shortest, breadth first.
func (n *Network) pair(from, to, units int) *Sub {
	const tries = 64
	queue := [][]int{nil} // the fibres to do without
	for i := 0; i < min(len(queue), tries); i++ {
		s := &Sub{Units: units, Working: n.lightest(from, to, func(w weight, fibre int) (weight, bool) {
			return w.plus(0), n.Fibres[fibre].Free() > 0 && !slices.Contains(queue[i], fibre)
		})}
		for _, fibre := range s.Working {
			s.Units, queue = min(s.Units, n.Fibres[fibre].Free()), append(queue, append(slices.Clip(queue[i]), fibre))
		}
		for ; s.Working != nil && s.Units > 0; s.Units-- {
			s.Backup = n.fir(s)
			if s.Backup != nil {
				return s
			}
		}
	}
	return nil
}
