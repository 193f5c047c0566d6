package chart

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// logSpan is the ratio of the greatest value to the least from which a linear axis squashes the small ones.
const logSpan = 30

// roundingError is the share of the greatest value below which another is taken for a zero.
const roundingError = 1e-14

func categoryAxis(a *plot.Axis, names []string) {
	const longest = 110
	a.Min, a.Max = -0.5, float64(len(names))-0.5
	room := vg.Length(plotWidth-60) / vg.Length(len(names))
	var ticks plot.ConstantTicks
	for i, name := range names {
		name = fitText(name, a.Tick.Label, max(room-6, longest))
		if a.Tick.Label.Width(name) > room-4 {
			a.Tick.Label.Rotation = math.Pi / 5
			a.Tick.Label.XAlign = draw.XRight
			a.Tick.Label.YAlign = draw.YTop
		}
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: name})
	}
	a.Tick.Marker = ticks
}

// xAxis sets up the X axis. It uses a log scale if the values grow more by factors than by steps.
func xAxis(a *plot.Axis, points []Point) {
	var xs []float64
	for _, p := range points {
		xs = append(xs, p.X)
	}
	slices.Sort(xs)
	if len(xs) == 0 {
		xs = []float64{0}
	}
	xs = slices.Compact(xs)
	least, most, middle := xs[0], xs[len(xs)-1], xs[(len(xs)-1)/2]
	if least > 0 && most >= logSpan*least && len(xs) > 2 && middle < most/4 {
		pad := math.Pow(most/least, 0.04)
		logarithmic(a, least/pad, most*pad)
		return
	}
	least, most = widen(least, most)
	pad := (most - least) * 0.04
	linear(a, least-pad, most+pad, step(most-least))
}

// yAxis sets up the Y axis, and reports whether it chose a log scale.
func yAxis(a *plot.Axis, points []Point) (log bool) {
	if len(points) == 0 {
		points = []Point{{}}
	}
	leastPositive, low, high := math.Inf(1), math.Inf(1), math.Inf(-1)
	least, most := low, high
	for _, p := range points {
		least = min(least, p.Y)
		most = max(most, p.Y)
		low = min(low, p.Low)
		high = max(high, p.High)
	}
	for _, p := range points {
		if p.Y > max(most*roundingError, 0) {
			leastPositive = min(leastPositive, p.Y)
		}
	}
	if least >= 0 && most >= logSpan*leastPositive {
		logarithmic(a, math.Pow(10, math.Floor(math.Log10(leastPositive/1.3))), high*1.3)
		return true
	}
	if least >= 0 && low < high/2 || least == 0 {
		low = 0
	} else {
		low -= (high - low) / 25 // The margin keeps points off the axis.
	}
	low, high = widen(low, high)
	by := step(high - low)
	linear(a, min(math.Floor(low/by)*by, low), max(math.Ceil(high/by)*by, high), by)
	return false
}

// widen returns a range as it is, unless it has no width.
func widen(low, high float64) (float64, float64) {
	switch pad := math.Abs(high) / 10; {
	case high-low > pad*1e-9:
		return low, high
	case high == 0:
		return 0, 1
	default:
		return low - pad, high + pad
	}
}

// step returns a round distance between ticks that gives a span at most seven ticks.
func step(span float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(span/6)))
	for _, times := range []float64{1, 2, 5} {
		if span <= 6.001*unit*times {
			return unit * times
		}
	}
	return unit * 10
}

func linear(a *plot.Axis, low, high, by float64) {
	decimals := max(0, -int(math.Floor(math.Log10(by)+1e-9)))
	var ticks plot.ConstantTicks
	for k := math.Ceil(low/by - 1e-9); k <= high/by+1e-9; k++ {
		// Rounding must not push the last tick off the axis.
		ticks = append(ticks, plot.Tick{Value: min(max(k*by, low), high), Label: tickLabel(k*by, decimals)})
	}
	a.Min = low
	a.Max = high
	a.Tick.Marker = ticks
}

func logarithmic(a *plot.Axis, low, high float64) {
	first, last := int(math.Floor(math.Log10(low))), int(math.Floor(math.Log10(high)))
	var ticks plot.ConstantTicks
	for power := first; power <= last; power++ {
		for times := 1.0; times < 10; times++ {
			tick := plot.Tick{Value: times * math.Pow(10, float64(power))}
			if times == 1 && power%((last-first)/10+1) == 0 || times == 3 && high < 100*low {
				tick.Label = tickLabel(tick.Value, max(0, -power))
			}
			if tick.Value >= low && tick.Value <= high {
				ticks = append(ticks, tick)
			}
		}
	}
	a.Min = low
	a.Max = high
	a.Scale = plot.LogScale{}
	a.Tick.Marker = ticks
}

// tickLabel writes a tick's value in full, with commas between thousands, unless that would be very long.
func tickLabel(x float64, decimals int) string {
	if size := math.Abs(x); size >= 1e10 || size < 1e-7 && x != 0 {
		return strconv.FormatFloat(x, 'g', 13, 64)
	}
	whole, fraction, _ := strings.Cut(strconv.FormatFloat(math.Abs(x), 'f', decimals, 64), ".")
	for i := len(whole) - 3; i > 0; i -= 3 {
		whole = whole[:i] + "," + whole[i:]
	}
	if x < 0 {
		whole = "−" + whole
	}
	return strings.TrimSuffix(whole+"."+fraction, ".")
}
