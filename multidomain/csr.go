package multidomain

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/routing"
)

// nearestEntry is one step of concatenated shortest path routing (CSR), from the tree's source. Among the next
// domains that are closest to the tail, it returns the entry border that is fewest hops away. It never returns
// to the domain of a node in passed.
func (t searchSpace) nearestEntry(at ipv4.Addr, tree *routing.Tree, passed []ipv4.Addr, avoid []routing.Blockage, ties *rand.Rand) (ipv4.Addr, bool) {
	var visited []int
	for _, node := range passed {
		if d := t.domain(node); !slices.Contains(visited, d) {
			visited = append(visited, d)
		}
	}
	entries := slices.DeleteFunc(t.next(at, t.maxCrossings-len(visited)), func(entry ipv4.Addr) bool {
		_, reachable := tree.Hops(entry)
		refused := slices.ContainsFunc(avoid, func(b routing.Blockage) bool { return b.Node == entry })
		return !reachable || refused || slices.Contains(visited, t.domain(entry))
	})
	if len(entries) == 0 {
		return 0, false
	}
	shuffle(entries, ties)
	return slices.MinFunc(entries, func(a, b ipv4.Addr) int {
		hopsA, _ := tree.Hops(a)
		hopsB, _ := tree.Hops(b)
		return cmp.Or(cmp.Compare(t.crossingsToTail(a), t.crossingsToTail(b)), cmp.Compare(hopsA, hopsB))
	}), true
}

func shuffle[T any](s []T, r *rand.Rand) {
	r.Shuffle(len(s), func(i, j int) { s[i], s[j] = s[j], s[i] })
}
