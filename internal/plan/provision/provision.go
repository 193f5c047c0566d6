// Package provision sizes the transponders, regenerators and wavelengths of a translucent network for Poisson
// traffic. It follows chapter 5 of Zhang, "Resource Management for Dynamic Optical Networks" (2011).
package provision

import (
	"context"
	"math"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

// Mode says which wavelengths of a link may be used (section 5.2).
type Mode string

// These are the modes, from the strictest.
const (
	// Tight allows only the wavelengths that were dimensioned.
	Tight Mode = "tight"
	// Bound allows any wavelength up to the highest that was dimensioned.
	Bound Mode = "bound"
	// Loose allows any wavelength, but no more at once than were dimensioned.
	Loose Mode = "loose"
	// Free allows any wavelength on a link for which some were dimensioned.
	Free Mode = "free"
)

// Modes lists every mode.
var Modes = []Mode{Tight, Bound, Loose, Free}

// Plan is a dimensioned network.
type Plan struct {
	Transponders, Regenerators []int          // by node
	Wavelengths                []spectrum.Set // by link
	// Unserved is the share of requests that did not fit even with all wavelengths and unlimited equipment.
	Unserved float64
	sc       *scenario.Scenario
}

// Algorithm 5.1 averages the last states of 1,000 runs. We take as many
// states from one run, a mean holding time apart, which is about fifty times quicker.
const (
	states          = 1000
	holdingsToStart = 10
)

// Dimension is Algorithm 5.1, for the scenario's traffic. Its links' channels are the most that they can get.
func Dimension(ctx context.Context, sc *scenario.Scenario) (*Plan, error) {
	switch t := sc.Traffic; {
	case sc.Layer != scenario.Translucent || len(sc.Network.Domains) > 1:
		return nil, &input.Error{Problem: "equipment is planned for one translucent domain", Remedy: "set layer: translucent, and plan each domain apart"}
	case t.Erlangs == 0 || t.Trace != nil:
		return nil, &input.Error{Problem: "there is no Poisson traffic to plan for", Remedy: "set traffic.erlangs"}
	}
	nodes, links := len(sc.Network.Nodes), sc.Network.Links
	unlimited := slices.Repeat([]int{scenario.Unlimited}, nodes)
	full := &Plan{Transponders: unlimited, Regenerators: unlimited, sc: sc}
	lit := make([][]int, len(links))
	for i, l := range links {
		full.Wavelengths, lit[i] = append(full.Wavelengths, spectrum.Full(l.Channels)), make([]int, l.Channels)
	}
	s, transponders, regenerators := newSimulation(full, Tight, 1), make([]int, nodes), make([]int, nodes)
	for k := 0; k < states && ctx.Err() == nil; k++ {
		s.runUntil(holdingsToStart + float64(k))
		for node, left := range s.equipment {
			transponders[node] += scenario.Unlimited - left.Transponders
			regenerators[node] += scenario.Unlimited - left.Regenerators
		}
		for i := range links {
			for w := range lit[i] {
				if !s.links[i].free.Has(spectrum.Channel(w)) {
					lit[i][w]++
				}
			}
		}
	}
	p := &Plan{Transponders: means(transponders), Regenerators: means(regenerators), Wavelengths: make([]spectrum.Set, len(links)), Unserved: s.blocking().All, sc: sc}
	for i := range links {
		for w, dimensioned := range means(lit[i]) {
			if dimensioned == 1 {
				p.Wavelengths[i].Add(spectrum.Channel(w))
			}
		}
	}
	return p, ctx.Err()
}

func means(sums []int) (rounded []int) {
	for _, sum := range sums {
		rounded = append(rounded, int(math.Round(float64(sum)/states)))
	}
	return rounded
}

// usable returns the wavelengths that a link may use in a mode, and how many at once.
func (p *Plan) usable(link int, mode Mode) (set spectrum.Set, atOnce int) {
	dimensioned, all := p.Wavelengths[link], spectrum.Full(p.sc.Network.Links[link].Channels)
	switch {
	case mode == Tight || dimensioned.Len() == 0:
		set = dimensioned.Clone()
	case mode == Bound:
		set = spectrum.Full(1 + int(slices.Max(slices.Collect(dimensioned.All()))))
	case mode == Loose:
		return all, dimensioned.Len()
	default:
		set = all
	}
	return set, set.Len()
}

// Channels is how many a link is charged for in a mode.
func (p *Plan) Channels(link int, mode Mode) int {
	_, atOnce := p.usable(link, mode)
	return atOnce
}

// Cost prices the plan as in section 2.1.5.
func (p *Plan) Cost(mode Mode) (cost float64) {
	o := p.sc.Optics
	for node := range p.Transponders {
		cost += float64(p.Transponders[node])*o.PerTransponder + float64(p.Regenerators[node])*o.PerRegenerator
	}
	for i, l := range p.sc.Network.Links {
		cost += float64(p.Channels(i, mode)) * l.Km * o.PerKm
	}
	return cost
}

// Blocking holds shares of the requests.
type Blocking struct {
	All          float64 `json:"all"`
	Transponders float64 `json:"transponders"`
	Regenerators float64 `json:"regenerators"`
	// Wavelengths includes the requests that have no route.
	Wavelengths float64 `json:"wavelengths"`
}

// Blocking offers the plan a number of requests, at a share of the load that it was made for.
func (p *Plan) Blocking(mode Mode, load float64, requests int) Blocking {
	s := newSimulation(p, mode, load)
	s.runUntil(holdingsToStart)
	s.offered, s.blocked = 0, map[result.Cause]int{}
	for s.offered < requests {
		s.next()
	}
	return s.blocking()
}

// Scenario returns the plan's scenario, as built for the bound or the free mode. A link that gets no channel keeps one.
func (p *Plan) Scenario(mode Mode) *scenario.Scenario {
	sc, network := *p.sc, *p.sc.Network
	sc.Network, network.Links = &network, slices.Clone(network.Links)
	for i := range network.Links {
		network.Links[i].Channels = max(p.Channels(i, mode), 1)
	}
	sc.Optics.Transponders, sc.Optics.Regenerators = scenario.Stock{At: p.Transponders}, scenario.Stock{At: p.Regenerators}
	return sc.Built()
}
