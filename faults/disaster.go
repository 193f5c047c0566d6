package faults

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/topology"
)

const earthRadiusKm = 6371

// disaster powers off the nodes within a radius, and cuts the links whose
// great-circle course passes within it. It spares what has no coordinates.
func disaster(p *plant.Plant, f scenario.Fault) Interval {
	at := f.Centre.In(p.Network)
	where := fmt.Sprintf("%g, %g", at.Lat, at.Lon)
	if f.Centre.Position == nil {
		where = p.Label(f.Centre.Node)
	}
	s := Interval{Text: fmt.Sprintf("disaster within %g km of %s", f.RadiusKm, where)}
	centre := onSphere(at)
	// Rounding to the metre hides the last bits, in which processors differ.
	within := func(angle float64) bool { return math.Round(angle*earthRadiusKm*1000) <= f.RadiusKm*1000 }
	for i, n := range p.Nodes {
		if n.Position != nil && within(angle(centre, onSphere(*n.Position))) {
			s.PoweredOff = append(s.PoweredOff, i)
		}
	}
	for i, l := range p.Links {
		a, b := p.Nodes[l.A].Position, p.Nodes[l.B].Position
		if a != nil && b != nil && within(angleToArc(centre, onSphere(*a), onSphere(*b))) {
			both := plant.FibresOf(i)
			s.Cut = append(s.Cut, both[:]...)
		}
	}
	return s
}

func onSphere(p topology.Position) r3.Vec {
	sinLat, cosLat := math.Sincos(p.Lat * math.Pi / 180)
	sinLon, cosLon := math.Sincos(p.Lon * math.Pi / 180)
	return r3.Vec{X: cosLat * cosLon, Y: cosLat * sinLon, Z: sinLat}
}

func angle(p, q r3.Vec) float64 { return math.Atan2(r3.Norm(r3.Cross(p, q)), r3.Dot(p, q)) }

// angleToArc is the angle from p to the nearest point of the shorter arc from a to b.
func angleToArc(p, a, b r3.Vec) float64 {
	const degenerate = 1e-9 // ends that are millimetres apart, or opposite, fix no plane
	pole := r3.Cross(a, b)
	if r3.Norm(pole) > degenerate && r3.Dot(r3.Cross(a, p), pole) > 0 && r3.Dot(r3.Cross(p, b), pole) > 0 {
		return math.Abs(math.Pi/2 - angle(p, pole))
	}
	return min(angle(p, a), angle(p, b))
}
