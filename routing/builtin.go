package routing

import (
	"math"
	"slices"
)

// builtIn holds the policies of Zhang, "Resource Management for Dynamic Optical
// Networks" (2011), section 2.2.3 and chapter 4, with the parameters found best there.
var builtIn = map[string]definition{
	"fixed":    {create: func(Values) Policy { return &alternates{k: 1} }},
	"fixed-km": {create: func(Values) Policy { return &alternates{k: 1, byKm: true} }},
	"ksp":      {func(v Values) Policy { return &alternates{k: int(v["k"])} }, []Parameter{routesToTry}},
	"ksp-km":   {func(v Values) Policy { return &alternates{k: int(v["k"]), byKm: true} }, []Parameter{routesToTry}},

	"aspf":        simple(func(r *Request) Path { return r.Shortest(nil) }),
	"hop-limited": {newHopLimited, []Parameter{{Name: "extra_hops", Default: 1, Max: 1000, Whole: true}}},
	"wsp":         simple(func(r *Request) Path { return r.Widest(0) }),
	"wsp+1":       simple(func(r *Request) Path { return r.Widest(1) }),
	"swp":         simple(func(r *Request) Path { return r.Widest(math.MaxInt) }),
	"lrw":         simple(leastResistance),

	"mir":  {newMIR, []Parameter{pairsToWeigh}},
	"rfr":  {func(v Values) Policy { return newRFR(v, false) }, []Parameter{pairsToWeigh, pathsToWeigh}},
	"rfrw": {func(v Values) Policy { return newRFR(v, true) }, []Parameter{pairsToWeigh, pathsToWeigh}},

	"car":   {newCAR, []Parameter{threshold(0.94, 1)}},
	"car-g": {newCARG, []Parameter{threshold(0.06, 1)}},
	"car-c": {newCARC, []Parameter{threshold(0.8, 64)}},
	"car-m": {newCARM, []Parameter{threshold(0.5, 1)}},

	"sdr":      {func(v Values) Policy { return newSDR(v, improved) }, sdrParameters},
	"sdr-orig": {func(v Values) Policy { return newSDR(v, original) }, sdrParameters},
	"col":      {func(v Values) Policy { return newCOL(v, improved) }, colParameters(1e12)},
	"col-orig": {func(v Values) Policy { return newCOL(v, original) }, colParameters(1e20)},
}

var (
	routesToTry  = Parameter{Name: "k", Default: 3, Min: 1, Max: 100, Whole: true}
	pairsToWeigh = Parameter{Name: "pairs", Default: 3000, Min: 1, Max: 999999, Whole: true}
	pathsToWeigh = Parameter{Name: "candidates", Default: 64, Min: 1, Max: 10000, Whole: true}

	sdrParameters = []Parameter{
		threshold(1, 1000),
		{Name: "interval", Default: 0.05, Min: 0.001, Max: 1000},
		{Name: "samples", Default: 50, Min: 1, Max: 10000, Whole: true},
	}
)

func threshold(best, most float64) Parameter {
	return Parameter{Name: "threshold", Default: best, Max: most}
}

func colParameters(base float64) []Parameter {
	return []Parameter{threshold(1, 1000), {Name: "base", Default: base, Min: 1, Max: 1e300}}
}

// NeverDeclines reports whether a policy is known to take a route whenever there is one.
func NeverDeclines(policy string) bool {
	return slices.Contains([]string{"", "aspf", "wsp", "wsp+1", "swp", "lrw", "mir", "rfr", "rfrw"}, policy)
}

func simple(f PolicyFunc) definition { return definition{create: func(Values) Policy { return f }} }

// newHopLimited is the hc-TSL+n of section 4.2.1.
func newHopLimited(v Values) Policy {
	extra := int(v["extra_hops"])
	return PolicyFunc(func(r *Request) Path {
		if p := r.Shortest(nil); p != nil && r.Detour(p) <= extra {
			return p
		}
		return nil
	})
}

func leastResistance(r *Request) Path {
	return r.Cheapest(func(e Edge) float64 { return float64(r.Capacity(e)) / float64(r.Free(e)) })
}
