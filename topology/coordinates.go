package topology

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
)

// frame is what a file says of its coordinates. Even under "Latitude" some files have
// pixels, so those of each frame stand or fall together, once the whole file is read.
type frame int

const (
	degrees      frame = iota // called latitude and longitude
	mapOrDrawing              // meant to be degrees by the format, whose files do not all keep to that
	unspecified               // NetworkX's "pos"
	drawing                   // x and y
	frames
)

// point is a node's coordinates: x to the east, and y to the north.
type point struct {
	node int
	x, y float64
}

// addPoint notes the coordinates of the latest node. It takes both to give it any.
func (d *draft) addPoint(f frame, x, y *input.Value) (err error) {
	if isUnknown(x) || isUnknown(y) {
		return nil
	}
	p := point{node: len(d.Nodes) - 1}
	if f != drawing { // whose numbers are of no use
		p.x, err = x.AsFloat()
		if err == nil {
			p.y, err = y.AsFloat()
		}
	}
	d.points[f] = append(d.points[f], p)
	return err
}

// addPointUnlessOrigin is for programs that write 0, 0 for a node that nobody has placed.
func (d *draft) addPointUnlessOrigin(f frame, x, y *input.Value) error {
	err := d.addPoint(f, x, y)
	if last := len(d.points[f]) - 1; last >= 0 && d.points[f][last] == (point{node: len(d.Nodes) - 1}) {
		d.points[f] = d.points[f][:last]
	}
	return err
}

var unknowns = []string{"", "-", "?", "na", "n/a", "nan", "none", "null"}

func isUnknown(v *input.Value) bool {
	return v.IsNull() || v.Kind == input.Scalar && slices.Contains(unknowns, strings.ToLower(v.Text))
}

// settlePositions gives nodes the coordinates that can be degrees, the surest first.
func (d *draft) settlePositions() {
	for f := range frames {
		points := slices.DeleteFunc(d.points[f], func(p point) bool { return d.Nodes[p.node].Position != nil })
		if len(points) == 0 {
			continue
		}
		for _, p := range points {
			d.Nodes[p.node].Position = &Position{Lat: p.y, Lon: p.x}
		}
		if doubt := d.doubt(f, points); doubt != "" {
			d.warnf("ignored the coordinates of %s, as they do not seem to be degrees: %s", count(len(points), "node"), doubt)
			for _, p := range points {
				d.Nodes[p.node].Position = nil
			}
		} else if f == unspecified {
			d.warnf(`took "pos" for [longitude, latitude] in degrees`)
		}
	}
	var unplaced []string
	for _, node := range d.Nodes {
		if node.Position == nil {
			unplaced = append(unplaced, node.Name)
		}
	}
	if d.foreign && unplaced != nil && len(unplaced) < len(d.Nodes) {
		d.warnf("no position is known for %s: %s", count(len(unplaced), "node"), quoteSome(unplaced))
	}
}

// doubt says why the points, which their nodes hold for the moment, are no degrees. It is "" if they may be.
func (d *draft) doubt(f frame, points []point) string {
	all := func(holds func(p point) bool) bool {
		return !slices.ContainsFunc(points, func(p point) bool { return !holds(p) })
	}
	const layout = "they are a drawing's"
	offEarth := slices.IndexFunc(points, func(p point) bool { return math.Abs(p.x) > 180 || math.Abs(p.y) > 90 })
	switch {
	case offEarth >= 0 && f == degrees:
		p := points[offEarth]
		return fmt.Sprintf("%s has latitude %g and longitude %g", input.Quote(d.Nodes[p.node].Name), p.y, p.x)
	case offEarth >= 0, f == drawing:
		return layout
	case len(points) > 1 && all(func(p point) bool { return p.x == 0 && p.y == 0 }):
		return "they are all 0"
	case d.detour() < 0.5:
		return "the links would be far longer than the file says"
	case f == degrees:
		return ""
	case all(func(p point) bool { return p.within(5, point{}) }): // as layouts are; on Earth, open sea
		return layout
	case all(func(p point) bool { return isPixel(p.x) && isPixel(p.y) }):
		// Only a sketch of one region, away from there, would be in whole degrees.
		if all(func(p point) bool { return p.within(9, point{}) }) || !all(func(p point) bool { return p.within(9, points[0]) }) {
			return layout
		}
	}
	return ""
}

func (p point) within(reach float64, of point) bool {
	return max(math.Abs(p.x-of.x), math.Abs(p.y-of.y)) <= reach
}

func isPixel(x float64) bool { return x >= 0 && x == math.Trunc(x) }
