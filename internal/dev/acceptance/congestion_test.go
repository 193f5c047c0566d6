package acceptance

import (
	"slices"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"github.com/roadmlab/roadmlab"
	"github.com/roadmlab/roadmlab/internal/render/summary"
)

func warnsOf(r *roadmlab.Result, text string) bool {
	return slices.ContainsFunc(r.Warnings, func(warning string) bool { return strings.Contains(warning, text) })
}

func TestRetransmissionAddsLittleToAStormWithoutLoss(t *testing.T) {
	t.Parallel()
	file := tempFile(t, "storm.yaml", `
domains: [{name: d, network: {ring: 6}}]
capacity: {channels: 200}
traffic: {holding: 100h, requests: 150, erlangs: 3600000}
faults: [{at: 25s, cut: [n1, n2]}]
duration: 35s
control: {processing: 4ms}
`)
	on, off := virtual(t, file), virtual(t, file, "control.rsvp.retransmission=false")
	for name, measure := range map[string]func(*roadmlab.Result) float64{
		"median outage":        func(r *roadmlab.Result) float64 { return r.Restoration.OutageMs.P50 },
		"messages":             func(r *roadmlab.Result) float64 { return float64(r.Overhead.Messages) },
		"restoration messages": func(r *roadmlab.Result) float64 { return float64(r.Overhead.ByCause["restoration"].Messages) },
	} {
		if measure(off) == 0 || measure(on) > 1.2*measure(off) {
			t.Errorf("%s: %v with retransmission, and %v without", name, measure(on), measure(off))
		}
	}
	if !warnsOf(on, "overload") || !strings.Contains(summary.Run(on), "warning: overload") {
		t.Errorf("packets waited for %v ms, and the warnings are %q", on.Queueing.MaxWaitMs, on.Warnings)
	}
}

// The Hellos alone would need more than a processor here.
func TestOverloadCostsNoAdjacencyAndComesToRest(t *testing.T) {
	t.Parallel()
	file := tempFile(t, "dense.yaml", `
domains: [{name: d, network: {mesh: 11, degree: 10}}]
capacity: {channels: 8}
traffic: {erlangs: 10, holding: 5s, requests: 40}
control: {processing: 100ms}
`)
	s, err := roadmlab.Load(file)
	if err != nil {
		t.Fatal(err)
	}
	var log strings.Builder
	r, err := roadmlab.Run(t.Context(), s, roadmlab.Options{Engine: "virtual", Log: zerolog.New(&log).Level(zerolog.DebugLevel)})
	if err != nil {
		t.Fatal(err)
	}
	if !r.Passed() || r.Queueing.Dropped > 0 {
		t.Errorf("violations %+v, and %d packets dropped", r.Violations, r.Queueing.Dropped)
	}
	formed := strings.Count(log.String(), `"Full"`)
	if formed != 2*r.Network.Links || strings.Contains(log.String(), `"Down"`) || strings.Contains(log.String(), "no Hellos") {
		t.Errorf("an adjacency was lost; %d formed on %d links", formed, r.Network.Links)
	}
}

func TestAFullQueueDropsAndCounts(t *testing.T) {
	t.Parallel()
	r := virtual(t, tempFile(t, "link.yaml", straight(1)), "duration=8s", "control={processing: 1ms, queue_limit: 5}",
		list("connections", slices.Repeat([]string{"{from: n0, to: n1, at: 5s}"}, 20)))
	if q := r.Queueing.ByNode["d/n1"]; q.MaxLength != 5 || q.Dropped < 20-6 || !warnsOf(r, "control.queue_limit") {
		t.Errorf("%+v, with the warnings %q", q, r.Warnings)
	}
	if r.Requests.Accepted != 20 {
		t.Errorf("%d of 20 requests were accepted", r.Requests.Accepted)
	}
}

func TestOverloadExpiresNoState(t *testing.T) {
	t.Parallel()
	for _, limit := range []string{"2", "10000"} {
		// The refreshes come twice as fast as they can be processed.
		r := virtual(t, tempFile(t, "link.yaml", straight(1)), "duration=60s",
			"control={processing: 50ms, setup_timeout: 20s, queue_limit: "+limit+", rsvp: {refresh: 500ms, summary_refresh: false}}",
			list("connections", slices.Repeat([]string{"{from: n0, to: n1}"}, 20)))
		if r.Requests.Accepted == 0 || r.Availability != 1 || !warnsOf(r, "overload") {
			t.Errorf("with a limit of %s: %d accepted, availability %v, warnings %q", limit, r.Requests.Accepted, r.Availability, r.Warnings)
		}
	}
}

// Reading its neighbours' recovery messages alone takes the restarted node longer than the recovery time.
func TestASlowControllerRecoversAllItsState(t *testing.T) {
	t.Parallel()
	r := virtual(t, tempFile(t, "ring.yaml", `
domains: [{name: d, network: {ring: 6}}]
capacity: {channels: 200}
traffic: {holding: 100h, requests: 150, erlangs: 200000}
faults: [{at: 300s, crash: n1, for: 2s}]
duration: 400s
control: {processing: 100ms, rsvp: {recovery_time: 5s}}
`))
	if r.Availability != 1 {
		t.Errorf("the availability is %v", r.Availability)
	}
}

func TestTimersShorterThanTheProcessingDoNotRunAway(t *testing.T) {
	t.Parallel()
	file := tempFile(t, "mesh.yaml", `
domains: [{name: d, network: {mesh: 9}}]
traffic: {erlangs: 5, holding: 2s, requests: 20}
control: {processing: 5ms}
`)
	calm, hasty := virtual(t, file), virtual(t, file, "control.lsa.retransmit=1ms", "control.rsvp.retransmit_after=1ms")
	if hasty.Overhead.Messages > 3*calm.Overhead.Messages {
		t.Errorf("%d messages, against %d under the default timers", hasty.Overhead.Messages, calm.Overhead.Messages)
	}
}

func TestWarningsAreEmptyUnlessSomethingIsAmiss(t *testing.T) {
	t.Parallel()
	for _, engine := range []string{"virtual", "ideal"} {
		if r := play(t, roadmlab.Options{Engine: engine}, "tiny"); r.Warnings == nil || len(r.Warnings) > 0 {
			t.Errorf("the %s engine has the warnings %#v", engine, r.Warnings)
		}
	}
	if r := virtual(t, "tiny", "control.rsvp.acks=false"); !warnsOf(r, "control.rsvp.acks") {
		t.Errorf("without acknowledgements the warnings are %q", r.Warnings)
	}
}
