package acceptance

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab"
	"github.com/roadmlab/roadmlab/internal/dev/testenv"
)

// idle connects the pairs one by one, on links too large to fill, and returns the result with their routes.
func idle(t *testing.T, scenario string, a *globalView, pairs [][2]int, changes ...string) *roadmlab.Result {
	t.Helper()
	var connections []string
	for i, p := range pairs {
		connections = append(connections, fmt.Sprintf("{from: %q, to: %q, at: %dms}", a.Label(p[0]), a.Label(p[1]), i))
	}
	r := virtual(t, scenario, slices.Concat(instant, []string{
		list("connections", connections), "traffic=null", "faults=null", "duration=0", "capacity={channels: 1000}", "control.lsa.threshold=1",
	}, changes)...)
	if r.Requests.Accepted != len(pairs) || r.Requests.Crankbacks > 0 {
		t.Fatalf("of %d requests on an idle network: %+v", len(pairs), r.Requests)
	}
	return r
}

func TestE2EEqualsAGlobalSearchForEveryPair(t *testing.T) {
	t.Parallel()
	a := newGlobalView(plantOf(t, "two-domain").Network)
	check := func(pairs [][2]int, changes ...string) {
		for i, c := range idle(t, "two-domain", a, pairs, append(changes, "routing.interdomain=E2E")...).Connections {
			if want := distance(a.global, pairs[i][0], pairs[i][1]); float64(len(c.Route)-1) != want {
				t.Errorf("%v: %v, where a global search finds %v hops", changes, c.Route, want)
			}
		}
	}
	check(a.pairs())
	// Here each wavelength taken must be advertised, which is slow, so a sample will do.
	check(sample(seeded(1), a.pairs(), testenv.Size(10, 80)), "layer=transparent", "control.lsa.threshold=0")
}

// checkScheme compares the routes of an idle network with what the scheme's definition gives.
func checkScheme(t *testing.T, scenario string, a *globalView, pairs [][2]int, scheme string, slack int) {
	t.Helper()
	price := a.hops()
	if scheme == "nE2E" {
		price = a.normalised()
	}
	r := idle(t, scenario, a, pairs, "routing.interdomain="+scheme, fmt.Sprint("routing.slack=", slack))
	for i, c := range r.Connections {
		from, to := pairs[i][0], pairs[i][1]
		segments, budget := a.segments(c.Route), a.domainHops(from, to)+float64(slack)
		if float64(len(segments)-1) > budget {
			t.Errorf("%s, slack %d: %v crosses too many borders", scheme, slack, c.Route)
		}
		if scheme == "CSR" {
			checkNearestExits(t, a, c.Route)
		} else if got, want := a.cost(price, c.Route), a.cheapest(price, from, to, budget); math.Abs(got-want) > 0.002 {
			t.Errorf("%s, slack %d: %v costs %v, want %v", scheme, slack, c.Route, got, want)
		}
	}
}

// checkNearestExits wants each domain to take its nearest exit to a domain closer to the tail.
func checkNearestExits(t *testing.T, a *globalView, route []string) {
	t.Helper()
	tail := a.index[route[len(route)-1]]
	for _, s := range a.segments(route) {
		nearest := distance(a.interior, s[0], tail) // infinite but in the last domain
		for _, c := range a.crossings {
			if a.domainHops(c.entry, tail) < a.domainHops(c.exit, tail) {
				nearest = min(nearest, distance(a.interior, s[0], c.exit))
			}
		}
		if float64(len(s)-1) != nearest {
			t.Errorf("CSR: %v takes %d hops from %s, want %v", route, len(s)-1, a.Label(s[0]), nearest)
		}
	}
}

func sample(r *rand.Rand, pairs [][2]int, n int) [][2]int {
	r.Shuffle(len(pairs), func(i, j int) { pairs[i], pairs[j] = pairs[j], pairs[i] })
	return pairs[:min(n, len(pairs))]
}

func TestSchemesOnTheIdleTestbeds(t *testing.T) {
	t.Parallel()
	for _, testbed := range []string{"two-domain", "europe"} {
		t.Run(testbed, func(t *testing.T) {
			testenv.LongUnless(t, testbed == "two-domain")
			t.Parallel()
			a := newGlobalView(plantOf(t, testbed).Network)
			for _, scheme := range schemes {
				checkScheme(t, testbed, a, sample(seeded(1), a.pairs(), 200), scheme, 1)
			}
		})
	}
}

// line writes a domain whose nodes are numbered from 0 along a line.
func line(name string, nodes int) string {
	var labels, links []string
	for i := range nodes {
		labels = append(labels, fmt.Sprint("n", i))
		if i > 0 {
			links = append(links, fmt.Sprintf("[n%d, n%d]", i-1, i))
		}
	}
	return fmt.Sprintf("{name: %s, network: {nodes: [%s], links: [%s]}}", name, strings.Join(labels, ", "), strings.Join(links, ", "))
}

// mesh writes six domains joined at random. They are lines, so that a way round by other domains is often shorter.
func mesh(r *rand.Rand) string {
	var (
		sizes            [6]int
		domains, borders []string
	)
	join := func(a, b int) {
		borders = append(borders, fmt.Sprintf("[d%d/n%d, d%d/n%d]", a, r.IntN(sizes[a]), b, r.IntN(sizes[b])))
	}
	for d := range sizes {
		sizes[d] = []int{1, 2, 4, 12}[r.IntN(4)]
		domains = append(domains, line(fmt.Sprint("d", d), sizes[d]))
		if d > 0 {
			join(d, r.IntN(d))
		}
	}
	for range 6 {
		ends := r.Perm(len(sizes))
		join(ends[0], ends[1])
	}
	return fmt.Sprintf("domains: [%s]\nborders: [%s]", strings.Join(domains, ", "), strings.Join(borders, ", "))
}

func TestSchemesOnIdleMeshesOfDomains(t *testing.T) {
	t.Parallel()
	testenv.Long(t)
	var gains [4]int // how many pairs each slack brings closer than the one before
	for seed := range uint64(6) {
		r := seeded(seed)
		scenario := tempFile(t, "mesh.yaml", mesh(r))
		a := newGlobalView(plantOf(t, scenario).Network)
		pairs := sample(r, a.pairs(), 60)
		for slack := range gains {
			for _, scheme := range schemes {
				checkScheme(t, scenario, a, pairs, scheme, slack)
			}
			for _, p := range pairs {
				budget := a.domainHops(p[0], p[1]) + float64(slack)
				if a.cheapest(a.hops(), p[0], p[1], budget) < a.cheapest(a.hops(), p[0], p[1], budget-1) {
					gains[slack]++
				}
			}
		}
	}
	if slices.Contains(gains[:], 0) {
		t.Errorf("some slack never mattered: %v", gains)
	}
}

// Zhang's section 7.3. A line of n nodes has a mean length of (n+1)/3, so these have the paper's 7 and 2.
func TestWorkedExample(t *testing.T) {
	t.Parallel()
	scenario := tempFile(t, "example.yaml", fmt.Sprintf(`
domains: [%s, %s]
borders: [[A/n5, B/n3], [A/n7, B/n2], [A/n11, B/n1]]
connections: [{from: A/n0, to: B/n0}]`, line("A", 20), line("B", 5)))
	a := newGlobalView(plantOf(t, scenario).Network)
	for scheme, want := range map[string]string{"E2E": "5+3", "nE2E": "7+2"} {
		route := virtual(t, scenario, "routing.interdomain="+scheme).Connections[0].Route
		if s := a.segments(route); len(s) != 2 || fmt.Sprintf("%d+%d", len(s[0])-1, len(s[1])-1) != want {
			t.Errorf("%s takes %v, want %s hops", scheme, route, want)
		}
	}
}
