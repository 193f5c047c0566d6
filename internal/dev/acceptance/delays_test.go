package acceptance

import (
	"fmt"
	"math"
	"testing"
	"time"
)

// delays are the settings that a hand formula needs.
type delays struct{ perKm, processing, switching, detection time.Duration }

// change also holds back advertisements of channels, which would queue for the processors beside the signalling.
func (d delays) change() string {
	return fmt.Sprintf("control={delay_per_km: %dns, processing: %dns, switching: %dns, detection: %dns, lsa: {threshold: 1}}",
		d.perKm, d.processing, d.switching, d.detection)
}

func (d delays) flight(km int) time.Duration { return time.Duration(km) * d.perKm }

// setup is a Path out and a Resv back, each processed at every hop. The nodes set their switches one after another.
func (d delays) setup(km int, hops time.Duration) time.Duration {
	return 2*d.flight(km) + 2*hops*d.processing + (hops+1)*d.switching
}

func checkMs(t *testing.T, what string, got float64, want time.Duration) {
	t.Helper()
	if math.Abs(got*float64(time.Millisecond)-float64(want)) > 0.5 {
		t.Errorf("%s takes %v ms, want %v", what, got, want)
	}
}

const chain = `
domains:
  - {name: west, network: {links: [{between: [A, B], km: 100}, {between: [B, C], km: 230}]}}
  - {name: middle, network: {links: [{between: [M, N], km: 47}]}}
  - {name: east, network: {links: [{between: [X, Y], km: 310}]}}
borders: [{between: [C, M], km: 1000}, {between: [N, X], km: 5}]
`

func TestSetupTime(t *testing.T) {
	t.Parallel()
	scenario := tempFile(t, "chain.yaml", chain+`
routing: {interdomain: CSR}
connections: [{from: A, to: C, at: 3s}, {from: A, to: N, at: 4s}, {from: A, to: Y, at: 5s}]`)
	for _, d := range []delays{
		{perKm: 5 * time.Microsecond},
		{perKm: 4900, switching: 3 * time.Millisecond},
		{perKm: 4900, switching: 3 * time.Millisecond, processing: 70 * time.Microsecond},
	} {
		for _, layer := range layers {
			for _, direction := range directions {
				c := virtual(t, scenario, d.change(), "layer="+layer, "traffic.direction="+direction).Connections
				name := fmt.Sprintf("%+v, %s, %s: ", d, layer, direction)
				checkMs(t, name+"one domain", c[0].SetupMs, d.setup(330, 2))
				checkMs(t, name+"two domains", c[1].SetupMs, d.setup(1377, 4))
				checkMs(t, name+"three domains", c[2].SetupMs, d.setup(1692, 6))
			}
		}
	}
}

// A asks its border C, which asks M and X at once; X is the further. Each PCEP
// session costs one more round trip, the first time, to exchange Opens.
func TestSetupTimeWithASurvey(t *testing.T) {
	t.Parallel()
	scenario := tempFile(t, "chain.yaml", chain+`connections: [{from: A, to: Y, at: 3s}, {from: A, to: Y, at: 4s}]`)
	d := delays{perKm: 5 * time.Microsecond, switching: 3 * time.Millisecond}
	survey := 2 * d.flight(330+1052)
	for _, scheme := range []string{"E2E", "nE2E"} {
		c := virtual(t, scenario, d.change(), "routing.interdomain="+scheme).Connections
		checkMs(t, scheme+": the first set-up", c[0].SetupMs, 2*survey+d.setup(1692, 6))
		checkMs(t, scheme+": the second", c[1].SetupMs, survey+d.setup(1692, 6))
	}
}

// The route A, B, C is cut beyond B. A learns of it from the nearest node that
// has lost light, and the light is back when A has set up the way by D and E.
func TestOutage(t *testing.T) {
	t.Parallel()
	scenario := tempFile(t, "ring.yaml", `
domains:
  - name: ring
    network:
      links:
        - {between: [A, B], km: 100}
        - {between: [B, C], km: 230}
        - {between: [A, D], km: 400}
        - {between: [D, E], km: 50}
        - {between: [E, C], km: 610}
  - {name: far, network: {nodes: [Z], links: []}}
borders: [{between: [Z, A], km: 9000}]
faults: [{at: 4s, cut: [B, C]}]`)
	d := delays{perKm: 5 * time.Microsecond, switching: 3 * time.Millisecond, detection: 11 * time.Millisecond}
	// From Z, A is the entry border and mends the route itself: the 9000 km do not count.
	for _, head := range []string{"A", "Z"} {
		for direction, km := range map[string]int{"bidirectional": 100, "unidirectional": 330} {
			for _, layer := range layers {
				r := virtual(t, scenario, d.change(), "layer="+layer,
					fmt.Sprintf("connections=[{from: %s, to: C, at: 3s, direction: %s}]", head, direction))
				name, want := fmt.Sprintf("from %s, %s, %s: the outage", head, direction, layer), d.detection+d.flight(km)+d.setup(1060, 3)
				checkMs(t, name, r.Connections[0].OutageMs, want)
				checkMs(t, name+" in the summary", r.Restoration.OutageMs.Max, want)
			}
		}
	}
}
