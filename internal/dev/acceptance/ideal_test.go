package acceptance

import (
	"fmt"
	"slices"
	"testing"

	"github.com/roadmlab/roadmlab"
	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/routing"
)

// checkSameDecisions runs a scenario on the virtual engine without delays, and on the ideal one.
func checkSameDecisions(t *testing.T, scenario string, changes ...string) *roadmlab.Result {
	t.Helper()
	changes = slices.Concat(instant, changes)
	v, i := virtual(t, scenario, changes...), play(t, roadmlab.Options{Engine: "ideal"}, scenario, changes...)
	facts := func(r *roadmlab.Result) string {
		text := fmt.Sprint(r.Digest, r.Requests.ByClass, r.Requests.ByCause, r.Requests.Crankbacks,
			r.Restoration.Restored, r.Restoration.Lost, r.Restoration.Reverted, r.Domains)
		p := r.Protection
		text += fmt.Sprint(" ", p.Backed, p.SharedHops, p.Switched, p.Reprotected, p.Reallocations, p.Moved, r.Rerouting.ByMotive, r.Rerouting.Interrupted, r.Rerouting.Room)
		for _, c := range r.Connections {
			text += fmt.Sprint(c.State, c.Route, c.Channels, c.Backup, c.Members)
		}
		return text
	}
	if facts(v) != facts(i) {
		t.Errorf("virtual: %s\nideal:   %s", facts(v), facts(i))
	}
	if reasons := v.Requests.ByReason; reasons["policy"] == 0 && reasons["capacity"] != v.Requests.Blocked {
		t.Errorf("without delays nothing is stale, yet the reasons are %v", reasons)
	}
	return i
}

// crowded overloads two-domain, so that any difference in one decision spreads to many.
var crowded = []string{
	"capacity={channels: 4}", "duration=4s", "traffic.erlangs=50", "traffic.holding=1s", "recovery={revert: true, wait_to_restore: 200ms}",
	"faults=[{at: 1s, cut: [nsf/San-Diego, nsf/Houston], for: 500ms}, {at: 2s, cut: [nsf/Houston, arpa/Houston], for: 300ms}]",
}

func TestIdealDecidesAsVirtualDoes(t *testing.T) {
	t.Parallel()
	for i, scheme := range schemes {
		for j, layer := range layers {
			for k, direction := range directions {
				t.Run(scheme+"/"+layer+"/"+direction, func(t *testing.T) {
					t.Parallel()
					testenv.LongUnless(t, inQuickSample(i, j, k))
					r := checkSameDecisions(t, "two-domain",
						append(slices.Clip(crowded), "routing.interdomain="+scheme, "layer="+layer, "traffic.direction="+direction)...)
					if r.Requests.Blocked == 0 || r.Restoration.Restored == 0 {
						t.Errorf("too easy a run to show anything: %+v, %+v", r.Requests, r.Restoration)
					}
				})
			}
		}
	}
}

// Each policy and each choice of wavelength meets both layers, and the schemes and directions take turns.
func TestIdealDecidesAsVirtualDoesUnderEveryPolicy(t *testing.T) {
	t.Parallel()
	choices := routing.WavelengthChoices()
	for i, policy := range routing.Policies() {
		for j, layer := range layers {
			changes := append(slices.Clip(crowded), "duration=2500ms", "layer="+layer, "traffic.direction="+directions[(i/3+j)%2],
				fmt.Sprintf("routing={policy: %q, interdomain: %s, wavelength: %s}", policy, schemes[(i+j)%3], choices[i%len(choices)]))
			t.Run(policy+"/"+layer, func(t *testing.T) {
				t.Parallel()
				testenv.LongUnless(t, i%12 == 6*j)
				if r := checkSameDecisions(t, "two-domain", changes...); r.Requests.Blocked == 0 || r.Requests.Accepted == 0 {
					t.Errorf("a run that shows nothing: %+v", r.Requests)
				}
			})
		}
	}
}

func TestIdealDecidesAsVirtualDoesThroughTransitDomains(t *testing.T) {
	t.Parallel()
	for seed := range testenv.Size[uint64](3, 12) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			checkSameDecisions(t, tempFile(t, "mesh.yaml", mesh(seeded(seed))), fmt.Sprint("seed=", seed),
				"routing.interdomain="+schemes[seed%3], "layer="+layers[seed%2], fmt.Sprint("routing.slack=", seed%4),
				"capacity={channels: 4}", "traffic={erlangs: 20, holding: 1s}", "duration=8s", "recovery={revert: true}",
				"random_faults=[{kind: cut, count: 6, mttr: 1s}]")
		})
	}
}
