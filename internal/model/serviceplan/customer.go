package serviceplan

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/rng"
)

// Demand is a connection of the customer's. It comes and goes at changes that count from 1; Until is 0 if it stays.
type Demand struct {
	Ends        [2]int
	From, Until int
}

// OneAtATime is the individual demand changing mode of section 8.5. Each change is a demand that comes
// or one that goes. It is more often the first, as far as ports allow, so that the network is mostly full.
func OneAtATime(ports []int, changes int, seed uint64) (demands []Demand) {
	const arrivals = 0.6
	nodes, _ := Sites(ports)
	draw, spare := rng.New(seed, rng.Customer), slices.Clone(ports)
	var open []int
	for change := 1; change <= changes; change++ {
		free := slices.DeleteFunc(slices.Clone(nodes), func(node int) bool { return spare[node] == 0 })
		var ends [2]int
		by := 1
		if len(free) >= 2 && (len(open) == 0 || draw.Float64() < arrivals) {
			picks := draw.Perm(len(free))
			ends, by = [2]int{free[min(picks[0], picks[1])], free[max(picks[0], picks[1])]}, -1
			open, demands = append(open, len(demands)), append(demands, Demand{Ends: ends, From: change})
		} else {
			i := draw.IntN(len(open))
			ends, demands[open[i]].Until = demands[open[i]].Ends, change
			open = slices.Delete(open, i, i+1)
		}
		spare[ends[0]], spare[ends[1]] = spare[ends[0]]+by, spare[ends[1]]+by
	}
	return demands
}

// AllAtOnce is the maximum demand changing mode. Each change is to a maximal matrix at random, and of a pair's demands the newest go.
func AllAtOnce(ports []int, changes int, seed uint64) (demands []Demand) {
	nodes, usable := Sites(ports)
	draw, matrices := rng.New(seed, rng.Customer), MaximalMatrices(usable, false)
	open := make([][]int, len(nodes)*len(nodes))
	for change := 1; change <= changes; change++ {
		for pair, n := range matrices[draw.IntN(len(matrices))] {
			for len(open[pair]) < n {
				open[pair] = append(open[pair], len(demands))
				demands = append(demands, Demand{Ends: [2]int{nodes[pair/len(nodes)], nodes[pair%len(nodes)]}, From: change})
			}
			for _, i := range open[pair][n:] {
				demands[i].Until = change
			}
			open[pair] = open[pair][:n]
		}
	}
	return demands
}
