package routing_test

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/roadmlab/roadmlab/routing"
)

type (
	path  = []routing.Link
	paths = [][]routing.Link
)

// problem is one request, with the paper's terms worked out from the list of all paths.
type problem struct {
	database
	routing.Demand
	to        routing.NodeID
	available paths
}

func (p problem) shortest() paths { return least(p.available, hops) }

func (p problem) detour(of path) int { return len(of) - len(least(p.working(p.From, p.to), hops)[0]) }

func (p problem) residual(l routing.Link) int {
	if p.Bidirectional && !l.Border {
		return min(l.Free, p.back(l).Free)
	}
	return l.Free
}

// sum adds up a function of each link's capacity C and free channels V.
func (p problem) sum(f func(c, v float64) float64) func(path) float64 {
	return func(of path) (sum float64) {
		for _, l := range of {
			sum += f(float64(l.Capacity), float64(max(p.residual(l), 1)))
		}
		return sum
	}
}

func (p problem) mean(f func(c, v float64) float64) func(path) float64 {
	return func(of path) float64 { return p.sum(f)(of) / hops(of) }
}

func (p problem) widest(extra int) paths {
	within := slices.DeleteFunc(slices.Clone(p.available), func(q path) bool { return len(q) > len(p.shortest()[0])+extra })
	return least(least(within, func(of path) float64 {
		width := math.MaxInt
		for _, l := range of {
			width = min(width, max(p.residual(l), 1))
		}
		return -float64(width)
	}), hops)
}

// car is Algorithm 4.2, for a congestion that is to be low.
func (p problem) car(congestion func(path) float64, accept func(float64) bool) paths {
	best := least(p.shortest(), congestion)
	if p.detour(best[0]) > 0 && !accept(congestion(best[0])) {
		return nil
	}
	return best
}

func negative(f func(path) float64) func(path) float64 {
	return func(of path) float64 { return -f(of) }
}

// equation49 is the opportunity cost as the paper prints it, with a = c·l.
func equation49(c, i, a float64) float64 {
	series := func(n float64) (sum float64) {
		for k, term := 0.0, 1.0; k <= n; k++ {
			sum, term = sum+term, term*(n-k)/a
		}
		return sum
	}
	if a == 0 {
		return 0
	}
	return series(i) / series(c)
}

// rules says which paths each policy may take, none meaning that it must decline.
// The thresholds are moved to where the random networks fall on both sides of them.
var rules = map[string]struct {
	parameters map[string]float64
	declines   bool
	allowed    func(p problem) paths
}{
	"aspf": {allowed: problem.shortest},
	"hop-limited": {declines: true, parameters: map[string]float64{"extra_hops": 0}, allowed: func(p problem) paths {
		return p.car(hops, func(float64) bool { return false })
	}},
	"wsp":   {allowed: func(p problem) paths { return p.widest(0) }},
	"wsp+1": {allowed: func(p problem) paths { return p.widest(1) }},
	"swp":   {allowed: func(p problem) paths { return p.widest(100) }},
	"lrw": {allowed: func(p problem) paths {
		return least(p.available, p.sum(func(c, v float64) float64 { return c / v }))
	}},
	"mir":  {allowed: problem.mir},
	"rfr":  {allowed: func(p problem) paths { return p.rfr(func(_, _ routing.NodeID) float64 { return 1 }) }},
	"rfrw": {allowed: func(p problem) paths { return p.rfr(p.weights()) }},
	"car": {declines: true, allowed: func(p problem) paths {
		return p.car(p.mean(func(c, v float64) float64 { return (c - v) / c }), func(x float64) bool { return x <= 0.94 })
	}},
	"car-g": {declines: true, allowed: func(p problem) paths {
		logs := p.mean(func(c, v float64) float64 { return math.Log2(v / c) })
		return p.car(func(of path) float64 { return -math.Exp2(logs(of)) }, func(x float64) bool { return -x >= 0.06 })
	}},
	"car-c": {declines: true, parameters: map[string]float64{"threshold": 0.31}, allowed: func(p problem) paths {
		return p.car(negative(p.mean(func(c, v float64) float64 { return v / math.Sqrt(c) })), func(x float64) bool { return -x >= 0.31 })
	}},
	"car-m": {declines: true, parameters: map[string]float64{"threshold": 0.71}, allowed: func(p problem) paths {
		return p.car(p.mean(func(c, v float64) float64 { return equation49(c, c-v, c-v) }), func(x float64) bool { return x <= 0.71 })
	}},
	"col": {declines: true, allowed: func(p problem) paths {
		return p.car(p.sum(func(c, v float64) float64 { return math.Pow(1e12, -v/c) }), func(x float64) bool { return x < 1 })
	}},
	"col-orig": {declines: true, allowed: func(p problem) paths {
		return p.anyLength(p.sum(func(c, v float64) float64 { return math.Pow(1e20, -v/c) }), 1)
	}},
	"sdr": {declines: true, parameters: map[string]float64{"threshold": 1.93}, allowed: func(p problem) paths {
		return p.car(p.sdr, func(x float64) bool { return x < 1.93 })
	}},
	"sdr-orig": {declines: true, parameters: map[string]float64{"threshold": 1.13}, allowed: func(p problem) paths {
		return p.anyLength(p.sdr, 1.13)
	}},
}

// anyLength is SDR and COL as in Algorithm 2.1.
func (p problem) anyLength(cost func(path) float64, threshold float64) paths {
	if best := least(p.available, cost); cost(best[0]) < threshold {
		return best
	}
	return nil
}

// eachProblem puts random requests to a policy whose view has stood still for a long time.
func eachProblem(t *testing.T, s routing.Settings, seeds uint64, judge func(problem, routing.Verdict, path) bool) {
	t.Helper()
	var route routing.Route
	for seed := range seeds {
		r := seeded(seed)
		p := problem{database: randomDatabase(r)}
		planner := newPlanner(t, p.view(), s)
		planner.Advance(1e15)
		for p.to = 1; p.to <= lastNode; p.to++ {
			p.Demand = p.randomDemand(r)
			p.available = p.database.available(p.Demand, p.to)
			verdict := planner.Route(&p.Demand, p.to, r, &route)
			if unreachable := p.From == p.to || len(p.available) == 0; unreachable != (verdict == routing.Unreachable) {
				t.Fatalf("seed %d, to %v: verdict %d, with %d paths available", seed, p.to, verdict, len(p.available))
			} else if unreachable {
				continue
			}
			if free, ok := p.fit(p.Demand, route.Links); verdict == routing.Found && (!ok || !free.Equal(route.Free) || (route.Free != nil) != p.Continuous) {
				t.Fatalf("seed %d, to %v: %s on %v, where %v are free", seed, p.to, describe(route.Links), route.Free, free)
			}
			if !judge(p, verdict, route.Links) {
				t.Fatalf("seed %d, to %v: verdict %d by %s is wrong", seed, p.to, verdict, describe(route.Links))
			}
		}
	}
}

func among(allowed paths, p path) bool {
	return slices.ContainsFunc(allowed, func(q path) bool { return describe(p) == describe(q) })
}

func TestPoliciesChooseAsThePaperSays(t *testing.T) {
	for name, rule := range rules {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var declined, detours, choices int
			eachProblem(t, routing.Settings{Policy: name, Parameters: rule.parameters}, 350, func(p problem, v routing.Verdict, got path) bool {
				allowed := rule.allowed(p)
				if allowed == nil {
					declined++
					return v == routing.Declined
				}
				detours, choices = detours+count(p.detour(allowed[0]) > 0), choices+count(len(allowed) < len(p.available))
				return v == routing.Found && among(allowed, got)
			})
			if declined > 0 && routing.NeverDeclines(name) {
				t.Errorf("it declined %d times, but is said never to", declined)
			}
			if rule.declines && declined < 10 || name != "hop-limited" && detours < 5 || choices < 100 {
				t.Errorf("the cases are too tame: %d declined, %d detours, %d with a wrong choice open", declined, detours, choices)
			}
		})
	}
}

func TestHopLimitedAllowsItsExtraHops(t *testing.T) {
	for extra := range 3 {
		s := routing.Settings{Policy: "hop-limited", Parameters: map[string]float64{"extra_hops": float64(extra)}}
		eachProblem(t, s, 300, func(p problem, v routing.Verdict, _ path) bool {
			return (v == routing.Found) == (p.detour(p.shortest()[0]) <= extra)
		})
	}
}

var listing = map[string]struct {
	k    int
	byKm bool
}{"fixed": {1, false}, "fixed-km": {1, true}, "ksp": {3, false}, "ksp-km": {3, true}}

// Paths of equal length may be listed in any order, so a route is judged by the ranks that it could have.
func TestListedPathsAreTriedInOrder(t *testing.T) {
	for name, policy := range listing {
		length := func(of path) float64 {
			metres := 0.0
			for _, l := range of {
				metres += math.Round(1000 * l.Km)
			}
			if policy.byKm {
				return 100*metres + hops(of)
			}
			return 1e6*hops(of) + metres
		}
		var declined, later int
		eachProblem(t, routing.Settings{Policy: name}, 500, func(p problem, v routing.Verdict, got path) bool {
			all, best := p.working(p.From, p.to), length(least(p.available, length)[0])
			slices.SortFunc(all, func(a, b path) int { return cmp.Compare(length(a), length(b)) })
			soonest := slices.IndexFunc(all, func(q path) bool { return length(q) == best })
			latest := len(slices.DeleteFunc(all, func(q path) bool { return length(q) > best || among(p.available, q) }))
			if v == routing.Declined {
				declined++
				return latest >= policy.k
			}
			later += count(soonest > 0)
			return length(got) == best && soonest < policy.k
		})
		if routing.NeverDeclines(name) {
			t.Errorf("%s is said never to decline", name)
		}
		if declined < 10 || policy.k > 1 && later < 10 {
			t.Errorf("%s: the cases are too tame: %d declined, %d not on the first path", name, declined, later)
		}
	}
}

func TestAFixedRouteIsTheSameBothWays(t *testing.T) {
	planner := newPlanner(t, grid(4).view(), routing.Settings{Policy: "fixed"})
	for from := routing.NodeID(1); from <= 16; from++ {
		for to := routing.NodeID(1); to < from; to++ {
			var there, back routing.Route
			planner.Route(&routing.Demand{From: from}, to, nil, &there)
			planner.Route(&routing.Demand{From: to}, from, nil, &back)
			slices.Reverse(back.Links)
			if len(there.Links) == 0 || !slices.EqualFunc(there.Links, back.Links, func(a, b routing.Link) bool { return a.ID == b.Reverse }) {
				t.Fatalf("there by %s, back by %s", describe(there.Links), describe(back.Links))
			}
		}
	}
}

func TestEveryPolicyHasItsRule(t *testing.T) {
	tested := slices.AppendSeq(slices.Collect(maps.Keys(rules)), maps.Keys(listing))
	slices.Sort(tested)
	if !slices.Equal(tested, routing.Policies()) {
		t.Errorf("tested %v, of %v", tested, routing.Policies())
	}
}
