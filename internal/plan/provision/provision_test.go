package provision

import (
	"math"
	"slices"
	"testing"

	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

// line needs a regenerator at B, and has no use for the link to D.
const line = `
domains: [{name: d, network: {links: [{between: [A, B], km: 1000}, {between: [B, C], km: 1000}, {between: [B, D], km: 1000}]}}]
layer: translucent
capacity: {channels: 60}
traffic: {erlangs: 20, matrix: {among: [A, C]}}
`

func planned(t *testing.T) *Plan {
	t.Helper()
	sc, err := scenario.Parse("line.yaml", []byte(line), scenario.Options{})
	if err != nil {
		t.Fatal(err)
	}
	p, err := Dimension(t.Context(), sc)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func erlangB(erlangs float64, channels int) float64 {
	b := 1.0
	for n := 1; n <= channels; n++ {
		b = erlangs * b / (float64(n) + erlangs*b)
	}
	return b
}

func TestALineIsSizedAsErlangSays(t *testing.T) {
	p := planned(t)
	if !slices.Equal(p.Transponders, []int{20, 0, 20, 0}) || !slices.Equal(p.Regenerators, []int{0, 20, 0, 0}) {
		t.Errorf("%v transponders and %v regenerators for 20 Erlangs", p.Transponders, p.Regenerators)
	}
	// Under first fit, the nth channel carries what overflows from those before it, less its own overflow.
	busy := 0
	for 20*(erlangB(20, busy)-erlangB(20, busy+1)) >= 0.5 {
		busy++
	}
	if got := p.Channels(0, Tight); got < busy-1 || got > busy+1 || p.Channels(2, Free) != 0 || p.Channels(1, Free) != 60 {
		t.Errorf("wavelengths %v, and the formula gives %d", p.Wavelengths, busy)
	}
	if got, want := p.Blocking(Free, 0.8, 200_000), erlangB(16, 20); math.Abs(got.All-want) > 0.004 || got.Transponders != got.All {
		t.Errorf("%+v, want %v", got, want)
	}
	if got, want := p.Cost(Free), 40*100+20*150+120*1000*0.0435; math.Abs(got-want) > 1e-6 {
		t.Errorf("cost %v, want %v", got, want)
	}
}

func TestEachModeBlocksAsErlangSays(t *testing.T) {
	p := planned(t)
	p.Wavelengths[0], p.Regenerators[1] = spectrum.Of(0, 1, 2, 7), 12
	for mode, channels := range map[Mode]int{Tight: 4, Bound: 8, Loose: 4, Free: 12} {
		got := p.Blocking(mode, 0.5, 50_000)
		if want := erlangB(10, channels); math.Abs(got.All-want) > 0.01 || (got.Regenerators == got.All) != (mode == Free) {
			t.Errorf("%s: %+v, want %v", mode, got, want)
		}
	}
}
