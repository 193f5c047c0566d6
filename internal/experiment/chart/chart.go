// Package chart draws series of estimates, with their error bars, as SVG.
package chart

import (
	"bytes"
	"fmt"
	"html"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/roadmlab/roadmlab/internal/base/textfmt"
)

// Chart is one figure. Its axes choose their own range, and a log scale where the values call for one.
type Chart struct {
	Title string
	// X and Y label the axes, with their units.
	X, Y string
	// Categories, if there are any, name the places 0, 1, … on the X axis. Points are then not joined.
	Categories []string
	// Legend heads the names of the series. A lone series has no legend.
	Legend string
	Series []Series
	// Note goes under the chart, to say what the bars are.
	Note string
}

// Series is a set of points with one colour and shape.
type Series struct {
	Name   string
	Points []Point
}

// Point is an estimate Y, with an error bar from Low to High. All are finite.
type Point struct{ X, Y, Low, High float64 }

// The plot suits one column of a paper at about 80% of this size. A legend makes the figure wider.
const (
	plotWidth  = 330
	plotHeight = 250
	margin     = 8
	rowHeight  = 14
	swatch     = 26
	labelRoom  = 16
)

var (
	ink  = color.Gray{Y: 0x22}
	grid = color.Gray{Y: 0xe2}
)

func textStyle(size vg.Length) text.Style {
	return text.Style{Color: ink, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}, Handler: plot.DefaultTextHandler}
}

// fitText escapes control characters, and cuts text short if it is wider than room.
func fitText(s string, style text.Style, room vg.Length) string {
	const longest = 200
	runes := []rune(textfmt.Inert(s))
	s = string(runes)
	for n := min(len(runes), longest); n > 0 && style.Width(s) > room; n-- {
		s = string(runes[:n-1]) + "…"
	}
	return s
}

// SVG draws the chart. The same chart gives the same bytes.
func (c Chart) SVG() []byte {
	p, note := c.plot()
	legend := c.legendWidth()
	width := plotWidth + legend + 2*margin
	height := vg.Length(max(plotHeight, rowHeight*(len(c.Series)+3)) + 2*margin)
	canvas := vgsvg.New(width, height)
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	page = draw.Crop(page, margin, -margin, margin, -margin)
	if note != "" {
		style := textStyle(7.5)
		page.FillText(style, page.Min, fitText(note, style, page.Size().X))
		page.Min.Y += rowHeight
	}
	area := draw.Crop(page, labelRoom, -legend, labelRoom, 0)
	p.Draw(area)
	data := p.DataCanvas(area)
	c.drawLabels(page, data.Rectangle)
	if legend > 0 {
		c.drawLegend(page, vg.Point{X: area.Max.X + margin, Y: data.Max.Y})
	}
	var out bytes.Buffer
	_, _ = canvas.WriteTo(&out) // writing to a buffer cannot fail
	return c.finish(out.Bytes())
}

// drawLabels labels the axes. The plot library could, but on a log scale it then leaves a fifth of the page empty.
func (c Chart) drawLabels(page draw.Canvas, data vg.Rectangle) {
	middle := data.Min.Add(data.Max).Scale(0.5)
	style := textStyle(10)
	style.XAlign = draw.XCenter
	page.FillText(style, vg.Point{X: middle.X, Y: page.Min.Y}, fitText(c.X, style, plotWidth-50))
	style.Rotation, style.YAlign = math.Pi/2, draw.YTop
	page.FillText(style, vg.Point{X: page.Min.X, Y: middle.Y}, fitText(c.Y, style, plotHeight-30))
}

// finish adds a title for screen readers, and fonts with the same widths for machines that lack ours.
func (c Chart) finish(svg []byte) []byte {
	title := fmt.Sprintf("<title>%s</title>\n<g", html.EscapeString(textfmt.Inert(c.Y+" against "+c.X)))
	svg = bytes.Replace(svg, []byte("<g"), []byte(title), 1)
	return bytes.ReplaceAll(svg, []byte(`"font-family:Liberation Sans`), []byte(`"font-family:Liberation Sans,Arial,Helvetica,sans-serif`))
}

func (c Chart) plot() (p *plot.Plot, note string) {
	p = plot.New()
	p.Title.TextStyle.Font, p.Title.Padding = textStyle(10).Font, margin
	p.Title.Text = fitText(c.Title, p.Title.TextStyle, plotWidth)
	for _, a := range []*plot.Axis{&p.X, &p.Y} {
		a.Tick.Label.Font = textStyle(9).Font
		a.Tick.Length = 4
		a.Padding = 0
	}
	var points []Point
	for _, s := range c.Series {
		points = append(points, s.Points...)
	}
	if c.Categories != nil {
		categoryAxis(&p.X, c.Categories)
	} else {
		xAxis(&p.X, points)
	}
	log := yAxis(&p.Y, points)
	note = c.Note
	if log && slices.ContainsFunc(points, func(at Point) bool { return at.Y < p.Y.Min }) {
		note = strings.TrimSpace(note + " Zeros are left out.")
	}
	rules := draw.LineStyle{Color: grid, Width: 0.4}
	p.Add(&plotter.Grid{Horizontal: rules})
	for i, s := range c.Series {
		p.Add(c.trace(i, s.Points))
	}
	return p, note
}

func (c Chart) trace(i int, points []Point) trace {
	t := trace{styleOf(i), slices.Clone(points), c.Categories == nil}
	if n := float64(len(c.Series)); !t.joined {
		// Series are set side by side, so that no error bar hides another.
		for k := range t.points {
			t.points[k].X += (float64(i) - (n-1)/2) * min(0.15, 0.7/n)
		}
	}
	return t
}

func (c Chart) legendText(s string) string { return fitText(s, textStyle(9), plotWidth/2) }

func (c Chart) legendWidth() (width vg.Length) {
	if len(c.Series) < 2 {
		return 0
	}
	for _, s := range c.Series {
		width = max(width, swatch+textStyle(9).Width(c.legendText(s.Name)))
	}
	return margin + max(width, textStyle(9).Width(c.legendText(c.Legend)))
}

// drawLegend draws the legend beside the plot, where it can hide no point.
func (c Chart) drawLegend(page draw.Canvas, at vg.Point) {
	style := textStyle(9)
	style.YAlign = draw.YCenter
	at.Y -= rowHeight / 2
	page.FillText(style, at, c.legendText(c.Legend))
	for i, s := range c.Series {
		at.Y -= rowHeight
		look := styleOf(i)
		if c.Categories == nil {
			page.StrokeLine2(look.line, at.X, at.Y, at.X+swatch-4, at.Y)
		}
		look.mark(page, at.Add(vg.Point{X: swatch/2 - 2}))
		page.FillText(style, at.Add(vg.Point{X: swatch}), c.legendText(s.Name))
	}
}
