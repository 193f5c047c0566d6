package routing

import (
	"slices"
)

// topologyCache holds the results that depend on a graph's topology and not on its load.
type topologyCache struct {
	distances pairCache[[]int32]
	dags      pairCache[shortestPathDAG]
}

// distancesFrom returns the fewest hops to each node, whatever the load.
func (g *Graph) distancesFrom(source Node) []int32 {
	hops := g.distances.at(g, 0, source)
	if *hops == nil {
		g.breadthFirst(&anyEdge, source, noTarget)
		*hops = slices.Clone(g.hops)
		g.distances.size += len(g.hops) / 4
	}
	return *hops
}

// shortestPaths returns the DAG between two different nodes, whatever the load. Its hops is unreached if no
// path joins them.
func (g *Graph) shortestPaths(source, target Node) *shortestPathDAG {
	c := g.dags.at(g, source, target)
	if c.hops == 0 {
		hops := g.distancesFrom(source)
		c.hops = hops[target]
		if c.hops != unreached {
			c.trace(g, &anyEdge, hops, target)
		}
		g.dags.size += cap(c.steps)
	}
	return c
}

// pairCache holds a value for each pair of nodes. It drops them all when they take too much memory.
type pairCache[T any] struct {
	rows [][]T
	// size is in units of about 16 bytes. Callers add the memory that their values point to.
	size int
}

const pairCacheLimit = 1 << 22

func (m *pairCache[T]) at(g *Graph, row, column Node) *T {
	if m.rows == nil || m.size > pairCacheLimit {
		m.rows = make([][]T, g.Nodes())
		m.size = 0
	}
	if m.rows[row] == nil {
		m.rows[row] = make([]T, g.Nodes())
		m.size += 2 * g.Nodes()
	}
	return &m.rows[row][column]
}
