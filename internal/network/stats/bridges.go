package stats

import "github.com/roadmlab/roadmlab/topology"

// Bridges returns the links that lie on no cycle, in ascending order. Cutting one disconnects its ends.
func Bridges(n *topology.Network) (bridges []int) {
	// This is Tarjan's algorithm: a link into a subtree is a bridge if no other link leads from there to an earlier node.
	neighbours, visits := n.Neighbours(), 0
	order, lowest, parent := make([]int, len(n.Nodes)), make([]int, len(n.Nodes)), make([]int, len(n.Nodes))
	var visit func(node, from int)
	visit = func(node, from int) {
		visits++
		order[node], lowest[node], parent[node] = visits, visits, from
		for _, next := range neighbours[node] {
			switch {
			case next == from:
				from = -1 // The parent is skipped only once, since a parallel link is a way back.
			case order[next] == 0:
				visit(next, node)
				lowest[node] = min(lowest[node], lowest[next])
			default:
				lowest[node] = min(lowest[node], order[next])
			}
		}
	}
	for node := range n.Nodes {
		if order[node] == 0 {
			visit(node, -1)
		}
	}
	isBridge := func(node, from int) bool { return parent[node] == from && lowest[node] == order[node] }
	for i, l := range n.Links {
		if isBridge(l.A, l.B) || isBridge(l.B, l.A) {
			bridges = append(bridges, i)
		}
	}
	return bridges
}
