package routing

import (
	"math/rand/v2"
)

// label describes the best path to a node that a search has found so far.
type label struct {
	cost float64
	// paths counts the paths of this cost. It is 0 until the node is reached.
	paths  float64
	hops   int32
	last   Edge
	before int32 // the label at the start of the last edge
}

// consider replaces the label with another if that is better, and reports whether it was. Between equal labels
// it draws in proportion to the paths that each stands for, so that every path is equally likely. If ties is
// nil it keeps the first.
func (l *label) consider(way label, ties *rand.Rand) (better bool) {
	switch {
	case l.paths == 0 || way.cost < l.cost || way.cost == l.cost && way.hops < l.hops:
		*l = way
		return true
	case way.cost == l.cost && way.hops == l.hops && ties != nil:
		l.paths += way.paths
		if ties.Float64()*l.paths < way.paths {
			l.last, l.before = way.last, way.before
		}
	}
	return false
}

// backtrack fills path by following the labels back from a node.
func backtrack(labels []label, at int32, path Path) {
	for i := len(path) - 1; i >= 0; i-- {
		path[i], at = labels[at].last, labels[at].before
	}
}
