package acceptance

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab"
	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/result"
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
				testenv.LongUnless(t, i == j)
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
	for seed := range testenv.Size[uint64](1, 8) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			checkSameDecisions(t, tempFile(t, "mesh.yaml", mesh(seeded(seed))), fmt.Sprint("seed=", seed), "layer="+layers[seed%2], "routing.slack=2",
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
			testenv.LongUnless(t, i == 1)
			r := checkSameDecisions(t, tempFile(t, "metro.yaml", metro), "recovery.reallocate={"+trigger+"}", "traffic.direction="+directions[(i+1)%2])
			if p := r.Protection; p.Moved == 0 || p.Reallocations < 2 {
				t.Errorf("nothing much was moved: %+v", p)
			}
		})
	}
}

// lastingConnections returns the changes that offer n connections to links of eight channels. They come one by one, and stay.
func lastingConnections(p *plant.Plant, n int) []string {
	var calls []string
	for i, draw := 0, seeded(1); i < n; i++ {
		ends := draw.Perm(len(p.Nodes))
		calls = append(calls, fmt.Sprintf("{id: c%d, from: %q, to: %q, at: %dms}", i, p.Label(ends[0]), p.Label(ends[1]), 10*i))
	}
	return []string{list("connections", calls), "traffic=null", "expect=null", "capacity={channels: 8}", "control.lsa.min_interval=200ms"}
}

func cutOf(p *plant.Plant, link int, at time.Duration, more string) string {
	return fmt.Sprintf("{at: %v, cut: [%q, %q]%s}", at, p.Label(p.Links[link].A), p.Label(p.Links[link].B), more)
}

const oneDomain = "domains: [{name: nsf, network: nsfnet}]"

// Each cut meets the same connections. One that it hits must switch, unless DiR has left that link exposed.
func TestNoSingleCutLosesAProtectedConnection(t *testing.T) {
	t.Parallel()
	for i, scenario := range []string{tempFile(t, "nsf.yaml", oneDomain), "two-domain"} {
		for j := range 2 * len(guarantees) {
			scheme, engine := guarantees[j/2], []string{"ideal", "virtual"}[j%2]
			if i == 1 && engine == "virtual" && scheme != "spp" {
				continue // a run for each cut takes long, so the next test has these
			}
			t.Run(fmt.Sprint(i+1, "/", scheme, "/", engine), func(t *testing.T) {
				t.Parallel()
				testenv.LongUnless(t, i == 0 && engine == "ideal")
				checkEveryCut(t, engine, scenario, scheme, "layer="+layers[(i+j/2)%2])
			})
		}
	}
}

func checkEveryCut(t *testing.T, engine, scenario, scheme string, changes ...string) {
	t.Helper()
	const mcfp = 0.1
	p := plantOf(t, scenario)
	changes = append(append(changes, lastingConnections(p, 45)...), "duration=1500ms", fmt.Sprintf("recovery={scheme: %s, mcfp: %v}", scheme, mcfp))
	probability, switched := map[string]float64{}, 0
	for link, l := range p.Links {
		cut := cutOf(p, link, 1200*time.Millisecond, "")
		r := play(t, roadmlab.Options{Engine: engine}, scenario, append(changes, "faults=["+cut+"]")...)
		switched += r.Protection.Switched
		if r.Requests.Blocked == 0 {
			t.Fatal("the network is not full")
		}
		for _, c := range r.Connections {
			if c.Switches > 0 || c.State == result.Blocked || c.State == result.Up && c.OutageMs == 0 {
				continue
			}
			probability[c.ID] += 1 / float64(p.InnerLinks()[p.Nodes[l.A].Domain])
			if scheme != "dir" || probability[c.ID] > mcfp {
				t.Errorf("%s takes the failure probability of %+v to %.3f", cut, c, probability[c.ID])
			}
		}
	}
	if switched < len(p.Links)/2 || scheme == "dir" && len(probability) == 0 {
		t.Errorf("%d switches in %d cuts, and %d connections were ever exposed", switched, len(p.Links), len(probability))
	}
}

// One run has all the cuts. Between them, the head ends protect their connections again.
func TestCutAfterCutLosesNoProtectedConnection(t *testing.T) {
	t.Parallel()
	nsf := tempFile(t, "nsf.yaml", oneDomain)
	for _, c := range [][3]string{{"live", nsf, "dpp"}, {"live", "two-domain", "spp"}, {"virtual", "two-domain", "dpp"}, {"virtual", "two-domain", "dir"}} {
		t.Run(c[0]+"/"+c[2], func(t *testing.T) {
			t.Parallel()
			testenv.LongUnless(t, c[1] == nsf)
			p := plantOf(t, c[1])
			var cuts []string
			for link := range p.Links {
				cuts = append(cuts, cutOf(p, link, time.Duration(link+2)*time.Second, ", for: 300ms"))
			}
			r := play(t, roadmlab.Options{Engine: c[0], Speed: 20}, c[1], slices.Concat(lastingConnections(p, 15), longTimeouts, []string{
				"capacity.channels=24", "control.lsa.min_interval=1m", "recovery.scheme=" + c[2], list("faults", cuts), fmt.Sprintf("duration=%ds", len(cuts)+3),
			})...)
			if r.Restoration.Lost > 0 || r.Protection.Switched < len(cuts)/2 {
				t.Errorf("%+v, %+v", r.Restoration, r.Protection)
			}
		})
	}
}

// figure1 is that of Fumagalli, Monti and Tacca. Its first two demands have the shortest backups. Annealing
// would find the second a cheaper one, D-C-E-B-A, and leave so much room that the third is never blocked.
// The third has only the two routes of the figure: D-E-A-B with D-C-E-B would also do.
const figure1 = `
domains: [{name: d, network: {links: [[A, B], [A, E], [B, C], [B, E], [C, D], [C, E], [D, E]]}}]
layer: transparent
capacity: {channels: 2}
recovery: {scheme: spp, backup: shortest, candidates: 2}
connections:
  - {from: C, to: B, direction: unidirectional, at: 0s}
  - {from: D, to: A, direction: unidirectional, at: 1s}
  - {from: D, to: B, direction: unidirectional, at: 2s, recovery: {scheme: dir}}
duration: 3s
`

func TestFumagallisFigure1(t *testing.T) {
	t.Parallel()
	letters := func(route []string) string { return strings.ReplaceAll(strings.Join(route, ""), "d/", "") }
	for mcfp, third := range map[float64]string{1.0 / 7: "DEB DCB 1 ", 0.14: "  0 unprotectable"} {
		for _, engine := range []string{"ideal", "virtual"} {
			var got []string
			for _, c := range play(t, roadmlab.Options{Engine: engine}, tempFile(t, "figure.yaml", figure1), fmt.Sprint("connections.2.recovery.mcfp=", mcfp)).Connections {
				got = append(got, fmt.Sprintf("%s %s %d %s", letters(c.Route), letters(c.Backup), c.Exposed, c.Cause))
			}
			if want := []string{"CB CEB 0 ", "DEA DCBA 0 ", third}; !slices.Equal(got, want) {
				t.Errorf("%s, with an MCFP of %.3f: got %q, want %q", engine, mcfp, got, want)
			}
		}
	}
}
