package chart

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// colours are Okabe and Ito's palette for colour-blind readers, without the yellow, which is hard to see on white.
var colours = []color.RGBA{
	{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0x00, 0x00, 0x00, 0xff},
	{0xcc, 0x79, 0xa7, 0xff}, {0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff},
}

// shape is a regular polygon, with its first corner at an angle.
type shape struct {
	corners         int
	degrees, radius float64
}

// shapes are a circle, a square, a triangle, a diamond and a triangle upside down, of about equal area.
var shapes = []shape{{16, 0, 2.6}, {4, 45, 3.3}, {3, 90, 3.6}, {4, 0, 3.3}, {3, 270, 3.6}}

var dashes = [][]vg.Length{nil, {5, 2}, {1.5, 1.5}}

// style sets a series apart by marker and dashes as well as by colour, so that a chart works in black and white.
type style struct {
	line   draw.LineStyle
	shape  shape
	hollow bool
}

func styleOf(i int) style {
	return style{
		line:  draw.LineStyle{Color: colours[i%len(colours)], Width: 1, Dashes: dashes[i%len(dashes)]},
		shape: shapes[i%len(shapes)], hollow: i/len(shapes)%2 != i%len(shapes)%2,
	}
}

func (s style) mark(c draw.Canvas, at vg.Point) {
	var outline vg.Path
	for k := range s.shape.corners {
		sin, cos := math.Sincos(2 * math.Pi * (s.shape.degrees/360 + float64(k)/float64(s.shape.corners)))
		corner := at.Add(vg.Point{X: vg.Length(s.shape.radius * cos), Y: vg.Length(s.shape.radius * sin)})
		if k == 0 {
			outline.Move(corner)
		} else {
			outline.Line(corner)
		}
	}
	outline.Close()
	c.SetColor(s.line.Color)
	if s.hollow {
		c.SetColor(color.White)
	}
	c.Fill(outline)
	c.SetLineStyle(draw.LineStyle{Color: s.line.Color, Width: 0.8})
	c.Stroke(outline)
}

// trace plots a series.
type trace struct {
	style
	points []Point
	joined bool
}

// Plot leaves out the points that a log axis cannot show, and breaks the line there.
func (t trace) Plot(c draw.Canvas, p *plot.Plot) {
	const halfCap = 2.2
	x, y := p.Transforms(&c)
	bar := draw.LineStyle{Color: t.line.Color, Width: 0.7}
	slices.SortStableFunc(t.points, func(a, b Point) int { return cmp.Compare(a.X, b.X) })
	var marks, line []vg.Point
	for _, point := range t.points {
		if point.Y < p.Y.Min {
			c.StrokeLines(t.line, line)
			line = nil
			continue
		}
		at := vg.Point{X: x(point.X), Y: y(point.Y)}
		marks = append(marks, at)
		if t.joined {
			line = append(line, at)
		}
		if point.Low == point.High {
			continue
		}
		c.StrokeLine2(bar, at.X, y(max(point.Low, p.Y.Min)), at.X, y(point.High))
		for _, end := range []float64{point.Low, point.High} {
			if end >= p.Y.Min { // a bar that runs off the axis has no cap
				c.StrokeLine2(bar, at.X-halfCap, y(end), at.X+halfCap, y(end))
			}
		}
	}
	c.StrokeLines(t.line, line)
	for _, at := range marks {
		t.mark(c, at)
	}
}
