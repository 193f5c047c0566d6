package routing

import (
	"fmt"
	"maps"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

// wavelengthRule chooses one of the free wavelengths, or spectrum.None if there is none.
type wavelengthRule func(v *View, free spectrum.Set, draw *rand.Rand) spectrum.Channel

var wavelengthRules = map[string]wavelengthRule{
	"first-fit":  func(_ *View, free spectrum.Set, _ *rand.Rand) spectrum.Channel { return free.First() },
	"last-fit":   func(_ *View, free spectrum.Set, _ *rand.Rand) spectrum.Channel { return lastFit(free) },
	"random":     func(_ *View, free spectrum.Set, draw *rand.Rand) spectrum.Channel { return randomFit(free, draw) },
	"most-used":  func(v *View, free spectrum.Set, _ *rand.Rand) spectrum.Channel { return v.graph().byUse(free, 1) },
	"least-used": func(v *View, free spectrum.Set, _ *rand.Rand) spectrum.Channel { return v.graph().byUse(free, -1) },
}

// WavelengthChoices returns the names of the ways to choose a wavelength, in order.
func WavelengthChoices() []string { return slices.Sorted(maps.Keys(wavelengthRules)) }

func wavelengthRuleNamed(name string) (wavelengthRule, error) {
	if name == "" {
		name = "first-fit"
	}
	if wavelengthRules[name] == nil {
		return nil, fmt.Errorf("unknown wavelength choice %q; there are %s", name, strings.Join(WavelengthChoices(), ", "))
	}
	return wavelengthRules[name], nil
}

func lastFit(free spectrum.Set) spectrum.Channel {
	for i, word := range slices.Backward(free) {
		if word != 0 {
			return spectrum.Channel(64*i + bits.Len64(word) - 1)
		}
	}
	return spectrum.None
}

func randomFit(free spectrum.Set, draw *rand.Rand) spectrum.Channel {
	skip := draw.IntN(max(free.Len(), 1))
	for w := range free.All() {
		skip--
		if skip < 0 {
			return w
		}
	}
	return spectrum.None
}

// byUse returns the free wavelength that is busy on the most fibres inside the
// domain if sign is 1, or the fewest if it is -1. Of several, it takes the lowest.
func (g *Graph) byUse(free spectrum.Set, sign int) spectrum.Channel {
	best, bestUses := spectrum.None, 0
	for i, candidates := range free {
		if candidates == 0 {
			continue
		}
		digits, uses := g.countUses(i, candidates), 0
		for place := bits.Len(uint(len(g.edges))) - 1; place >= 0; place-- {
			ones := candidates & digits[place]
			uses *= 2
			if ones == candidates || sign > 0 && ones != 0 {
				candidates, uses = ones, uses+1
			} else {
				candidates &^= ones
			}
		}
		if best == spectrum.None || sign*uses > sign*bestUses {
			best = spectrum.Channel(64*i + bits.TrailingZeros64(candidates))
			bestUses = uses
		}
	}
	return best
}

// countUses counts, for 64 wavelengths at once, the fibres on which each is
// busy. Bit w of digits[k] is the binary digit k of wavelength w's count.
func (g *Graph) countUses(word int, among uint64) (digits [32]uint64) {
	for i := range g.edges {
		l := g.edges[i].link
		if l.Border || l.Wavelengths == nil {
			continue
		}
		carry := among & lowChannels(l.Capacity, word) &^ l.Wavelengths.Word(word)
		for place := 0; carry != 0; place++ {
			digits[place], carry = digits[place]^carry, digits[place]&carry
		}
	}
	return digits
}

// lowChannels returns one word of the set of channels from 0 to n-1.
func lowChannels(n, word int) uint64 { return ^uint64(0) >> max(64*(word+1)-n, 0) }
