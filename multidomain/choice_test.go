package multidomain

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/topology"
)

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

// joined lays out domains of so many nodes each, with links between the nodes of the given indices.
func joined(domains, size int, links ...[2]int) *plant.Plant {
	n := &topology.Network{Domains: make([]string, domains)}
	for i := range domains * size {
		n.Nodes = append(n.Nodes, topology.Node{Domain: i / size})
	}
	for _, l := range links {
		n.AddLink(l[0], l[1])
	}
	return plant.New(n)
}

// Zhang's section 7.3: the source is 5, 7 and 11 hops from three borders in a
// domain whose mean length is 7, and beyond them the destination is 3, 2 and 1
// hops away in one whose mean is 2.
func TestWorkedExample(t *testing.T) {
	p := joined(2, 4, [2]int{1, 5}, [2]int{2, 6}, [2]int{3, 7})
	head, tail, entries := p.Addrs[0], p.Addrs[4], p.Addrs[5:]
	before, after := []int{5, 7, 11}, []int{3, 2, 1}
	for _, test := range []struct {
		scheme, want string
		large, small pathMetric
	}{
		{"E2E", "5+3", pathMetric{}, pathMetric{}},
		{"nE2E", "7+2", pathMetric{meanHops: 7}, pathMetric{meanHops: 2}},
	} {
		known := spanLengths{}
		for i, entry := range entries {
			known[span{head, entry}] = test.large.length(before[i]+1, true)
			known[span{entry, tail}] = test.small.length(after[i], false)
		}
		for seed := range uint64(20) {
			waypoints, _ := newDomainGraph(p).searchSpace(head, tail, 1).shortest(known, seeded(seed))
			i := slices.Index(entries, waypoints[0])
			if got := fmt.Sprintf("%d+%d", before[i], after[i]); got != test.want {
				t.Fatalf("%s picks %s, want %s", test.scheme, got, test.want)
			}
		}
	}
}

// borderProblem is a random choice of borders, in which some spans have no available path.
type borderProblem struct {
	*plant.Plant
	head, tail int
	lengths    spanLengths
}

func randomBorderProblem(r *rand.Rand) borderProblem {
	const size = 3
	domains := 2 + r.IntN(5)
	var links [][2]int
	for range 3 * domains {
		if a, b := r.IntN(domains*size), r.IntN(domains*size); a/size != b/size {
			links = append(links, [2]int{a, b})
		}
	}
	z := borderProblem{joined(domains, size, links...), r.IntN(size), size + r.IntN((domains-1)*size), spanLengths{}}
	for _, from := range z.Addrs {
		for _, to := range z.Addrs {
			if r.IntN(4) > 0 {
				z.lengths[span{from, to}] = float32(r.IntN(4)*r.IntN(9)) / 7 // sevenths, so that sums are rounded
			}
		}
	}
	return z
}

// ways lists every series of waypoints from the last node of a route to the tail that enters no domain twice.
func (z borderProblem) ways(route ...int) [][]int {
	at := route[len(route)-1]
	if at == z.tail {
		return [][]int{route}
	}
	if z.Nodes[at].Domain == z.Nodes[z.tail].Domain {
		return [][]int{append(slices.Clip(route), z.tail)}
	}
	var ways [][]int
	for _, l := range z.Links {
		for _, ends := range [][2]int{{l.A, l.B}, {l.B, l.A}} {
			entered := slices.ContainsFunc(route, func(n int) bool { return z.Nodes[n].Domain == z.Nodes[ends[1]].Domain })
			if z.Nodes[ends[0]].Domain == z.Nodes[at].Domain && !entered {
				ways = append(ways, z.ways(append(slices.Clip(route), ends[1])...)...)
			}
		}
	}
	return ways
}

// weigh returns a way's length in sevenths, if it is available, and its crossings.
func (z borderProblem) weigh(way []int) (sevenths, crossings int, available bool) {
	available = true
	for i, to := range way[1:] {
		length, ok := z.lengths[span{z.Addrs[way[i]], z.Addrs[to]}]
		sevenths, available = sevenths+int(math.Round(7*float64(length))), available && ok
		if z.Nodes[way[i]].Domain != z.Nodes[to].Domain {
			crossings++
		}
	}
	return sevenths, crossings, available
}

// best lists the shortest available ways within the slack, and of those the ones with the fewest crossings.
func (z borderProblem) best(slack int) (best [][]ipv4.Addr) {
	ways, fewest, least := z.ways(z.head), math.MaxInt, math.MaxInt
	for _, way := range ways {
		_, crossings, _ := z.weigh(way)
		fewest = min(fewest, crossings)
	}
	for _, way := range ways {
		sevenths, crossings, available := z.weigh(way)
		rank := 100*sevenths + crossings
		if !available || crossings > fewest+slack || rank > least {
			continue
		}
		if rank < least {
			best, least = nil, rank
		}
		var waypoints []ipv4.Addr
		for _, node := range way[1:] {
			waypoints = append(waypoints, z.Addrs[node])
		}
		best = append(best, waypoints)
	}
	return best
}

// The search is told only of the spans that a head end would ask about, so this checks the list of those too.
func TestShortestCombinationAgainstBruteForce(t *testing.T) {
	byLength := map[int]int{}
	for seed := range uint64(1500) {
		r := seeded(seed)
		z := randomBorderProblem(r)
		for slack := range 4 {
			trip := newDomainGraph(z.Plant).searchSpace(z.Addrs[z.head], z.Addrs[z.tail], slack)
			asked, known := trip.spans(), maps.Clone(z.lengths)
			maps.DeleteFunc(known, func(s span, _ float32) bool { return !slices.Contains(asked, s) })
			got, found := trip.shortest(known, r)
			want := z.best(slack)
			if found != (want != nil) || found && !slices.ContainsFunc(want, func(w []ipv4.Addr) bool { return slices.Equal(w, got) }) {
				t.Fatalf("seed %d, slack %d: got %v, want one of %v", seed, slack, got, want)
			}
			byLength[len(got)]++
		}
	}
	if min(byLength[0], byLength[1], byLength[4]) < 50 {
		t.Errorf("the puzzles are too tame: by number of waypoints, %v", byLength)
	}
}

// Algorithm 7.1 gives each of the tied borders an equal share. Here they tie only if rounding is forgiven.
func TestTiedBordersAreDrawnEvenly(t *testing.T) {
	p := joined(2, 5, [2]int{1, 6}, [2]int{2, 7}, [2]int{3, 8}, [2]int{4, 9})
	head, tail, entries := p.Addrs[0], p.Addrs[5], p.Addrs[6:]
	known, y := spanLengths{}, pathMetric{meanHops: 7}
	for i, hops := range [][2]int{{1, 5}, {3, 3}, {4, 2}, {4, 3}} {
		known[span{head, entries[i]}], known[span{entries[i], tail}] = y.length(hops[0]+1, true), y.length(hops[1], false)
	}
	trip, r, counts := newDomainGraph(p).searchSpace(head, tail, 0), seeded(1), map[ipv4.Addr]float64{}
	for range 6000 {
		waypoints, _ := trip.shortest(known, r)
		counts[waypoints[0]]++
	}
	for i, want := range []float64{2000, 2000, 2000, 0} {
		if got := counts[entries[i]]; math.Abs(got-want) > 4*math.Sqrt(want) {
			t.Errorf("border %d is drawn %v times, want about %v", i, got, want)
		}
	}
}
