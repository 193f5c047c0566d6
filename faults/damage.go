package faults

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/host/controlnet"
	"github.com/roadmlab/roadmlab/internal/model/plant"
)

// Damage is what is broken at one moment. Where intervals overlap, a thing stays broken until the last is over.
type Damage struct {
	plant   *plant.Plant
	inFibre bool
	active  []*Interval

	cut, silenced, drained []int // These count, by fibre, the intervals that affect it.
	unpowered, down        []int // by node
}

// NewDamage returns a network with nothing broken. If inFibre, control channels fail with their fibres.
func NewDamage(p *plant.Plant, inFibre bool) *Damage {
	fibres, nodes := 2*len(p.Links), len(p.Nodes)
	return &Damage{
		plant: p, inFibre: inFibre,
		cut: make([]int, fibres), silenced: make([]int, fibres), drained: make([]int, fibres),
		unpowered: make([]int, nodes), down: make([]int, nodes),
	}
}

// Begin adds an interval's damage.
func (d *Damage) Begin(s *Interval) {
	d.active = append(d.active, s)
	d.count(s, 1)
}

// End removes an interval's damage.
func (d *Damage) End(s *Interval) {
	d.active = slices.DeleteFunc(d.active, func(other *Interval) bool { return other == s })
	d.count(s, -1)
}

func (d *Damage) count(s *Interval, by int) {
	add(d.cut, s.Cut, by)
	add(d.silenced, s.Silenced, by)
	add(d.drained, s.Drained, by)
	add(d.unpowered, s.PoweredOff, by)
	add(d.down, s.Crashed, by)
}

func add[I ~int](counts []int, indices []I, by int) {
	for _, i := range indices {
		counts[i] += by
	}
}

// Active lists the intervals under way.
func (d *Damage) Active() []*Interval { return slices.Clone(d.active) }

// Powered reports whether a node has power.
func (d *Damage) Powered(node int) bool { return d.unpowered[node] == 0 }

// Running reports whether a node's controller runs.
func (d *Damage) Running(node int) bool { return d.Powered(node) && d.down[node] == 0 }

// Dark reports whether a fibre carries no light.
func (d *Damage) Dark(f plant.Fibre) bool { return d.cut[f] > 0 || !d.endsPowered(f) }

// Drained reports whether a fibre is out of use for maintenance.
func (d *Damage) Drained(f plant.Fibre) bool { return d.drained[f] > 0 }

// isSilent reports whether the control channel along a fibre carries no packets.
func (d *Damage) isSilent(f plant.Fibre) bool {
	return d.silenced[f] > 0 || d.inFibre && d.cut[f] > 0 || !d.endsPowered(f)
}

func (d *Damage) endsPowered(f plant.Fibre) bool {
	return d.Powered(d.plant.From(f).Node) && d.Powered(d.plant.To(f).Node)
}

// Fibres lists the fibres whose light or control channel an interval may affect.
func (d *Damage) Fibres(s *Interval) []plant.Fibre {
	return slices.Concat(s.Cut, s.Silenced, around(d.plant, s.PoweredOff))
}

// Control returns the condition of the control network.
func (d *Damage) Control() controlnet.Condition {
	c := controlnet.Condition{Down: map[plant.Fibre]bool{}}
	for _, s := range d.active {
		for _, f := range d.Fibres(s) {
			if d.isSilent(f) {
				c.Down[f] = true
			}
		}
		if s.Impairment != nil {
			c.Impairments = append(c.Impairments, *s.Impairment)
		}
	}
	return c
}

// Darkens reports whether the interval takes light away.
func (s *Interval) Darkens() bool { return len(s.Cut)+len(s.PoweredOff) > 0 }

// ControlOnly reports whether the interval strikes the control plane, and leaves every switch and fibre alone.
func (s *Interval) ControlOnly() bool { return !s.Darkens() && s.Drained == nil }
