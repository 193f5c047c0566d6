// Package serviceplan sizes a translucent network for a dynamic wavelength service: a customer may connect their
// ports in any pattern. It follows chapter 8 of Zhang, "Resource Management for Dynamic Optical Networks" (2011).
package serviceplan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/routing"
	"github.com/roadmlab/roadmlab/topology"
)

// Problem is one customer on one network.
type Problem struct {
	Network *topology.Network
	Optics  routing.Optics
	Ports   []int // by node
	// Nonvolatile gives each pair of nodes one ordered pool of routes for all matrices: equation 8.10.
	Nonvolatile bool
}

// Plan is a dimensioned network, with the routes that show it to be enough.
type Plan struct {
	Ports, Regenerators []int // by node
	Nonvolatile         bool
	// Routes start at the lesser of their ends. A pair's are in the order of its pool.
	Routes []Route
}

// Route is that of one demand.
type Route struct {
	Matrix   int // in a volatile plan, the reduced matrix that it is for, from 1
	Segments []Segment
}

// Segment is a transparent part of a route.
type Segment struct {
	Nodes      []int
	Wavelength int
}

// Ends returns the route's first and last nodes.
func (r Route) Ends() [2]int {
	last := r.Segments[len(r.Segments)-1].Nodes
	return [2]int{r.Segments[0].Nodes[0], last[len(last)-1]}
}

// Link returns the one that plans use between two nodes: the shortest, or -1 if there is none.
func Link(n *topology.Network, a, b int) int {
	links := n.LinksBetween(a, b)
	if len(links) == 0 {
		return -1
	}
	return slices.MinFunc(links, func(i, j int) int { return cmp.Compare(n.Links[i].Km, n.Links[j].Km) })
}

// Method is a way to search.
type Method string

// Methods. All but the first are the dissertation's.
const (
	Rebuild Method = "rebuild"
	Greedy  Method = "greedy"
	SA      Method = "sa"
	SAF     Method = "saf"
	GA      Method = "ga"
	GAF     Method = "gaf"
	GAF2    Method = "gaf2"
)

// Methods lists them.
var Methods = []Method{Rebuild, Greedy, SA, SAF, GA, GAF, GAF2}

// Search says how to look for a plan. The same settings find the same one, unless time runs out.
type Search struct {
	Method Method
	Effort float64 // scales the method's steps; 1 is the dissertation's
	Seed   uint64
	Time   time.Duration // 0: no limit
	Cores  int
	// Progress, unless nil, is told of the share done and the least cost so far, on one goroutine at a time.
	Progress func(done, cost float64)
}

// Outcome is the best plan that a search found.
type Outcome struct {
	Plan        *Plan
	Cost, Bound float64
	Cut         bool // the search was stopped early
}

// Excess is the share by which a cost lies above the lower bound.
func Excess(cost, bound float64) float64 { return max(cost-bound, 0) / max(bound, epsilon) }

// The most matrices that a plan may have to serve at once, and that its check may have to go through.
const mostPlanned, mostChecked = 2_000, 5_000_000

// Admit refuses a problem whose matrices are too many.
func (p *Problem) Admit() (Counts, error) {
	counts := Count(p.Ports)
	planned, kind := counts.Reduced, "reduced"
	if p.Nonvolatile {
		planned, kind = counts.Maximal, "maximal"
	}
	switch {
	case len(p.Network.Domains) > 1:
		return counts, errors.New("a service is planned in one domain, and this network has several")
	case counts.All == nil:
		return counts, fmt.Errorf("these ports have too many demand matrices even to count, and the most is %d: give fewer", mostChecked)
	case counts.All.Sign() == 0:
		return counts, errors.New("ports are needed at two nodes or more")
	case planned.Cmp(big.NewInt(mostPlanned)) > 0:
		return counts, fmt.Errorf("these ports have %v %s demand matrices, and the most is %d: give fewer", planned, kind, mostPlanned)
	case counts.All.Cmp(big.NewInt(mostChecked)) > 0:
		return counts, fmt.Errorf("these ports have %v demand matrices in all, and the most is %d: give fewer", counts.All, mostChecked)
	}
	return counts, nil
}

// Solve returns the best plan so far if ctx ends or the time is up.
func (p *Problem) Solve(ctx context.Context, s Search) (Outcome, error) {
	if _, err := p.Admit(); err != nil {
		return Outcome{}, err
	}
	m, err := newModel(p)
	if err != nil {
		return Outcome{}, err
	}
	if s.Time > 0 {
		var stop func()
		ctx, stop = context.WithTimeout(ctx, s.Time)
		defer stop()
	}
	run := &run{model: m, Search: s, ctx: ctx, began: time.Now(), best: solution{cost: infinite}}
	switch s.Method {
	case Rebuild:
		run.rebuild()
	case SA, SAF:
		run.anneal(s.Method == SAF)
	case GA, GAF, GAF2:
		run.breed(s.Method)
	}
	if run.best.cost == infinite {
		run.offer(m.greedy())
	}
	if run.best.cost == infinite {
		return Outcome{}, errors.New("no plan was found that fits the links' wavelengths")
	}
	return Outcome{m.plan(run.best), run.best.cost, m.bound, ctx.Err() != nil}, nil
}

// run is one search.
type run struct {
	*model
	Search
	ctx   context.Context
	began time.Time
	best  solution
}

func (r *run) offer(s solution) {
	if s.cost < r.best.cost-epsilon {
		r.best = s
	}
}

// over reports whether there is no time left, or nothing left to gain.
func (r *run) over() bool { return r.ctx.Err() != nil || r.best.cost <= r.bound+epsilon }

func (r *run) report(done float64) {
	if r.Time > 0 {
		done = max(done, float64(time.Since(r.began))/float64(r.Time))
	}
	if r.Progress != nil && r.best.cost < infinite {
		r.Progress(min(done, 1), r.best.cost)
	}
}

func (r *run) steps(full int) int { return max(int(float64(full)*r.Effort), 1) }
