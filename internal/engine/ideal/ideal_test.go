package ideal

import (
	"encoding/csv"
	"fmt"
	"os"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/testbeds"
)

func start(t testing.TB, format string, args ...any) *Engine {
	t.Helper()
	sc, err := scenario.Parse("test.yaml", fmt.Appendf(nil, format, args...), scenario.Options{Builtin: testbeds.Network})
	if err != nil {
		t.Fatal(err)
	}
	return New(sc, plant.New(sc.Network))
}

func finish(t testing.TB, e *Engine) *result.Result {
	t.Helper()
	var r result.Result
	if err := e.Play(t.Context(), machine.Never, func(time.Duration) {}); err != nil {
		t.Fatal(err)
	}
	e.Finish(&r)
	if len(r.Violations) > 0 {
		t.Fatalf("%+v", r.Violations)
	}
	return &r
}

func rows(t testing.TB, name string) [][]string {
	t.Helper()
	file, err := os.Open(testenv.Shared(t, "crosscheck/"+name))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	all, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return all[1:]
}

// flexNetSim is the model that Flex Net Sim was run on, less its traffic.
func flexNetSim(t testing.TB) string {
	t.Helper()
	var links []string
	for _, r := range rows(t, "nsfnet_links.csv") {
		links = append(links, fmt.Sprintf(`{between: ["%s", "%s"], km: %s}`, r[0], r[1], r[2]))
	}
	return fmt.Sprintf(`
domains: [{name: d, network: {links: [%s]}}]
layer: transparent
capacity: {channels: 80}
routing: {policy: ksp-km, k: 3, wavelength: first-fit}
`, strings.Join(links, ", "))
}

func TestDecidesAsFlexNetSimDoes(t *testing.T) {
	const trace = "trace_k3_750E.csv"
	routes := map[[3]string]string{} // by source, destination and rank
	for _, r := range rows(t, "routes_k3.csv") {
		routes[[3]string(r)] = r[5]
	}
	e := start(t, "%straffic: {trace: %q, direction: unidirectional}", flexNetSim(t), testenv.Shared(t, "crosscheck/"+trace))
	for i, r := range rows(t, trace) {
		e.advance(e.upcoming.At)
		before, route, wavelength := len(e.open), "", -1
		e.arrive()
		if len(e.open) > before {
			c := e.open[before]
			route = e.network.Nodes[c.From].Name
			for _, h := range c.head.working.hops {
				route, wavelength = route+"-"+e.network.Nodes[e.network.To(h.Fibre).Node].Name, int(h.Channel)
			}
		}
		if want := routes[[3]string(r[2:5])]; route != want || fmt.Sprint(wavelength) != r[5] {
			t.Fatalf("request %d: route %q on %d, want %q on %s", i+1, route, wavelength, want, r[5])
		}
		e.draw()
	}
	if got := finish(t, e).Requests; got.Offered != 30_000 || got.Blocked != 560 {
		t.Errorf("%+v", got)
	}
}

const arpanet = `
domains: [{network: arpanet}]
capacity: {dimension: sd, mean_channels: 120, load: 0.9}
routing: {policy: car-m}
traffic: {load: 0.9, requests: %d}`

func TestMemoryDoesNotGrowWithRequests(t *testing.T) {
	allocated := func(requests int) uint64 {
		e := start(t, arpanet, requests)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		finish(t, e)
		runtime.ReadMemStats(&after)
		return after.TotalAlloc - before.TotalAlloc
	}
	if few, many := allocated(20_000), allocated(400_000); many > few*3/2 {
		t.Errorf("20 times the requests took %d bytes in place of %d", many, few)
	}
}

func TestAuditCanFail(t *testing.T) {
	e := start(t, "domains: [{name: d, network: {links: [[A, B]]}}]")
	e.network.flip(0, 3, -1)
	if v := e.network.audit(0); len(v) != 1 || v[0].Invariant != "left_reserved" {
		t.Errorf("%+v", v)
	}
	e.network.flip(0, 3, -1)
	if v := e.network.audit(0); len(v) == 0 || v[0].Invariant != "double_booked" {
		t.Errorf("%+v", v)
	}
}

func benchmark(b *testing.B, format string) {
	e := start(b, format, b.N)
	b.ResetTimer()
	r := finish(b, e)
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "requests/s")
	b.ReportMetric(100*r.Requests.Blocking.Blocking, "%blocked")
}

func BenchmarkCARMOnARPANET(b *testing.B) { benchmark(b, arpanet) }

func BenchmarkFlexNetSimModel(b *testing.B) {
	benchmark(b, flexNetSim(b)+"traffic: {erlangs: 750, holding: 1s, direction: unidirectional, requests: %d}")
}
