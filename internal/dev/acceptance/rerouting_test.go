package acceptance

import (
	"slices"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab"
	"github.com/roadmlab/roadmlab/internal/dev/testenv"
)

// fragmented is one domain under a load that it cannot quite carry.
const fragmented = `
domains: [{name: nsf, network: nsfnet}]
capacity: {channels: 6}
traffic: {erlangs: 45, holding: 1s}
faults: [{at: 1s, cut: [San-Diego, Houston], for: 500ms}]
duration: 4s
`

func TestAPCEReroutesAsTheIdealEngineDoes(t *testing.T) {
	t.Parallel()
	for i, settings := range []string{
		"on_block: r-mbbr", "on_block: l-mbbr, routes: 3", "on_block: g-mbbr", "on_block: g-mbbr, hop_slug: 1, reoptimise: {when: departed, every: 20, what: last}",
		"reoptimise: {when: entered, every: 15, what: all, migration: mmd}", "reoptimise: {when: blocked, every: 3, what: most-congestion, share: 0.5}",
		"reoptimise: {when: entered, every: 10, hitless: true}",
	} {
		for j, layer := range layers {
			t.Run(settings+"/"+layer, func(t *testing.T) {
				t.Parallel()
				testenv.LongUnless(t, i == 3+j)
				changes := []string{"rerouting={" + settings + "}", "layer=" + layer, "traffic.direction=" + directions[(i+j)%2]}
				if directions[(i+j)%2] == "unidirectional" {
					changes = append(changes, "traffic.erlangs=90")
				}
				if i < 3 {
					changes = append(changes, "routing={policy: hop-limited, extra_hops: 0}")
				}
				r := checkSameDecisions(t, tempFile(t, "nsf.yaml", fragmented), changes...).Rerouting
				if r.Moved == 0 || r.Refused > 0 || r.Room.Saved != r.Room.Planned || strings.Contains(settings, "hitless") && r.Interrupted > 0 {
					t.Errorf("%+v", r)
				}
			})
		}
	}
}

func TestHeadEndsRerouteAsTheIdealEngineDoes(t *testing.T) {
	t.Parallel()
	const drains = "faults=[{at: 1s, drain: [nsf/San-Diego, nsf/Houston], for: 500ms}, {at: 1700ms, drain_node: arpa/Denver, for: 500ms}, {at: 2400ms, drain: [nsf/Houston, arpa/Houston]}]"
	for i, c := range []struct {
		motive  string
		changes []string
	}{
		{"timer", []string{"rerouting.every=300ms"}},
		{"repair", []string{"rerouting.after_repair=true", "recovery.revert=false"}},
		// Within one domain: a connection that two are asked to move at the same moment goes as its packets do.
		{"congestion", []string{"rerouting={congestion: 0.8, every: 700ms}", "traffic.erlangs={internal: 70, external: 0}", "connections=null", "expect=null"}},
		{"drain", []string{drains}},
		{"drain", []string{drains, "traffic.erlangs=20", "recovery.scheme=spp"}},
		{"operator", []string{"connections=[{from: nsf/Seattle, to: nsf/Atlanta, reroute_at: 1ms}, {from: nsf/Ithaca, to: arpa/Atlanta, reroute_at: [2ms, 3s]}]"}},
	} {
		for j, layer := range layers {
			t.Run(c.motive+"/"+layer, func(t *testing.T) {
				t.Parallel()
				testenv.LongUnless(t, i == 3*j)
				r := checkSameDecisions(t, "two-domain", slices.Concat(crowded, []string{
					"capacity.channels=6", "duration=3200ms", "layer=" + layer, "traffic.direction=" + directions[(i+j)%2], "routing.interdomain=" + schemes[(i+j)%3],
				}, c.changes)...)
				if r.Rerouting.ByMotive[c.motive] == 0 {
					t.Errorf("%+v", r.Rerouting)
				}
			})
		}
	}
}

// With advertisements held back for seconds, every head end sees the same links as empty and rushes to them.
func TestDistributedReroutingSettles(t *testing.T) {
	t.Parallel()
	scenario := tempFile(t, "nsf.yaml", oneDomain)
	for _, layer := range testenv.Size(layers[:1], layers) {
		moved := func(duration string) int {
			r := virtual(t, scenario, append(lastingConnections(plantOf(t, scenario), 45), "capacity.channels=10", "control.lsa.min_interval=3s",
				"rerouting={every: 500ms, congestion: 0.7}", "layer="+layer, "duration="+duration)...)
			if r.Availability < 1 {
				t.Errorf("%s: availability %v", layer, r.Availability)
			}
			return r.Rerouting.Moved + r.Rerouting.Refused
		}
		if early, late := moved("30s"), moved("90s"); early < 5 || late != early {
			t.Errorf("%s: %d moves in 30 s, and %d in 90 s", layer, early, late)
		}
	}
}

func TestReroutingOnTheLiveEngine(t *testing.T) {
	t.Parallel()
	slowlyEnough(t, func(speed float64) bool {
		r := play(t, roadmlab.Options{Engine: "live", Speed: speed}, tempFile(t, "nsf.yaml", fragmented), slices.Concat(longTimeouts, []string{
			"layer=transparent", "traffic={erlangs: 35, holding: 2s}", "rerouting={every: 500ms, on_block: g-mbbr, reoptimise: {when: entered, every: 25, what: all}}",
		})...).Rerouting
		return r.ByMotive["pce"] > 0 && r.Room.Saved > 0 && r.Reoptimisation.Phases > 0
	})
}
