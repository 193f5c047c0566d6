package faults

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/testbeds"
	"github.com/roadmlab/roadmlab/topology"
)

// equator has four nodes in a row, a degree (111.2 km) apart, and two links from A to B.
const equator = `domains:
  - {name: w, network: {nodes: [{name: A, lat: 0, lon: 0}, {name: B, lat: 0, lon: 1}], links: [[A, B], [B, A]]}}
  - {name: e, network: {nodes: [{name: C, lat: 0, lon: 2}, {name: D, lat: 0, lon: 3}], links: [[C, D]]}}
borders: [[B, C]]
risk_groups: [{name: duct, links: [[C, D], {between: [A, B], link: 1}, [D, C]]}]
`

func readScenario(t *testing.T, text string, changes ...string) *scenario.Scenario {
	t.Helper()
	sc, err := scenario.Parse("s.yaml", []byte(text), scenario.Options{Builtin: testbeds.Network, Set: changes})
	if err != nil {
		t.Fatalf("%v in:\n%s", err, text)
	}
	return sc
}

// sketch writes an interval's times and damage, a fibre as the names of its two ends.
func sketch(p *plant.Plant, s Interval) string {
	text := fmt.Sprint(s.From, "-")
	if s.Until != machine.Never {
		text += s.Until.String()
	}
	for i, fibres := range [][]plant.Fibre{s.Cut, s.Silenced} {
		for _, f := range fibres {
			text += []string{" x", " ~"}[i] + p.Nodes[p.From(f).Node].Name + p.Nodes[p.To(f).Node].Name
		}
	}
	for i, nodes := range [][]int{s.PoweredOff, s.Crashed} {
		for _, n := range nodes {
			text += []string{" off:", " crash:"}[i] + p.Nodes[n].Name
		}
	}
	if s.Impairment != nil {
		text += fmt.Sprint(" loss:", s.Impairment.Loss)
	}
	return text
}

func TestEachKindOfFaultDoesItsDamage(t *testing.T) {
	for fault, want := range map[string]string{
		"cut: [A, B], for: 2s":                          "1s-3s xAB xBA xBA xAB",
		"cut: [A, B], link: 2, one_way: true":           "1s- xAB",
		"cut: [C, B], one_way: true":                    "1s- xCB",
		"flap: [C, D], every: 1s, for: 2200ms":          "1s-1.5s xCD xDC; 2s-2.5s xCD xDC; 3s-3.2s xCD xDC",
		"flap: [D, C], every: 4s, one_way: true":        "1s-3s xDC; 5s-7s xDC",
		"risk_group: duct":                              "1s- xAB xBA xCD xDC",
		"disaster: D, radius_km: 111":                   "1s- xCD xDC off:D",
		"disaster: D, radius_km: 112":                   "1s- xCD xDC xBC xCB off:C off:D",
		"disaster: {lat: 0.1, lon: 1.5}, radius_km: 11": "1s-",
		"disaster: {lat: 0.1, lon: 1.5}, radius_km: 12": "1s- xBC xCB",
		"disaster: {lat: 0, lon: -178.5}, radius_km: 9": "1s-",
		"power_off: [B, D]":                             "1s- off:B off:D",
		"domain_down: e":                                "1s- off:C off:D",
		"crash: A, for: 1s":                             "1s-2s crash:A",
		"partition: w":                                  "1s- ~BC ~CB",
		"partition: C, one_way: true":                   "1s- ~CD ~CB",
		"control_cut: [D, C], one_way: true":            "1s- ~DC",
		"messages: {loss: 0.5}":                         "1s- loss:0.5",
	} {
		sc := readScenario(t, equator+"duration: 9s\nfaults: [{at: 1s, "+fault+"}]")
		p := plant.New(sc.Network)
		var got []string
		for _, s := range Schedule(sc, p) {
			got = append(got, sketch(p, s))
		}
		if strings.Join(got, "; ") != want {
			t.Errorf("%s:\n got %s\nwant %s", fault, strings.Join(got, "; "), want)
		}
	}
}

func TestTheDistanceToALinkIsThatOfItsNearestPoint(t *testing.T) {
	const steps = 2000
	draw := rand.New(rand.NewPCG(1, 2))
	point := func() r3.Vec {
		return onSphere(topology.Position{Lat: 180*draw.Float64() - 90, Lon: 360*draw.Float64() - 180})
	}
	for i := range 300 {
		p, a, b := point(), point(), point()
		if i%30 == 0 {
			b = a
		}
		// Spherical interpolation, point by point.
		whole := math.Acos(min(r3.Dot(a, b), 1))
		nearest := []float64{math.Acos(r3.Dot(p, a))}
		for step := 1.0; step <= steps && a != b; step++ {
			on := r3.Unit(r3.Add(r3.Scale(math.Sin(whole*(1-step/steps)), a), r3.Scale(math.Sin(whole*step/steps), b)))
			nearest = append(nearest, math.Acos(r3.Dot(p, on)))
		}
		if got, want := angleToArc(p, a, b), slices.Min(nearest); !(math.Abs(got-want) <= math.Pi/steps) {
			t.Fatalf("from %v to the arc from %v to %v: got %v, want %v", p, a, b, got, want)
		}
	}
}
