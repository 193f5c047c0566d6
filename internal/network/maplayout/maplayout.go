// Package maplayout places a network on a page. Each domain gets a box of its
// own, so that domains which share cities do not hide each other.
package maplayout

import (
	"cmp"
	"math"
	"slices"

	"github.com/roadmlab/roadmlab/topology"
)

// Lengths are in units that suit pixels, with text of about 11.
const (
	spacing = 62 // the side of the square that each node adds to its domain's area
	gap     = 30 // the least distance between nodes
	padding = 36 // between a box and its nodes, with room for their names and the domain's
	gutter  = 26 // between boxes
)

// Map is a drawing of a network, with the origin at the top left.
type Map struct {
	Width  float64 `json:"width"`
	Height float64 `json:"height"`
	// Nodes and Domains are in the network's order.
	Nodes   []Point `json:"nodes"`
	Domains []Box   `json:"domains"`
}

// Point is a place on a map.
type Point struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
}

// Box is a rectangle, from its top left corner.
type Box struct {
	X      float64 `json:"x"`
	Y      float64 `json:"y"`
	Width  float64 `json:"width"`
	Height float64 `json:"height"`
}

func (p Point) plus(q Point) Point    { return Point{p.X + q.X, p.Y + q.Y} }
func (p Point) minus(q Point) Point   { return Point{p.X - q.X, p.Y - q.Y} }
func (p Point) times(k float64) Point { return Point{p.X * k, p.Y * k} }
func (p Point) length() float64       { return math.Sqrt(p.X*p.X + p.Y*p.Y) }

func (b Box) corner() Point { return Point{b.X, b.Y} }
func (b Box) middle() Point { return Point{b.X + b.Width/2, b.Y + b.Height/2} }

// around returns the least box that holds the points with a margin.
func around(points []Point, margin float64) Box {
	var low, high Point
	for i, p := range points {
		if i == 0 {
			low, high = p, p
		}
		low, high = Point{min(low.X, p.X), min(low.Y, p.Y)}, Point{max(high.X, p.X), max(high.Y, p.Y)}
	}
	return Box{low.X - margin, low.Y - margin, high.X - low.X + 2*margin, high.Y - low.Y + 2*margin}
}

// Of lays a network out: by coordinates where it has them, and by its links
// where it has none. The same network gives the same map.
func Of(n *topology.Network) Map {
	domains := split(n)
	boxes, drawings := make([]Box, len(domains)), make([][]Point, len(domains))
	for i, d := range domains {
		drawings[i] = d.draw()
		boxes[i] = around(drawings[i], padding)
	}
	whole := collapse(n, domains)
	m := Map{Nodes: make([]Point, len(n.Nodes)), Domains: pack(boxes, idealCentres(whole, boxes), whole)}
	var corners []Point
	for _, b := range m.Domains {
		corners = append(corners, b.corner(), Point{b.X + b.Width, b.Y + b.Height})
	}
	page := around(corners, 2)
	m.Width, m.Height = math.Round(page.Width), math.Round(page.Height)
	for i, d := range domains {
		b := m.Domains[i]
		corner := b.corner().minus(page.corner())
		m.Domains[i] = Box{math.Round(corner.X), math.Round(corner.Y), math.Round(b.Width), math.Round(b.Height)}
		for k, node := range d.nodes {
			p := drawings[i][k].minus(boxes[i].corner()).plus(corner)
			m.Nodes[node] = Point{math.Round(p.X), math.Round(p.Y)}
		}
	}
	return m
}

// split returns each domain's own graph.
func split(n *topology.Network) []drawing {
	domains, local := make([]drawing, len(n.Domains)), make([]int, len(n.Nodes))
	for i, node := range n.Nodes {
		local[i] = domains[node.Domain].add(i, node.Position)
	}
	for _, l := range n.Links {
		if !n.IsBorder(l) {
			domains[n.Nodes[l.A].Domain].join(local[l.A], local[l.B])
		}
	}
	return domains
}

// collapse returns the graph with a vertex for each domain, and the borders as its links.
func collapse(n *topology.Network, domains []drawing) *drawing {
	whole := &drawing{}
	for i, d := range domains {
		whole.add(i, d.centre())
	}
	for _, l := range n.Links {
		if n.IsBorder(l) {
			whole.join(n.Nodes[l.A].Domain, n.Nodes[l.B].Domain)
		}
	}
	return whole
}

// idealCentres returns where each box's middle would be if boxes could overlap.
func idealCentres(whole *drawing, boxes []Box) []Point {
	area := 0.0
	for _, b := range boxes {
		area += b.Width * b.Height
	}
	return fitted(whole.sketch(), 0.6*math.Sqrt(area))
}

// pack moves each box to the free place nearest its ideal centre. Those with the most
// borders go first, so that a transit domain keeps its own place.
func pack(boxes []Box, idealCentres []Point, whole *drawing) []Box {
	order := make([]int, len(boxes))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Or(len(whole.neighbours[b])-len(whole.neighbours[a]), cmp.Compare(boxes[b].Width*boxes[b].Height, boxes[a].Width*boxes[a].Height))
	})
	packed := make([]Box, len(boxes))
	var taken []Box
	for _, i := range order {
		packed[i] = placeBox(boxes[i], idealCentres[i], taken)
		taken = append(taken, packed[i])
	}
	return packed
}

// placeBox sets a box against a side of one that is placed already, so that the page has no wide gaps.
func placeBox(b Box, ideal Point, taken []Box) Box {
	b.X, b.Y = ideal.X-b.Width/2, ideal.Y-b.Height/2
	best, least := b, math.Inf(1)
	for _, t := range taken {
		x, y := clamp(b.X, t.X, t.X+t.Width-b.Width), clamp(b.Y, t.Y, t.Y+t.Height-b.Height)
		for _, p := range []Point{{t.X + t.Width + gutter, y}, {t.X - b.Width - gutter, y}, {x, t.Y + t.Height + gutter}, {x, t.Y - b.Height - gutter}} {
			try := Box{p.X, p.Y, b.Width, b.Height}
			move := try.middle().minus(ideal)
			move.Y *= 1.6 // screens are wider than they are tall
			if cost := move.length(); cost < least && !slices.ContainsFunc(taken, try.tooClose) {
				best, least = try, cost
			}
		}
	}
	return best
}

func clamp(x, a, b float64) float64 { return min(max(x, min(a, b)), max(a, b)) }

func (b Box) tooClose(o Box) bool {
	const near = gutter - 1
	return o.Overlaps(Box{b.X - near, b.Y - near, b.Width + 2*near, b.Height + 2*near})
}

// Overlaps reports whether two boxes share any area.
func (b Box) Overlaps(o Box) bool {
	return b.X < o.X+o.Width && o.X < b.X+b.Width && b.Y < o.Y+o.Height && o.Y < b.Y+b.Height
}
