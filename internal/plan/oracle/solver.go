package oracle

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Solver is another program, which solves integer programs.
type Solver struct {
	Name    string
	program string
	// arguments make it read model.lp and write solution.txt, and take the time limit in seconds.
	arguments string
	// optimal finds the objective in a solution that is proved best. Failing that, bound finds in the log what was proved.
	optimal, bound *regexp.Regexp
}

var solvers = []Solver{
	{
		"cbc", "cbc", "model.lp timeMode elapsed seconds %d solve solution solution.txt",
		regexp.MustCompile(`^Optimal - objective value\s+(\S+)`),
		regexp.MustCompile(`(?m)^Lower bound:\s+(\S+)`),
	},
	{
		"highs", "highs", "--model_file model.lp --time_limit %d --solution_file solution.txt",
		regexp.MustCompile(`^Model status\s+Optimal\s+# Primal solution values\s+Feasible\s+Objective (\S+)`),
		regexp.MustCompile(`(?m)^\s*Dual bound\s+(\S+)`),
	},
	{
		"glpk", "glpsol", "--lp model.lp --tmlim %d --write solution.txt",
		regexp.MustCompile(`(?m)^s mip \d+ \d+ o (\S+)`),
		regexp.MustCompile(`(?s).*mip = [^>]*>=\s+(\S+)`),
	},
}

// ErrNoSolver says that none of the solvers is installed.
var ErrNoSolver = errors.New("no solver is on the path: install CBC (the package coinor-cbc), HiGHS or GLPK (glpk-utils)")

// FindSolver returns the named solver, or for "" the first that is on the path.
func FindSolver(name string) (Solver, error) {
	var names []string
	for _, s := range solvers {
		_, err := exec.LookPath(s.program)
		names = append(names, s.Name)
		switch {
		case err == nil && (name == "" || name == s.Name):
			return s, nil
		case name == s.Name:
			return Solver{}, fmt.Errorf("the solver %s needs the program %s, which is not on the path", name, s.program)
		}
	}
	if name != "" {
		return Solver{}, fmt.Errorf("unknown solver %q: the choices are %s", name, strings.Join(names, ", "))
	}
	return Solver{}, ErrNoSolver
}

// Solution is how many requests must be blocked at least.
type Solution struct {
	Blocked int `json:"blocked"`
	// Optimal is false if time ran out, in which case Blocked is only a bound.
	Optimal bool `json:"optimal"`
}

// Solve runs the solver on an LP file, for about as long as the limit.
func (s Solver) Solve(ctx context.Context, lp []byte, limit time.Duration) (Solution, error) {
	dir, err := os.MkdirTemp("", "roadmlab-oracle-")
	if err != nil {
		return Solution{}, err
	}
	defer os.RemoveAll(dir)
	if err := os.WriteFile(filepath.Join(dir, "model.lp"), lp, 0o600); err != nil {
		return Solution{}, err
	}
	// Solvers look at the clock only now and then, and some not at all at first.
	const grace = time.Minute
	ctx, cancel := context.WithTimeout(ctx, 2*limit+grace)
	defer cancel()
	cmd := exec.CommandContext(ctx, s.program, strings.Fields(fmt.Sprintf(s.arguments, int(math.Ceil(limit.Seconds()))))...)
	cmd.Dir, cmd.WaitDelay = dir, time.Second
	log, err := cmd.CombinedOutput()
	solution, _ := os.ReadFile(filepath.Join(dir, "solution.txt")) // If there is no solution, the log says why.
	if found, ok := s.read(solution, log); ok && err == nil {
		return found, nil
	}
	lines := strings.Split(strings.TrimSpace(string(log)), "\n")
	return Solution{}, errors.Join(
		fmt.Errorf("%s proved nothing; if time ran out, raise --time-limit or lower --window", s.program),
		err, errors.New(strings.Join(lines[max(len(lines)-8, 0):], "\n")))
}

func (s Solver) read(solution, log []byte) (Solution, bool) {
	const tolerance = 1e-3 // solvers print few digits
	match := s.optimal.FindSubmatch(solution)
	optimal := match != nil
	if !optimal {
		match = s.bound.FindSubmatch(log)
		if match == nil {
			return Solution{}, false
		}
	}
	least, err := strconv.ParseFloat(string(match[1]), 64)
	return Solution{int(math.Ceil(max(least-tolerance, 0))), optimal}, err == nil && least < maxVariables
}
