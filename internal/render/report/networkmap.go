package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/rivo/uniseg"

	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/network/maplayout"
	"github.com/roadmlab/roadmlab/topology"
)

// shades run from light to dark, and lines thicken with them, so they need no colour vision.
var shades = []string{"#a6c3db", "#6aa3cd", "#3784bb", "#15549a", "#0a1f4d"}

// maxLabelled is the most nodes whose names are still legible on a page.
const maxLabelled = 500

// pageWidth is the room that the style sheet gives a wide figure.
const pageWidth = 1090

// networkMap is a drawing of the domains, with their nodes and links.
type networkMap struct {
	Width, Height float64
	Domains       []mapDomain
	Links         []mapLink
	Nodes         []mapNode
	Labels        []label
	Cuts          []maplayout.Point
	Regenerators  []halo
	Scale         string
	Legend        []swatch
}

type mapDomain struct {
	maplayout.Box
	Name string
}

type mapLink struct {
	Path, Colour, Tip string
	Width             float64
	Border            bool
}

type mapNode struct {
	maplayout.Point
	Tip    string
	Border bool
}

// halo surrounds a node.
type halo struct {
	maplayout.Point
	Radius float64
}

// label is text, placed by its middle.
type label struct {
	maplayout.Point
	Text string
}

// linkReading is what a map shows of one link.
type linkReading struct {
	share float64 // where the link lies on the colour scale, from 0 to 1
	tip   string
	cut   bool
}

// newNetworkMap draws a network. It shades the links if there is a reading for each.
func newNetworkMap(n *topology.Network, scale string, readings []linkReading) *networkMap {
	m := maplayout.Of(n)
	k := max(min(pageWidth/m.Width, 0.6*pageWidth/m.Height, 1.8), 1) // a small network gets more room, but no larger text
	a := &networkMap{Width: k * m.Width, Height: k * m.Height}
	for i, box := range m.Domains {
		box = maplayout.Box{X: k * box.X, Y: k * box.Y, Width: k * box.Width, Height: k * box.Height}
		a.Domains = append(a.Domains, mapDomain{box, clip(n.Domains[i], max(int(box.Width/9), 2))})
	}
	for i, p := range m.Nodes {
		a.Nodes = append(a.Nodes, mapNode{Point: maplayout.Point{X: k * p.X, Y: k * p.Y}, Tip: n.Label(i)})
	}
	a.drawLinks(n, readings)
	if len(n.Nodes) <= maxLabelled {
		a.nameNodes(n)
	}
	if len(readings) > 0 {
		a.Scale = scale
		for i, shade := range shades {
			a.Legend = append(a.Legend, swatch{fmt.Sprintf("%d–%d%%", 100*i/len(shades), 100*(i+1)/len(shades)), shade})
		}
	}
	return a
}

// markRegenerators gives each node a halo whose area shows how many connections it regenerated.
func (a *networkMap) markRegenerators(nodes []result.Node) {
	const node, largest = 4.5, 14
	most := 0
	for _, n := range nodes {
		most = max(most, n.Regenerations)
	}
	for i, n := range nodes {
		if n.Regenerations > 0 {
			share := float64(n.Regenerations) / float64(most)
			a.Regenerators = append(a.Regenerators, halo{a.Nodes[i].Point, 1.5 + math.Sqrt(node*node+share*(largest*largest-node*node))})
			a.Nodes[i].Tip += ": regenerated " + textfmt.Count(n.Regenerations, "connection")
		}
	}
}

func (a *networkMap) drawLinks(n *topology.Network, readings []linkReading) {
	parallel := map[[2]int]int{}
	for i, l := range n.Links {
		ends := [2]int{min(l.A, l.B), max(l.A, l.B)}
		k := parallel[ends]
		parallel[ends]++
		drawn := mapLink{Colour: slate, Width: 1.5, Tip: n.Label(l.A) + " -- " + n.Label(l.B), Border: n.IsBorder(l)}
		p, q := a.Nodes[ends[0]].Point, a.Nodes[ends[1]].Point
		length := max(math.Hypot(q.X-p.X, q.Y-p.Y), 1)
		bow := float64((k+1)/2*(k%2*2-1)) * 12 / length // parallel links bow to either side in turn
		if drawn.Border {
			bow += a.clearestBow(p, q)
			a.Nodes[l.A].Border, a.Nodes[l.B].Border = true, true
		}
		middle := along(p, q, bow, 0.5)
		control := along(p, q, 2*bow, 0.5)
		drawn.Path = fmt.Sprintf("M%.0f %.0fQ%.0f %.0f %.0f %.0f", p.X, p.Y, control.X, control.Y, q.X, q.Y)
		if i < len(readings) {
			r := readings[i]
			shade := min(max(int(r.share*float64(len(shades))), 0), len(shades)-1)
			drawn.Colour = shades[shade]
			drawn.Width = 1.5 + 0.8*float64(shade)
			drawn.Tip = drawn.Tip + ": " + r.tip
			if r.cut {
				a.Cuts = append(a.Cuts, middle)
			}
		}
		a.Links = append(a.Links, drawn)
	}
}

// along returns the point part of the way along a quadratic curve, whose control point is off to one side by bow times its length.
func along(p, q maplayout.Point, bow, part float64) maplayout.Point {
	dx, dy, side := q.X-p.X, q.Y-p.Y, 2*part*(1-part)*bow
	return maplayout.Point{X: p.X + part*dx + side*dy, Y: p.Y + part*dy - side*dx}
}

// clearestBow returns the curvature that keeps a border link on the page and away from the nodes that it passes.
func (a *networkMap) clearestBow(p, q maplayout.Point) (best float64) {
	const samples, near = 40, 26
	least := math.Inf(1)
	for k := -7; k <= 7 && len(a.Nodes) <= maxLabelled; k++ {
		bow := float64(k) * 0.07
		cost := 40 * math.Abs(bow)
		for i := 1; i < samples; i++ {
			at := along(p, q, bow, float64(i)/samples)
			if min(at.X, at.Y, a.Width-at.X, a.Height-at.Y) < 5 {
				cost = math.Inf(1)
			}
			for _, node := range a.Nodes {
				cost += max(near-math.Hypot(node.X-at.X, node.Y-at.Y), 0)
			}
		}
		if cost < least {
			best, least = bow, cost
		}
	}
	return best
}

// nameNodes puts each node's name where it hides nothing, border nodes first. It leaves out a name that has no such
// place.
func (a *networkMap) nameNodes(n *topology.Network) {
	const height, letter = 11, 6.2
	var taken []maplayout.Box
	for _, node := range a.Nodes {
		taken = append(taken, maplayout.Box{X: node.X - 5, Y: node.Y - 5, Width: 10, Height: 10})
	}
	for _, d := range a.Domains {
		taken = append(taken, maplayout.Box{X: d.X, Y: d.Y, Width: 12 + 9*float64(uniseg.StringWidth(d.Name)), Height: 24})
	}
	for _, cut := range a.Cuts {
		taken = append(taken, maplayout.Box{X: cut.X - 7, Y: cut.Y - 7, Width: 14, Height: 14})
	}
	for _, border := range []bool{true, false} {
		for i, node := range a.Nodes {
			if node.Border != border {
				continue
			}
			name := clip(n.Nodes[i].Name, 18)
			width := letter*float64(uniseg.StringWidth(name)) + 2
			side := width/2 + 7
			for _, off := range [][2]float64{{0, -13}, {0, 13}, {side, 0}, {-side, 0}, {side - 6, -12}, {6 - side, -12}, {side - 6, 12}, {6 - side, 12}} {
				at := maplayout.Point{X: node.X + off[0], Y: node.Y + off[1]}
				box := maplayout.Box{X: at.X - width/2, Y: at.Y - height/2.0, Width: width, Height: height}
				if box.X >= 0 && box.X+width <= a.Width && !slices.ContainsFunc(taken, box.Overlaps) {
					taken = append(taken, box)
					a.Labels = append(a.Labels, label{at, name})
					break
				}
			}
		}
	}
}
