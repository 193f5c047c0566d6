package acceptance

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab"
)

var guarantees = []string{"dpp", "spp", "dir"}

func TestIdealProtectsAsVirtualDoes(t *testing.T) {
	t.Parallel()
	variants := []string{
		"recovery.revert=false", "recovery.disjoint=node", "recovery.backup=shortest", "traffic.buffer=true",
		"traffic.classes=[{name: a, units: 3}, {name: b, recovery: restore}, {name: c, recovery: {scheme: spp, disjoint: node}}]",
		"recovery.disjoint=risk_group",
	}
	for i, variant := range variants {
		for j, scheme := range guarantees {
			layer, direction := layers[(i+j)%2], directions[(i/2+j/2)%2]
			t.Run(fmt.Sprint(scheme, "/", layer, "/", direction, "/", i), func(t *testing.T) {
				t.Parallel()
				r := checkSameDecisions(t, "two-domain", append(slices.Clip(crowded),
					"capacity.channels=6", "duration=2800ms", "traffic.erlangs=30", "layer="+layer, "traffic.direction="+direction, "routing.interdomain="+schemes[(i+j)%3],
					"risk_groups=[{name: duct, links: [[nsf/San-Diego, nsf/Houston], [nsf/Boulder, nsf/Houston]]}]",
					"recovery.scheme="+scheme, "recovery.mcfp=0.05", variant)...)
				if r.Requests.Blocked == 0 || r.Protection.Switched == 0 || r.Protection.Reprotected == 0 {
					t.Errorf("too easy a run to show anything: %+v, %+v", r.Requests, r.Protection)
				}
			})
		}
	}
}

func TestIdealProtectsAsVirtualDoesThroughTransitDomains(t *testing.T) {
	t.Parallel()
	for seed := range uint64(8) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			checkSameDecisions(t, written(t, "mesh.yaml", mesh(seeded(seed))), fmt.Sprint("seed=", seed), "layer="+layers[seed%2], "routing.slack=2",
				"capacity={channels: 5}", "traffic={erlangs: 15, holding: 1s}", "duration=6s", "random_faults=[{kind: cut, count: 6, mttr: 1s}]",
				fmt.Sprintf("recovery={scheme: %s, disjoint: %s}", guarantees[seed/2%2], []string{"link", "node"}[seed/4%2]))
		})
	}
}

// metro is Shen's network under Shen's mix of services.
const metro = `
domains: [{name: us, network: usnet24}]
capacity: {channels: 16}
traffic: {erlangs: 60, holding: 1s, classes: sonet, direction: unidirectional}
recovery: {scheme: spp}
duration: 2s
`

func TestAPCEMovesBackupsAsTheIdealEngineDoes(t *testing.T) {
	t.Parallel()
	for i, trigger := range []string{"method: glb-scr, rest: 300ms", "method: ssr, every: 700ms", "method: glb-scr, load: 0.9, links: 2, rest: 500ms"} {
		t.Run(trigger, func(t *testing.T) {
			t.Parallel()
			r := checkSameDecisions(t, written(t, "metro.yaml", metro), "recovery.reallocate={"+trigger+"}", "traffic.direction="+directions[(i+1)%2])
			if p := r.Protection; p.Moved == 0 || p.Reallocations < 2 {
				t.Errorf("nothing much was moved: %+v", p)
			}
		})
	}
}

// loaded fills a network with connections that stay, and then cuts each link in turn, for as long as it takes to switch.
func loaded(t *testing.T, scenario string, every time.Duration, connections int) (changes []string, links int) {
	t.Helper()
	p, draw := layout(t, scenario), seeded(1)
	var calls, cuts []string
	for i := range connections {
		ends := draw.Perm(len(p.Nodes))
		calls = append(calls, fmt.Sprintf("{from: %q, to: %q, at: %dms}", p.Label(ends[0]), p.Label(ends[1]), 10*i))
	}
	for i, l := range p.Links {
		cuts = append(cuts, fmt.Sprintf("{at: %v, cut: [%q, %q], for: %v}", time.Duration(i+1)*every, p.Label(l.A), p.Label(l.B), every/3))
	}
	return []string{list("connections", calls), list("faults", cuts), "traffic=null", "duration=null", "expect=null"}, len(cuts)
}

const oneDomain = "domains: [{name: nsf, network: nsfnet}]"

// Each cut meets the same connections, on a network too full to restore them all.
func TestNoSingleCutLosesAProtectedConnection(t *testing.T) {
	t.Parallel()
	for i, scenario := range []string{written(t, "nsf.yaml", oneDomain), "two-domain"} {
		changes, links := loaded(t, scenario, time.Second, 45)
		cuts := strings.Split(strings.Trim(strings.TrimPrefix(changes[1], "faults="), "[]"), "}, ")
		for j, scheme := range guarantees[:2] {
			for _, engine := range []string{"ideal", "virtual"} {
				t.Run(fmt.Sprint(i, scheme, engine), func(t *testing.T) {
					t.Parallel()
					switched := 0
					for link := range links {
						cut := "faults=[{at: 1500ms, " + strings.TrimSuffix(strings.SplitN(cuts[link], ", ", 2)[1], "}") + "}]"
						r := play(t, roadmlab.Options{Engine: engine}, scenario, append(slices.Clip(changes), cut, "faults.0.for=0", "duration=2s",
							"capacity={channels: 8}", "control.lsa.min_interval=200ms", "layer="+layers[(i+j)%2], "recovery.scheme="+scheme)...)
						if s := r.Restoration; s.Lost > 0 || r.Protection.Switched != s.Affected || r.Requests.Blocked == 0 {
							t.Errorf("%s: %+v, %+v, %d blocked", cut, s, r.Protection, r.Requests.Blocked)
						}
						switched += r.Protection.Switched
					}
					if switched < links {
						t.Errorf("only %d switches in %d cuts", switched, links)
					}
				})
			}
		}
	}
}
