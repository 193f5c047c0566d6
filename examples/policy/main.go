// Command policy is the orchestrator with one more routing policy. Try:
//
//	go run ./examples/policy run two-domain --set routing.policy=thrifty --set routing.reserve=5
package main

import (
	"math"

	"github.com/roadmlab/roadmlab/command"
	"github.com/roadmlab/roadmlab/routing"
)

// thrifty takes the path of fewest km, but leaves a link's last few channels to connections that make no detour.
func thrifty(v routing.Values) routing.Policy {
	reserve := int(v["reserve"])
	return routing.PolicyFunc(func(r *routing.Request) routing.Path {
		km := func(e routing.Edge) float64 {
			if r.Free(e) <= reserve {
				return math.Inf(1)
			}
			return r.Km(e)
		}
		if p := r.Cheapest(km); p != nil {
			return p
		}
		if p := r.Shortest(r.Km); p != nil && r.Detour(p) == 0 {
			return p
		}
		return nil
	})
}

func main() {
	routing.Register("thrifty", thrifty, routing.Parameter{Name: "reserve", Default: 2, Max: 100, Whole: true})
	command.Main()
}
