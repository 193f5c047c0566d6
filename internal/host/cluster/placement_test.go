package cluster

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/roadmlab/roadmlab/topology"
)

func networkOf(sizes ...int) *topology.Network {
	n := &topology.Network{}
	for d, size := range sizes {
		n.Domains = append(n.Domains, fmt.Sprint("d", d))
		n.Nodes = append(n.Nodes, slices.Repeat([]topology.Node{{Domain: d}}, size)...)
	}
	return n
}

func TestPlacementsKeepTheirPromises(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sizes := rapid.SliceOfN(rapid.IntRange(1, 9), 1, 6).Draw(t, "domains")
		n, workers := networkOf(sizes...), make([]Member, rapid.IntRange(1, 12).Draw(t, "workers"))
		for placement, spread := range map[Placement]int{Evenly: 1, ByNode: 1, ByDomain: slices.Max(sizes)} {
			places, loads := placement.Place(n, workers), make([]int, len(workers))
			for node, worker := range places {
				loads[worker]++
				if placement == ByDomain && node > 0 && n.Nodes[node].Domain == n.Nodes[node-1].Domain && worker != places[node-1] {
					t.Fatalf("a domain is split: %v", places)
				}
			}
			if len(places) != len(n.Nodes) || slices.Max(loads)-slices.Min(loads) > spread {
				t.Fatalf("%s loads the workers with %v", placement, loads)
			}
		}
	})
}

func TestTheDefaultPlacementHeedsWishesAndLeavesNoWorkerIdle(t *testing.T) {
	for _, c := range []struct {
		workers []Member
		want    []int
	}{
		{make([]Member, 2), []int{1, 0, 0, 0}},
		{make([]Member, 4), []int{0, 1, 2, 3}},
		{[]Member{{}, {}, {Domain: "d1"}}, []int{0, 2, 2, 2}},
		{[]Member{{Domain: "d0"}, {Domain: "unknown"}}, []int{0, 1, 1, 1}},
	} {
		if got := Placement("").Place(networkOf(1, 3), c.workers); !slices.Equal(got, c.want) {
			t.Errorf("%+v: got %v, want %v", c.workers, got, c.want)
		}
	}
}
