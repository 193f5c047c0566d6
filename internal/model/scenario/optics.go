package scenario

import (
	"slices"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/routing"
)

// Optics is the equipment of the translucent layer.
type Optics struct {
	routing.Optics
	PerTransponder             float64
	Transponders, Regenerators Stock
	// Pairing lets two free transponders act as a regenerator.
	Pairing bool
	Trial   Trial
}

// Trial says how planned equipment is tested by simulation.
type Trial struct {
	Mode     string
	Load     float64 // a share of the traffic that the equipment was planned for
	Requests int
}

// Stock is the number of transponders, or of regenerators, at each node.
type Stock struct {
	Default int
	At      []int // by node, or nil if all have the default
}

// Unlimited is a stock that never runs out.
const Unlimited = 1<<15 - 1

// Of returns the number at one node.
func (s Stock) Of(node int) int {
	if s.At == nil {
		return s.Default
	}
	return s.At[node]
}

// Pool is a node's equipment.
type Pool struct {
	Transponders, Regenerators int
	Pairing                    bool
}

// PoolOf returns the equipment of one node.
func (o *Optics) PoolOf(node int) Pool {
	return Pool{o.Transponders.Of(node), o.Regenerators.Of(node), o.Pairing}
}

// Left returns the equipment that is free when the given numbers are in use. A negative number means that they do not
// fit.
func (p Pool) Left(transponders, regenerators int) routing.Equipment {
	left := func(stock, used int) int {
		if stock == Unlimited {
			return stock
		}
		return stock - used
	}
	e := routing.Equipment{Regenerators: left(p.Regenerators, regenerators), Sited: p.Regenerators > 0}
	if !p.Pairing || p.Regenerators == Unlimited {
		e.Transponders = left(p.Transponders, transponders)
		return e
	}
	e.Transponders = left(p.Transponders, transponders-2*min(e.Regenerators, 0))
	e.Regenerators = min(max(e.Regenerators, 0)+e.Transponders>>1, Unlimited)
	e.Sited = e.Sited || p.Transponders >= 2
	return e
}

// Continuous reports whether wavelength continuity applies: a connection keeps its wavelength through a node that does
// not regenerate it.
func (l Layer) Continuous() bool { return l != Opaque }

// RoutingOptics returns the reach and costs that routing must respect, or nil if the layer is not translucent.
func (s *Scenario) RoutingOptics() *routing.Optics {
	if s.Layer != Translucent {
		return nil
	}
	return &s.Optics.Optics
}

// The defaults are the 40 Gbit/s system of Zhang's section 2.1: 1,500 km, and 0.07 a mile.
func (f *file) opticsKeys() []key {
	o, cost := &f.Optics, number("a cost", 0, 1e9)
	return []key{
		optional("reach_km", &o.ReachKm, number("a reach", 0.001, 1e6), 1500),
		optional("transponders", &o.Transponders, f.stock(), Stock{Default: Unlimited}),
		optional("regenerators", &o.Regenerators, f.stock(), Stock{Default: Unlimited}),
		optional("pairing", &o.Pairing, boolean, false),
		section("cost",
			optional("transponder", &o.PerTransponder, cost, 100),
			optional("regenerator", &o.PerRegenerator, cost, 150),
			optional("km", &o.PerKm, cost, 0.0435),
		),
		section("trial",
			optional("mode", &o.Trial.Mode, choice("a mode", "tight", "bound", "loose", "free"), "bound"),
			optional("load", &o.Trial.Load, number("a load", 0.01, 10), 0.7),
			optional("requests", &o.Trial.Requests, integer(1, maxRequests), 20_000),
		),
	}
}

var amountInStock = codec[int]{
	read: func(v *input.Value) (int, error) {
		if strings.EqualFold(v.Text, "unlimited") {
			return Unlimited, nil
		}
		return integer(0, Unlimited-1).read(v)
	},
	write: func(n int) string {
		if n == Unlimited {
			return "unlimited"
		}
		return integer(0, Unlimited).write(n)
	},
}

// stock is the codec of one number for all nodes, or of {default: N, at: {NODE: N}}.
func (f *file) stock() codec[Stock] {
	keys := func(s *Stock) []key {
		return []key{
			optional("default", &s.Default, amountInStock, 0),
			optional("at", &s.At, f.byNode(amountInStock, &s.Default), nil).writtenIf(s.At != nil),
		}
	}
	return orValueOf("default", record(keys))
}

// byNode is the codec of a mapping from nodes to numbers. The nodes that it leaves out get the value of others.
func (f *file) byNode(number codec[int], others *int) codec[[]int] {
	read := func(v *input.Value) ([]int, error) {
		if v.Kind != input.Mapping {
			return nil, v.Expected("a mapping", "write it as in {Chicago: 2, Dallas: 3}")
		}
		numbers := slices.Repeat([]int{*others}, len(f.Network.Nodes))
		seen := map[int]bool{}
		for _, field := range v.Fields {
			node, err := f.node().read(field.Key)
			if err != nil {
				return nil, err
			}
			if seen[node] {
				return nil, field.Key.Errorf("keep one of them", "%s is there twice", input.Quote(f.Network.Label(node)))
			}
			seen[node] = true
			numbers[node], err = number.read(field.Value)
			if err != nil {
				return nil, err
			}
		}
		return numbers, nil
	}
	write := func(numbers []int) string {
		var pairs []string
		for node, n := range numbers {
			if n != *others {
				pairs = append(pairs, f.node().write(node)+": "+number.write(n))
			}
		}
		return braced(pairs)
	}
	return newCodec(read, write)
}

// checkTranslucent refuses the settings that have no meaning on the translucent layer.
func (f *file) checkTranslucent(doc *input.Value) error {
	switch {
	case f.Layer != Translucent:
	case f.Routing.Settings.Policy != "aspf":
		return doc.Get("routing").Get("policy").Errorf("remove it", "routes on the translucent layer are those of least cost, and take no policy")
	case f.Recovery.Reallocate.On():
		return doc.Get("recovery").Get("reallocate").Errorf("remove it, or use another layer", "a PCE cannot plan for regenerators")
	case f.Rerouting.Central():
		return doc.Get("rerouting").Errorf("remove on_block and reoptimise, or use another layer", "a PCE cannot plan for regenerators")
	}
	return nil
}
