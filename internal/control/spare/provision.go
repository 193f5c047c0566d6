package spare

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// Provision sets a one-way connection up, or returns nil and leaves the network as it was.
// Each sub-connection takes the shortest route with room, and as many members as can be protected there.
func (n *Network) Provision(from, to, units int) (subs []*Sub) {
	for units > 0 && len(subs) < scenario.MaxSubs {
		s := n.findRoutes(from, to, units)
		if s == nil {
			break
		}
		n.addWorking(s, s.Units)
		n.Allocate(s)
		subs, units = append(subs, s), units-s.Units
	}
	if units == 0 {
		return subs
	}
	for _, s := range subs {
		n.addWorking(s, -s.Units)
		n.Release(s)
	}
	return nil
}

func (n *Network) addWorking(s *Sub, units int) {
	n.eachFibre(s, s.Working, func(f *Fibre) { f.Working += units })
}

// findRoutes returns a working route and its backup. If the shortest route leaves no disjoint
// backup (a trap topology), it tries the routes that avoid one of its fibres, then two, and so on.
func (n *Network) findRoutes(from, to, units int) *Sub {
	const tries = 64
	queue := [][]int{nil} // Each entry lists the fibres to avoid.
	for i := 0; i < min(len(queue), tries); i++ {
		s := &Sub{Units: units, Working: n.lightest(from, to, func(w weight, fibre int) (weight, bool) {
			return w.plus(0), n.Fibres[fibre].Free() > 0 && !slices.Contains(queue[i], fibre)
		})}
		for _, fibre := range s.Working {
			s.Units, queue = min(s.Units, n.Fibres[fibre].Free()), append(queue, append(slices.Clip(queue[i]), fibre))
		}
		for ; s.Working != nil && s.Units > 0; s.Units-- {
			s.Backup = n.leastSpareBackup(s)
			if s.Backup != nil {
				return s
			}
		}
	}
	return nil
}
