package wavelengthservice

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/model/serviceplan"
	"github.com/roadmlab/roadmlab/routing"
	"github.com/roadmlab/roadmlab/topology"
)

// problem takes links as two nodes and a length, and has the dissertation's optics, in its miles.
func problem(ports []int, links ...[3]int) *serviceplan.Problem {
	n := &topology.Network{Domains: []string{""}}
	for i := range ports {
		n.Nodes = append(n.Nodes, topology.Node{Name: fmt.Sprint(i)})
	}
	for _, l := range links {
		n.Links = append(n.Links, topology.Link{A: l[0], B: l[1], Km: float64(l[2]), Channels: 80})
	}
	return &serviceplan.Problem{Network: n, Optics: routing.Optics{ReachKm: 932, PerKm: 0.07, PerRegenerator: 150}, Ports: ports}
}

func triangle(ports []int, l0, l1, l2 int) *serviceplan.Problem {
	return problem(ports, [3]int{0, 1, l0}, [3]int{0, 2, l1}, [3]int{1, 2, l2})
}

// solve fails unless the verifier agrees with the search.
func solve(t *testing.T, p *serviceplan.Problem, s Search) (Outcome, serviceplan.Bill) {
	t.Helper()
	s.Cores = max(s.Cores, 1)
	found, err := Solve(t.Context(), p, s)
	if err != nil {
		t.Fatal(err)
	}
	bill, err := p.Verify(found.Plan)
	if err != nil || math.Abs(bill.Cost-found.Cost) > 1e-3 || int64(bill.Checked) != serviceplan.Count(p.Ports).All.Int64() {
		t.Fatalf("%s on ports %v: %+v for a cost of %v: %v", s.Method, p.Ports, bill, found.Cost, err)
	}
	return found, bill
}

func TestTheWorkedExamples(t *testing.T) {
	for _, c := range []struct {
		name                   string
		problem                *serviceplan.Problem
		channels, regenerators int
		cost                   float64
	}{
		{"Figure 8.1", triangle([]int{1, 1, 1}, 400, 400, 900), 2, 0, 0.07 * 800},
		{"Figure 8.2: no tree", triangle([]int{2, 2, 2}, 400, 400, 400), 3, 0, 0.07 * 1200},
		{"Example 1: spare ports regenerate", triangle([]int{2, 1, 1}, 800, 800, 800), 2, 0, 0.07 * 1600},
		// The text has one wavelength on each link, which cannot carry its own matrix of three demands at node 0.
		{"Example 1: more ports", triangle([]int{3, 2, 2}, 800, 800, 800), 5, 0, 0.07 * 4000},
		{"Figure 8.14", triangle([]int{3, 3, 4}, 800, 800, 800), 5, 0, 0.07 * 4000},
	} {
		_, bill := solve(t, c.problem, Search{Method: serviceplan.Rebuild, Effort: 0.1})
		if bill.Channels != c.channels || bill.Regenerators != c.regenerators || math.Abs(bill.Cost-c.cost) > 1e-9 {
			t.Errorf("%s: %+v", c.name, bill)
		}
	}
}

func randomProblem(seed uint64) *serviceplan.Problem {
	const nodes = 7
	r := rand.New(rand.NewPCG(seed, 1))
	ports := make([]int, nodes)
	for _, node := range r.Perm(nodes)[:2+r.IntN(3)] {
		ports[node] = 1 + r.IntN(3)
	}
	var links [][3]int
	for i := range nodes + 3 {
		links = append(links, [3]int{i % nodes, (i + 1 + i/nodes*r.IntN(nodes-1)) % nodes, 100 + r.IntN(800)})
	}
	p := problem(ports, links...)
	p.Nonvolatile = seed%2 == 0
	return p
}

func TestEveryMethodsPlanHolds(t *testing.T) {
	for seed := range testenv.Size[uint64](8, 30) {
		p, costs := randomProblem(seed), map[serviceplan.Method]float64{}
		for _, method := range serviceplan.Methods {
			found, _ := solve(t, p, Search{Method: method, Effort: 0.002, Seed: seed})
			costs[method] = found.Cost
			if found.Cost < found.Bound-1e-3 {
				t.Errorf("seed %d: %s costs %v, below the bound of %v", seed, method, found.Cost, found.Bound)
			}
		}
		if costs[serviceplan.Rebuild] > costs[serviceplan.Greedy]+1e-6 {
			t.Errorf("seed %d: %v", seed, costs)
		}
	}
}

func TestThePlanIsTheSameOnAnyNumberOfCores(t *testing.T) {
	for _, method := range []serviceplan.Method{serviceplan.Rebuild, serviceplan.GAF2} {
		one, _ := solve(t, randomProblem(3), Search{Method: method, Effort: 0.01, Cores: 1})
		four, _ := solve(t, randomProblem(3), Search{Method: method, Effort: 0.01, Cores: 4})
		if !reflect.DeepEqual(one, four) {
			t.Errorf("%s: %+v and %+v", method, one, four)
		}
	}
}

func TestAStoppedSearchStillHasAPlan(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	stop()
	for _, method := range serviceplan.Methods {
		p := randomProblem(5)
		found, err := Solve(ctx, p, Search{Method: method, Effort: 1000, Cores: 2})
		if err == nil {
			_, err = p.Verify(found.Plan)
		}
		if err != nil || !found.Stopped {
			t.Errorf("%s: %+v, %v", method, found, err)
		}
	}
}

func TestTheVerifierFindsEveryKindOfFlaw(t *testing.T) {
	for flaw, spoil := range map[string]func(*serviceplan.Problem, *serviceplan.Plan){
		"no route":          func(_ *serviceplan.Problem, p *serviceplan.Plan) { p.Routes = p.Routes[1:] },
		"same wavelength":   func(_ *serviceplan.Problem, p *serviceplan.Plan) { p.Routes[1] = p.Routes[0] },
		"too few regen":     func(_ *serviceplan.Problem, p *serviceplan.Plan) { p.Regenerators[1]-- },
		"beyond the reach":  func(p *serviceplan.Problem, _ *serviceplan.Plan) { p.Optics.ReachKm = 700 },
		"no wavelength":     func(_ *serviceplan.Problem, p *serviceplan.Plan) { p.Routes[0].Segments[0].Wavelength = 80 },
		"do not join up":    func(_ *serviceplan.Problem, p *serviceplan.Plan) { slices.Reverse(p.Routes[0].Segments) },
		"no simple path":    func(_ *serviceplan.Problem, p *serviceplan.Plan) { p.Routes[0].Segments[1].Nodes = []int{1, 0} },
		"a node with ports": func(_ *serviceplan.Problem, p *serviceplan.Plan) { p.Routes[0].Segments = p.Routes[0].Segments[:1] },
	} {
		for _, nonvolatile := range []bool{false, true} {
			p := problem([]int{2, 0, 2}, [3]int{0, 1, 800}, [3]int{1, 2, 800})
			p.Nonvolatile = nonvolatile
			found, _ := solve(t, p, Search{Method: serviceplan.Greedy})
			spoil(p, found.Plan)
			if _, err := p.Verify(found.Plan); err == nil || !strings.Contains(err.Error(), flaw) {
				t.Errorf("%s: %v", flaw, err)
			}
		}
	}
}
