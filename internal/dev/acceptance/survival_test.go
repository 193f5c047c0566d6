package acceptance

import (
	"fmt"
	"testing"

	"github.com/roadmlab/roadmlab"
	"github.com/roadmlab/roadmlab/internal/dev/testenv"
)

func survive(t *testing.T, opt roadmlab.Options, testbed string, changes ...string) *roadmlab.Result {
	t.Helper()
	sc, err := roadmlab.Load(testbed, changes...)
	if err != nil {
		t.Fatal(err)
	}
	r, err := roadmlab.Run(t.Context(), sc, opt)
	if err != nil {
		t.Fatal(err)
	}
	if len(r.Violations) > 0 {
		t.Errorf("violations: %+v", r.Violations)
	}
	return r
}

func TestTenPercentLossBlocksNothing(t *testing.T) {
	for i, scheme := range testenv.Size(schemes[:1], schemes) {
		r := survive(t, roadmlab.Options{Engine: "virtual"}, "two-domain", "routing.interdomain="+scheme, fmt.Sprint("seed=", i),
			"capacity.channels=400", "duration=null", "traffic={erlangs: 60, holding: 2s, requests: 300}",
			"faults=[{at: 0s, messages: {loss: 0.1}}]")
		if r.Requests.Offered < 300 || r.Requests.Blocked > 0 {
			t.Errorf("%s: %+v", scheme, r.Requests)
		}
		// A lost Path or Resv shows as a wait for its retransmission.
		if r.SetupMs.P99 < 300 {
			t.Errorf("%s: no sign of any loss: set-up took %+v", scheme, r.SetupMs)
		}
	}
}

// CI runs this under the race detector.
func TestLiveRunSurvivesEveryKindOfFault(t *testing.T) {
	r := survive(t, roadmlab.Options{Engine: "live", Speed: 20}, "two-domain", "duration=4s", "traffic.erlangs=40",
		"control.rsvp={restart_time: 1500ms, refresh: 5s, bundling: true}", "control.lsa={retransmit: 1s}", `faults=[
    {at: 500ms, cut: [nsf/San-Diego, nsf/Houston], for: 1s},
    {at: 600ms, crash: [nsf/Seattle, arpa/Houston], for: 300ms},
    {at: 1s, messages: {loss: 0.1, duplicate: 0.1, reorder: 0.2}, for: 1s},
    {at: 1500ms, power_off: arpa/San Francisco, for: 1s},
    {at: 2s, partition: [arpa], one_way: true, for: 500ms},
    {at: 2500ms, flap: [nsf/Houston, nsf/Atlanta], every: 200ms, for: 600ms},
    {at: 3s, disaster: arpa/Denver, radius_km: 300, for: 500ms}]`)
	if r.FaultsInjected != 7 || r.Restoration.Restored == 0 {
		t.Errorf("%d faults, %+v", r.FaultsInjected, r.Restoration)
	}
}

func TestLiveEngineWarnsWhenItCannotKeepUp(t *testing.T) {
	r := survive(t, roadmlab.Options{Engine: "live", Speed: 1000}, "tiny")
	if len(r.Wall.Warnings) == 0 || r.Wall.HeldS == 0 { // what is up by when depends on the machine, as the warning says
		t.Errorf("%+v", r.Wall)
	}
}
