package routing

import (
	"math"
	"slices"

	"github.com/roadmlab/roadmlab/internal/network/opportunity"
)

// rounding keeps a path that is exactly on a threshold from passing or failing by the order of a sum.
const rounding = 1e-12

// admission is a rule for which paths are worth their cost.
type admission func(cost float64, hops int) bool

// meanAtMost is the rule of the CAR family (Table 4.2).
func meanAtMost(limit float64) admission {
	return func(cost float64, hops int) bool { return cost/float64(hops) <= limit+rounding }
}

// sumBelow is the rule of SDR and COL (Table 4.4).
func sumBelow(limit float64) admission {
	return func(cost float64, _ int) bool { return cost < limit-rounding }
}

// version is a way to search, given the costs of the edges and a rule.
type version func(r *Request, cost Cost, admits admission) Path

// improved is Algorithm 4.2. It takes the cheapest of the shortest available
// paths, and applies the rule only if that is longer than the topology requires.
func improved(r *Request, cost Cost, admits admission) Path {
	if p := r.Shortest(cost); p != nil && (r.Detour(p) == 0 || admits(p.Sum(cost), len(p))) {
		return p
	}
	return nil
}

// original is SDR and COL as in Algorithm 2.1. It takes the cheapest of all paths, and always applies the rule.
func original(r *Request, cost Cost, admits admission) Path {
	if p := r.Cheapest(cost); p != nil && admits(p.Sum(cost), len(p)) {
		return p
	}
	return nil
}

// tariff is a policy that prices an edge by its capacity and free channels alone.
type tariff struct {
	version version
	admits  admission
	price   func(capacity, free int) float64
	// prices holds each price once it has been needed, by capacity and free channels, and until then NaN.
	prices [][]float64

	request *Request
	cost    Cost // t.lookUp, bound once so as not to allocate
}

func newTariff(v version, admits admission, price func(capacity, free int) float64) *tariff {
	t := &tariff{version: v, admits: admits, price: price}
	t.cost = t.lookUp
	return t
}

func (t *tariff) Choose(r *Request) Path {
	t.request = r
	return t.version(r, t.cost, t.admits)
}

func (t *tariff) lookUp(e Edge) float64 {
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
	return newTariff(improved, meanAtMost(v["threshold"]), func(capacity, free int) float64 {
		return float64(capacity-free) / float64(capacity)
	})
}

// newCARG puts a floor under the geometric mean of the share that is free (equation 4.11).
func newCARG(v Values) Policy {
	return newTariff(improved, meanAtMost(-math.Log(v["threshold"])), func(capacity, free int) float64 {
		return -math.Log(float64(free) / float64(capacity))
	})
}

// newCARC puts a floor under the mean of the free channels, in standard deviations of the load (equation 4.12).
func newCARC(v Values) Policy {
	return newTariff(improved, meanAtMost(-v["threshold"]), func(capacity, free int) float64 {
		return -float64(free) / math.Sqrt(float64(capacity))
	})
}

// newCARM limits the mean opportunity cost, taking the channels in use for the load (equation 4.13).
func newCARM(v Values) Policy {
	return newTariff(improved, meanAtMost(v["threshold"]), func(capacity, free int) float64 {
		return opportunity.Cost(capacity, capacity-free, float64(capacity-free))
	})
}

// newCOL prices an edge by equation 4.15.
func newCOL(v Values, search version) Policy {
	base := v["base"]
	return newTariff(search, sumBelow(v["threshold"]), func(capacity, free int) float64 {
		return math.Pow(base, -float64(free)/float64(capacity))
	})
}
