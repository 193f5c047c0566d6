package acceptance

import (
	"slices"
	"testing"

	"github.com/roadmlab/roadmlab"
	"github.com/roadmlab/roadmlab/internal/dev/testenv"
)

// shortened has each testbed's cuts come sooner and last for ever, so that only a new route can bring the light back.
// Requests come at the testbed's own rate, but stay: with no duration, a run then waits for every restoration.
var shortened = map[string][]string{
	"two-domain": {"traffic={erlangs: 504000, holding: 1h, requests: 100}", "faults.0.at=600ms", "faults.0.for=0"},
	"europe":     {"traffic={erlangs: 180000, holding: 1h, requests: 50}", "faults.0.at=600ms", "faults.0.for=0", "faults.1.at=800ms", "faults.1.for=0"},
}

func shorten(testbed, scheme string) []string {
	return slices.Concat(shortened[testbed], []string{"duration=0", "routing.interdomain=" + scheme})
}

func checkRestored(t *testing.T, r *roadmlab.Result) {
	t.Helper()
	if got := r.Restoration; got.Affected == 0 || got.Restored != got.Affected {
		t.Errorf("restoration: %+v", got)
	}
	if inter := r.Requests.ByClass["inter"]; inter.Accepted == 0 || r.Requests.Blocking.Blocking > 0.25 {
		t.Errorf("requests: %+v", r.Requests)
	}
	for _, c := range r.Connections {
		if c.State != "up" {
			t.Errorf("%+v", c)
		}
	}
}

func TestTestbedsInVirtualTime(t *testing.T) {
	t.Parallel()
	for testbed := range shortened {
		for i, scheme := range schemes {
			for j, layer := range layers {
				for k, direction := range directions {
					t.Run(testbed+"/"+scheme+"/"+layer+"/"+direction, func(t *testing.T) {
						testenv.LongUnless(t, testbed == "two-domain" && inQuickSample(i, j, k))
						t.Parallel()
						checkRestored(t, virtual(t, testbed, append(shorten(testbed, scheme), "layer="+layer, "traffic.direction="+direction)...))
					})
				}
			}
		}
	}
}

func TestTestbedsLive(t *testing.T) {
	t.Parallel()
	for testbed := range shortened {
		for _, scheme := range schemes {
			t.Run(testbed+"/"+scheme, func(t *testing.T) {
				testenv.LongUnless(t, testbed == "two-domain" && scheme == "nE2E")
				t.Parallel()
				var r *roadmlab.Result
				slowlyEnough(t, func(speed float64) bool {
					r = play(t, roadmlab.Options{Speed: speed}, testbed, append(shorten(testbed, scheme), longTimeouts...)...)
					return r.Restoration.Affected > 0
				})
				checkRestored(t, r)
			})
		}
	}
}
