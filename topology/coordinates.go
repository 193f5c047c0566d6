package topology

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
)

// frame is what a file says that its coordinates are. Some files have pixels even under "Latitude",
// so the points of each frame are accepted or rejected together, once the whole file is read.
type frame int

const (
	degrees      frame = iota // The file calls them latitude and longitude.
	mapOrDrawing              // The format asks for degrees, but some of its files have pixels.
	unspecified               // They are NetworkX's "pos", which may be either.
	drawing                   // The file calls them x and y.
	frames
)

// point is a node's coordinates: x to the east, and y to the north.
type point struct {
	node int
	x, y float64
}

// addPoint notes the coordinates of the latest node. It ignores them unless both are known.
func (d *draft) addPoint(f frame, x, y *input.Value) (err error) {
	if isUnknown(x) || isUnknown(y) {
		return nil
	}
	p := point{node: len(d.Nodes) - 1}
	if f != drawing { // A drawing's numbers are never used.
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
		if reason := d.whyNotDegrees(f, points); reason != "" {
			d.warnf("ignored the coordinates of %s, as they do not seem to be degrees: %s", count(len(points), "node"), reason)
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

// whyNotDegrees returns the reason that the points cannot be degrees, or "" if they may be.
// Their nodes must already have them as positions.
func (d *draft) whyNotDegrees(f frame, points []point) string {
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
	case all(func(p point) bool { return p.within(5, point{}) }): // Graph layouts lie here, and on Earth it is open sea.
		return layout
	case all(func(p point) bool { return isPixel(p.x) && isPixel(p.y) }):
		// Whole numbers pass for degrees only as a sketch of one region, away from the origin.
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
