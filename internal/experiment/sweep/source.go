package sweep

import (
	"cmp"
	"fmt"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/engine/catalog"
	"github.com/roadmlab/roadmlab/internal/engine/runner"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/testbeds"
)

// Source reads a scenario with changes of the form KEY=VALUE.
type Source func(changes []string) (*scenario.Scenario, error)

// Named is the source of a built-in scenario or a file. It reads the file now, so that the user may go on editing it.
func Named(nameOrFile string) Source {
	text, found := testbeds.Scenario(nameOrFile)
	if !found {
		var err error
		text, err = input.ReadFile(nameOrFile)
		found = err == nil
	}
	return func(changes []string) (*scenario.Scenario, error) {
		if !found {
			return catalog.Scenario(nameOrFile, changes) // The catalogue's error says why the scenario was not found.
		}
		return catalog.Parse(nameOrFile, text, changes)
	}
}

func (p *Plan) load(place []int, more ...string) (*scenario.Scenario, error) {
	var changes []string
	for i, axis := range p.Axes {
		changes = append(changes, axis.Values[place[i]].Changes...)
	}
	sc, err := p.Load(append(changes, more...))
	if err != nil {
		return nil, err
	}
	sc.Engine = cmp.Or(sc.Engine, runner.Virtual)
	if p.InvariantsOnly {
		sc.Expect = nil
	}
	return sc, nil
}

// digestOf returns the digest that a scenario would have if it stated another seed.
func digestOf(sc scenario.Scenario, seed uint64) scenario.Digest {
	sc.Seed = seed
	return sc.Digest()
}

// loadWithSeed reads a variant again, as "run --seed" would, because random matrices and the capacities planned for
// them depend on the seed.
func (p *Plan) loadWithSeed(v variant, seed uint64) (*scenario.Scenario, error) {
	sc, err := p.load(v.place, fmt.Sprint("seed=", seed))
	if err != nil || digestOf(*sc, v.seed) == v.digest {
		return sc, err
	}
	// Either the seed has made the difference, or a file has.
	first, err := p.load(v.place)
	if err == nil && digestOf(*first, v.seed) != v.digest {
		err = mistake("put it back to resume, or start afresh", "a file that the scenario names has changed since the sweep began")
	}
	return sc, err
}
