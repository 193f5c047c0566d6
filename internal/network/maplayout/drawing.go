package maplayout

import (
	"math"
	"slices"

	"github.com/roadmlab/roadmlab/topology"
)

// drawing is a graph that is laid out as one piece. Its vertices are numbered from 0.
type drawing struct {
	// nodes holds the node that each vertex stands for.
	nodes      []int
	positions  []*topology.Position
	neighbours [][]int
}

func (g *drawing) add(node int, at *topology.Position) (vertex int) {
	g.nodes, g.positions, g.neighbours = append(g.nodes, node), append(g.positions, at), append(g.neighbours, nil)
	return len(g.nodes) - 1
}

func (g *drawing) join(a, b int) {
	g.neighbours[a], g.neighbours[b] = append(g.neighbours[a], b), append(g.neighbours[b], a)
}

// centre returns the median of the positions, or nil unless most vertices have one.
func (g *drawing) centre() *topology.Position {
	var lats, lons []float64
	for _, p := range g.positions {
		if p != nil {
			lats, lons = append(lats, p.Lat), append(lons, p.Lon)
		}
	}
	if 2*len(lats) <= len(g.nodes) {
		return nil
	}
	return &topology.Position{Lat: quantile(lats, 0.5), Lon: quantile(lons, 0.5)}
}

func quantile(sample []float64, q float64) float64 {
	slices.Sort(sample)
	return sample[int(q*float64(len(sample)-1))]
}

// draw places the vertices at a scale that leaves room for each.
func (g *drawing) draw() []Point {
	points := fitted(g.sketch(), spacing*math.Sqrt(float64(len(g.nodes))))
	separate(points)
	return points
}

// sketch places the vertices at any scale.
func (g *drawing) sketch() []Point {
	centre := g.centre()
	if centre == nil {
		return g.byHops()
	}
	points := make([]Point, len(g.nodes))
	var xs, ys []float64
	for v, p := range g.positions {
		if p != nil {
			points[v] = Point{math.Remainder(p.Lon-centre.Lon, 360) * math.Cos(centre.Lat*math.Pi/180), centre.Lat - p.Lat}
			xs, ys = append(xs, math.Abs(points[v].X)), append(ys, math.Abs(points[v].Y))
		}
	}
	reach := Point{quantile(xs, 0.9), quantile(ys, 0.9)}
	if reach == (Point{}) { // The nodes are at one site, which says nothing of the shape.
		return g.byHops()
	}
	for v, p := range points {
		points[v] = Point{compressOutlier(p.X, max(reach.X, reach.Y/4)), compressOutlier(p.Y, max(reach.Y, reach.X/4))}
	}
	g.interpolate(points)
	return points
}

// compressOutlier draws an outlier in, to at most half as far again as the reach.
func compressOutlier(x, reach float64) float64 {
	if beyond := math.Abs(x)/reach - 1; beyond > 0 {
		return math.Copysign(reach*(1+math.Tanh(2*beyond)/2), x)
	}
	return x
}

// interpolate puts each vertex that has no position among its neighbours.
func (g *drawing) interpolate(points []Point) {
	for range 30 {
		for v, neighbours := range g.neighbours {
			if g.positions[v] != nil || len(neighbours) == 0 {
				continue
			}
			var sum Point
			for _, u := range neighbours {
				sum = sum.plus(points[u])
			}
			points[v] = sum.times(1 / float64(len(neighbours)))
		}
	}
}

// fitted scales points to about the area of a square with the given side.
func fitted(points []Point, side float64) []Point {
	b := around(points, 0)
	extent := max(math.Sqrt(b.Width*b.Height), max(b.Width, b.Height)/1.6)
	for v := range points {
		if extent > 0 {
			points[v] = points[v].minus(b.middle()).times(side / extent)
		}
	}
	return points
}

// sunflower returns the kth of a sequence of points that fill the plane evenly, about 1 apart.
func sunflower(k int) Point {
	const goldenAngle = 2.399963229728653
	sin, cos := math.Sincos(float64(k) * goldenAngle)
	return Point{cos, sin}.times(0.6 * math.Sqrt(float64(k)))
}

type cell struct{ x, y int }

func cellOf(p Point) cell { return cell{int(math.Floor(p.X / gap)), int(math.Floor(p.Y / gap))} }

// separate pushes apart the points that are closer than the gap.
func separate(points []Point) {
	crowd := map[cell]int{}
	for v, p := range points { // no push can part points that coincide
		points[v] = p.plus(sunflower(crowd[cellOf(p)]).times(gap / 2))
		crowd[cellOf(p)]++
	}
	for round, moved := 0, true; moved && round < 80; round++ {
		moved = false
		grid := map[cell][]int{}
		for v := range points {
			c := cellOf(points[v])
			for k := range 9 {
				for _, u := range grid[cell{c.x + k%3 - 1, c.y + k/3 - 1}] {
					apart := points[v].minus(points[u])
					if d := apart.length(); d < gap-1 && d > 0 {
						push := apart.times(0.6 * (gap - d) / d)
						points[v], points[u], moved = points[v].plus(push), points[u].minus(push), true
					}
				}
			}
			grid[c] = append(grid[c], v)
		}
	}
}
