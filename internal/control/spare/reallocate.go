package spare

import (
	"cmp"
	"slices"

	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// Move gives a sub-connection a new backup.
type Move struct {
	Sub    *Sub
	Backup []int
}

// Reallocate moves backups, which must be allocated, until none can do better.
// It returns the moves in order. Each is a gain by itself, so they may stop at any point.
func (n *Network) Reallocate(method scenario.Reallocator, subs []*Sub) (moves []Move) {
	order, improve := slices.Clone(subs), n.reduceSpare
	for again := true; again; {
		again = false
		if method == scenario.GLBSCR {
			improve = n.reduceLoadVector
			n.sortByLoad(order)
		}
		for _, s := range order {
			if improve(s) {
				moves, again = append(moves, Move{s, s.Backup}), true
			}
		}
	}
	return moves
}

// sortByLoad is step 2 of GLB-SCR, in the paper's Figure 4.
func (n *Network) sortByLoad(subs []*Sub) {
	loads := make(map[*Sub]int, len(subs))
	for _, s := range subs {
		loads[s] = n.peakLoad(s)
	}
	slices.SortStableFunc(subs, func(a, b *Sub) int { return cmp.Or(cmp.Compare(loads[a], loads[b]), cmp.Compare(a.Units, b.Units)) })
}

func (n *Network) peakLoad(s *Sub) (load int) {
	n.eachFibre(s, s.Backup, func(f *Fibre) { load = max(load, n.Load(f)) })
	return load
}

// reduceLoadVector is SCR, in Figure 5, with the weights of Figure 6. Each fibre weighs what its load would become.
func (n *Network) reduceLoadVector(s *Sub) bool {
	peak := n.peakLoad(s)
	var old []*Fibre
	n.eachFibre(s, s.Backup, func(f *Fibre) { old = append(old, f) })
	choose := func() []int {
		return n.backup(s, func(w weight, f *Fibre, spare int) (weight, bool) {
			load := n.loadWith(f, spare)
			return w.with(load), spare == f.Spare || load < peak || slices.Contains(old, f)
		})
	}
	// No other fibre changes, so the loads of these compare as the whole vectors would.
	return n.try(s, choose, func(w weight, f *Fibre) weight { return w.with(n.Load(f)) })
}

// reduceSpare is a step of successive survivable routing (Liu, Tipper and Siripongwutikorn, 2001).
func (n *Network) reduceSpare(s *Sub) bool {
	return n.try(s, func() []int { return n.leastSpareBackup(s) }, func(w weight, f *Fibre) weight { return w.plus(f.Spare) })
}

// try chooses a backup afresh, and keeps it if the fibres of the old and new backups together then weigh less.
func (n *Network) try(s *Sub, choose func() []int, add func(weight, *Fibre) weight) bool {
	old := s.Backup
	n.Release(s)
	next := choose()
	n.Allocate(s)
	if next == nil || slices.Equal(next, old) {
		return false
	}
	var both []*Fibre
	n.eachFibre(s, slices.Concat(old, next), func(f *Fibre) {
		if !slices.Contains(both, f) {
			both = append(both, f)
		}
	})
	weigh := func() (w weight) {
		for _, f := range both {
			w = add(w, f)
		}
		return w
	}
	before := weigh()
	n.move(s, next)
	if slices.Compare(weigh(), before) < 0 {
		return true
	}
	n.move(s, old)
	return false
}

func (n *Network) move(s *Sub, backup []int) {
	n.Release(s)
	s.Backup = backup
	n.Allocate(s)
}
