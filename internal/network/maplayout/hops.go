package maplayout

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/graph"
)

// maxPivots bounds the work on large graphs: a vertex is placed only by the pivots and its neighbours.
const maxPivots = 60

// byHops places vertices so that their distances follow their hop counts, by
// stress majorisation (Gansner, Koren and North, "Graph Drawing by Stress Majorization").
func (g *drawing) byHops() []Point {
	points := make([]Point, len(g.nodes))
	if len(points) < 2 {
		return points
	}
	pivots, hops := g.pivots()
	for v := range points { // a first guess from pivots that are far apart
		guess := Point{X: hops[1][v] - hops[0][v]}
		if len(hops) > 2 {
			guess.Y = hops[2][v] - hops[3%len(hops)][v]
		}
		points[v] = guess.times(0.5).plus(sunflower(v % 16).times(0.05))
	}
	for range 60 {
		for v := range points {
			var sum Point
			weights := 0.0
			addStress := func(u int, distance float64) {
				apart := points[v].minus(points[u])
				if d := apart.length(); d > 0 {
					weight := 1 / (distance * distance)
					sum, weights = sum.plus(points[u].plus(apart.times(distance/d)).times(weight)), weights+weight
				}
			}
			for k, pivot := range pivots {
				addStress(pivot, hops[k][v])
			}
			for _, u := range g.neighbours[v] {
				addStress(u, 1)
			}
			if weights > 0 {
				points[v] = sum.times(1 / weights)
			}
		}
	}
	return points
}

// pivots picks vertices, each the farthest from those before it, and returns the hop counts from each.
func (g *drawing) pivots() (pivots []int, hops [][]float64) {
	nearest := g.hopsFrom(0)
	for range min(len(g.nodes), maxPivots) {
		pivot := slices.Index(nearest, slices.Max(nearest))
		from := g.hopsFrom(pivot)
		for v := range nearest {
			nearest[v] = min(nearest[v], from[v])
			if pivots == nil {
				nearest[v] = from[v]
			}
		}
		pivots, hops = append(pivots, pivot), append(hops, from)
	}
	return pivots, hops
}

// hopsFrom counts what is out of reach as one hop beyond the farthest.
func (g *drawing) hopsFrom(start int) []float64 {
	counts := graph.Hops(g.neighbours, start)
	beyond := slices.Max(counts) + 1
	hops := make([]float64, len(counts))
	for v, count := range counts {
		if count == graph.Unreached {
			count = beyond
		}
		hops[v] = float64(count)
	}
	return hops
}
