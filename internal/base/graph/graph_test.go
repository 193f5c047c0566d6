package graph

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

const noPath = 1 << 20

type edge struct{ to, length int }

// randomGraph is directed, and has loops, parallel edges, nodes out of reach and many ties.
func randomGraph(seed uint64, shortest, longest int) [][]edge {
	r := rand.New(rand.NewPCG(seed, 0))
	g := make([][]edge, 1+r.IntN(25))
	for range r.IntN(4 * len(g)) {
		from := r.IntN(len(g))
		g[from] = append(g[from], edge{r.IntN(len(g)), shortest + r.IntN(longest-shortest+1)})
	}
	return g
}

func floydWarshall(g [][]edge) [][]int {
	d := make([][]int, len(g))
	for from, edges := range g {
		d[from] = slices.Repeat([]int{noPath}, len(g))
		d[from][from] = 0
		for _, e := range edges {
			d[from][e.to] = min(d[from][e.to], e.length)
		}
	}
	for via := range g {
		for from := range g {
			for to := range g {
				d[from][to] = min(d[from][to], d[from][via]+d[via][to])
			}
		}
	}
	return d
}

func adjacency(g [][]edge) [][]int {
	neighbours := make([][]int, len(g))
	for from, edges := range g {
		for _, e := range edges {
			neighbours[from] = append(neighbours[from], e.to)
		}
	}
	return neighbours
}

func hopsOrUnreached(distance int) int32 {
	if distance == noPath {
		return Unreached
	}
	return int32(distance)
}

func TestHopsAreThoseOfFloydWarshall(t *testing.T) {
	for seed := range uint64(200) {
		g := randomGraph(seed, 1, 1)
		for source, want := range floydWarshall(g) {
			for node, got := range Hops(adjacency(g), source) {
				if got != hopsOrUnreached(want[node]) {
					t.Fatalf("seed %d: %d hops from %d to %d, want %d", seed, got, source, node, want[node])
				}
			}
		}
	}
}

func TestBreadthFirstCountsFromTheNearestSource(t *testing.T) {
	for seed := range uint64(200) {
		g := randomGraph(seed, 1, 1)
		want, s := floydWarshall(g), NewBreadthFirst(len(g))
		for source := range g {
			for range s.From(len(g) / 2) { // An abandoned search must leave no trace.
				s.Reach(len(g) - 1)
				break
			}
			for node := range s.From(0, source) {
				for _, e := range g[node] {
					s.Reach(e.to)
				}
			}
			for node, got := range s.Hops {
				if got != hopsOrUnreached(min(want[0][node], want[source][node])) {
					t.Fatalf("seed %d: %d hops from 0 or %d to %d", seed, got, source, node)
				}
			}
		}
	}
}

func shortestPaths(s *Dijkstra[int], g [][]edge, source int) (order []int) {
	for node := range s.From(source, 0) {
		order = append(order, node)
		for _, e := range g[node] {
			s.Relax(e.to, s.Distance[node]+e.length)
		}
	}
	return order
}

func TestDistancesAreThoseOfFloydWarshall(t *testing.T) {
	for seed := range uint64(200) {
		g := randomGraph(seed, 0, 9)
		s := NewDijkstra(len(g), cmp.Compare[int])
		for source, want := range floydWarshall(g) {
			for range s.From(len(g)/2, 0) { // An abandoned search must leave no trace.
				s.Relax(len(g)-1, 1)
				break
			}
			order := shortestPaths(s, g, source)
			if !slices.IsSortedFunc(order, func(a, b int) int { return want[a] - want[b] }) {
				t.Fatalf("seed %d: the order %v is not by the distances %v", seed, order, want)
			}
			for node := range g {
				if s.Reached(node) != (want[node] != noPath) || s.Reached(node) && s.Distance[node] != want[node] {
					t.Fatalf("seed %d: the distance from %d to %d is %d, want %d", seed, source, node, s.Distance[node], want[node])
				}
			}
		}
	}
}

// If all edges are alike and ties go to the node reached first, the two searches take the nodes in one order.
func TestTiesGoToTheNodeReachedFirst(t *testing.T) {
	for seed := range uint64(200) {
		g := randomGraph(seed, 1, 1)
		want := NewBreadthFirst(len(g))
		want.Run(adjacency(g), 0)
		got := shortestPaths(NewDijkstra(len(g), cmp.Compare[int]), g, 0)
		if !slices.Equal(got, want.Order) {
			t.Fatalf("seed %d: the order is %v, want %v", seed, got, want.Order)
		}
	}
}

func TestRelaxKeepsTheFirstOfEqualPaths(t *testing.T) {
	s := NewDijkstra(2, cmp.Compare[int])
	for range s.From(0, 0) {
		got := []bool{s.Relax(1, 5), s.Relax(1, 5), s.Relax(1, 6), s.Relax(1, 4)}
		if !slices.Equal(got, []bool{true, false, false, true}) {
			t.Errorf("paths of 5, 5, 6 and 4 were taken as %v", got)
		}
		break
	}
}
