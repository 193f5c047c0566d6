package routing

import (
	"math"
	"slices"

	"github.com/roadmlab/roadmlab/internal/network/opportunity"
)

// rounding keeps a path that is exactly on a threshold from passing or failing by the order of a sum.
const rounding = 1e-12

// admissionRule decides whether a path is cheap enough to take. Tables, equations and algorithms in this
// package are numbered as in Zhang's dissertation: see builtIn.
type admissionRule func(cost float64, hops int) bool

// meanAtMost limits the mean cost of a hop, as congestion-aware routing (CAR) does (Table 4.2).
func meanAtMost(limit float64) admissionRule {
	return func(cost float64, hops int) bool { return cost/float64(hops) <= limit+rounding }
}

// sumBelow limits the cost of the whole path, as the policies sdr and col do (Table 4.4).
func sumBelow(limit float64) admissionRule {
	return func(cost float64, _ int) bool { return cost < limit-rounding }
}

// variant is a way to find a path, given the costs of the edges and an admission rule. It is improved or
// original.
type variant func(r *Request, cost Cost, admits admissionRule) Path

// improved is Algorithm 4.2. It takes the cheapest of the shortest available
// paths, and applies the rule only if that is longer than the topology requires.
func improved(r *Request, cost Cost, admits admissionRule) Path {
	if p := r.Shortest(cost); p != nil && (r.Detour(p) == 0 || admits(p.Sum(cost), len(p))) {
		return p
	}
	return nil
}

// original is SDR and COL as in Algorithm 2.1. It takes the cheapest of all paths, and always applies the rule.
func original(r *Request, cost Cost, admits admissionRule) Path {
	if p := r.Cheapest(cost); p != nil && admits(p.Sum(cost), len(p)) {
		return p
	}
	return nil
}

// linkCostPolicy is a policy whose cost for an edge depends only on the edge's capacity and free channels.
type linkCostPolicy struct {
	variant variant
	admits  admissionRule
	price   func(capacity, free int) float64
	// prices caches the prices by capacity and free channels. A price not yet computed is NaN.
	prices [][]float64

	request *Request
	// cost is t.lookUp, bound once so that Choose does not allocate.
	cost Cost
}

func newLinkCostPolicy(v variant, admits admissionRule, price func(capacity, free int) float64) *linkCostPolicy {
	t := &linkCostPolicy{variant: v, admits: admits, price: price}
	t.cost = t.lookUp
	return t
}

func (t *linkCostPolicy) Choose(r *Request) Path {
	t.request = r
	return t.variant(r, t.cost, t.admits)
}

func (t *linkCostPolicy) lookUp(e Edge) float64 {
	capacity, free := t.request.Capacity(e), t.request.Free(e)
	if capacity >= len(t.prices) {
		t.prices = append(t.prices, make([][]float64, capacity+1-len(t.prices))...)
	}
	if t.prices[capacity] == nil {
		t.prices[capacity] = slices.Repeat([]float64{math.NaN()}, capacity+1)
	}
	price := &t.prices[capacity][free]
	if math.IsNaN(*price) {
		*price = t.price(capacity, free)
	}
	return *price
}

// newCAR limits the mean share of channels in use (equation 4.1).
func newCAR(v Values) Policy {
	return newLinkCostPolicy(improved, meanAtMost(v["threshold"]), func(capacity, free int) float64 {
		return float64(capacity-free) / float64(capacity)
	})
}

// newCARG puts a floor under the geometric mean of the share that is free (equation 4.11).
func newCARG(v Values) Policy {
	return newLinkCostPolicy(improved, meanAtMost(-math.Log(v["threshold"])), func(capacity, free int) float64 {
		return -math.Log(float64(free) / float64(capacity))
	})
}

// newCARC puts a floor under the mean of the free channels, in standard deviations of the load (equation 4.12).
func newCARC(v Values) Policy {
	return newLinkCostPolicy(improved, meanAtMost(-v["threshold"]), func(capacity, free int) float64 {
		return -float64(free) / math.Sqrt(float64(capacity))
	})
}

// newCARM limits the mean opportunity cost, taking the channels in use for the load (equation 4.13).
func newCARM(v Values) Policy {
	return newLinkCostPolicy(improved, meanAtMost(v["threshold"]), func(capacity, free int) float64 {
		return opportunity.Cost(capacity, capacity-free, float64(capacity-free))
	})
}

// newCOL prices an edge by equation 4.15.
func newCOL(v Values, search variant) Policy {
	base := v["base"]
	return newLinkCostPolicy(search, sumBelow(v["threshold"]), func(capacity, free int) float64 {
		return math.Pow(base, -float64(free)/float64(capacity))
	})
}
