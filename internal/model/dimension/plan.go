package dimension

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/roadmlab/roadmlab/internal/base/rng"
)

// Method says which links get the channels beyond the basic ones.
type Method string

// Methods (sections 3.2 and 3.5.1).
const (
	// Mean sizes each link in proportion to its basic capacity.
	Mean Method = "mean"
	// SD uses the square root of the basic capacity, which is the standard deviation of a Poisson load.
	SD Method = "sd"
	// Uniform makes all links end up alike.
	Uniform Method = "uniform"
)

// Spec says what to size a network for.
type Spec struct {
	Method   Method
	External Scheme // IS if empty
	// Matrices holds the traffic expected. The plan is the mean of the plans for each (section 3.4.4).
	Matrices       []Matrix
	Unidirectional bool
	// Load is the projected load ratio, above 0 and up to 1.
	Load float64
	// MeanChannels, unless 0, is the mean capacity of the links inside domains. Each matrix is scaled to fit (equation 3.4).
	MeanChannels float64
	// DomainMeans gives domains a mean of their own, for the same traffic. It may be nil, or have zeros.
	DomainMeans []float64
	// Requests, unless 0, are simulated for each matrix to find the basic capacities.
	Requests int
	Seed     uint64
}

// Plan holds a number for each link of the network.
type Plan struct {
	Basic    []float64
	Exact    []float64 // the channels before rounding
	Channels []int     // at least 1
	// Erlangs is the total projected load.
	Erlangs float64
	// Nominal is the Volume of traffic at a load ratio of 1.
	Nominal float64
}

// ErrIdle says that a matrix has no load ratio.
var ErrIdle = errors.New("no traffic takes a link inside a domain")

// Size dimensions the network.
func (g *Graph) Size(spec Spec) (*Plan, error) {
	links := len(g.network.Links)
	plan := &Plan{Basic: make([]float64, links), Exact: make([]float64, links)}
	weight := 1 / float64(len(spec.Matrices))
	for i := range spec.Matrices {
		one, err := g.sizeFor(i, &spec)
		if err != nil {
			return nil, err
		}
		floats.AddScaled(plan.Basic, weight, one.Basic)
		floats.AddScaled(plan.Exact, weight, one.Exact)
		plan.Erlangs += weight * one.Erlangs
		plan.Nominal += weight * one.Nominal
	}
	plan.Channels = g.round(plan.Exact, &spec)
	return plan, nil
}

func (s *Spec) domainMean(domain int) float64 {
	if s.DomainMeans == nil {
		return 0
	}
	return s.DomainMeans[domain]
}

// round keeps each domain's total. An idle link gets a channel too, which the others pay for only if the total was stated.
func (g *Graph) round(exact []float64, spec *Spec) []int {
	channels := make([]int, len(exact))
	for d, total := range Round(g.byDomain(exact), 0) {
		least := 0
		if spec.MeanChannels > 0 || spec.domainMean(d) > 0 {
			least = 1
		}
		scatter(channels, g.links[d], adjust(gather(exact, g.links[d]), total, least))
	}
	for _, link := range g.borders {
		channels[link] = int(denoise(exact[link])) // equation 7.4 rounds down
	}
	for i, c := range channels {
		channels[i] = max(c, 1)
	}
	return channels
}

// sizeFor makes the plan for one of the matrices, but does not round it.
func (g *Graph) sizeFor(matrix int, spec *Spec) (*Plan, error) {
	m := spec.Matrices[matrix]
	independent := g.byDomain(g.basic(m, IS, spec.Unidirectional, g.spread))
	volume := floats.Sum(independent)
	if volume == 0 {
		return nil, ErrIdle
	}
	plan := &Plan{Basic: g.basicFor(matrix, spec), Exact: make([]float64, len(g.network.Links)), Erlangs: m.Sum(), Nominal: volume / spec.Load}

	// A domain's total is what IS needs, so that the schemes compare fairly (section 7.2),
	// unless the scheme sends more through it than that.
	totals := g.byDomain(plan.Basic)
	for d := range totals {
		totals[d] = max(totals[d], independent[d]) / spec.Load
	}
	if spec.MeanChannels > 0 {
		channels := spec.MeanChannels * float64(len(g.network.Links)-len(g.borders))
		fit := channels / plan.Nominal
		floats.Scale(fit, plan.Basic)
		plan.Erlangs, plan.Nominal, totals = plan.Erlangs*fit, channels, scaledTo(channels, totals)
	}
	for d, links := range g.links {
		if mean := spec.domainMean(d); mean > 0 {
			totals[d] = mean * float64(len(links))
		}
		scatter(plan.Exact, links, spec.Method.share(totals[d], gather(plan.Basic, links)))
	}
	crossing := gather(plan.Basic, g.borders)
	scatter(plan.Exact, g.borders, spec.Method.share(floats.Sum(crossing)/spec.Load, crossing))
	return plan, nil
}

func (g *Graph) basicFor(matrix int, spec *Spec) []float64 {
	m := spec.Matrices[matrix]
	basic := g.basic(m, spec.External, spec.Unidirectional, g.spread)
	if spec.Requests == 0 {
		return basic
	}
	simulated := g.basic(m, spec.External, spec.Unidirectional, func(local Matrix, fibres []float64) {
		g.simulate(local, fibres, spec.Requests, rng.New(spec.Seed, rng.Simulation, uint64(matrix)))
	})
	for d, total := range g.byDomain(basic) { // The totals are rescaled as in ADJUST, so that equation 3.1 holds.
		scatter(basic, g.links[d], scaledTo(total, gather(simulated, g.links[d])))
	}
	return basic
}

// share divides a total among links (lines 14 to 20 of Algorithm 3.1). If it
// does not cover their basic capacities, SD too cuts them all in proportion.
func (m Method) share(total float64, basic []float64) []float64 {
	extra := total - floats.Sum(basic)
	switch {
	case m == Uniform:
		return scaledTo(total, make([]float64, len(basic)))
	case m == Mean, extra <= 0:
		return scaledTo(total, basic)
	}
	deviations := make([]float64, len(basic))
	for i, b := range basic {
		deviations[i] = math.Sqrt(b)
	}
	return floats.AddTo(deviations, basic, scaledTo(extra, deviations))
}

// scaledTo divides a total in proportion to the weights, or evenly if all are 0.
func scaledTo(total float64, weights []float64) []float64 {
	sum := floats.Sum(weights)
	if sum == 0 {
		return slices.Repeat([]float64{total / float64(len(weights))}, len(weights))
	}
	parts := make([]float64, len(weights))
	for i, w := range weights {
		parts[i] = total * (w / sum)
	}
	return parts
}

// MSD is the mean square difference between two sets of capacities (equation 3.7).
func MSD(a, b []float64) float64 {
	distance := floats.Distance(a, b, 2)
	return distance * distance / float64(len(a))
}
