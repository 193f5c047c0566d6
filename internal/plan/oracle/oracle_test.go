package oracle

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/engine/ideal"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/routing"
)

// tiny is a random network of up to five nodes, perhaps split, with parallel links and one or two channels on each.
func tiny(t *testing.T, seed uint64, changes ...string) *scenario.Scenario {
	t.Helper()
	r := rand.New(rand.NewPCG(seed, 0))
	var links []string
	for range 4 + r.IntN(3) {
		a := r.IntN(5)
		links = append(links, fmt.Sprintf("{between: [n%d, n%d], km: %d, channels: %d}", a, (a+1+r.IntN(4))%5, 1+r.IntN(9), 1+r.IntN(2)))
	}
	directions := []string{"bidirectional", "unidirectional"}
	sc, err := scenario.Parse("tiny.yaml", fmt.Appendf(nil, `
seed: %d
domains: [{name: d, network: {nodes: [n0, n1, n2, n3, n4], links: [%s]}}]
traffic: {erlangs: 6, holding: 1s, warmup: 5, requests: 12, direction: %s}
connections: [{from: n0, to: n1, at: %dms, direction: %s}]
`, seed, strings.Join(links, ", "), directions[r.IntN(2)], r.IntN(2500), directions[r.IntN(2)]), scenario.Options{Set: changes})
	if err != nil {
		t.Fatal(err)
	}
	return sc
}

func open(t *testing.T, sc *scenario.Scenario, size int) *Window {
	t.Helper()
	w, err := Open(t.Context(), sc, size)
	if err != nil {
		t.Fatal(err)
	}
	return w
}

// fewestBlocked tries every path for each request from the next on, and also none.
func (w *Window) fewestBlocked(next int, active []connection) int {
	if next == len(w.Requests) {
		return 0
	}
	r := &w.Requests[next]
	fewest := 1 + w.fewestBlocked(next+1, active)
	full := func(f plant.Fibre) bool {
		used := 0
		for _, c := range active {
			if c.end > r.At && slices.Contains(c.fibres, f) {
				used++
			}
		}
		return used >= w.plant.Links[f.Link()].Channels
	}
	var walk func(nodes []int, fibres []plant.Fibre)
	walk = func(nodes []int, fibres []plant.Fibre) {
		at := nodes[len(nodes)-1]
		if at == r.To {
			fewest = min(fewest, w.fewestBlocked(next+1, append(slices.Clip(active), connection{fibres, end(r)})))
			return
		}
		for _, f := range w.plant.Fibres[at] {
			taken := []plant.Fibre{f}
			if r.Bidirectional {
				taken = append(taken, f.Reverse())
			}
			if to := w.plant.To(f).Node; !slices.Contains(nodes, to) && !slices.ContainsFunc(taken, full) {
				walk(append(slices.Clip(nodes), to), slices.Concat(fibres, taken))
			}
		}
	}
	walk([]int{r.From}, nil)
	return fewest
}

func TestSolversFindWhatBruteForceFinds(t *testing.T) {
	for _, s := range solvers {
		t.Run(s.Name, func(t *testing.T) {
			if s.Name == "cbc" {
				testenv.Tool(t, s.program)
			} else if _, err := exec.LookPath(s.program); err != nil {
				t.Skipf("%s is not installed", s.program)
			}
			t.Parallel()
			beaten := 0
			for seed := range uint64(30) {
				sc := tiny(t, seed)
				w := open(t, sc, 12)
				want := w.fewestBlocked(0, w.active)
				if got, err := s.Solve(t.Context(), w.LP(), time.Minute); err != nil || got != (Solution{want, true}) {
					t.Fatalf("seed %d: got %+v, %v; want %d blocked\n%s", seed, got, err, want, w.LP())
				}
				blocked, _ := w.Blocked(t.Context(), sc.Routing.Settings)
				if blocked < want {
					t.Errorf("seed %d: ASPF blocks %d, fewer than the oracle's %d", seed, blocked, want)
				} else if blocked > want {
					beaten++
				}
			}
			if beaten < 5 {
				t.Errorf("foresight helped in only %d cases", beaten)
			}
		})
	}
}

func TestAChannelFreedAtAnArrivalServesIt(t *testing.T) {
	testenv.Tool(t, "cbc")
	w := open(t, tiny(t, 0, "traffic=null", "domains.0.network={links: [{between: [A, B], km: 1, channels: 1}]}",
		"connections=[{from: A, to: B, for: 1s}, {from: B, to: A, at: 1s, for: 1s}, {from: A, to: B, at: 1999ms}]"), 10)
	if got, err := solvers[0].Solve(t.Context(), w.LP(), time.Minute); err != nil || got.Blocked != 1 {
		t.Errorf("got %+v, %v; want 1 blocked", got, err)
	}
}

func TestAPolicyBlocksAsOnTheIdealEngine(t *testing.T) {
	for i, policy := range routing.Policies() {
		sc := tiny(t, uint64(i), "routing.policy="+policy, "connections=null", "traffic.warmup=50", "traffic.requests=300")
		engine, want := ideal.New(sc, plant.New(sc.Network)), result.Result{}
		if err := engine.Play(t.Context(), machine.Never, func(time.Duration) {}); err != nil {
			t.Fatal(err)
		}
		engine.Finish(&want)
		if got, err := open(t, sc, 300).Blocked(t.Context(), sc.Routing.Settings); err != nil || got != want.Requests.Blocked || got == 0 {
			t.Errorf("%s: blocked %d, %v; the engine blocked %d", policy, got, err, want.Requests.Blocked)
		}
	}
}

func TestSolutionsAreReadWithTheirStatus(t *testing.T) {
	cbc, highs, glpk := solvers[0], solvers[1], solvers[2]
	for _, c := range []struct {
		Solver
		file, log string
		want      *Solution
	}{
		{cbc, "Stopped on time - objective value 7.00000000\n", "Objective value:  7.00000000\nLower bound:  2.500\n", &Solution{3, false}},
		{cbc, "", "** Current model not valid\n", nil},
		{highs, "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 3.0000001\n", "", &Solution{3, true}},
		{highs, "Model status\nTime limit reached\n\n# Primal solution values\nFeasible\nObjective 12\n", "  Dual bound   9\n", &Solution{9, false}},
		{glpk, "c\ns mip 20 30 f 9\n", "+ 1: mip = not found yet >= -inf (1; 0)\n+ 7: mip = 9.0e+00 >= 8.0e+00 (4; 0)\n", &Solution{8, false}},
		{glpk, "c\ns mip 20 30 u 0\n", "+ 1: mip = not found yet >= -inf (1; 0)\n", &Solution{0, false}},
	} {
		if got, ok := c.read([]byte(c.file), []byte(c.log)); ok != (c.want != nil) || ok && got != *c.want {
			t.Errorf("%s read %+v, %v from %q and %q", c.Name, got, ok, c.file, c.log)
		}
	}
}

func TestAMissingSolverIsNamed(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	if _, err := FindSolver(""); !errors.Is(err, ErrNoSolver) {
		t.Errorf("got %v", err)
	}
	for name, want := range map[string]string{"glpk": "the program glpsol", "gurobi": "the choices are cbc, highs, glpk"} {
		if _, err := FindSolver(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", name, err, want)
		}
	}
}
