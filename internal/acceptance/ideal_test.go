package acceptance

import (
	"fmt"
	"slices"
	"testing"

	"github.com/roadmlab/roadmlab"
)

// checkSameDecisions runs a scenario on the virtual engine without delays, and on the ideal one.
func checkSameDecisions(t *testing.T, scenario string, changes ...string) *roadmlab.Result {
	t.Helper()
	changes = slices.Concat(instant, changes)
	v, i := virtual(t, scenario, changes...), play(t, roadmlab.Options{Engine: "ideal"}, scenario, changes...)
	facts := func(r *roadmlab.Result) string {
		text := fmt.Sprint(r.Digest, r.Requests, r.Restoration.Restored, r.Restoration.Lost, r.Restoration.Reverted, r.Domains)
		for _, c := range r.Connections {
			text += fmt.Sprint(c.State, c.Route, c.Channels)
		}
		return text
	}
	if facts(v) != facts(i) {
		t.Errorf("virtual: %s\nideal:   %s", facts(v), facts(i))
	}
	return i
}

// The network is small and overloaded, so that any difference in one decision spreads to many.
func TestIdealDecidesAsVirtualDoes(t *testing.T) {
	t.Parallel()
	crowded := []string{
		"capacity={channels: 4}", "duration=4s", "traffic.erlangs=50", "traffic.holding=1s", "recovery={revert: true, wait_to_restore: 200ms}",
		"faults=[{at: 1s, cut: [nsf/San-Diego, nsf/Houston], for: 500ms}, {at: 2s, cut: [nsf/Houston, arpa/Houston], for: 300ms}]",
	}
	for _, scheme := range schemes {
		for _, layer := range layers {
			for _, direction := range directions {
				t.Run(scheme+"/"+layer+"/"+direction, func(t *testing.T) {
					t.Parallel()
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

func TestIdealDecidesAsVirtualDoesThroughTransitDomains(t *testing.T) {
	t.Parallel()
	for seed := range uint64(12) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			checkSameDecisions(t, written(t, "mesh.yaml", mesh(seeded(seed))), fmt.Sprint("seed=", seed),
				"routing.interdomain="+schemes[seed%3], "layer="+layers[seed%2], fmt.Sprint("routing.slack=", seed%4),
				"capacity={channels: 4}", "traffic={erlangs: 20, holding: 1s}", "duration=8s", "recovery={revert: true}",
				"random_faults=[{kind: cut, count: 6, mttr: 1s}]")
		})
	}
}
