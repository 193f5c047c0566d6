package faults

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/rng"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/topology"
)

// Mixer makes the scenarios of a chaos campaign. It is safe for concurrent use.
//
// Each seed picks its own kinds, rates and range of durations, as in Groce and
// others, "Swarm Testing": a mix that leaves features out reaches states that
// the even mix of them all hardly ever does.
type Mixer struct {
	base  *scenario.Scenario
	plant *plant.Plant
	kinds []scenario.FaultKind
	aim   aim
}

// NewMixer returns a mixer for a scenario that has a link.
func NewMixer(sc *scenario.Scenario) *Mixer {
	m := &Mixer{base: sc, plant: plant.New(sc.Network), kinds: sc.Chaos.Kinds}
	m.aim = newAim(sc, m.plant)
	if len(m.kinds) == 0 {
		m.kinds = slices.DeleteFunc(slices.Clone(scenario.FaultKinds), func(k scenario.FaultKind) bool {
			return k == scenario.Disaster && len(sc.Targets(k)) == 0 || k == scenario.DomainDown && len(sc.Network.Domains) == 1 ||
				k.Drains() && !sc.Rerouting.On()
		})
	}
	return m
}

// Scenario returns the scenario for a seed, with every fault listed: first its
// own, and then those of its random_faults and of the mix, in order of time.
func (m *Mixer) Scenario(seed uint64) *scenario.Scenario {
	sc := *m.base
	sc.Seed = seed
	sc.RiskGroups = slices.Clone(sc.RiskGroups)
	x := m.newMix(&sc)
	for range sc.Chaos.Faults {
		x.add()
	}
	drawn := append(Draw(&sc), x.faults...)
	sortByTime(drawn)
	sc.Faults = slices.Concat(sc.Faults, drawn)
	sc.RandomFaults = nil
	return &sc
}

// mix holds the parameters that one seed has drawn, and the faults generated so far.
type mix struct {
	*Mixer
	*rand.Rand
	sc *scenario.Scenario

	// rates holds the rate of each kind of fault, or 0 for a kind that is left out.
	rates             []float64
	shortest, longest time.Duration
	// clustering is the chance that a fault comes close to an earlier one, in time and place.
	clustering, unrepaired float64

	faults []scenario.Fault
	nodes  []int // the node that each fault was aimed at
}

func (m *Mixer) newMix(sc *scenario.Scenario) *mix {
	x := &mix{Mixer: m, Rand: rng.New(sc.Seed, rng.FaultMix), sc: sc, rates: make([]float64, len(m.kinds))}
	for _, kind := range x.Perm(len(m.kinds))[:1+x.IntN(len(m.kinds))] {
		x.rates[kind] = 0.1 + x.Float64()
	}
	c := sc.Chaos
	x.shortest = c.Shortest
	x.longest = c.Longest
	switch split := x.logUniform(c.Shortest, c.Longest); x.IntN(4) {
	case 0:
		x.longest = split
	// Long faults get the larger share, because brief ones differ less from each other.
	case 1, 2:
		x.shortest = split
	}
	x.clustering = 0.9 * x.Float64()
	// The share is drawn from 0 to twice the setting, in a narrower range if that would exceed 1.
	x.unrepaired = c.Unrepaired + min(c.Unrepaired, 1-c.Unrepaired)*(2*x.Float64()-1)
	return x
}

func (x *mix) chance(p float64) bool { return x.Float64() < p }

// logUniform draws a time for which every order of magnitude is equally likely, to three significant figures.
func (x *mix) logUniform(low, high time.Duration) time.Duration {
	d := float64(low) * math.Pow(float64(high)/float64(low), x.Float64())
	unit := time.Duration(math.Pow10(max(int(math.Log10(d))-2, 0)))
	return min(max(time.Duration(d).Round(unit), low), high)
}

// weighted draws an index with a chance in proportion to its weight.
func (x *mix) weighted(weights []float64) int {
	total, chosen := 0.0, 0
	for i, w := range weights {
		total += w
		if x.Float64()*total < w {
			chosen = i
		}
	}
	return chosen
}

func (x *mix) add() {
	at, node := x.moment()
	f := x.faultNear(x.kinds[x.weighted(x.rates)], node)
	f.At = at.Truncate(resolution)
	if !x.chance(x.unrepaired) {
		f.For = x.duration()
	}
	if f.Kind.Directed() && x.chance(0.3) {
		f = oneWay(f, x.Rand)
	}
	if f.Kind == scenario.Flap {
		f = flapping(x.sc, f, 0)
		f.Every = max(f.Every, time.Millisecond, (f.For / time.Duration(2+x.IntN(9))).Truncate(resolution))
	}
	x.faults = append(x.faults, f)
	x.nodes = append(x.nodes, node)
}

// moment picks a fault's time, and a node to aim at. Control planes go wrong
// when a second fault comes while they are still dealing with the first, or with its repair.
func (x *mix) moment() (time.Duration, int) {
	horizon := x.sc.Horizon()
	at, node := time.Duration(x.Int64N(int64(horizon))), x.weighted(x.aim.nodes)
	if len(x.faults) == 0 || !x.chance(x.clustering) {
		return at, node
	}
	i := x.IntN(len(x.faults))
	earlier := x.faults[i]
	after := earlier.At + x.logUniform(100*time.Microsecond, time.Second)
	if x.chance(0.3) {
		after += earlier.For
	}
	if after < horizon {
		at = after
	}
	return at, pick(x.Rand, []int{node, x.nodes[i], x.neighbour(x.nodes[i])})
}

// duration draws how long a fault lasts. Some come close to the restart time, on either side of it.
func (x *mix) duration() time.Duration {
	c, restart := x.sc.Chaos, x.sc.Control.RSVP.RestartTime
	if low, high := restart*7/10, restart*14/10; c.Shortest <= low && high <= c.Longest && x.chance(0.1) {
		return x.logUniform(low, high)
	}
	return x.logUniform(x.shortest, x.longest)
}

// fibre picks a fibre that leaves a node, and picks busy fibres more often.
func (x *mix) fibre(node int) plant.Fibre {
	var weights []float64
	for _, f := range x.plant.Fibres[node] {
		weights = append(weights, x.aim.links[f.Link()])
	}
	return x.plant.Fibres[node][x.weighted(weights)]
}

func (x *mix) neighbour(node int) int { return x.plant.To(x.fibre(node)).Node }

// faultNear returns a fault of the given kind at or beside a node, as yet without times.
func (x *mix) faultNear(kind scenario.FaultKind, node int) scenario.Fault {
	f := scenario.Fault{Kind: kind}
	switch kind {
	case scenario.Cut, scenario.Flap, scenario.ControlCut, scenario.Drain:
		f.Span = scenario.SpanOf(x.sc.Network, x.fibre(node).Link())
	case scenario.GroupCut:
		f.Group = x.riskGroup(node)
	case scenario.Disaster:
		f.Centre, f.RadiusKm = x.disaster(node)
	case scenario.PowerOff, scenario.Crash, scenario.DrainNode:
		f.Nodes = x.connectedNodes(node, 1+x.weighted([]float64{8, 1, 1}))
	case scenario.DomainDown:
		f.Domain = x.plant.Nodes[node].Domain
	case scenario.Partition:
		f.Nodes = x.sc.NodesOf(x.plant.Nodes[node].Domain)
		if len(x.plant.Domains) == 1 || x.chance(0.7) {
			f.Nodes = x.connectedNodes(node, 1+x.IntN(max(len(f.Nodes)/2, 1)))
		}
	case scenario.Messages:
		f.Impairment = x.impairment(node)
	}
	return f
}

// connectedNodes returns a node and others that are joined to it, up to size in all.
func (x *mix) connectedNodes(node, size int) []int {
	nodes := []int{node}
	for range size - 1 {
		nodes = append(nodes, x.neighbour(pick(x.Rand, nodes)))
	}
	slices.Sort(nodes)
	return slices.Compact(nodes)
}

// riskGroup picks one of the scenario's or, if it has none, makes one up of links that meet.
func (x *mix) riskGroup(node int) string {
	if len(x.base.RiskGroups) > 0 {
		return pick(x.Rand, x.base.RiskGroups).Name
	}
	if len(x.plant.Fibres[node]) == 1 {
		node = x.neighbour(node)
	}
	g, fibres := scenario.RiskGroup{Name: fmt.Sprint("duct-", len(x.sc.RiskGroups)+1)}, x.plant.Fibres[node]
	for _, i := range x.Perm(len(fibres))[:min(2+x.IntN(2), len(fibres))] {
		g.Spans = append(g.Spans, scenario.SpanOf(x.sc.Network, fibres[i].Link()))
	}
	x.sc.RiskGroups = append(x.sc.RiskGroups, g)
	return g.Name
}

// disaster is centred on a node or about half way along one of its links, and
// is seldom much wider than that link is long.
func (x *mix) disaster(node int) (scenario.Place, float64) {
	f := x.fibre(node)
	radius := min(math.Ceil(x.plant.Links[f.Link()].Km*(0.05+x.Float64())/2), 2000)
	switch a, b := x.plant.Nodes[node].Position, x.plant.Nodes[x.plant.To(f).Node].Position; {
	case a == nil:
		return pick(x.Rand, x.sc.Targets(scenario.Disaster)).Centre, radius
	case b != nil && x.chance(0.4):
		middle := func(p, q float64) float64 { return math.Round((p+q)*50) / 100 }
		return scenario.Place{Position: &topology.Position{Lat: middle(a.Lat, b.Lat), Lon: middle(a.Lon, b.Lon)}}, radius
	}
	return scenario.Place{Node: node}, radius
}

func (x *mix) impairment(node int) scenario.Impairment {
	m := scenario.Impairment{Jitter: x.logUniform(time.Millisecond, 200*time.Millisecond)}
	percent := func(most int) float64 { return float64(1+x.IntN(most)) / 100 }
	for _, effect := range x.Perm(4)[:1+x.IntN(4)] {
		switch effect {
		case 0:
			m.Loss = percent(40)
		case 1:
			m.Duplicate = percent(50)
		case 2:
			m.Reorder = percent(50)
		case 3:
			m.Delay = x.logUniform(time.Millisecond, 500*time.Millisecond)
		}
	}
	if x.chance(0.5) {
		m.Nodes = x.connectedNodes(node, 1+x.IntN(3))
	}
	return m
}
