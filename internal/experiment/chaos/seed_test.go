package chaos

import (
	"bytes"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/internal/engine/catalog"
)

// Every run fails, so each has a replay with all that it was made of.
const alwaysFails = "{domains: [{name: a, network: {ring: 4}}], chaos: {faults: 2, kinds: [cut]}, expect: [network.nodes == 0]}"

const servicePlan = `service={ports: {n1: 1, n2: 1, n3: 1}, changes: 5, plan: {version: 1, ports: {n1: 1, n2: 1, n3: 1}, nonvolatile: true, regenerators: {},
routes: [{segments: [{via: [n1, n2], wavelength: 0}]}, {segments: [{via: [n2, n3], wavelength: 0}]}, {segments: [{via: [n1, n2, n3], wavelength: 1}]}]}}`

func TestASeedAloneIsThatSeedOfALongerCampaign(t *testing.T) {
	const even = "traffic={erlangs: 9, requests: 30, holding: 1s}"
	for name, changes := range map[string][]string{
		"requests":       {even, "capacity.channels=2"},
		"a matrix":       {even, "capacity.channels=2", "traffic.matrix=uniform"},
		"a fixed matrix": {even, "capacity.channels=2", "traffic.matrix=uniform", "traffic.matrix_seed=5"},
		"an evolution":   {"traffic={load: 0.9, requests: 30, evolve: {to: bimodal, by: 0.5}}", "capacity.channels=2"},
		"misdimensioned": {even, "traffic.matrix=uniform", "capacity={channels: 4, misdimension: 0.3}"},
		"dimensioned":    {even, "capacity={dimension: sd, matrices: uniform, samples: 2}"},
		"random faults":  {even, "random_faults=[{kinds: [cut], count: 2, mttr: 1s}]"},
		"a customer":     {"layer=translucent", "optics.reach_km=1000", servicePlan},
	} {
		for _, exhaustive := range []string{"", single} {
			t.Run(name+" "+exhaustive, func(t *testing.T) {
				campaignFrom := func(seed, runs int) *Report {
					sc, err := catalog.Parse("s.yaml", []byte(alwaysFails), append(changes, fmt.Sprint("seed=", seed)))
					if err != nil {
						t.Fatal(err)
					}
					return must(Run(t.Context(), sc, Options{Runs: runs, Shrink: -1, Exhaustive: exhaustive}))
				}
				first, second, both := campaignFrom(7, 1), campaignFrom(8, 1), campaignFrom(7, 2)
				alone, within := second.Failures[0], both.Failures[1]
				if alone.Name != within.Name || !bytes.Equal(alone.Replay, within.Replay) {
					t.Errorf("%s alone is\n%s\nbut %s is\n%s", alone.Name, alone.Replay, within.Name, within.Replay)
				}
				// The customer's demands are not written out, so the figures must agree too.
				offered := func(r *Report) int { return r.Nodes[0].BeforeCut.Offered + r.Nodes[0].AfterCut.Offered }
				if whole, parts := offered(both), offered(first)+offered(second); whole != parts {
					t.Errorf("the first node has %d requests in two runs together, and %d apart", whole, parts)
				}
			})
		}
	}
}

func TestAChangedFileEndsACampaignThatReadsItAgain(t *testing.T) {
	dir := t.TempDir()
	network := filepath.Join(dir, "net.csv")
	writeFile(t, network, "from,to,km\nA,B,10\nB,C,10\n")
	sc := must(catalog.Parse(filepath.Join(dir, "s.yaml"), []byte("{domains: [{network: net.csv}], traffic: {erlangs: 1, requests: 5, matrix: uniform}}"), nil))
	writeFile(t, network, "from,to,km\nA,B,10\nB,C,20\n")
	if _, err := Run(t.Context(), sc, Options{Runs: 2}); !strings.Contains(fmt.Sprint(err), "has changed") {
		t.Errorf("got %v", err)
	}
}
