package chart

import (
	"bytes"
	"encoding/xml"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"pgregory.net/rapid"
)

func init() { _ = flag.Set("rapid.seed", "1") } // the command line may still choose another

// texts parses a chart, and returns its lettering and the names of its elements.
func texts(t rapid.TB, svg []byte) (words []string, elements map[string]int) {
	elements = map[string]int{}
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return words, elements
		} else if err != nil {
			t.Fatalf("%v in:\n%s", err, svg)
		}
		switch token := token.(type) {
		case xml.StartElement:
			elements[token.Name.Local]++
		case xml.CharData:
			words = append(words, string(token))
		}
	}
}

func line(ys ...float64) Series {
	var s Series
	for i, y := range ys {
		s.Points = append(s.Points, Point{float64(i), y, y * 0.9, y * 1.1})
	}
	return s
}

func TestAxesAreLogarithmicOnlyWhereValuesSpanDecades(t *testing.T) {
	for _, c := range []struct {
		values []float64
		x, y   bool
	}{
		{[]float64{0.001, 0.01, 0.1}, true, true},
		{[]float64{100, 200, 300}, false, false},
		{[]float64{0, 0.001, 0.1}, false, true},
		{[]float64{-1, 0.001, 0.1}, false, false},
		{[]float64{1, 50, 100}, false, true},
		{[]float64{0, 0, 0}, false, false},
		{[]float64{1e-28, 20, 60}, false, false},
	} {
		var s Series
		for _, v := range c.values {
			s.Points = append(s.Points, Point{v, v, v, v})
		}
		p, note := Chart{Series: []Series{s}}.plot()
		if x, y := p.X.Scale == (plot.LogScale{}), p.Y.Scale == (plot.LogScale{}); x != c.x || y != c.y {
			t.Errorf("%v: logarithmic X is %v and Y %v", c.values, x, y)
		}
		if omits := c.y && c.values[0] == 0; strings.Contains(note, "Zeros") != omits {
			t.Errorf("%v: the note is %q", c.values, note)
		}
	}
}

func TestUsersTextStaysText(t *testing.T) {
	const script = "<script>alert(1)</script>"
	a, b := line(1, 2), line(2, 3)
	a.Name, b.Name = script, "\x00&\xff"
	words, elements := texts(t, Chart{
		Title: script, X: script, Y: script, Legend: script, Note: script, Categories: []string{script, "b"}, Series: []Series{a, b},
	}.SVG())
	if n := len(slices.DeleteFunc(words, func(w string) bool { return w != script })); n != 7 || elements["script"] > 0 {
		t.Errorf("the text appears %d times, among the elements %v", n, elements)
	}
}

func TestErrorBarsHaveAStemAndTwoCaps(t *testing.T) {
	paths := func(low, high float64) int {
		_, elements := texts(t, Chart{Series: []Series{{Points: []Point{{0, 0, 0, 0}, {1, 5, low, high}, {2, 10, 10, 10}}}}}.SVG())
		return elements["path"]
	}
	if more := paths(4, 6) - paths(5, 5); more != 3 {
		t.Errorf("a bar is %d lines", more)
	}
}

func TestSeriesDifferWithoutColour(t *testing.T) {
	seen := map[string]int{}
	for i := range 30 {
		s := styleOf(i)
		look := fmt.Sprint(s.shape, s.hollow, s.line.Dashes)
		if other, taken := seen[look]; taken {
			t.Errorf("series %d looks like %d", i, other)
		}
		seen[look] = i
	}
}

func TestAnyValuesFitTheAxes(t *testing.T) {
	number := rapid.Custom(func(t *rapid.T) float64 {
		return float64(rapid.IntRange(-3, 999).Draw(t, "digits")) * math.Pow10(rapid.IntRange(-9, 9).Draw(t, "power"))
	})
	point := rapid.Custom(func(t *rapid.T) Point {
		y, half := number.Draw(t, "y"), math.Abs(number.Draw(t, "half"))
		return Point{number.Draw(t, "x"), y, y - half, y + half}
	})
	rapid.Check(t, func(t *rapid.T) {
		c := Chart{Series: []Series{{Points: rapid.SliceOfN(point, 0, 5).Draw(t, "points")}}}
		p, _ := c.plot()
		for _, at := range c.Series[0].Points {
			if omitted := p.Y.Scale == (plot.LogScale{}) && at.Y <= p.Y.Max*roundingError; !omitted && (at.X < p.X.Min || at.X > p.X.Max || at.Y < p.Y.Min || at.High > p.Y.Max) {
				t.Fatalf("%v is outside %v to %v and %v to %v", at, p.X.Min, p.X.Max, p.Y.Min, p.Y.Max)
			}
		}
		for _, a := range []plot.Axis{p.X, p.Y} {
			ticks := slices.DeleteFunc(a.Tick.Marker.Ticks(a.Min, a.Max), plot.Tick.IsMinor)
			if n := len(slices.CompactFunc(slices.Clone(ticks), func(a, b plot.Tick) bool { return a.Label == b.Label })); n < 2 || n > 12 || n < len(ticks) {
				t.Fatalf("the ticks are %v", ticks)
			}
		}
		if svg := c.SVG(); bytes.Contains(svg, []byte("NaN")) || bytes.Contains(svg, []byte("Inf")) {
			t.Fatalf("%s", svg)
		}
	})
}
