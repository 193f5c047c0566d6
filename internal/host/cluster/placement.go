package cluster

import (
	"cmp"
	"slices"

	"github.com/roadmlab/roadmlab/topology"
)

// Place returns the worker for each node of a network.
func (p Placement) Place(n *topology.Network, workers []Member) []int {
	asked := slices.ContainsFunc(workers, func(w Member) bool { return slices.Contains(n.Domains, w.Domain) })
	if p == ByDomain || p == "" && (asked || len(workers) <= len(n.Domains)) {
		return placeDomains(n, workers)
	}
	// Runs of neighbours in the file's order keep most domains, and so most flooding, in one process.
	places := make([]int, len(n.Nodes))
	for node := range places {
		places[node] = node * min(len(workers), len(places)) / len(places)
	}
	return places
}

// placeDomains gives domains to the workers that ask for them, and then the largest left to the least loaded.
func placeDomains(n *topology.Network, workers []Member) []int {
	sizes, bySize := make([]int, len(n.Domains)), make([]int, len(n.Domains))
	for _, node := range n.Nodes {
		sizes[node.Domain]++
	}
	owners, loads := make([]int, len(n.Domains)), make([]int, len(workers))
	for d, name := range n.Domains {
		bySize[d] = d
		owners[d] = slices.IndexFunc(workers, func(w Member) bool { return w.Domain == name })
		if owners[d] >= 0 {
			loads[owners[d]] += sizes[d]
		}
	}
	slices.SortStableFunc(bySize, func(a, b int) int { return cmp.Compare(sizes[b], sizes[a]) })
	for _, d := range bySize {
		if owners[d] < 0 {
			owners[d] = slices.Index(loads, slices.Min(loads))
			loads[owners[d]] += sizes[d]
		}
	}
	places := make([]int, len(n.Nodes))
	for i, node := range n.Nodes {
		places[i] = owners[node.Domain]
	}
	return places
}
