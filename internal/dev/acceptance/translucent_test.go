package acceptance

import (
	"fmt"
	"slices"
	"testing"

	"github.com/roadmlab/roadmlab"
	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/engine/catalog"
	"github.com/roadmlab/roadmlab/internal/model/serviceplan"
	"github.com/roadmlab/roadmlab/internal/plan/wavelengthservice"
)

var translucent = []string{"layer=translucent", "optics={reach_km: 3000, transponders: 5, regenerators: 2}"}

func TestIdealRegeneratesAsVirtualDoes(t *testing.T) {
	t.Parallel()
	for i, changes := range [][]string{
		{"routing.interdomain=CSR"}, {"routing.interdomain=E2E"}, {"routing.interdomain=nE2E", "optics.pairing=true"},
		{"routing.wavelength=random"}, {"recovery.scheme=dpp", "traffic.erlangs=20"}, {"recovery.scheme=spp", "traffic.erlangs=20"},
		{"rerouting={every: 300ms}", "traffic.erlangs={internal: 50, external: 0}"}, // two ingresses of a connection would move at the same instant
	} {
		for _, direction := range directions {
			t.Run(fmt.Sprint(changes, direction), func(t *testing.T) {
				t.Parallel()
				testenv.LongUnless(t, i == 2 && direction == "bidirectional")
				r := checkSameDecisions(t, "two-domain", slices.Concat(crowded, translucent, changes,
					[]string{"connections=null", "expect=null", "traffic.direction=" + direction})...)
				regenerations := 0
				for _, n := range r.Nodes {
					regenerations += n.Regenerations
				}
				if causes := r.Requests.ByCause; regenerations == 0 || i < 4 && min(causes["transponders"], causes["regenerators"]) == 0 {
					t.Errorf("%d regenerations, blocked by %v", regenerations, causes)
				}
			})
		}
	}
}

// square has two ways from A to C, each through a regenerator.
const square = `
domains: [{name: d, network: {links: [
  {between: [A, B], km: 900}, {between: [B, C], km: 900}, {between: [A, D], km: 1000}, {between: [D, C], km: 1000}]}}]
layer: translucent
optics: {regenerators: 1, transponders: 2}
connections: [{id: c, from: A, to: C}]
duration: 3s
`

func TestReachAndEquipmentAreRespected(t *testing.T) {
	t.Parallel()
	const cut, move, noSpare = "faults=[{at: 1s, cut: [A, B]}]", "connections.0.reroute_at=1s", "optics.transponders={default: 2, at: {C: 1}}"
	for _, c := range []struct {
		want    string
		changes []string
	}{
		{"up [d/B]", nil},
		{"up []", []string{"optics.reach_km=1800"}},
		{"up [d/D]", []string{"optics.regenerators={at: {D: 1}}"}},
		{"up [d/B]", []string{"optics={regenerators: 0, pairing: true, transponders: 2}"}},
		{"blockedno_route []", []string{"optics.reach_km=899"}},
		{"blockedtransponders []", []string{"optics.transponders={at: {A: 1}}"}},
		{"up [d/D]", []string{cut}},
		{"up [d/D]", []string{cut, "optics.transponders=1"}},
		{"lost []", []string{cut, "optics.reach_km=950"}},
		{"up [d/D]", []string{move}},
		{"up [d/B]", []string{move, noSpare}},
		{"up [d/D]", []string{cut, "recovery.scheme=dpp"}},
		{"up [d/D]", []string{cut, "recovery.scheme=spp", noSpare}},
		{"blockedunprotectable []", []string{"recovery.scheme=spp", "optics.reach_km=950"}},
	} {
		for _, engine := range []string{"ideal", "virtual"} {
			got := play(t, roadmlab.Options{Engine: engine}, tempFile(t, "square.yaml", square), c.changes...).Connections[0]
			if got.State == "lost" {
				got.Cause = ""
			}
			if fmt.Sprint(string(got.State)+got.Cause, " ", got.Regenerated) != c.want {
				t.Errorf("%s with %v: %+v, want %s", engine, c.changes, got, c.want)
			}
		}
	}
}

// planFor writes a non-volatile plan for the testbed, and returns the changes that run it.
func planFor(t *testing.T, ports string) []string {
	t.Helper()
	sc, err := catalog.Scenario("coronet", []string{"service.nonvolatile=true", "service.ports=" + ports})
	if err != nil {
		t.Fatal(err)
	}
	found, err := wavelengthservice.Solve(t.Context(), sc.Problem(), wavelengthservice.Search{Method: serviceplan.Rebuild, Effort: 0.05, Cores: 1})
	if err != nil {
		t.Fatal(err)
	}
	return []string{"service.plan=" + tempFile(t, "plan.yaml", string(sc.PlanYAML(found.Plan))), "faults=null", "duration=null"}
}

func TestANonVolatilePlanNeverBlocksOrInterrupts(t *testing.T) {
	t.Parallel()
	testenv.Long(t)
	// A plan's routes do not depend on advertisements, which would take most of the time.
	plan := append(planFor(t, "{Chicago: 3, New York: 3, San Diego: 2, Atlanta: 2}"), "control.lsa={min_interval: 1h, hello: 1h}", "control.rsvp.hello=0")
	for mode, changes := range map[string]int{"individual": 10_000, "maximal": 1000} {
		for _, engine := range []string{"ideal", "virtual"} {
			r := play(t, roadmlab.Options{Engine: engine}, "coronet", append(plan, "service.mode="+mode, fmt.Sprint("service.changes=", changes))...)
			if q := r.Rerouting; r.Requests.Offered < changes/2 || r.Requests.Blocked > 0 || r.Restoration.Affected > 0 || r.Availability < 1 ||
				q.Interrupted+q.Refused > 0 || mode == "individual" && q.ByMotive["service"] < changes/50 {
				t.Errorf("%s, %s: %+v, %+v, availability %v", mode, engine, r.Requests.Blocking, q, r.Availability)
			}
		}
	}
}

func TestAPlanOnTheLiveEngine(t *testing.T) {
	t.Parallel()
	testenv.Long(t)
	plan := slices.Concat(planFor(t, "{Chicago: 3, Detroit: 3, St Louis: 2}"), longTimeouts, []string{"service.changes=40", "service.every=200ms"})
	slowlyEnough(t, func(speed float64) bool {
		r := play(t, roadmlab.Options{Engine: "live", Speed: speed}, "coronet", plan...)
		return r.Requests.Blocked == 0 && r.Rerouting.ByMotive["service"] > 0 && r.Availability == 1
	})
}
