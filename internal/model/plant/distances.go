package plant

import (
	"github.com/roadmlab/roadmlab/internal/base/graph"
	"github.com/roadmlab/roadmlab/topology"
)

// Distances gives the fewest hops between nodes, across borders too, when nothing is broken or busy.
type Distances struct {
	neighbours [][]int
	// rows caches the distances from each source.
	rows   [][]int32
	cached int
}

// NewDistances returns a network's distances, none of which is computed yet.
func NewDistances(n *topology.Network) *Distances {
	return &Distances{neighbours: n.Neighbours(), rows: make([][]int32, len(n.Nodes))}
}

// From returns the hops to each node, which are 0 where there is no path. They must not be changed.
func (d *Distances) From(source int) []int32 {
	if row := d.rows[source]; row != nil {
		return row
	}
	return d.search(source)
}

func (d *Distances) search(source int) []int32 {
	const maxCached = 1 << 22
	row := graph.Hops(d.neighbours, source)
	for node, hops := range row {
		if hops == graph.Unreached {
			row[node] = 0
		}
	}
	d.cached += len(row)
	if d.cached <= maxCached {
		d.rows[source] = row
	}
	return row
}
