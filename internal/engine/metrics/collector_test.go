package metrics_test

import (
	"slices"
	"testing"

	"github.com/roadmlab/roadmlab"
	"github.com/roadmlab/roadmlab/internal/model/result"
)

// play runs the tiny testbed, where A is joined to the rest by the one link to B, without its own cut.
func play(t *testing.T, changes ...string) *roadmlab.Result {
	t.Helper()
	s, err := roadmlab.Load("tiny", append([]string{"expect=null", "faults=null", "duration=5s"}, changes...)...)
	if err != nil {
		t.Fatal(err)
	}
	r, err := roadmlab.Run(t.Context(), s, roadmlab.Options{Engine: "virtual"})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestEveryRequestIsCountedOnceAndWarmupNever(t *testing.T) {
	r := play(t, "duration=0", "connections=null", "traffic={erlangs: 20, holding: 1s, requests: 300, warmup: 100}")
	all, intra, inter := r.Requests, r.Requests.ByClass["intra"], r.Requests.ByClass["inter"]
	byCause := 0
	for _, n := range all.ByCause {
		byCause += n
	}
	west, east := r.Domains[0].Internal, r.Domains[1].Internal
	if all.Offered != 300 || all.Blocked == 0 || all.Accepted+all.Blocked != 300 || all.Blocking.Blocking != float64(all.Blocked)/300 ||
		byCause != all.Blocked || intra.Offered+inter.Offered != 300 || intra.Blocked+inter.Blocked != all.Blocked ||
		west.Offered+east.Offered != intra.Offered || west.Blocked+east.Blocked != intra.Blocked {
		t.Errorf("these do not add up: %+v, %+v", all, r.Domains)
	}
}

func TestConnectionsAreReportedAsTheyStandAtTheEnd(t *testing.T) {
	r := play(t, "capacity.channels=1", "faults=[{at: 4s, cut: [A, B]}]",
		"connections.0={id: released, from: X, to: Z, for: 1s}", "connections.1={id: up, from: X, to: Y}",
		"connections.2={id: lost, from: A, to: B}", "connections.3={id: blocked, from: A, to: C, at: 1s}")
	for _, c := range r.Connections {
		if string(c.State) != c.ID || (len(c.Route) > 0) != (c.State == result.Up) || (c.Cause != "") != (c.State == result.Blocked) {
			t.Errorf("%+v", c)
		}
	}
	if up := r.Connections[1]; !slices.Equal(up.Route, []string{"east/X", "east/Y"}) || !slices.Equal(up.Channels, []int{0}) {
		t.Errorf("%+v", up)
	}
}

// No node ever notices these cuts, so the light alone decides.
func TestOutagesFollowTheLight(t *testing.T) {
	for name, test := range map[string]struct {
		faults, holding string
		restored, lost  int
		outageMs        float64
	}{
		"elsewhere":      {"{at: 1s, cut: [X, Y]}", "0", 0, 0, 0},
		"never repaired": {"{at: 1s, cut: [A, B]}", "0", 0, 1, 4000},
		"released dark":  {"{at: 1s, cut: [A, B]}", "4s", 0, 1, 3000},
		"two flickers":   {"{at: 1s, cut: [A, B], for: 3ms}, {at: 2s, cut: [B, C], for: 4ms}", "0", 2, 0, 7},
		"overlapping":    {"{at: 1s, cut: [A, B], for: 3ms}, {at: 1002ms, cut: [B, C], for: 4ms}", "0", 1, 0, 6},
	} {
		r := play(t, "control.detection=1h", "faults=["+test.faults+"]",
			"connections=[{from: A, to: C, for: "+test.holding+"}]")
		got := r.Restoration
		if got.Restored != test.restored || got.Lost != test.lost || got.Affected != got.Restored+got.Lost || r.Connections[0].OutageMs != test.outageMs {
			t.Errorf("%s: %+v, %+v", name, got, r.Connections[0])
		}
	}
}
